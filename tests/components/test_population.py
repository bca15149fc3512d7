"""Who is there at the start and who enters, worked out afresh from the measured rates."""

import numpy as np
import pytest

from tests.components.checking import (
    assert_near,
    assert_poisson,
    assert_share,
    assert_uniform,
    step_ends,
)
from tests.simulating import (
    AGE_GROUPS,
    BBBM,
    DEMENTIA,
    ENTRANTS,
    MCI,
    run,
    settings,
    usa_inputs,
)

SIZE = 200_000


def by_cell(people):
    """Head counts by sex and by age group at entry."""
    age = people.entry_time - people.birth_time
    male = (people.sex == "Male").astype(int)
    return np.histogram2d(male, age, [[0, 1, 2], np.arange(25, 105, 5)])[0]


def people_at_start():
    """Real people in BBBM-AD, MCI-AD and dementia."""
    inputs = usa_inputs()
    p = inputs.prevalence.at(2025)
    exit_rate = inputs.acmr.at(2025) - inputs.csmr.at(2025) + inputs.emr.at(2025)
    earlier = np.minimum(p * exit_rate * 7, 1 - p)
    return np.array([earlier * 3.75 / 7, earlier * 3.25 / 7, p]) * inputs.population.at(2025)


def entrance(year):
    """With 7 years to dementia: 3/5 of the next group's cases, and 2/5 of the one after."""
    inputs = usa_inputs()
    cases = np.pad(inputs.incidence.at(year) * inputs.population.at(year + 7), [(0, 0), (0, 2)])
    m = np.pad(inputs.acmr.at(year + 4) - inputs.csmr.at(year), [(0, 0), (0, 1)], "edge")
    return (0.6 * cases[:, 1:-1] + 0.4 * cases[:, 2:]) * np.exp(7 * m[:, 1:])


@pytest.fixture(scope="module")
def usa():
    return run(settings(SIZE, 2026), columns=["age"])


def test_the_scale_is_simulants_over_real_people_with_ad(usa):
    assert len(usa.initial) == SIZE
    assert usa.scale == pytest.approx(SIZE / people_at_start().sum())


def test_the_first_people_follow_the_prevalence_of_each_state(usa):
    people, expected = usa.initial, usa.scale * people_at_start()
    assert_poisson(by_cell(people), expected.sum(axis=0))
    assert_poisson(by_cell(people.query("mci_onset_time > 2025")), expected[0])
    in_mci = people.query("mci_onset_time < 2025 < dementia_onset_time")
    assert_poisson(by_cell(in_mci), expected[1])
    assert_poisson(by_cell(people.query("dementia_onset_time < 2025")), expected[2])


def test_ages_are_uniform_within_a_group_and_under_100(usa):
    for people in (usa.initial, usa.entrants):
        age = people.entry_time - people.birth_time
        assert age.between(25, 100).all()
        assert_uniform(age % 5, 0, 5)
    oldest = 2025 - usa.initial.birth_time
    assert_uniform(oldest[oldest >= 95], 95, 100)


@pytest.mark.parametrize("year", [2025, 2026])
def test_entrants_are_back_calculated_from_incidence_in_the_total_population(usa, year):
    """Incidence among the susceptible would be a third higher at the oldest ages."""
    found = by_cell(usa.entrants.query("@year <= entry_time < @year + 1"))
    expected = usa.scale * entrance(year)
    # The youngest groups expect a handful, too few for a normal approximation.
    assert_poisson(found[:, 4:], expected[:, 4:])
    assert_poisson(found[:, :4].sum(), expected[:, :4].sum())
    assert_poisson(found.sum(), expected.sum())


def test_nobody_enters_the_last_age_group_as_there_is_none_beyond_it(usa):
    entered = usa.total(ENTRANTS, by="age_group")
    assert entered[AGE_GROUPS[-1]] == 0 < entered[AGE_GROUPS[-2]]


def test_every_entrant_is_in_bbbm_and_the_first_people_are_not_counted(usa):
    people = usa.entrants
    assert usa.total(ENTRANTS, by="sub_entity").to_dict() == {
        BBBM: len(people),
        MCI: 0,
        DEMENTIA: 0,
    }
    assert (people.bbbm_onset_time == people.entry_time).all()
    assert np.isposinf(people.mci_onset_time).all()


def test_entrants_arrive_evenly_through_a_step(usa):
    first, last = step_ends(2)
    assert_uniform(usa.entrants.query("entry_time <= @last").entry_time, first, last)


def test_age_runs_to_the_present_or_to_death(usa):
    people = usa.people
    np.testing.assert_allclose(people.age, np.minimum(people.death_time, 2027) - people.birth_time)


@pytest.mark.slow
def test_the_number_of_entrants_is_poisson_even_when_few_are_expected(flat):
    """Rounding 0.25 a year in each group would let nobody in, or always the same number."""
    people = run(settings(24, 2044, 366, artifact=flat)).entrants
    counts = np.array([by_cell(each)[:, 3:] for _, each in people.groupby(people.entry_time // 1)])
    assert counts.shape == (20, 2, 12)
    assert_share(counts.ravel() == 0, np.exp(-0.25))
    assert_near(counts.mean(), 0.25, np.sqrt(0.25 / counts.size))
