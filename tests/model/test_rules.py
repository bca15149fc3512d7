"""A rule is written once: an edit to it does what its key does, in every method that reads it."""

import numpy as np
import pytest

from tests.simulating import FULL_UPTAKE, PERSON_TIME, expected_tables, run, settings, usa_inputs
from vivarium_alzheimers.equations.preclinical.tested import window_of
from vivarium_alzheimers.model import risk_reduction, testing, treatment
from vivarium_alzheimers.mslt.counts import susceptible_flows
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.validation import parse_settings

SCREENING = {"testing": {}, "treatment": {}}
STUDY = settings(
    size=500,
    until=2029,
    scenario="mine",
    scenarios={"mine": SCREENING},
    **keypaths.merge(FULL_UPTAKE, {"testing": {"entrant_history": True}}),
)
PREVENTION = {"scenarios": {"mine": SCREENING | {"risk_reduction": {}}}}
COUNTS = (PERSON_TIME, "counts_bbbm_tests", "treatment_duration", "treatment_months_taken")


def equations(configuration):
    tables = expected_tables(usa_inputs(), parse_settings(configuration))
    return np.concatenate([tables[name]["value"] for name in COUNTS])


def life_table(configuration):
    flows = susceptible_flows(parse_settings(configuration), usa_inputs(), "mine")
    return np.stack(list(flows.values()))


def simulation(configuration):
    is_whole = "risk_reduction" in configuration["scenarios"]["mine"]
    results = run(configuration | {"alzheimers": {"whole_population": is_whole}}).results
    return np.concatenate([results[name]["value"] for name in COUNTS])


ALL, WITH_A_DRUGS_EFFECT = (equations, life_table, simulation), (equations, simulation)
hazard_ratios, months_by_year = treatment.hazard_ratios, treatment.months_by_year
#: The rule's module and name, its edit, the keys that do the same, and the methods that read it.
EDITS = [
    (
        testing,
        "eligible_period",
        lambda _, birth: (birth + 70, birth + 83),
        {"testing": {"ages": [70, 83]}},
        ALL,
    ),
    (
        testing,
        "coverage",
        lambda _, time: 0 * time + 0.5,
        {"testing": {"coverage": [[2025, 0.5]]}},
        ALL,
    ),
    (
        testing,
        "blood_positive_chance",
        lambda _, has_disease: 0.25,
        {"testing": {"sensitivity": 0.25, "specificity": 0.75}},
        ALL,
    ),
    (
        treatment,
        "initiation",
        lambda _, time: 0 * time + 0.5,
        {"treatment": {"initiation": [[2025, 0.5]]}},
        ALL,
    ),
    (
        treatment,
        "hazard_ratios",
        lambda steps, months, _, after: hazard_ratios(steps, months, 0.05, after),
        {"treatment": {"hazard_ratio": 0.05}},
        WITH_A_DRUGS_EFFECT,
    ),
    (
        risk_reduction,
        "coverage",
        lambda _, time, age: 0 * time + 1.0 * (age < 100),
        {"risk_reduction": {"ages": [25, 100], "coverage": [[2025, 1]]}},
        ALL,
    ),
]


@pytest.fixture
def edit(monkeypatch):
    """The equations remember who is tested under each setting, so they must be made to forget."""

    def apply(*rule):
        monkeypatch.setattr(*rule)
        window_of.cache_clear()

    yield apply
    window_of.cache_clear()


@pytest.mark.parametrize(
    ("rule", "keys", "method"),
    [
        pytest.param(rule, keys, method, id=f"{rule[0].__name__}.{rule[1]} in {method.__name__}")
        for *rule, keys, methods in EDITS
        for method in methods
    ],
)
def test_an_edit_to_a_rule_does_what_its_key_does(rule, keys, method, edit):
    study = keypaths.merge(STUDY, PREVENTION) if rule[0] is risk_reduction else STUDY
    usual, by_key = method(study), method(keypaths.merge(study, keys))
    edit(*rule)
    assert not np.allclose(usual, by_key)
    np.testing.assert_allclose(method(study), by_key, rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize("method", ALL)
def test_an_edit_to_when_months_are_taken_reaches_every_method(method, edit):
    usual = method(STUDY)
    edit(treatment, "months_by_year", lambda *course: 2 * months_by_year(*course))
    edited = method(STUDY)
    moved = ~np.isclose(edited, usual)
    assert moved.any()
    np.testing.assert_allclose(edited[moved], 2 * usual[moved])
