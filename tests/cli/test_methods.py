"""`--method`, the equations' files, and `study.solve`."""

import numpy as np
import pandas as pd
import pytest

from tests.commands import SHORT, SPEC, USA, alzsim, refusal, setting
from tests.report.reading import Report
from tests.simulating import TREATMENT
from vivarium_alzheimers.results.folder import read_manifest, solution_path
from vivarium_alzheimers.study import solve, summarize
from vivarium_alzheimers.support.formats import number

FEW = [*SHORT, *setting("artifact.draws=3")]
CHANGES = {
    "time.end.year": 2030,
    "testing.coverage": [[2025, 0.6]],
    "treatment.initiation": [[2025, 0.8]],
}
AVERTED = f"scenario == '{TREATMENT}' and measure == 'dementia_person_years_averted'"


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    folder = tmp_path_factory.mktemp("both")
    alzsim("run", SPEC, "--out", folder, *FEW)
    return folder


def in_all(table):
    return table.query(AVERTED + " and event_year == 'all'").iloc[0]


def test_the_summary_is_of_each_draws_expected_values(both, tmp_path):
    years = {}
    for scenario in ("baseline", TREATMENT):
        chosen = setting(f"intervention.scenario={scenario}")
        alzsim(
            "expected", SPEC, "--out", tmp_path / "e.parquet", "--draws", "0,1,2,3", *SHORT, *chosen
        )
        table = pd.read_parquet(tmp_path / "e.parquet")
        rows = table.query("measure == 'person_time' and sub_entity == 'alzheimers_disease_state'")
        years[scenario] = rows.groupby("input_draw").value.sum().to_numpy()
    central, *draws = years["baseline"] - years[TREATMENT]
    wanted = [np.mean(draws), *np.percentile(draws, [2.5, 97.5]), central]

    found = in_all(pd.read_csv(both / "summary_equations.csv"))
    assert found[["mean", "lower", "upper", "central"]].tolist() == pytest.approx(wanted)
    shown = Report(both).table("headline")["Dementia years averted"][-1]
    assert shown == "{} | {} to {}".format(*map(number, wanted))
    each = (
        pd.read_parquet(both / "draws.parquet")
        .query(AVERTED)
        .groupby(["method", "input_draw"], observed=True)
        .value.sum()
    )
    assert each["equations"].to_dict() == pytest.approx(dict(enumerate(draws, 1)))
    assert each["simulation"].to_dict() == pytest.approx(
        {0: in_all(pd.read_csv(both / "summary.csv"))["mean"]}
    )

    simulated, _, expected, *_ = Report(both).table("agreement")[
        "Testing and treatment: Dementia years averted"
    ]
    assert (simulated, expected) == (
        number(each["simulation", 0]),
        number(central),
    )
    assert Report(both).table("agreement")["Dementia years, baseline"][-1] == "agrees"


def test_solve_and_summarize_give_the_files(both):
    written = pd.read_csv(both / "summary_equations.csv")
    for summary in (solve(SPEC, CHANGES, draws=[1, 2, 3]), summarize(both, "equations")):
        assert list(summary.totals) == list(written)
        np.testing.assert_allclose(summary.totals.iloc[:, 4:], written.iloc[:, 4:], rtol=1e-12)
        assert set(summary.draws.input_draw) == {1, 2, 3}
    assert "central" not in summarize(both).totals


def test_each_method_alone_and_then_the_other(both, tmp_path):
    alzsim("run", SPEC, "--out", tmp_path, "--method", "equations", *FEW)
    assert not (tmp_path / "results").exists()
    for name in ("summary.csv", "summary_equations.csv"):
        assert (tmp_path / name).read_bytes() == (both / "summary_equations.csv").read_bytes()

    alzsim("run", SPEC, "--out", tmp_path, "--method", "simulation", "--replace", *FEW)
    assert not (tmp_path / "summary_equations.csv").exists()
    assert "from the simulation, the central estimate" in Report(tmp_path).text
    alzsim("report", tmp_path)
    for name in ("summary.csv", "summary_equations.csv", "report.html"):
        assert (tmp_path / name).read_bytes() == (both / name).read_bytes()


