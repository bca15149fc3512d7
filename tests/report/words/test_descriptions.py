"""What readers are told was assessed."""

from vivarium_alzheimers.report.words.descriptions import cautions, describe, for_whom, study_title
from vivarium_alzheimers.report.words.limits import limits
from vivarium_alzheimers.settings.validation import parse_settings

DRUGS = {
    "lecanemab": {"symptomatic_treatment": {"drug": "lecanemab", "starts_per_year": 50_000}},
    "donanemab": {
        "symptomatic_treatment": {
            "drug": "donanemab",
            "hazard_ratio": 0.61,
            "dosing_years": 1.5,
            "waning_years": 5,
        }
    },
}


def told(scenarios=None):
    """The title, each scenario's description, the cautions and the limits."""
    settings = parse_settings({"scenarios": scenarios, "alzheimers": {"severity": {}}})
    study = settings, settings.scenario_names
    descriptions = list(describe(*study).values())
    return study_title([study]), descriptions, " ".join(cautions(*study)), " ".join(limits([study]))


def test_the_drug_before_symptoms_is_hypothetical():
    title, (_, testing, both), warned, _ = told()
    assert title == "Alzheimer's disease: blood tests and a drug before symptoms"
    assert "aged 65 to 79" in testing
    assert "0% in 2027, 10% in mid-2030, 50% in 2045 and 60% from 2055" in testing
    assert "finds 90% of those with the disease, and clears 99.8%" in testing
    assert both.startswith("Blood tests, as in “Testing”. Those who test positive")
    assert "cuts the rate at which symptoms begin by 40% to 60% for 6 years" in both
    assert "is hypothetical" in warned


def test_licensed_drugs_are_named_and_never_called_hypothetical():
    title, (_, lecanemab, donanemab), warned, limited = told(DRUGS)
    assert title == "Alzheimer's disease: lecanemab and donanemab"
    assert "by 31%, as lecanemab did in the Clarity AD trial" in lecanemab
    assert "The most who can start in a year is 50,000." in lecanemab
    assert "by 39%, as donanemab did" in donanemab
    assert "for 1.5 years, or until moderate dementia, and then wears off over 5" in donanemab
    assert "comparing them is indirect" in warned
    assert "assumed: how many people start; how long the effect lasts" in warned
    everything = " ".join([lecanemab, donanemab, warned, limited]).lower()
    assert "hypothetical" not in everything
    assert "blood test" not in everything


def test_a_changed_effect_is_not_credited_to_the_trial():
    _, (_, drug), warned, _ = told({"lecanemab": {"symptomatic_treatment": {"hazard_ratio": 1.2}}})
    assert "raises the rate of decline by 20%, as this study assumes" in drug
    assert "indirect" not in warned


def test_only_risk_reductions_default_values_are_illustrative():
    assert "behind its default effect and coverage." in told({"a": {"risk_reduction": {}}})[2]
    own = {"hazard_ratio": 0.9, "coverage": [[2030, 0.25]]}
    _, (_, words), warned, _ = told({"a": {"risk_reduction": own}})
    assert "aged 45 and over" in words
    assert "is 25%. It cuts the rate at which they develop it by 10%." in words
    assert warned == ""


def test_for_whom():
    words = for_whom(parse_settings({}), "Peru")
    assert "aged 25 and over in Peru, from 2025 to 2100" in words
    assert "silent for 3.75 years" in words


def test_a_scenarios_name_does_not_name_its_drug():
    title, (_, words), warned, _ = told({"not_donanemab": {"symptomatic_treatment": {}}})
    assert title == "Alzheimer's disease: a drug for early symptoms"
    assert "donanemab" not in (words + warned).lower()


def test_two_trials_effects_are_compared_indirectly_though_no_drug_is_named():
    first, second = ({"symptomatic_treatment": {"hazard_ratio": x}} for x in (0.69, 0.61))
    assert "comparing them is indirect" in told({"a": first, "b": second})[2]
    assert "indirect" not in told({"a": first, "b": first})[2]
