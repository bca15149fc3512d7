"""`alzsim report` on what Vivarium's own commands write."""

import shutil
import sys

import numpy as np
import pandas as pd
import pytest
import yaml
from vivarium.cluster_tools.psimulate import jobs, model_specification
from vivarium.cluster_tools.psimulate.branches import Keyspace
from vivarium.cluster_tools.psimulate.results.writing import write_metadata

from tests.commands import SCENARIOS, SHORT, SPEC, SPECS, USA, alzsim, finish, start
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.study import summarize

pytestmark = pytest.mark.slow


def short_specification(folder, source=SPEC, changes=()):
    path = folder / "spec.yaml"
    specification = Specification.read(source, [*SHORT[1::2], *changes])
    path.write_text(yaml.safe_dump(specification.resolved(), sort_keys=False))
    return path


def means(folder):
    return summarize(folder).totals.set_index(["scenario", "measure", "event_year"])["mean"]


@pytest.fixture(scope="module")
def our_own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    alzsim("run", SPEC, "--out", folder, *SHORT)
    return means(folder)


@pytest.fixture(scope="module")
def psimulated(tmp_path_factory):
    """What `psimulate run` does, apart from asking the cluster to start the workers."""
    home = tmp_path_factory.mktemp("psimulate")
    root = home / "out" / "spec" / "2026_01_01_00_00_00"
    for name in ("results", "metadata", "logs"):
        (root / name).mkdir(parents=True)
    branch = {
        "input_data": {"artifact_path": [str(shutil.copy(USA, home))]},
        "intervention": {"scenario": ["baseline", "only_tests", "both"]},
        "testing": {"retest_years": "[3, 3]"},
    }
    branches = {"input_draws": [0], "random_seeds": [0], "branches": [branch]}
    (home / "branches.yaml").write_text(yaml.safe_dump(branches))
    keyspace = Keyspace.from_branch_configuration(home / "branches.yaml")
    keyspace.persist(root / "keyspace.yaml", root / "branches.yaml")
    stored = root / "model_specification.yaml"
    own = ["scenarios={only_tests: {testing: {}}, both: {testing: {}, treatment: {}}}"]
    spec = short_specification(home, changes=own)
    parsed = model_specification.parse("run", spec, None, stored, root, keyspace)
    model_specification.persist(parsed, stored)
    backups = (None, root / "backups", root / "backups.csv")
    listed, _ = jobs.build_job_list(
        stored, root, keyspace, pd.DataFrame(), *backups, root / "logs", {"sim_verbosity": 0}
    )
    for job in listed:
        write_metadata(root / "metadata", job)
        options = ["--metadata-dir", root / "metadata", "--results-dir", root / "results"]
        worker = start(
            sys.executable,
            *("-m", "vivarium.cluster_tools.psimulate.worker.task_runner"),
            *(*options, "--task-id", job.task_id, "--command", "run"),
            JOBMON_TASK_ID=1,
            JOBMON_WORKFLOW_RUN_ID=1,
        )
        finish(worker)
    return root


def test_psimulates_output_gives_the_same_summary_as_run(psimulated, our_own):
    assert "Blood tests" in alzsim("report", psimulated.parent.parent)
    found = means(psimulated)
    assert list(found.index.unique("scenario")) == ["baseline", "only_tests", "both"]
    assert found.droplevel(0).index.tolist() == our_own.droplevel(0).index.tolist()
    np.testing.assert_allclose(found, our_own, rtol=1e-12)


def test_an_unfinished_psimulate_run_is_reported_as_such(psimulated, tmp_path):
    copy = shutil.copytree(psimulated, tmp_path / "copy")
    task = next(copy.glob("results/deaths/*")).name
    for file in copy.glob(f"results/*/{task}"):
        file.unlink()
    assert "Incomplete: 2 of the 3" in alzsim("report", copy)


def test_simulate_run_once_for_each_scenario(our_own, tmp_path):
    for scenario in (SCENARIOS[0], SCENARIOS[2]):
        spec = short_specification(tmp_path, changes=[f"intervention.scenario={scenario}"])
        finish(start("simulate", "run", spec, "-o", tmp_path / "out"))
    np.testing.assert_allclose(means(tmp_path / "out"), our_own.drop("bbbm_testing"), rtol=1e-12)


def test_a_changed_artifact_is_not_used_for_the_life_table(tmp_path):
    artifact = shutil.copy(USA, tmp_path / "usa.hdf")
    spec = short_specification(tmp_path, changes=["intervention.scenario=bbbm_testing"])
    finish(start("simulate", "run", spec, "-i", artifact, "-o", tmp_path / "out"))
    with artifact.open("ab") as file:
        file.write(b"changed")
    assert "there is no life table" in alzsim("report", tmp_path / "out")
    assert "bbbm_tests" not in set(pd.read_csv(tmp_path / "out" / "summary.csv").measure)


def test_the_stock_observers_results_are_summarised(tmp_path):
    """Four steps of 365 days end on the end date."""
    changes = ["time.step_size=365", "time.end={year: 2028, month: 12, day: 31}"]
    for name in ("stock_observers", "model_spec"):
        spec = short_specification(tmp_path, SPECS / f"{name}.yaml", changes)
        finish(start("simulate", "run", spec, "-o", tmp_path / name))
    assert "Stock observers count whole steps" in alzsim("report", tmp_path / "stock_observers")
    stock, ours = means(tmp_path / "stock_observers"), means(tmp_path / "model_spec")
    for measure in ("deaths", "ad_deaths", "ylls"):
        assert stock["baseline", measure, "all"] == pytest.approx(ours["baseline", measure, "all"])
