"""The baseline model for individuals in continuous time, as a check on the cohort equations.

It has no steps: stays come straight from NumPy's distributions, and deaths from thinning.
"""

import numpy as np


def simulate(inputs, draw_stays, first_year, years, count, rng):
    """Each person's contribution to each measure, by name, as (year, age, real people)."""
    calendar = np.arange(first_year, first_year + years)
    initial, entering = inputs.initial_people(first_year), inputs.entrance.at(calendar)
    sources = np.concatenate([initial, entering])
    chosen = rng.choice(sources.size, count, p=sources.ravel() / sources.sum())
    source, sex, group = np.unravel_index(chosen, sources.shape)
    enters = source >= 3
    state = np.where(enters, inputs.entry_state.code, source)
    entry = np.where(enters, source - 3 + rng.random(count), 0)
    birth = entry - (25 + 5 * (group + rng.random(count)))

    # Someone met in mid-stay has a stay chosen in proportion to its length.
    stays = draw_stays(rng, count)
    remaining = rng.choice(stays, count, p=stays / stays.sum()) * rng.random(count)
    mci = entry + (state == 0) * np.where(enters, stays, remaining)
    dementia = mci + (state <= 1) * rng.exponential(1 / inputs.mci_rate.values.max(), count)

    other = inputs.acmr.at(calendar) - inputs.csmr.at(calendar)
    excess = inputs.emr.at(calendar)
    ceiling = (other + excess).max()
    death, of_ad, time = np.full(count, np.inf), np.zeros(count, bool), entry.copy()
    rows = np.arange(count)
    while len(rows):
        time[rows] += rng.exponential(1 / ceiling, len(rows))
        rows = rows[time[rows] < years]
        now = time[rows]
        cell = now.astype(int), sex[rows], np.minimum((now - birth[rows] - 25) // 5, 14).astype(int)
        chance, from_ad = rng.random(len(rows)) * ceiling, excess[cell] * (now >= dementia[rows])
        dies = chance < from_ad + other[cell]
        death[rows[dies]], of_ad[rows[dies]] = now[dies], (chance < from_ad)[dies]
        rows = rows[~dies]

    # Person-years are sampled: one random moment stands for the whole run.
    moment = rng.random(count) * years
    present = years * ((moment >= entry) & (moment < death))
    died = np.minimum(death, years)
    life_left = inputs.life_expectancy(died - birth)
    events = {
        "bbbm_years": (moment, present * (moment < mci)),
        "mci_years": (moment, present * ((moment >= mci) & (moment < dementia))),
        "dementia_years": (moment, present * (moment >= dementia)),
        "mci_onsets": (mci, (state == 0) & (mci < death)),
        "dementia_onsets": (dementia, (state <= 1) & (dementia < death)),
        "ad_deaths": (died, of_ad),
        "other_deaths": (died, ~of_ad),
        "ad_ylls": (died, of_ad * life_left),
        "other_ylls": (died, ~of_ad * life_left),
    }
    weight = sources.sum() / count
    return {
        name: (first_year + when, when - birth, weight * value * (when < years))
        for name, (when, value) in events.items()
    }
