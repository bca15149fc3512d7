"""Changing an assumption takes one flag, and no accepted setting is ignored in silence."""

import pandas as pd
import pytest

from tests.cli.test_commands import snapshot
from tests.commands import SHORT, SPEC, USA, alzsim, refusal, setting
from tests.simulating import TREATMENT
from vivarium_alzheimers.study import solve, summarize

QUICK = [*SHORT, *setting("artifact.draws=0")]


def mci_years(folder):
    totals = summarize(folder).totals.query("scenario == 'baseline' and event_year == '2025'")
    found = totals.set_index("measure")["mean"]
    return found["mci_person_years"] / found["dementia_onsets"]


def test_a_new_dwell_builds_its_artifact_in_the_folder_and_replace_clears_only_ours(tmp_path):
    before, run = USA.read_bytes(), ("run", SPEC, "--out", tmp_path, *QUICK)
    alzsim(*run, *setting("alzheimers.mci_years=4"), "--method", "equations")
    assert mci_years(tmp_path) == pytest.approx(4)
    assert USA.read_bytes() == before

    mine = [
        tmp_path / x for x in ("notes.txt", "charts/mine.svg", "inputs/mine.hdf", "equations/a.npz")
    ]
    for path in mine:
        path.write_text("mine")
    first, again = (
        snapshot(tmp_path),
        (*run, *setting("alzheimers.mci_years=5"), "--method", "equations"),
    )
    assert "--replace" in refusal(*again)
    assert snapshot(tmp_path) == first
    stored = {x: x.stat().st_mtime_ns for x in first if x.suffix in (".hdf", ".npz")}
    alzsim(*again, "--replace")
    assert mci_years(tmp_path) == pytest.approx(5)
    assert [path.read_text() for path in mine] == ["mine"] * 4
    # The three natural histories are the same for both runs, so their files are written anew.
    assert {x for x, time in stored.items() if x.exists() and x.stat().st_mtime_ns == time} < {
        *mine
    }


def test_replace_removes_nothing_from_a_folder_that_is_not_ours(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    assert "removes only what" in refusal("run", SPEC, "--out", tmp_path, "--replace", *QUICK)
    assert snapshot(tmp_path) == {tmp_path / "summary.csv": b"mine"}


def test_a_named_scenario_runs_with_its_baseline(tmp_path):
    alzsim("run", SPEC, "--out", tmp_path, *QUICK, *setting("intervention.scenario=bbbm_testing"))
    for name in ("summary.csv", "summary_equations.csv"):
        assert set(pd.read_csv(tmp_path / name).scenario) == {"baseline", "bbbm_testing"}


def test_an_excluded_age_group_is_left_out_of_both_methods_and_the_life_table(tmp_path):
    def tests(name, *changes):
        alzsim(
            "run",
            SPEC,
            "--out",
            tmp_path / name,
            *QUICK,
            *setting(f"intervention.scenario={TREATMENT}", *changes),
        )
        found = (summarize(tmp_path / name, x).by_age_and_sex for x in ("simulation", "equations"))
        return [x.query("measure == 'bbbm_tests' and event_year == 'all'") for x in found]

    excluding = (
        "stratification={default: [event_year], excluded_categories: {age_group: [70_to_74]}}"
    )
    for every, some in zip(tests("all"), tests("some", excluding), strict=True):
        wanted = every.query("age_group != '70_to_74'")["mean"].sum()
        assert some["mean"].sum() == pytest.approx(wanted)
        assert wanted < 0.8 * every["mean"].sum()


@pytest.mark.parametrize(
    ("changes", "location", "reason"),
    [
        ({}, "USA", "the location was given as USA"),
        ({"input_data.artifact_path": str(USA)}, None, f"the artifact that was given, {USA.name}"),
    ],
)
def test_a_location_that_is_overruled_gets_a_notice(changes, location, reason):
    changes = changes | {"artifact.location": "Japan", "time.end.year": 2026}
    found = solve(SPEC, changes, location, [0])
    assert set(found.totals.location) == {"United States of America"}
    assert f"artifact.location has no effect: {reason}" in " ".join(found.notices)


def test_a_sweep_says_that_its_branches_choose_the_draws(tmp_path):
    (tmp_path / "b.yaml").write_text("input_draws: [1, 2]")
    options = ("--out", tmp_path / "out", "--dry-run", *setting("artifact.draws=1"))
    assert "artifact.draws has no effect" in alzsim("sweep", SPEC, tmp_path / "b.yaml", *options)


def test_the_equations_totals_leave_out_an_excluded_sex():
    changes = {"time.end.year": 2026}
    men = changes | {"stratification.excluded_categories.sex": ["Female"]}
    rows = "measure == 'deaths' and scenario == 'baseline' and event_year == 'all'"
    wanted = solve(SPEC, changes, draws=[0]).by_age_and_sex.query(f"{rows} and sex == 'Male'")
    found = solve(SPEC, men, draws=[0]).totals.query(rows)
    assert found["mean"].item() == pytest.approx(wanted["mean"].sum())
