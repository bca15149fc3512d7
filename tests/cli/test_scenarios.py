"""Scenarios of the user's own, and the newer measures, through each command."""

import re
import uuid
from dataclasses import replace

import numpy as np
import pytest
import yaml
from loguru import logger
from vivarium.engine.framework.engine import SimulationContext

from tests.commands import SHORT, SPEC, SPECS, USA, alzsim, refusal, setting
from tests.simulating import TREATMENT, usa_inputs
from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.findings import find
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.study import solve, summarize
from vivarium_alzheimers.study.solving import case_of

STATED = {
    "wide": {"testing": {"ages": [50, 90]}, "treatment": {"course_months": 24, "completion": 1}},
    "plain": {"testing": {}, "treatment": {}},
    "late_drug": {"symptomatic_treatment": {"uptake": [[2025, 0.5]]}},
}
ORDER = ["baseline", *STATED]
QUICK = (*SHORT, *setting("artifact.draws=0", "alzheimers.severity={}"))
OWN = (*QUICK, *setting(f"scenarios={STATED}"))
PREVENTING = (*QUICK, *setting("scenarios={prevent: {risk_reduction: {coverage: [[2025, 0.5]]}}}"))


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    alzsim("run", SPEC, "--out", folder, *OWN)
    return folder


@pytest.mark.parametrize("method", ["simulation", "equations"])
def test_each_scenario_has_its_place_its_own_life_table_and_the_newer_measures(own, method):
    summary = summarize(own, method)
    assert list(summary.totals.scenario.unique()) == ORDER == list(summary.dataset.scenario)
    found = summary.dataset.squeeze(["location", "draw"])
    total = found.sum(["year", "sex", "age_group"], skipna=False)
    wide, plain, drug = (total.sel(scenario=name) for name in STATED)
    assert wide.treatment_months == pytest.approx(24 * wide.treatments)
    assert 0 < wide.treatment_months_taken < wide.treatment_months
    assert wide.susceptible_tests > 1.5 * plain.susceptible_tests > drug.susceptible_tests == 0
    assert drug.symptomatic_starts > 0 == plain.symptomatic_starts
    assert np.isnan(total.dalys_averted.sel(scenario="baseline"))
    severities = found.mild_person_years + found.moderate_person_years + found.severe_person_years
    np.testing.assert_allclose(
        severities.sum("age_group"), found.dementia_person_years.sum("age_group")
    )
    people = found.population.sel(scenario="plain", year=2027)
    np.testing.assert_allclose(people, usa_inputs().population.at(2027))


def test_every_scenario_is_checked_against_the_equations(own):
    agreement = find(read_cases(own)[0][0], "both").agreement
    assert list(dict.fromkeys(row.scenario for row in agreement.rows)) == ORDER
    verdicts = {(row.scenario, row.label): row.verdict for row in agreement.rows}
    assert verdicts["late_drug", "Starts of the drug for symptoms"] == "agrees"
    assert not agreement.warning


def test_a_scenarios_price_makes_nothing_stale(own):
    priced = setting("scenarios.plain.economics.costs.drug_month=5")
    printed = alzsim("run", SPEC, "--out", own, *OWN, *priced)
    assert "4 of 4 simulations are already" in printed
    assert "1 of 1 solutions are already" in printed


def test_a_sweep_cannot_vary_a_scenarios_price(tmp_path):
    (tmp_path / "b.yaml").write_text(
        "branches: [scenarios.plain.economics.costs.drug_month: [1, 2]]"
    )
    assert "would change no" in refusal("sweep", SPEC, tmp_path / "b.yaml", "--out", tmp_path, *OWN)


def test_a_stated_scenario_gives_what_the_built_in_one_does(own, tmp_path):
    alzsim("run", SPEC, "--out", tmp_path, *QUICK, *setting(f"intervention.scenario={TREATMENT}"))
    for method in ("simulation", "equations"):
        built_in, stated = (summarize(x, method).dataset for x in (tmp_path, own))
        for name in ("dalys", "treatments", "mild_person_years_averted"):
            wanted = built_in[name].sel(scenario=TREATMENT)
            np.testing.assert_allclose(stated[name].sel(scenario="plain"), wanted, atol=1e-6)


def test_prepare_lists_the_stated_scenarios(tmp_path):
    alzsim("prepare", SPEC, "--out", tmp_path, "--location", "Spain", *OWN)
    (branch,) = yaml.safe_load((tmp_path / "scenarios.yaml").read_text())["branches"]
    assert branch["intervention"]["scenario"] == ORDER


