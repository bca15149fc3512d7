"""`study.outlook` and `alzsim outlook`: their tables, intervals, notices and refusals."""

import numpy as np
import pandas as pd
import pytest

from tests.commands import SCENARIOS, SPEC, SPECS, alzsim, refusal, setting
from tests.manual import copy_project, run_command, run_example
from tests.simulating import TESTING, TREATMENT
from vivarium_alzheimers import study
from vivarium_alzheimers.support.errors import InputError

COLUMNS = ["location", "scenario", "sex", "age", "measure", "central", "mean", "lower", "upper"]
DRUGS = {
    "alzheimers.severity": {},
    "scenarios": {
        "late": {"symptomatic_treatment": {"uptake": [[2060, 0], [2070, 0.3]]}},
        "usual": {"symptomatic_treatment": {}},
        "before": {"testing": {}, "treatment": {}},
    },
}


def figures(outlook, scenario, sex="Female"):
    rows = outlook.totals[(outlook.totals.scenario == scenario) & (outlook.totals.sex == sex)]
    return rows.set_index("measure")


def kinds(outlook):
    return {notice.kind for notice in outlook.notices}


def test_the_means_and_intervals_are_those_of_the_draws():
    def solved(draws):
        return study.outlook(SPEC, draws=draws, stage="bbbm", ages=[70])

    outlook = solved([1, 2, 3])
    assert list(outlook.totals) == COLUMNS
    assert list(outlook.totals.scenario.unique()) == SCENARIOS
    found = figures(outlook, TREATMENT)
    central, *each = (figures(solved([draw]), TREATMENT)["mean"] for draw in range(4))
    years, fall = (
        np.array([x[name] for x in each]) for name in ("life_years", "dementia_risk_averted_5")
    )
    wanted = [central["life_years"], years.mean(), *np.percentile(years, [2.5, 97.5])]
    assert found.loc["life_years", COLUMNS[5:]].tolist() == pytest.approx(wanted)
    assert found["mean"]["number_needed_to_treat_5"] == pytest.approx(1 / fall.mean())
    risks = [figures(outlook, x).central["dementia_risk_5"] for x in ("baseline", TREATMENT)]
    assert found.central["number_needed_to_treat_5"] == pytest.approx(1 / (risks[0] - risks[1]))
    assert "number_needed_to_treat_5" not in figures(outlook, TESTING).index


def test_each_scenario_pays_its_own_price_for_the_years_on_the_drug():
    dearer = {
        "symptomatic_treatment": {},
        "economics": {"costs": {"symptomatic_drug_year": 27_500}},
    }
    changes = {
        "alzheimers.severity": {},
        "scenarios": {"usual": {"symptomatic_treatment": {}}, "dearer": dearer},
        "economics.discount": {"costs": 0, "health": 0},
    }
    outlook = study.outlook(SPEC, changes, draws=[0], stage="mci", ages=70)
    usual, dearer = (figures(outlook, name).central for name in ("usual", "dearer"))
    assert dearer.costs - usual.costs == pytest.approx(1000 * usual.symptomatic_treatment_years)
    assert usual.cost_per_qaly == pytest.approx(usual.net_cost / usual.qalys_gained)


def test_health_needs_no_prices():
    priced, unpriced = (
        study.outlook(SPEC, changes, draws=[0], stage="bbbm", ages=[70])
        for changes in ({}, {"economics.currency": "EUR"})
    )
    health = priced.totals[~priced.totals.measure.str.contains("cost")].reset_index(drop=True)
    pd.testing.assert_frame_equal(unpriced.totals, health)
    assert kinds(unpriced) - kinds(priced) == {"no_prices"}
    assert "Net cost" not in str(unpriced)


def test_the_text_names_scenarios_in_words_and_calls_the_drug_hypothetical():
    text = str(study.outlook(SPEC, draws=[0], stage="bbbm", ages=[70]))
    assert "What “Testing and treatment” changes" in text
    assert "The drug before symptoms is hypothetical." in text
    assert "bbbm_testing" not in text


