"""The variant in which everyone starts and enters in dementia."""

import numpy as np
import pytest

from tests.components.checking import assert_poisson
from tests.components.oracle import assert_agreement, compare
from tests.simulating import (
    CAUSE,
    DEMENTIA,
    DISEASE_MODEL,
    ENTRANTS,
    PERSON_TIME,
    TESTING,
    TRANSITIONS,
    TREATMENT,
    run,
    settings,
    start,
    usa_inputs,
)
from vivarium_alzheimers.support.errors import InputError

SPECIFICATION, SIZE = "dementia_only.yaml", 50_000
CONFIGURATION = settings(SIZE, 2039, 365)


@pytest.fixture(scope="module")
def usa():
    return run(CONFIGURATION, SPECIFICATION)


def test_the_scale_comes_from_dementias_own_prevalence(usa):
    inputs = usa_inputs()
    cases = inputs.prevalence.at(2025) * inputs.population.at(2025)
    assert usa.scale == pytest.approx(SIZE / cases.sum())


def test_everyone_is_always_in_dementia(usa):
    assert set(usa.people[CAUSE]) == {DEMENTIA}
    assert usa.total(TRANSITIONS) == 0
    assert usa.total(PERSON_TIME) == pytest.approx(usa.total(PERSON_TIME, DEMENTIA))
    assert usa.total(ENTRANTS) == usa.total(ENTRANTS, DEMENTIA) == len(usa.entrants)


def test_entrants_are_incidence_times_the_whole_population(usa):
    inputs, years = usa_inputs(), np.arange(2025, 2040)
    expected = usa.scale * inputs.incidence.at(years) * inputs.population.at(years)
    assert_poisson(usa.total(ENTRANTS, by="event_year"), expected.sum(axis=(1, 2)))
    assert_poisson(usa.total(ENTRANTS, by=["sex", "age_group"]), expected.sum(axis=0).ravel())


def test_results_agree_with_its_own_cohort_equations(usa):
    assert_agreement(compare(usa, CONFIGURATION, SPECIFICATION, period=5))


@pytest.mark.parametrize("scenario", [TESTING, TREATMENT])
def test_a_scenario_with_tests_is_refused(scenario):
    with pytest.raises(InputError, match="no testing or treatment"):
        start(settings(scenario=scenario), SPECIFICATION)


@pytest.mark.parametrize("added", [["Testing"], ["Testing", "Treatment"]])
def test_the_testing_and_treatment_components_are_refused(added):
    with pytest.raises(InputError, match="no testing or treatment"):
        start({}, SPECIFICATION, only=[*DISEASE_MODEL, *added])
