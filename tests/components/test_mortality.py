"""Deaths and disability, under rates simple enough to work out by hand."""

import numpy as np
import pytest

from tests.components.checking import assert_poisson, assert_share, overlap
from tests.simulating import (
    AGE_GROUPS,
    BBBM,
    CAUSE,
    DEMENTIA,
    MCI,
    OTHER_CAUSES,
    PERSON_TIME,
    make_artifact,
    run,
    settings,
    start,
)
from vivarium_alzheimers.model.yearly import Yearly


@pytest.fixture(scope="module", params=[91, 365])
def constant(request, flat):
    return run(settings(50_000, 2027, request.param, artifact=flat))


@pytest.fixture(scope="module")
def patchy(tmp_path_factory):
    """Other causes kill only women of 70-74 in 2026, and men of 95 and over from 2027."""
    acmr = np.zeros((3, 2, 15))
    acmr[1, 0, AGE_GROUPS.index("70_to_74")] = 1.0
    acmr[2, 1, -1] = 0.5
    artifact = make_artifact(
        tmp_path_factory.mktemp("patchy") / "a.hdf",
        acmr=Yearly(np.array([2025, 2026, 2027]), acmr),
        **dict.fromkeys(("csmr", "entrance"), 0),
        **dict.fromkeys(("emr", "all_state_prevalence", "mci_weight", "dementia_weight"), 0.1),
        **dict.fromkeys(("bbbm_share", "mci_share"), 0.3),
        population=1000,
    )
    # These steps straddle the new years.
    return run(settings(100_000, 2030, 250, artifact=artifact))


def test_survival_in_dementia_is_exponential_in_m_plus_emr(constant):
    people = constant.initial.query("dementia_onset_time < 2025")
    for years in (0.1, 1, 3):
        assert_share(people.death_time > 2025 + years, np.exp(-0.3 * years))
    assert_share(people.query("not is_alive").cause_of_death == DEMENTIA, 0.2 / 0.3)


def test_background_mortality_is_acmr_less_csmr_in_every_state(constant):
    others = constant.people.query("cause_of_death == @OTHER_CAUSES")
    for state in (BBBM, MCI, DEMENTIA):
        assert_poisson((others[CAUSE] == state).sum(), 0.1 * constant.total(PERSON_TIME, state))


def test_death_competes_with_progression(constant):
    people = constant.initial.query("mci_onset_time < 2025 < dementia_onset_time")
    assert_share(people.dementia_onset_time < 2028, 0.5 / 0.6 * (1 - np.exp(-0.6 * 3)))


def test_excess_mortality_begins_at_the_onset_of_dementia(constant):
    people = constant.people
    assert (people.query("cause_of_death == @DEMENTIA")[CAUSE] == DEMENTIA).all()
    people = people.query("2025 < dementia_onset_time < 2027.5")
    assert_share(people.death_time < people.dementia_onset_time + 0.2, 1 - np.exp(-0.3 * 0.2))


def test_entrants_are_at_risk_from_their_entry(constant):
    people = constant.entrants.query("entry_time < 2027.5")
    assert_share(people.death_time < people.entry_time + 0.2, 1 - np.exp(-0.1 * 0.2))


def test_ylds_weight_the_time_in_each_state(constant):
    mci = 0.05 * constant.total(PERSON_TIME, MCI)
    dementia = 0.3 * constant.total(PERSON_TIME, DEMENTIA)
    expected = {MCI: mci, DEMENTIA: dementia, "all_causes": mci + dementia}
    assert constant.total("ylds", by="sub_entity").to_dict() == pytest.approx(expected)


@pytest.mark.slow
def test_a_rate_acts_in_its_own_year_sex_and_age_group_alone(patchy):
    people = patchy.people
    died = people.query("cause_of_death == @OTHER_CAUSES and sex == 'Female'")
    assert died.death_time.between(2026, 2027).all()
    assert (died.death_time - died.birth_time).between(70, 75).all()
    women = people.query("sex == 'Female'")
    last = np.minimum(women.birth_time + 75, women.death_time)
    assert_poisson(len(died), overlap(women.birth_time + 70, last, 2026, 2027).sum())


@pytest.mark.slow
def test_the_last_year_and_age_group_hold_beyond_the_table(patchy):
    men = patchy.people.query("sex == 'Male'")
    died = men.query("cause_of_death == @OTHER_CAUSES")
    assert (died.death_time > np.maximum(2027, died.birth_time + 95)).all()
    late_and_old = died.death_time > np.maximum(2028, died.birth_time + 100)
    years = overlap(men.birth_time + 100, men.death_time, 2028, 2031).sum()
    assert years > 1000
    assert_poisson(late_and_old.sum(), 0.5 * years)


@pytest.mark.parametrize(
    ("name", "state", "first_group"),
    [("deaths", DEMENTIA, "40_to_44"), ("ylds", DEMENTIA, "40_to_44"), ("ylds", MCI, "30_to_34")],
)
@pytest.mark.slow
def test_the_young_have_no_burden_even_if_the_artifact_gives_them_rates(
    patchy, name, state, first_group
):
    assert (patchy.total(PERSON_TIME, state, "age_group") > 0).all()
    burden = patchy.total(name, state, "age_group")
    assert list(burden.index[burden > 0]) == list(AGE_GROUPS[AGE_GROUPS.index(first_group) :])


def test_pipelines_have_the_names_and_meanings_of_the_stock_components(flat):
    simulation = start(settings(200, step=73, artifact=flat))
    state = simulation.get_population(CAUSE)
    rates = simulation.get_population("mortality_rate")
    np.testing.assert_allclose(rates[OTHER_CAUSES], 0.1 * 73 / 365)
    np.testing.assert_allclose(rates[DEMENTIA], 0.2 * 73 / 365 * (state == DEMENTIA))
    np.testing.assert_allclose(
        simulation.get_population("all_causes.disability_weight"),
        0.05 * (state == MCI) + 0.3 * (state == DEMENTIA),
    )
