"""The equations for testing and treatment, against closed forms and published totals."""

from unittest.mock import Mock

import numpy as np
import pytest
from scipy import integrate, stats

from tests.model.cases import IHME_2026
from tests.simulating import TESTING, TREATMENT, changed_inputs, settings, usa_inputs
from vivarium_alzheimers.equations import baseline as shared
from vivarium_alzheimers.equations.preclinical import programme
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.mslt.counts import flows_by_scenario
from vivarium_alzheimers.results.expected import result_arrays
from vivarium_alzheimers.results.tables import PERSON_TIME
from vivarium_alzheimers.settings.validation import parse_settings

BBBM, DEMENTIA = 0, 2
EVERYONE = {"ages": [25, 100], "coverage": [[2025, 1]], "sensitivity": 1}
IHME = {
    "alzheimers": {"bbbm_dwell": IHME_2026["bbbm_dwell"]},
    "testing": {"sensitivity": 0.5, "retest_years": [3, 5], "entrant_history": True},
}


def solved(configuration, inputs=None, **options):
    names = ["baseline", TESTING, TREATMENT]
    found = solve_scenarios(inputs or usa_inputs(), parse_settings(configuration), names, **options)
    return found.scenarios.values()


def totals(baseline, _, treated):
    gained = treated.person_years - baseline.person_years
    return {
        "tests": treated.care.blood_tests.sum(),
        "courses": treated.care.courses.sum(),
        "dementia years averted": -gained[DEMENTIA].sum(),
        "life years gained": gained.sum(),
        "AD deaths averted": (baseline.deaths - treated.deaths)[0].sum(),
        "YLLs averted": (baseline.ylls - treated.ylls).sum(),
        "YLDs averted": (baseline.ylds - treated.ylds).sum(),
        "CSF and PET tests": treated.care.diagnostic_tests.sum(),
    }


def test_the_totals_of_an_independent_solution():
    found = list(totals(*solved({})).values())[:5]
    np.testing.assert_allclose(found, [33.7e6, 16.7e6, 1.175e6, 234_000, 23_450], rtol=0.015)


@pytest.mark.parametrize("configuration", [{}, IHME], ids=["gamma", "weibull"])
def test_shorter_slices_change_no_total(configuration):
    usual, finer = (totals(*solved(configuration, slice_years=x)) for x in (None, 0.0625))
    assert usual == pytest.approx(finer, rel=0.003)


@pytest.mark.parametrize(
    ("blocks", "ratio"),
    [
        ({"testing": {"coverage": [[2025, 0]]}}, 0.5),
        ({"treatment": {"initiation": [[2025, 0]]}}, 0.5),
        ({}, 1),
    ],
    ids=["no coverage", "no uptake", "no effect"],
)
def test_nothing_is_averted(blocks, ratio):
    baseline, tested, treated = solved(
        settings(until=2050, **blocks), changed_inputs(hazard_ratio=ratio)
    )
    for scenario in (tested, treated):
        np.testing.assert_allclose(
            scenario.person_years, baseline.person_years, rtol=1e-10, atol=1e-6
        )
    assert treated.care.courses.any() == (ratio == 1)


@pytest.mark.parametrize("configuration", [{}, IHME], ids=["gamma", "weibull"])
def test_people_are_conserved(configuration):
    """With no entrants after the start, everyone has died when the follow-up ends."""
    inputs = changed_inputs(entrance=0, acmr=0.2, csmr=0)
    blocks = configuration | {"testing": EVERYONE, "treatment": {"initiation": [[2025, 1]]}}
    baseline, _, treated = solved(settings(until=2034, **blocks), inputs, follow_years=80)
    people = inputs.initial_people(2025).sum()
    assert baseline.deaths.sum() == pytest.approx(people, rel=2e-4)
    averted = baseline.deaths - treated.deaths
    assert abs(averted.sum()) < 1e-3 * np.abs(averted.sum(axis=(0, 2, 3))).sum()


def test_a_lasting_ratio_of_a_half_delays_mci_by_an_eighth_of_a_year():
    """Nobody dies, and all are treated long before MCI can begin, so survival is `sf ** 0.5`."""
    dwell = stats.gamma(468.75, scale=0.008)
    delay = integrate.quad(lambda years: dwell.sf(years) ** 0.5, 0, 10, points=[3.75])[0] - 3.75
    assert delay == pytest.approx(0.125, abs=0.001)
    young = 1000.0 * (np.arange(15) == 8)
    inputs = changed_inputs(acmr=0, csmr=0, emr=0, all_state_prevalence=0, entrance=young)
    drug = {"initiation": [[2025, 1]], "completion": 1, "wait_years": 0, "full_effect_years": 30}
    configuration = settings(until=2034, testing=EVERYONE, treatment=drug)
    baseline, _, treated = solved(configuration, inputs, follow_years=15)
    gained = (treated.person_years - baseline.person_years)[BBBM].sum()
    assert gained / treated.care.courses.sum() == pytest.approx(delay, rel=0.003)


