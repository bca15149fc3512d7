"""Results add up: people are conserved, and each event and moment is counted where it falls."""

from functools import partial

import numpy as np
import pytest

from tests.components.checking import RECOUNTED, assert_recounted, contributions
from tests.simulating import (
    BBBM,
    CAUSE,
    DEMENTIA,
    ENTRANTS,
    MCI,
    PERSON_TIME,
    TO_DEMENTIA,
    TO_MCI,
    TRANSITIONS,
    TREATMENT,
    make_artifact,
    run,
    settings,
    usa_inputs,
)

YEARS = range(2025, 2031)


@pytest.fixture(scope="module", params=[183, 366])
def usa(request):
    """Neither step size ends on the end date."""
    return run(settings(3000, YEARS[-1], request.param, TREATMENT), watch=[CAUSE])


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    """Nobody enters or dies."""
    path = tmp_path_factory.mktemp("closed") / "a.hdf"
    return make_artifact(path, acmr=0, csmr=0, emr=0, entrance=0)


def test_people_are_conserved(usa):
    assert 3000 + usa.total(ENTRANTS) == usa.total("deaths") + usa.people.is_alive.sum()


def test_the_flows_of_each_state_balance(usa):
    at_start, at_end = usa.steps[CAUSE][0].value_counts(), usa.people[CAUSE].value_counts()
    to_mci, to_dementia = usa.total(TRANSITIONS, TO_MCI), usa.total(TRANSITIONS, TO_DEMENTIA)
    # The dead stay in the state in which they died.
    assert (at_end - at_start).to_dict() == {
        BBBM: usa.total(ENTRANTS) - to_mci,
        MCI: to_mci - to_dementia,
        DEMENTIA: to_dementia,
    }


def test_events_come_in_order_and_none_follows_death_or_the_end(usa):
    people = usa.people
    for onset in (people.mci_onset_time, people.dementia_onset_time):
        in_order = (people.entry_time < onset) & (onset <= np.minimum(people.death_time, 2031))
        assert in_order[np.isfinite(onset)].all()
    assert (people.mci_onset_time <= people.dementia_onset_time).all()
    assert (people.entry_time < np.minimum(people.death_time, 2031)).all()
    assert (people.is_alive == (people.death_time > 2031)).all()
    assert (people.is_alive == (people.cause_of_death == "not_dead")).all()


@pytest.mark.parametrize(("name", "sub_entity"), RECOUNTED)
def test_each_cell_equals_a_recount_of_the_life_histories(usa, name, sub_entity):
    amounts = partial(contributions, usa.people, name, sub_entity)
    assert_recounted(usa, name, sub_entity, amounts, [2025, 2028, 2030])


def test_ylds_use_the_weight_of_the_sex_and_age_group_where_the_time_lies(usa):
    cells = ["sex", "age_group"]
    for state, weight in ((MCI, 0.021), (DEMENTIA, usa_inputs().dementia_weight.at(2025).ravel())):
        years = usa.total(PERSON_TIME, state, cells)
        np.testing.assert_allclose(usa.total("ylds", state, cells), weight * years)


def test_time_in_the_treatment_states_equals_time_alive(usa):
    cells = ["event_year", "sex", "age_group"]
    np.testing.assert_allclose(
        usa.total("person_time_treatment", by=cells), usa.total(PERSON_TIME, by=cells)
    )


@pytest.mark.parametrize(
    "step",
    [183, 365, *(pytest.param(x, marks=pytest.mark.slow) for x in (30, 91, 182, 365.25, 366))],
)
def test_each_calendar_year_holds_one_year_of_exposure(closed, step):
    """2028 is a leap year."""
    years = run(settings(100, 2029, step, artifact=closed)).total(PERSON_TIME, by="event_year")
    assert years.to_dict() == pytest.approx(dict.fromkeys(range(2025, 2030), 100))


def test_nothing_outside_the_start_and_end_dates_counts(closed):
    time = {"start": {"year": 2025, "month": 10, "day": 1}}
    finished = run(settings(100, "2027-02-01", artifact=closed, time=time))
    # A model year begins within a day of the real one.
    days = finished.total(PERSON_TIME, by="event_year") / 100 * 365.25
    assert days.to_dict() == pytest.approx({2025: 92, 2026: 365, 2027: 31}, abs=1)
    assert days.sum() == pytest.approx(92 + 365 + 31)
