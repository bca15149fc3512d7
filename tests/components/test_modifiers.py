"""Other people's components change the model through its pipelines."""

import numpy as np
import pytest

from tests.components.checking import assert_poisson
from tests.components.outsiders import AddHazard, Multiply
from tests.simulating import (
    BBBM,
    DEMENTIA,
    FULL_UPTAKE,
    MCI,
    OTHER_CAUSES,
    PERSON_TIME,
    STATES,
    TO_DEMENTIA,
    TO_MCI,
    TRANSITIONS,
    TREATMENT,
    assert_same_results,
    run,
    settings,
    start,
)
from vivarium_alzheimers.support.errors import InputError

EMR = f"{DEMENTIA}.excess_mortality_rate"
PIPELINES = (
    *(f"{transition}.transition_rate" for transition in (TO_MCI, TO_DEMENTIA)),
    *("mortality_rate", EMR, "cause_specific_mortality_rate"),
    "affected_unmodeled.cause_specific_mortality_rate",
    *(f"{state}.disability_weight" for state in STATES),
)
TREATED = settings(2000, "2027-11-01", 250, TREATMENT, **FULL_UPTAKE)


@pytest.fixture(scope="module")
def usa():
    return run(TREATED)


@pytest.fixture(scope="module")
def modified(flat):
    return lambda *components: run(settings(30_000, 2026, 365, artifact=flat), plus=components)


@pytest.fixture(scope="module")
def plain(modified):
    return modified()


def assert_death_rates(finished, other, excess):
    assert_poisson(finished.total("deaths", OTHER_CAUSES), other * finished.total(PERSON_TIME))
    with_dementia = finished.total(PERSON_TIME, DEMENTIA)
    assert_poisson(finished.total("deaths", DEMENTIA), excess * with_dementia)


@pytest.mark.parametrize("pipeline", PIPELINES)
@pytest.mark.slow
def test_an_identity_modifier_changes_nothing(usa, pipeline):
    assert_same_results(run(TREATED, plus=[Multiply(pipeline, 1)]), usa, rtol=1e-7)


def test_doubling_mortality_halves_each_persons_remaining_life(plain, modified):
    doubled = modified(Multiply("mortality_rate", 2))
    assert_death_rates(doubled, other=0.2, excess=0.4)
    dead = plain.initial.query("dementia_onset_time < 2025 and not is_alive")
    np.testing.assert_allclose(
        doubled.people.death_time[dead.index] - 2025, (dead.death_time - 2025) / 2, atol=1e-9
    )


def test_an_added_hazard_acts_in_every_state(modified):
    assert_death_rates(modified(AddHazard(0.15)), other=0.25, excess=0.2)


def test_excess_mortality_can_be_changed_alone(modified):
    assert_death_rates(modified(Multiply(EMR, 0.25)), other=0.1, excess=0.05)


def test_a_larger_modelled_csmr_leaves_less_background_mortality(modified):
    doubled = modified(Multiply("cause_specific_mortality_rate", 2))
    assert_death_rates(doubled, other=0.07, excess=0.2)


def test_a_modifier_can_single_people_out(plain, modified):
    slowed = modified(Multiply(f"{TO_DEMENTIA}.transition_rate", 0.5, "sex == 'Male'", ["sex"]))
    onsets, years = (
        slowed.total(TRANSITIONS, TO_DEMENTIA, "sex"),
        slowed.total(PERSON_TIME, MCI, "sex"),
    )
    assert_poisson(onsets["Male"], 0.25 * years["Male"])
    assert onsets["Female"] == plain.total(TRANSITIONS, TO_DEMENTIA, "sex")["Female"]


def test_a_factor_of_zero_stops_every_event(modified):
    frozen = modified(*(Multiply(pipeline, 0) for pipeline in PIPELINES[:3]))
    assert frozen.total(TRANSITIONS) == frozen.total("deaths") == 0
    assert frozen.total(PERSON_TIME, BBBM) > 0


@pytest.mark.parametrize("state", [MCI, DEMENTIA])
def test_a_disability_weight_can_be_scaled(usa, state):
    halved = run(TREATED, plus=[Multiply(f"{state}.disability_weight", 0.5)])
    cells = ["event_year", "sex", "age_group"]
    expected = {each: usa.total("ylds", each, cells) for each in (MCI, DEMENTIA)}
    expected[state] /= 2
    expected["all_causes"] = expected[MCI] + expected[DEMENTIA]
    for sub_entity, ylds in expected.items():
        np.testing.assert_allclose(halved.total("ylds", sub_entity, cells), ylds, atol=1e-7)


def test_a_weight_for_the_living_covers_the_last_months_of_life(plain, modified):
    """Stock disease states give a weight only to those for whom `is_alive` holds."""
    halved = modified(Multiply(f"{DEMENTIA}.disability_weight", 0.5, "is_alive", ["is_alive"]))
    assert halved.total("ylds", DEMENTIA) == pytest.approx(plain.total("ylds", DEMENTIA) / 2)


@pytest.mark.parametrize("factor", [-1, np.nan])
@pytest.mark.parametrize("pipeline", PIPELINES[:3])
def test_an_impossible_rate_is_refused_and_its_author_named(pipeline, factor):
    simulation = start(settings(100), plus=[Multiply(pipeline, factor)])
    with pytest.raises(InputError, match=f"multiply.{pipeline}"):
        simulation.step()
