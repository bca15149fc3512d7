"""`stock_observers.yaml` beside this model's own observers, on the very same lives."""

import numpy as np
import pandas as pd
import pytest

from tests.components.checking import spell, step_ends
from tests.simulating import (
    BBBM,
    DEMENTIA,
    FULL_UPTAKE,
    MCI,
    PERSON_TIME,
    STATES,
    TO_DEMENTIA,
    TO_MCI,
    TRANSITIONS,
    TREATMENT,
    assert_same_results,
    run,
    settings,
)

pytestmark = pytest.mark.slow

STEP, ENDS = 183 / 365.25, step_ends(8)
#: Seven steps end on this date.
CONFIGURATION = settings(5000, "2028-07-05", scenario=TREATMENT, **FULL_UPTAKE)


@pytest.fixture(scope="module")
def ours():
    return run(CONFIGURATION)


@pytest.fixture(scope="module")
def stock():
    return run(CONFIGURATION, "stock_observers.yaml")


def test_the_observers_do_not_touch_the_lives(ours, stock):
    pd.testing.assert_frame_equal(stock.people, ours.people, check_exact=True)
    assert_same_results(stock, ours, ["counts_bbbm_tests", "person_time_treatment", "model_scale"])


def test_deaths_agree_exactly_by_cause_sex_and_age_group(ours, stock):
    cells = ["sub_entity", "sex", "age_group"]
    assert ours.total("deaths") > 1000
    assert stock.total("deaths", by=cells).to_dict() == ours.total("deaths", by=cells).to_dict()


def test_ylls_agree(ours, stock):
    expected = ours.total("ylls", by="sub_entity").to_dict()
    assert stock.total("ylls", by="sub_entity").to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("state", STATES)
def test_person_time_differs_only_by_the_counting_of_whole_steps(ours, stock, state):
    """The stock observer gives a whole step to the state in which it began, entrants' too."""
    people = ours.people
    first, last = spell(people, state)
    if state == BBBM:
        first = ENDS[np.maximum(ENDS.searchsorted(people.entry_time) - 1, 0)]
    whole_steps = sum(((first <= time) & (time < last)).sum() for time in ENDS[:-1])
    assert stock.total(PERSON_TIME, state) == pytest.approx(whole_steps * STEP)
    # Each move into or out of the state shifts the count by less than a step.
    moves_in, moves_out = (
        (ENDS[0] < time) & (time < ENDS[-1]) & (first < last) for time in spell(people, state)
    )
    difference = stock.total(PERSON_TIME, state) - ours.total(PERSON_TIME, state)
    assert abs(difference) < STEP * (moves_in.sum() + moves_out.sum())


def test_transitions_differ_only_by_double_moves_and_deaths_in_the_same_step(ours, stock):
    people = ours.people
    mci, dementia, death = (
        ENDS.searchsorted(people[name])
        for name in ("mci_onset_time", "dementia_onset_time", "death_time")
    )
    assert stock.total(TRANSITIONS, by="sub_entity").to_dict() == {
        TO_MCI: ((mci > 0) & (mci < dementia) & (mci < death)).sum(),
        TO_DEMENTIA: ((dementia > mci) & (dementia < death)).sum(),
        f"{BBBM}_to_{DEMENTIA}": ((mci > 0) & (dementia == mci) & (mci < death)).sum(),
    }


def test_ylds_have_the_same_mean_weights(ours, stock):
    for state in (MCI, DEMENTIA):
        found, expected = (
            each.total("ylds", state) / each.total(PERSON_TIME, state) for each in (stock, ours)
        )
        assert found == pytest.approx(expected, rel=0.01)
    parts = stock.total("ylds", MCI) + stock.total("ylds", DEMENTIA)
    assert stock.total("ylds", "all_causes") == pytest.approx(parts)