def test_risk_reduction_among_people_with_ad_is_solved_alone(tmp_path):
    out = tmp_path / "out"
    for spec in (SPEC, SPECS / "risk_reduction.yaml"):
        message = refusal("run", spec, "--out", out, "--method", "simulation", *PREVENTING)
        assert "whole_population" in message
    assert not out.exists()
    assert "So all figures come from the equations" in alzsim(
        "run", SPEC, "--out", out, *PREVENTING
    )
    assert not (out / "results").exists()
    found = summarize(out).dataset.sum(["location", "draw", "year", "sex", "age_group"])
    assert found.risk_reduction_years.sel(scenario="baseline") == 0
    assert found.bbbm_onsets_averted.sel(scenario="prevent") > 0

    (tmp_path / "b.yaml").write_text(
        "input_draws: [1]\nbranches: [intervention.scenario: [baseline, prevent]]"
    )
    sweep = ("sweep", SPEC, tmp_path / "b.yaml", "--out", tmp_path / "swept", *PREVENTING)
    assert "2 of 2 jobs to do" in alzsim(*sweep, "--dry-run")
    assert "whole_population" in refusal(*sweep, "--method", "simulation")


def test_the_tables_are_views_of_the_dataset():
    summary = solve(SPEC, {"time.end.year": 2027}, draws=[1, 2])
    dataset = summary.dataset
    assert dataset.deaths.dims == ("location", "scenario", "draw", "year", "sex", "age_group")
    assert (dataset.attrs["central_draw"], dataset.attrs["draws"]) == (0, [1, 2])
    deaths = dataset.deaths.sel(scenario="baseline", year=2026).sum(
        ["location", "sex", "age_group"]
    )
    rows = "measure == 'deaths' and scenario == 'baseline' and event_year == '2026'"
    row = summary.totals.query(rows).iloc[0]
    assert row["mean"] == pytest.approx(deaths.sel(draw=[1, 2]).mean().item())
    assert row["central"] == pytest.approx(deaths.sel(draw=0).item())


def test_a_name_that_yaml_takes_for_a_number_or_a_no_is_a_name(tmp_path):
    named = "  scenarios: {2030: {testing: {}}, off: {}}\n  intervention:\n    scenario: 2030"
    text = re.sub(r"  intervention:\n    scenario: baseline", named, SPEC.read_text())
    spec = tmp_path / "spec.yaml"
    spec.write_text(text.replace("../artifacts", str(USA.parent)))
    read = Specification.read(spec, ["scenarios.2030.testing.sensitivity=0.5"])
    assert read.scenarios == ["baseline", "2030", "off"]
    assert read.settings.intervention.scenario == "2030"
    assert read.settings.in_scenario("2030").testing.sensitivity == 0.5


def test_a_change_that_one_scenario_overrules_is_told():
    read = Specification.read(SPEC).changed({"scenarios": STATED, "alzheimers.severity": {}})
    case = case_of(replace(read, origins={}), {"testing.ages": [60, 70]})
    (told,) = (x for x in case.notices if x.kind == "overruled")
    assert "scenarios.wide.testing.ages" in told


def test_the_life_table_of_a_scenario_with_no_tests_names_one_that_has_them(tmp_path):
    chosen = setting("intervention.scenario=late_drug")
    printed = alzsim("mslt", SPEC, "--out", tmp_path / "t.csv", *OWN, *chosen)
    assert "late_drug has no tests. Try --set intervention.scenario=wide" in printed


@pytest.mark.parametrize("scenario", ["baseline", "bbbm_testing"])
def test_a_plain_simulation_warns_of_testing_with_no_history(scenario):
    resolved = Specification.read(SPEC, [f"intervention.scenario={scenario}"]).resolved()
    simulation, told = SimulationContext(resolved, sim_name=uuid.uuid4().hex), []
    sink = logger.add(told.append, level="WARNING")
    try:
        simulation.setup()
    finally:
        logger.remove(sink)
    assert sum("testing.entrant_history" in x for x in told) == (scenario != "baseline")


def test_joined_programmes_are_shown_with_no_break_even_price(tmp_path):
    both = "{risk_reduction: {coverage: [[2025, 0.5]]}, testing: {}, treatment: {}}"
    stated = setting(f"scenarios={{both: {both}}}", "economics.follow_years=1")
    printed = alzsim("evaluate", SPEC, "--out", tmp_path, *QUICK, *stated)
    for text in (" ".join(printed.split()), (tmp_path / "report.html").read_text()):
        assert "Its parts pay for each other" in text
        assert not re.search("reaks even (if|at)|Break-even price of", text)
    assert "break_even_risk_reduction_price" in (tmp_path / "economics.csv").read_text()


def test_a_built_in_name_may_hold_other_interventions_and_readers_are_told(tmp_path):
    held = {"risk_reduction": {"coverage": [[2025, 0.5]]}}
    options = setting(f"scenarios={ {'bbbm_testing': held, 'prevent': held} }")
    printed = alzsim("run", SPEC, "--out", tmp_path, "--method", "equations", *QUICK, *options)
    summary, words = summarize(tmp_path), "Whatever its name suggests, it has risk reduction."
    for text in (printed, (tmp_path / "report.html").read_text(), " ".join(summary.notices)):
        assert " ".join(text.split()).count(words) == 1
    averted = summary.dataset.bbbm_onsets_averted
    assert averted.sel(scenario="bbbm_testing").sum() == averted.sel(scenario="prevent").sum() > 0