def test_the_treated_are_each_drugs_own_starters():
    outlook = study.outlook(SPEC, DRUGS, draws=[0], stage="treated", ages=[70])
    assert (outlook.year, set(outlook.totals.age)) == (2050, {"all"})
    assert list(outlook.totals.scenario.unique()) == ["baseline", "usual", "before"]
    assert {"nobody_treated", "whose_starters", "unused_setting"} <= kinds(outlook)
    baseline, usual = (figures(outlook, name, "all").central for name in ("baseline", "usual"))
    assert usual.life_years - baseline.life_years == pytest.approx(usual.life_years_gained)
    assert 65 < figures(outlook, "before", "all").central.mean_age < 80


def test_an_age_that_the_drug_is_not_offered_at_is_told():
    outlook = study.outlook(SPEC, DRUGS, draws=[0], stage="mild", ages=[70, 92])
    assert all("At 92," in x for x in outlook.notices if x.kind == "outside_the_ages")
    assert "outside_the_ages" in kinds(outlook)
    assert "no_test_history" not in kinds(outlook)


def test_a_drug_that_few_of_them_will_take_has_no_number_needed_to_treat():
    outlook = study.outlook(SPEC, DRUGS, draws=[0], stage="bbbm", ages=[70])
    assert figures(outlook, "usual").central["dementia_risk_averted_10"] > 0
    assert "number_needed_to_treat_10" not in figures(outlook, "usual").index
    assert "number_needed_to_treat_10" in figures(outlook, "before").index
    assert "treated_later" in kinds(outlook)


@pytest.mark.parametrize(("stage", "is_told"), [("mci", True), ("bbbm", False)])
def test_the_share_who_are_suitable_is_idle_for_someone_who_starts_now(stage, is_told):
    key = "symptomatic_treatment.eligible_share"
    outlook = study.outlook(SPEC, DRUGS | {key: 0.5}, draws=[0], stage=stage, ages=np.array(70))
    assert any(key in x.keys and "no effect" in x for x in outlook.notices) == is_told


def test_the_command_prints_and_writes_the_same_figures(tmp_path):
    out = tmp_path / "outlook.csv"
    printed = alzsim("outlook", SPEC, "--stage", "bbbm", "--age", 70, "--year", 2040, "--out", out)
    row = (
        pd.read_csv(out)
        .set_index(["scenario", "sex", "measure"])
        .loc["baseline", "Male", "life_years"]
    )
    line = next(line for line in printed.splitlines() if line.startswith("Men, 70"))
    assert f"{row['mean']:.3g} ({row.lower:.3g} to {row.upper:.3g})" in line
    assert "2040" in printed
    assert "Nothing changes for them under “Testing”." in printed.replace("\n", " ")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--stage", "mild"], "no stage 'mild', since it has no severities"),
        (["--stage", "mcii"], "Did you mean 'mci'?"),
        (["--stage", "mci", "--age", 24], "The age 24 is outside the model"),
        (["--stage", "mci", "--age", 100], "The age 100 is outside the model"),
        (["--stage", "mci", "--year", 2101], "The year 2101 is outside the run"),
        (["--stage", "treated", "--year", 2025, "--draws", 0], "Nobody starts a drug in 2025"),
        (["--stage", "treated", *setting("scenarios={only: {testing: {}}}")], "no stage 'treated'"),
        (["--stage", "mci", "--out", "outlook.txt"], ".csv"),
    ],
)
def test_refusals(arguments, words):
    assert words in refusal("outlook", SPEC, *arguments)


def test_the_dementia_only_model_has_no_earlier_stage():
    assert "no stage 'mci'" in refusal("outlook", SPECS / "dementia_only.yaml", "--stage", "mci")
    assert "Men, 90" in alzsim("outlook", SPECS / "dementia_only.yaml", "--stage", "dementia")


@pytest.mark.parametrize("ages", [[], ["70"], [70.5], [float("nan")], "70", [None]])
def test_ages_that_are_no_whole_numbers_are_refused(ages):
    with pytest.raises(InputError, match="age"):
        study.outlook(SPECS / "dementia_only.yaml", stage="dementia", ages=ages)


def test_the_manuals_examples(tmp_path, monkeypatch):
    copy_project(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert "Women, 75" in run_command("outlook.md", 0, "--draws", 0, *setting("artifact.draws=0"))
    assert len(run_example("outlook.md")["risks"]) == 4
    patient = run_example("licensed-drugs.md")["patient"]
    assert patient["net_cost"] / patient["qalys_gained"] == pytest.approx(250_000, rel=0.05)
