"""The printed screening table, against sums by hand and Bayes' rule."""

import pytest

from tests.commands import SPEC, alzsim, setting
from tests.components.checking import assert_near
from tests.report.reading import Report
from tests.report.test_by_hand import write_study
from tests.simulating import read_specification, settings, start
from vivarium_alzheimers import study
from vivarium_alzheimers.components.columns import TEST_RESULT
from vivarium_alzheimers.data.build import build_artifact
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.mslt.counts import people_tested
from vivarium_alzheimers.settings.specification import Specification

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
    rows = report.table("leaflet") | report.table("tests") | report.table("predictive")
    return {label.partition(":")[0]: cells[-1] for label, cells in rows.items() if label}


def test_a_simulation_whose_counts_were_chosen_by_hand(tmp_path):
    """Of 3,450 tests, 450 are of people with AD. 405 of those are positive, and 90 of the rest."""
    write_study(tmp_path)
    alzsim("report", tmp_path)
    assert printed(tmp_path) == {
        "Tests of someone who has AD": "130",
        "Positive blood tests": "143",  # 495
        "True positives": "117",
        "False positives": "26.1",
        "False negatives": "13",  # 45
        "True negatives": "843",  # 2,910
        "People who start the drug": "60.9",  # 180 + 30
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
    stated = Specification.read(SPEC).changed(changes)
    people = people_tested(stated.settings, load_specified(stated).draws[0], TREATING)
    tests = 1000 * float(totals.bbbm_tests) / people
    without = tests * float(totals.susceptible_tests / totals.bbbm_tests)
    ill = tests - without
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
        "People whose results are all negative": 1000 - true - false,
        "Blood tests, with the repeats": tests,
        "Tests of someone who has AD": ill,
        "Positive blood tests": ill * 0.8 + without * 0.3,
        "PET or CSF tests, to confirm them": ill * 0.8 + without * 0.3,
        "True positives": true,
        "False positives": false,
        "False negatives": ill - true,
        "True negatives": without - false,
        "People who start the drug": (true + false) * 0.5,
        "Of those, with no AD and so needlessly": false * 0.5,
        "Predictive value": 100 * true / (true + false),
        "Negative results that are right": 100 * (without - false) / (tests - true - false),
    }
    assert found == {label: float(f"{value:.3g}") for label, value in by_bayes.items()}


@pytest.mark.slow
def test_the_people_tested_are_those_of_the_whole_population(tmp_path):
    """Coverage rises, and most come back, so there are over two tests for each of them."""
    blocks = {"testing": {"coverage": [[2025, 0.2], [2032, 0.7]]}, "artifact": {"draws": 0}}
    stated = settings(40_000, 2044, 183, "bbbm_testing", path := tmp_path / "a.hdf")
    stated |= blocks
    specification = read_specification(stated, "forecast.yaml")
    build_artifact(specification.settings, path)
    (simulation := start(stated, "whole_population.yaml")).run()
    results = simulation.get_results()
    # Those who emigrated are no longer tracked.
    people = (simulation.get_population(TEST_RESULT, include_untracked=True) != "not_tested").sum()
    wanted = people_tested(specification.settings, load_specified(specification).draws[0], TREATING)
    wanted *= results["model_scale"]["value"].item()
    assert results["counts_bbbm_tests"]["value"].sum() > 2 * people
    assert_near(people, wanted, wanted**0.5, relative=0.01)