def test_confirmation_splits_the_positives_and_only_the_confirmed_are_treated():
    second = {"test": "pet", "sensitivity": 0.8, "specificity": 0.9}
    drug = {"initiation": [[2025, 0.5]], "wait_years": 0}
    *_, treated = solved(settings(until=2040, testing={"confirmation": second}, treatment=drug))
    tests, care = treated.care.blood_tests.sum(), treated.care
    assert care.confirmation_tests.sum(axis=(1, 2, 3)) == pytest.approx(
        [0.72 * tests, 0.18 * tests]
    )
    assert care.courses.sum() == pytest.approx(0.36 * tests)
    assert care.courses[-1].sum() == pytest.approx(0.9 * care.courses.sum())


def test_months_are_taken_in_the_year_of_the_start_and_the_next():
    """Every course starts at the end of the third step, in July 2026."""
    testing = {"coverage": [[2026.25, 0], [2026.26, 1], [2026.7, 1], [2026.71, 0]]}
    drug = {"initiation": [[2025, 1]], "wait_years": 0, "completion": 1}
    *_, treated = solved(settings(until=2026, testing=testing, treatment=drug), follow_years=2)
    months = treated.care.months.sum(axis=(1, 2)) / treated.care.courses.sum()
    first_year = 12 * (2 - 3 * 183 / 365.25)
    assert months == pytest.approx([0, first_year, 9 - first_year, 0])


def test_no_scan_is_displaced_below_the_age_of_testing():
    baseline, tested, _ = solved(settings(until=2040))
    displaced = (baseline.care.diagnostic_tests - tested.care.diagnostic_tests).sum(axis=(0, 1, 2))
    assert not displaced[:8].any()
    assert displaced[8:12].all()


TEN = {
    "same": {"testing": {}, "treatment": {}},
    "tests": {"testing": {}},
    "nothing": {},
    "stronger": {"testing": {}, "treatment": {"hazard_ratio": 0.1, "course_months": 18}},
    "later": {"testing": {}, "treatment": {"wait_years": 3}},
    "older": {"testing": {"ages": [72, 85], "entrant_history": True}, "treatment": {}},
    "prevention": {"risk_reduction": {}},
    "better": {"risk_reduction": {"hazard_ratio": 0.5}},
    "both": {"risk_reduction": {}, "testing": {}, "treatment": {}},
    "all": {"risk_reduction": {}, "testing": {}, "treatment": {}, "symptomatic_treatment": {}},
}


def tables(names):
    disease = IHME["alzheimers"] | {"severity": {}}
    study = parse_settings(settings(until=2040, scenarios=TEN, alzheimers=disease))
    found = solve_scenarios(usa_inputs(), study, names).scenarios
    flows = flows_by_scenario(study, usa_inputs(), names)
    return {x: result_arrays(found[x], study.in_scenario(x)) | flows[x] for x in names}


def test_a_scenario_among_ten_is_as_it_is_alone_and_differs_from_the_rest():
    together = tables(list(TEN))
    assert list(together) == list(TEN)
    for name, found in together.items():
        np.testing.assert_equal(found, tables([name])[name])
    assert len({found[PERSON_TIME].sum() for found in together.values()}) == len(TEN) - 1


def test_a_stated_scenario_equals_the_built_in_one_with_its_interventions():
    for stated, built_in in (("same", TREATMENT), ("tests", TESTING), ("nothing", "baseline")):
        np.testing.assert_equal(tables([stated])[stated], tables([built_in])[built_in])


def test_the_baseline_is_solved_once_and_so_is_each_programme(monkeypatch):
    baselines, programmes = Mock(wraps=shared.Clinical), Mock(wraps=programme.Programme)
    monkeypatch.setattr(shared, "Clinical", baselines)
    monkeypatch.setattr(programme, "Programme", programmes)
    solved(settings(until=2026))
    tables(["baseline", *TEN])
    # After the first: two kinds of testing, and one of them after risk reduction too.
    assert (baselines.call_count, programmes.call_count) == (1 + 1, 1 + 3)


@pytest.mark.parametrize("change", [{"hazard_ratio": 0.2}, {"csf_rate": 0.5}, {"acmr": 0.1}])
def test_a_remembered_baseline_does_not_hide_a_change_of_inputs(change):
    short = settings(until=2035)
    usual, next_in_turn = (totals(*solved(short, x)) for x in (None, changed_inputs(**change)))
    solved(settings(until=2026))
    assert usual != next_in_turn == totals(*solved(short, changed_inputs(**change)))