@pytest.mark.slow
def test_a_sweep_of_the_equations_resumes(tmp_path):
    (tmp_path / "b.yaml").write_text(
        f"input_draws: [4, 9]\nbranches: [{{input_data.artifact_path: '{USA}', "
        f"intervention.scenario: [baseline, {TREATMENT}]}}]"
    )
    arguments = (
        "sweep",
        SPEC,
        tmp_path / "b.yaml",
        "--out",
        tmp_path / "out",
        "--method",
        "equations",
        "--workers",
        1,
        *SHORT,
    )
    alzsim(*arguments)
    before = (tmp_path / "out" / "summary.csv").read_bytes()
    # The folder holds the other natural histories' solutions too, which are no jobs.
    (case,) = read_manifest(tmp_path / "out").cases
    solution_path(tmp_path / "out", case.solutions["4"]).write_text("half")
    assert "2 of 3 solutions are already" in alzsim(*arguments)
    assert (tmp_path / "out" / "summary.csv").read_bytes() == before
    wanted = in_all(solve(SPEC, CHANGES, draws=[4, 9]).totals)
    assert in_all(pd.read_csv(tmp_path / "out" / "summary.csv")).iloc[4:].tolist() == pytest.approx(
        wanted.iloc[4:].tolist()
    )


def with_component(tmp_path, listed):
    spec = tmp_path / "mine.yaml"
    text = SPEC.read_text().replace(
        "components:\n", f"components:\n  tests.components.outsiders: [{listed}]\n", 1
    )
    spec.write_text(text.replace("../artifacts", str(USA.parent)))
    return spec


def test_an_outside_component_is_shown_and_gets_no_equations_or_false_figure(tmp_path):
    spec, out = with_component(tmp_path, "SlowWhenTested()"), tmp_path / "out"
    assert "SlowWhenTested() might change" in refusal(
        "run", spec, "--out", out, "--method", "equations"
    )
    assert "SlowWhenTested() might change" in refusal("expected", spec, "--out", tmp_path / "e.csv")
    assert "SlowWhenTested() might change" in refusal("evaluate", spec, "--out", out)
    printed = alzsim("run", spec, "--out", out, *FEW)
    assert "So all figures come from the simulation" in printed
    report = Report(out)
    assert "<mark>SlowWhenTested()</mark>" in report.page
    assert "Treated per" not in report.text + printed
    assert "Equations" not in report.table("agreement")[None]
    assert set(report.chart("people_with_dementia").method) == {"simulation", "input"}
    assert "No verdict on cost is given" in alzsim("evaluate", out)


def test_runs_with_different_components_are_not_pooled(both, tmp_path):
    alzsim(
        "run",
        with_component(tmp_path, "SlowWhenTested()"),
        "--out",
        tmp_path / "all" / "theirs",
        *FEW,
    )
    (tmp_path / "all" / "ours").symlink_to(both)
    totals = (
        summarize(tmp_path / "all")
        .totals.query(AVERTED + " and event_year == 'all'")
        .set_index("components")["mean"]
    )
    assert totals["ours alone"] == pytest.approx(in_all(summarize(both).totals)["mean"])
    assert totals["SlowWhenTested()"] > 2 * totals["ours alone"]


def test_an_observer_that_writes_in_one_scenario_hides_no_other(tmp_path):
    printed = alzsim(
        "run", with_component(tmp_path, "BaselineObserver()"), "--out", tmp_path / "out", *FEW
    )
    assert "Incomplete" not in printed
    assert "from the equations" in printed
    assert len(list((tmp_path / "out" / "results" / "baseline_only").iterdir())) == 1
    assert summarize(tmp_path / "out").totals.scenario.nunique() == 3


def test_the_user_is_told_where_the_equations_test_less_often_than_asked(tmp_path):
    """Three years hold 1,096 daily steps, so every second one has tests."""
    changes = {"time.step_size": 1, "time.end.year": 2027, "intervention.scenario": "bbbm_testing"}
    told = "test and treat in steps of 2 days, and not 1."
    assert told in " ".join(solve(SPEC, changes, draws=[0]).notices)
    flags = setting(*(f"{key}={value}" for key, value in changes.items()))
    assert told in alzsim("expected", SPEC, "--out", tmp_path / "a.csv", *flags)
    assert "rounds of tests" not in " ".join(
        solve(SPEC, changes | {"time.step_size": 2}, draws=[0]).notices
    )
