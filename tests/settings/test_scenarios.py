import pickle

import pytest

from vivarium_alzheimers import InputError
from vivarium_alzheimers.settings.validation import parse_settings, with_changes
from vivarium_alzheimers.support.notices import Weight, in_order, note, warning

STATED = {
    "testing": {"sensitivity": 0.8},
    "alzheimers": {"severity": {}},
    "scenarios": {
        "from_70": {"testing": {"ages": [70, 80]}, "treatment": {}},
        "donanemab": {
            "symptomatic_treatment": {"hazard_ratio": 0.61, "starts_per_year": 500},
            "economics": {"costs": {"symptomatic_drug_year": 32000}},
        },
        "mine": {},
    },
}


def test_a_scenario_takes_its_blocks_values_but_for_its_own():
    settings = parse_settings(STATED)
    assert settings.scenario_names == ["baseline", "from_70", "donanemab", "mine"]
    own = settings.in_scenario("from_70")
    assert (own.testing.ages, own.testing.sensitivity) == ((70, 80), 0.8)
    assert own.scenario.interventions == ("testing", "treatment")
    drug = settings.in_scenario("donanemab")
    assert (drug.testing.ages, drug.economics.costs.symptomatic_drug_year) == ((65, 80), 32000)
    assert drug.symptomatic_treatment.starts_per_year == ((2025, 500),)
    assert settings.in_scenario("bbbm_testing").testing.ages == (65, 80)


def test_a_change_reaches_into_a_scenario_and_keeps_the_rest():
    key = "scenarios.donanemab.symptomatic_treatment.waning_years"
    changed = with_changes(parse_settings(STATED), {key: 5})
    drug = changed.in_scenario("donanemab").symptomatic_treatment
    assert (drug.waning_years, drug.hazard_ratio) == (5, 0.61)
    assert changed.scenario_names == parse_settings(STATED).scenario_names


@pytest.mark.parametrize(
    ("scenarios", "words"),
    [
        ({"a": {"treatment": {}}}, "'a' has treatment, which follows a positive"),
        ({"a": {"testng": {}}}, "'a' has the unknown intervention 'testng'. Did you mean"),
        ({"a": {"testing": {"age": 3}}}, "scenario 'a': Unknown configuration key 'testing.age'"),
        ({"a": {"testing": None}}, "a.testing should hold"),
        ({"a": {"alzheimers": {"mci_years": 3}}}, "'a' changes alzheimers"),
        ({"a": {"time": {"step_size": 30}}}, "'a' changes time"),
        ({"baseline": {}}, "cannot be redefined"),
        ({"a b": {}}, "the name 'a b'"),
        ({f"s{n}": {} for n in range(21)}, "there may be 20"),
        ({"a": {"symptomatic_treatment": {}}}, "'a' has symptomatic_treatment, which needs"),
        ({"a": {"symptomatic_treatment": {"starts_per_year": -1}}}, "starts_per_year cannot"),
        ({"a": {"symptomatic_treatment": {"eligible_share": 8}}}, "eligible_share cannot"),
        ({"a": {"economics": {"threshold": 1}}}, "scenarios.a.economics.threshold cannot differ"),
    ],
)
def test_a_bad_scenario_is_refused_by_name(scenarios, words):
    with pytest.raises(InputError, match=words):
        parse_settings({"scenarios": scenarios})


def test_an_unknown_scenario_is_refused_with_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'donanemab'"):
        parse_settings(STATED | {"intervention": {"scenario": "donanmab"}})


def test_notices_keep_their_kind_and_weight_between_processes():
    sent = [note("a", "Mild."), warning("b", "Grave.", "testing.ages"), "Mild."]
    first, second = in_order(pickle.loads(pickle.dumps(sent)))
    assert (first, first.words, first.kind) == ("Warning: Grave.", "Grave.", "b")
    assert (first.weight, first.keys, second.weight) == (Weight.WARNING, ("testing.ages",), 1)
