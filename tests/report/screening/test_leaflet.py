"""The printed screening table, against sums by hand and Bayes' rule."""

import pytest

from tests.commands import SPEC, alzsim, setting
from tests.report.reading import Report
from tests.report.test_by_hand import write_study
from vivarium_alzheimers import study

TREATING = "bbbm_testing_and_treatment"
#: One round of tests with the disease in it, so that the outlook of 2025's starters is everyone's.
CHANGES = {
    "time.end.year": 2025,
    "testing.coverage": [[2025, 0.6]],
    "testing.sensitivity": 0.8,
    "testing.specificity": 0.7,
    "testing.confirmation": {"test": "pet", "sensitivity": 0.9, "specificity": 0.95},
    "treatment.initiation": [[2025, 0.5]],
    "treatment.wait_years": 0,
    "alzheimers.bbbm_dwell": {"distribution": "weibull", "shape": 1.22, "scale": 10.7},
    "artifact.draws": 2,
}


def printed(folder):
    """The last scenario's cells, by the first words of their labels."""
    report = Report(folder)
    rows = report.table("leaflet") | report.table("predictive")
    return {label.partition(":")[0]: cells[-1] for label, cells in rows.items() if label}


def test_a_simulation_whose_counts_were_chosen_by_hand(tmp_path):
    """Of 3,450 tests, 450 are of people with AD. 405 of those are positive, and 90 of the rest."""
    write_study(tmp_path)
    alzsim("report", tmp_path)
    assert printed(tmp_path) == {
        "The person has AD": "130",
        "The blood test is positive": "143",  # 495
        "True positive": "117",
        "False positive": "26.1",
        "False negative": "13",  # 45
        "True negative": "843",  # 2,910
        "Start the drug": "60.9",  # 180 + 30
        "Of those, with no AD and so needlessly": "8.7",
        "Years with dementia averted, within the run": "26.1",  # 90
        "Predictive value": "81.8%",  # 405 / 495
        "Negative results that are right": "98.5%",  # 2,910 / 2,955
    }
    assert "Overdiagnosis and cases averted are not shown" in Report(tmp_path).text


def test_the_equations_table_follows_bayes_rule_and_the_outlook(tmp_path):
    changes = CHANGES | {"input_data.artifact_path": str(tmp_path / "a.hdf")}
    flags = setting(*(f"{key}={value}" for key, value in changes.items()))
    alzsim("run", SPEC, "--out", tmp_path, "--method", "equations", *flags)
    found = {x: float(y.replace(",", "").rstrip("%")) for x, y in printed(tmp_path).items()}
    found.pop("Years with dementia averted, within the run")

    totals = study.solve(SPEC, changes, draws=[0]).dataset.sel(scenario=TREATING, draw=0).sum()
    without = 1000 * float(totals.susceptible_tests / totals.bbbm_tests)
    ill = 1000 - without
    true, false = ill * 0.8 * 0.9, without * 0.3 * 0.05
    outlook = study.outlook(SPEC, changes, draws=[0], stage="treated", year=2025).totals
    each = outlook.query("scenario == @TREATING and sex == 'all'").set_index("measure").central
    averted = true * 0.5 * each["dementia_risk_averted"]
    from_the_outlook = {
        "Cases of dementia averted, for life": averted,
        "Overdiagnosis": 100 * each["overdiagnosis"],
        "Number needed to test": 1000 / averted,
        "Number needed to treat": (true + false) * 0.5 / averted,
    }
    for label, wanted in from_the_outlook.items():
        assert found.pop(label) == pytest.approx(wanted, rel=0.01), label
    by_bayes = {
        "The person has AD": ill,
        "The blood test is positive": ill * 0.8 + without * 0.3,
        "A PET or CSF test follows, to confirm it": ill * 0.8 + without * 0.3,
        "True positive": true,
        "False positive": false,
        "False negative": ill - true,
        "True negative": without - false,
        "Start the drug": (true + false) * 0.5,
        "Of those, with no AD and so needlessly": false * 0.5,
        "Predictive value": 100 * true / (true + false),
        "Negative results that are right": 100 * (without - false) / (1000 - true - false),
    }
    assert found == {label: float(f"{value:.3g}") for label, value in by_bayes.items()}
