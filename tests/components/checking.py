"""Comparisons within four standard errors, and a plain recount of results from life histories."""

import numpy as np
import pandas as pd

from tests.simulating import (
    AGE_GROUPS,
    AGE_STARTS,
    BBBM,
    DEMENTIA,
    MCI,
    OTHER_CAUSES,
    PERSON_TIME,
    TO_DEMENTIA,
    TO_MCI,
    TRANSITIONS,
)

STANDARD_ERRORS = 4
#: GBD 2019, at ages 25, 30 ... 95.
LIFE_EXPECTANCY = (
    *(64.15, 59.20, 54.25, 49.32, 44.43, 39.63, 34.91, 30.25),
    *(25.68, 21.29, 17.10, 13.24, 9.99, 7.62, 5.92),
)
RECOUNTED = (
    *((PERSON_TIME, state) for state in (BBBM, MCI, DEMENTIA)),
    *((TRANSITIONS, transition) for transition in (TO_MCI, TO_DEMENTIA)),
    *((name, cause) for name in ("deaths", "ylls") for cause in (DEMENTIA, OTHER_CAUSES)),
)


def assert_near(found, expected, standard_error, relative=0.0):
    found, expected = np.asarray(found, float), np.asarray(expected, float)
    allowed = STANDARD_ERRORS * np.asarray(standard_error) + relative * expected + 1e-9
    assert found.size
    assert (abs(found - expected) <= allowed).all(), f"{found} is not {expected} ± {allowed}"


def assert_poisson(count, expected):
    assert_near(count, expected, np.sqrt(expected))


def assert_mean(sample, expected):
    assert len(sample) >= 100
    assert_near(np.mean(sample), expected, np.std(sample) / np.sqrt(len(sample)))


def assert_share(happened, chance):
    """`chance` is one probability, or one for each trial."""
    assert len(happened) >= 100
    chance = np.broadcast_to(chance, len(happened))
    assert_near(np.sum(happened), chance.sum(), np.sqrt((chance * (1 - chance)).sum()))


def assert_uniform(sample, low=0.0, high=1.0):
    assert low <= np.min(sample) and np.max(sample) <= high
    for share in (0.1, 0.3, 0.5, 0.7, 0.9):
        assert_share(sample < low + share * (high - low), share)


def step_ends(count, days=183):
    """The time after 0, 1 ... `count - 1` steps from the start of 2025."""
    return 2025 + np.arange(count) * days / 365.25


def spell(people, state):
    """When each person's time in a state begins and ends. If they had none, it ends first."""
    onsets = {BBBM: -np.inf, MCI: people.mci_onset_time, DEMENTIA: people.dementia_onset_time}
    next_onset = {BBBM: onsets[MCI], MCI: onsets[DEMENTIA], DEMENTIA: np.inf}[state]
    return np.maximum(people.entry_time, onsets[state]), np.minimum(people.death_time, next_onset)


def overlap(first, last, low, high):
    return np.maximum(np.minimum(last, high) - np.maximum(first, low), 0)


def contributions(people, name, sub_entity, low, high):
    """What each person adds to a result between two times."""
    if name == PERSON_TIME:
        return overlap(*spell(people, sub_entity), low, high)
    if name == TRANSITIONS:
        time = people.mci_onset_time if sub_entity == TO_MCI else people.dementia_onset_time
        return 1.0 * ((low <= time) & (time < high) & np.isfinite(time))
    time = people.death_time
    died = 1.0 * ((low <= time) & (time < high) & (people.cause_of_death == sub_entity))
    if name == "deaths":
        return died
    return died * np.interp(time - people.birth_time, AGE_STARTS, LIFE_EXPECTANCY)


def age_windows(people, end):
    """Each age group, with the times at which each person joins and leaves it."""
    for group, age in zip(AGE_GROUPS, AGE_STARTS, strict=True):
        leaves = people.birth_time + (np.inf if age == 95 else age + 5)
        yield group, people.birth_time + age, np.minimum(leaves, end)


def recount(people, amounts, years):
    """`amounts(low, high)` summed by age group, sex and whole calendar year."""
    totals, female = {}, (people.sex == "Female").to_numpy()
    for year in years:
        for group, low, high in age_windows(people, year + 1):
            values = np.asarray(amounts(np.maximum(low, year), high))
            totals[group, "Female", year] = values[female].sum()
            totals[group, "Male", year] = values[~female].sum()
    return pd.Series(totals)


def assert_recounted(finished, name, sub_entity, amounts, years):
    expected = recount(finished.people, amounts, years)
    found = finished.total(name, sub_entity, ["age_group", "sex", "event_year"])
    assert expected.sum() > 0
    np.testing.assert_allclose(found.loc[expected.index], expected, rtol=1e-8, atol=1e-8)


def coverage(time):
    return np.interp(time, [2027, 2030.5, 2045, 2055], [0, 0.1, 0.5, 0.6])


def blood_tests(finished):
    """Each test, found from a watched change in the date when the next is due."""
    due = finished.steps["bbbm_test_due_time"].to_numpy()
    result = finished.steps["bbbm_test_result"].astype(object).fillna("not_tested").to_numpy()
    simulant, step = np.nonzero((due[:, 1:] != due[:, :-1]) & (result[:, 1:] != "not_tested"))
    positive = result[simulant, step + 1] == "positive"
    return pd.DataFrame({"simulant": simulant, "step": step + 1, "positive": positive})
