"""Life histories of individuals, in plain NumPy. They share no stepping with the equations."""

import numpy as np

STEP, PARTS = 183 / 365.25, 4
BBBM, MCI, MILD, MODERATE, SEVERE, DEAD = range(6)


def live(world, sex, age, time, stage, spent=0.0, before=None, after=None, seed=0, count=20_000):
    """When each person enters each stage and dies, in years from now; and their years on `after`.

    `before(step, months)` is the presymptomatic drug's ratio. `after` is a drug for symptoms, which
    they start now. Every person has the same luck whatever the drugs.
    """
    rng = np.random.default_rng(seed)
    to_move, to_die = rng.exponential(size=(5, count)), rng.exponential(size=count)
    months = np.where(rng.random(count) < 0.9, 9, rng.integers(1, 9, count))
    stays_on = rng.random(count)
    stage, spent = np.full(count, stage), np.broadcast_to(spent, count)
    entered = np.where(np.arange(6)[:, None] <= stage, 0.0, np.inf)
    on_drug, who, part = np.zeros(count), np.arange(count), 0
    while len(who):
        step, begin, end = part // PARTS, part * STEP / PARTS, (part + 1) * STEP / PARTS
        background, onward, excess = world.rates(
            sex, age + (begin + end) / 2, time + (begin + end) / 2
        )
        hazard = np.diff(world.dwell(spent[who] + [[begin], [end]]), axis=0)[0] / (end - begin)
        hazard *= before(step, months[who]) if before else 1
        ratio, is_dosed, kept = after(step) if after else (1, False, 1)
        now, going = np.full(len(who), begin), np.arange(len(who))
        while len(going):
            each = who[going]
            at = stage[each]
            acts = np.isin(at, (MCI, MILD)) & (stays_on[each] < kept)
            moving = np.where(at == BBBM, hazard[going], onward[at]) * np.where(acts, ratio, 1)
            dying = background + excess[at]
            with np.errstate(divide="ignore"):
                waits = np.stack(
                    [to_move[at, each] / moving, to_die[each] / dying, end - now[going]]
                )
            wait, event = waits.min(axis=0), waits.argmin(axis=0)
            to_move[at, each] -= wait * moving
            to_die[each] -= wait * dying
            on_drug[each] += wait * acts * is_dosed
            now[going] += wait
            stage[each] = np.choose(event, [at + 1, DEAD, at])
            entered[stage[each][event < 2], each[event < 2]] = now[going][event < 2]
            going = going[event == 0]
        who, part = who[stage[who] != DEAD], part + 1
    return entered, on_drug


def measures(entered, on_drug=0.0):
    """Each person's own value."""
    until = np.minimum(entered, entered[DEAD])
    return {
        "life_years": until[DEAD],
        "mci_years": until[MILD] - until[MCI],
        "dementia_years": until[DEAD] - until[MILD],
        "severe_years": until[DEAD] - until[SEVERE],
        "mci_risk_5": entered[MCI] <= 5,
        "mci_risk": entered[MCI] < np.inf,
        "dementia_risk_5": entered[MILD] <= 5,
        "dementia_risk_10": entered[MILD] <= 10,
        "dementia_risk": entered[MILD] < np.inf,
        "symptomatic_treatment_years": on_drug + 0 * until[DEAD],
    }


def assert_agrees(expected, values, name):
    """Within 1% and four standard errors."""
    values = np.asarray(values, dtype=float)
    allowed = 0.01 * abs(expected) + 4 * values.std() / np.sqrt(len(values)) + 1e-6
    assert abs(values.mean() - expected) <= allowed, (name, expected, values.mean(), allowed)
