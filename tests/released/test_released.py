"""Files stored with each released format version still open whole. Never regenerate an archive.

Each holds a specification, its artifact and branches file, and what `alzsim sweep`, `simulate run`
and `alzsim expected` wrote for them. From version 2, it holds what `alzsim evaluate` wrote too. The
third has a layout, stated scenarios, solutions of version 2, and a group's folder.
"""

import tarfile
from pathlib import Path

import pandas as pd
import pytest

from tests.commands import alzsim, refusal
from tests.released.comparing import assert_holds
from tests.released.test_release_1_1 import changes
from vivarium_alzheimers.study import summarize

ARCHIVES = sorted(Path(__file__).parent.glob("format_*.tar.xz"))


def unpack(path, folder):
    with tarfile.open(path) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.name)
def stored(request, tmp_path):
    return unpack(request.param, tmp_path)


def read(path):
    return pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)


def test_a_sweep_gives_its_summaries_again(stored):
    paths = [stored / "sweep" / x for x in ("summary.csv", "summary_by_age_and_sex.parquet")]
    before = [read(path) for path in paths]
    for path in paths:
        path.unlink()
    assert "Incomplete" not in alzsim("report", stored / "sweep")
    for path, wanted in zip(paths, before, strict=True):
        assert_holds(read(path), wanted, ["mean", "lower", "upper"])


def test_the_output_of_simulate_run_gives_its_summary_again(stored):
    path = stored / "single" / "summary.csv"
    # The other measures need the artifact, at the path that it had then.
    wanted = read(path).query("not measure.str.contains('tests|positives|treatment|population')")
    path.unlink()
    alzsim("report", stored / "single")
    assert_holds(read(path), wanted, ["mean", "lower", "upper"])


def test_the_specification_and_artifact_give_the_same_expected_values(stored):
    # Version 1 solved the baseline, whichever scenario the specification named.
    baseline = ("--set", "intervention.scenario=baseline")
    alzsim("expected", stored / "spec.yaml", "--out", stored / "again.parquet", *baseline)
    again, wanted = (read(stored / f"{name}.parquet") for name in ("again", "expected"))
    labels = dict.fromkeys(wanted.select_dtypes("category"), str)  # Version 1 had categories.
    assert changes("expected", again.astype(labels), wanted.astype(labels)) == []


def test_the_branches_file_and_the_sweeps_own_specification_give_the_same_jobs(stored):
    arguments = [stored / "sweep" / "model_specification.yaml", stored / "branches.yaml"]
    arguments += ["--set", f"input_data.artifact_path={stored / 'usa.hdf'}"]
    assert "4 of 4 jobs" in alzsim("sweep", *arguments, "--out", stored / "again", "--dry-run")


@pytest.mark.parametrize("archive", ARCHIVES[1:], ids=lambda path: path.name)
def test_a_valuation_is_made_again_by_todays_code_at_its_last_prices(archive, tmp_path):
    path = unpack(archive, tmp_path) / "valued" / "economics.csv"
    wanted = read(path)
    path.unlink()
    printed = " ".join(alzsim("report", path.parent).split())
    assert "solved again" in printed or archive == ARCHIVES[-1]  # That may be today's code.
    assert changes("discounted", read(path), wanted) == []
    totals = read(path).query("event_year == 'all'").groupby("measure")["mean"].sum()
    assert totals.net_benefit == pytest.approx(100_000 * totals.qalys_gained - totals.net_cost)


@pytest.mark.parametrize("archive", ARCHIVES[1:], ids=lambda path: path.name)
def test_solutions_give_their_figures_again(archive, tmp_path):
    path = unpack(archive, tmp_path) / "sweep" / "summary_equations.csv"
    wanted = read(path)
    path.unlink()
    alzsim("report", path.parent)
    assert_holds(read(path), wanted, ["mean", "lower", "upper", "central"])


def test_earlier_solutions_are_read_as_they_are_and_can_be_replaced(tmp_path):
    sweep = unpack(ARCHIVES[1], tmp_path) / "sweep"
    rows = "measure == 'dementia_person_years_averted'"
    wanted = read(sweep / "summary_equations.csv").query(rows)["mean"].tolist()
    summary = summarize(sweep, "equations")
    assert summary.totals.query(rows)["mean"].tolist() == pytest.approx(wanted, rel=1e-12)
    assert "earlier_code" in [each.kind for each in summary.notices]

    earlier = list(sweep.glob("equations/*"))
    run = ("run", tmp_path / "spec.yaml", "--out", sweep, "--method", "equations")
    assert "--replace" in refusal(*run)
    alzsim(*run, "--replace")
    assert earlier
    assert not [path for path in earlier if path.exists()]


@pytest.mark.parametrize("archive", ARCHIVES[2:], ids=lambda path: path.name)
def test_a_group_gives_its_figures_again(archive, tmp_path):
    group = unpack(archive, tmp_path) / "group"
    health, money = read(group / "summary.csv"), read(group / "economics.csv")
    assert_holds(summarize(group).totals, health, ["mean", "lower", "upper", "central"])
    (group / "economics.csv").unlink()
    alzsim("report", group)
    assert changes("valued", read(group / "economics.csv"), money) == []
