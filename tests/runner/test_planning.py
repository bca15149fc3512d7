"""What `alzsim sweep` checks and lists before any job starts."""

import shlex
import shutil

import pandas as pd
import pytest
import yaml
from vivarium.artifact import Artifact
from vivarium.cluster_tools.psimulate.branches import Keyspace

from tests.commands import SCENARIOS, SHORT, SPEC, SPECS, USA, alzsim, refusal
from vivarium_alzheimers.data.locations import file_stem, study_locations
from vivarium_alzheimers.runner.planning import plan_run, plan_sweep
from vivarium_alzheimers.runner.running import run_jobs
from vivarium_alzheimers.runner.study_folder import StudyFolder
from vivarium_alzheimers.settings.branches import Branches, read_branches
from vivarium_alzheimers.settings.keypaths import flatten
from vivarium_alzheimers.settings.specification import Specification

VARIED = """
input_draws: [0]
random_seeds: [0]
branches:
  - intervention: {scenario: [baseline, bbbm_testing]}
    testing:
      coverage: ["[[2025, 0]]", "[[2025, 0.5]]"]
"""


def sweep_arguments(tmp_path, branches):
    (tmp_path / "branches.yaml").write_text(branches)
    return ["sweep", SPEC, tmp_path / "branches.yaml", "--out", tmp_path / "out", *SHORT[:4]]


@pytest.mark.parametrize(
    "text",
    [
        VARIED,
        "input_draw_count: 7\nrandom_seed_count: 3",
        "branches:\n- {a.b: [1, 2], c: {d: [x, y, z]}}\n- {a.b: 3, c: {d: w}}",
    ],
)
def test_a_branches_file_means_what_it_does_to_psimulate(tmp_path, text):
    path = tmp_path / "branches.yaml"
    path.write_text(text)
    theirs = [
        (d, s, sorted(flatten(b).items())) for d, s, b in Keyspace.from_branch_configuration(path)
    ]
    path.write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    read = read_branches(path)
    ours = [(d, s, sorted(b.items())) for d in read.draws for s in read.seeds for b in read.changes]
    assert sorted(ours) == sorted(theirs)


def test_the_shipped_study_is_750_jobs():
    read = read_branches(SPECS / "branches" / "scenarios.yaml")
    assert (read.draws, read.seeds) == (list(range(1, 26)), [0])
    assert {tuple(changes.values()) for changes in read.changes} == {
        (f"../../artifacts/{file_stem(location)}.hdf", scenario)
        for location in study_locations()
        for scenario in SCENARIOS
    }


def test_a_dry_run_lists_the_jobs_and_writes_nothing(tmp_path):
    printed = alzsim(*sweep_arguments(tmp_path, VARIED), "--dry-run").splitlines()
    lines = [line for line in printed if not line.startswith(("Note:", "Warning:"))]
    assert lines[-1] == "4 of 4 jobs to do."
    assert (
        "United States of America, bbbm_testing, coverage=[[2025, 0.5]], input_draw=0" in lines[3]
    )
    assert not (tmp_path / "out").exists()


def test_a_variant_without_a_baseline_is_named_before_the_sweep(tmp_path):
    branches = VARIED + "  - {intervention.scenario: bbbm_testing, testing.sensitivity: 0.5}"
    lines = alzsim(*sweep_arguments(tmp_path, branches), "--dry-run").splitlines()
    (notice,) = (line for line in lines if "has no baseline" in line)
    assert "sensitivity = 0.5" in notice


def test_the_slurm_job_script(tmp_path):
    options = [
        "--partition",
        "all.q",
        "--account",
        "proj",
        "--memory",
        "6GiB",
        "--walltime",
        "1:30:00",
    ]
    printed = alzsim(*sweep_arguments(tmp_path, VARIED), "--dry-run", "--slurm", *options)
    script = printed[printed.index("#!") :]
    for line in ("-p all.q", "-A proj", "--mem=6G", "-t 1:30:00", "--cpus-per-task=1"):
        assert f"#SBATCH {line}\n" in script
    assert "-m distributed.cli.dask_worker SCHEDULER_ADDRESS" in script
    assert "--nthreads 1 " in script


@pytest.mark.parametrize(
    ("branches", "message"),
    [
        ("input_draws: [1, 26]", "has no draw 26"),
        ("input_draw_count: 2", "list those you want"),
        ("input_draws: [1, 1]", "names a number twice"),
        ("input_draws: 1", "should be a list of whole numbers"),
        ("input_draws: [1]\ninput_draw_count: 2", "input_draw_count is 2"),
        ("input_drws: [1]", "Did you mean 'input_draws'?"),
        ("input_draws: [1]\nbranches: {a: 1}", "each entry starting with '- '"),
        (
            "input_draws: [1]\nbranches: [testing.sensitivity: [0.5, 2]]",
            "the branch testing.sensitivity=2",
        ),
        ("input_draws: [1]\nbranches: [testing.sensitivity: []]", "is empty"),
        ("input_draws: [1]\nbranches: [testing.ages: [60, 80]]", "quote a value"),
        ("input_draws: [1]\nbranches: [testing.coverage: [[2027, 0]]]", "quote a value"),
        ("input_draws: [1]\nbranches: [alzheimers.mci_years: [3.25, 4]]", "does not suit this run"),
        ("input_draws: [1]\nbranches: [input_data.artifact_path: no.hdf]", "alzsim prepare"),
        (
            "input_draws: [1]\nbranches: [randomness.random_seed: 1]",
            "with input_draws or random_seeds",
        ),
        ("input_draws: [007, 010]", "010 would be read as the octal 8"),
        ("input_draws: [1]\nbranches: [{testing.ages: a, testing: {ages: b}}]", "given twice"),
        ("input_draws: [1]\nbranches: [stratification.default: [sex]]", "quote a value"),
        ("input_draws: [1]\nbranches: [time.end.year: 2040]", "would have no effect"),
        ("input_draw_count: 250\nrandom_seed_count: 1000", "limit of 100,000 jobs"),
    ],
)
def test_one_bad_job_stops_the_sweep_before_it_starts(tmp_path, branches, message):
    assert message in refusal(*sweep_arguments(tmp_path, branches))
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--scheduler", "tcp://127.0.0.1:1", "--slurm"], "leave out --workers and --slurm"),
        (["--set", "randomness.random_seed=3"], "would have no effect"),
        (["--set", "input_data.input_draw_number=3"], "would have no effect"),
        (["--partition", "all.q"], "need --slurm"),
        (["--slurm", "--dry-run", "--memory", "lots"], "Slurm options are not valid"),
    ],
)
def test_options_that_do_not_fit_are_refused(tmp_path, options, message):
    assert message in refusal(*sweep_arguments(tmp_path, VARIED), *options)


@pytest.mark.slow
def test_varied_keys_become_columns_and_a_sweep_can_grow_but_not_change(tmp_path):
    artifact = shutil.copy(USA, tmp_path / "usa.hdf")
    options = ["--workers", 1, "--set", f"input_data.artifact_path={artifact}"]
    alzsim(*sweep_arguments(tmp_path, VARIED), *options)
    tests = (
        pd.read_parquet(tmp_path / "out/results/counts_bbbm_tests").groupby("coverage").value.sum()
    )
    assert tests["[[2025, 0]]"] == 0 < tests["[[2025, 0.5]]"]
    summary = pd.read_csv(tmp_path / "out/summary.csv").query("event_year == 'all'")
    displaced = summary.query("measure == 'pet_tests_averted'").set_index("coverage")["mean"]
    assert displaced["[[2025, 0]]"] == 0 < displaced["[[2025, 0.5]]"]

    more = VARIED.replace("random_seeds: [0]", "random_seeds: [0, 1]")
    assert "4 of 8 jobs to do" in alzsim(*sweep_arguments(tmp_path, more), *options, "--dry-run")
    changed = VARIED.replace("0.5", "0.6")
    assert "2 of its simulations" in refusal(*sweep_arguments(tmp_path, changed), *options)
    key = "testing_rates.csf"
    Artifact(artifact).replace(key, Artifact(artifact).load(key) / 2)
    assert "4 of its simulations" in refusal(*sweep_arguments(tmp_path, VARIED), *options)


def test_a_sweep_that_grows_by_a_variant_ends_as_if_run_at_once(tmp_path):
    def sweep(name, sensitivities):
        branches = Branches([0], [0], [{"testing.sensitivity": each} for each in sensitivities])
        plan = plan_sweep(Specification.read(SPEC, SHORT[1::2]), branches, None)
        folder = StudyFolder(tmp_path / name, plan)
        with folder.writing() as missing:
            run_jobs(folder, missing)
        return len(missing)

    def tables(name):
        root = tmp_path / name
        return {x.relative_to(root): pd.read_parquet(x) for x in root.rglob("*.parquet")}

    sweep("grown", [0.9])
    assert sweep("grown", [0.9, 0.5]) == 2  # The new variant's simulation, and its solution.
    sweep("whole", [0.9, 0.5])
    grown, whole = tables("grown"), tables("whole")
    assert grown.keys() == whole.keys()
    for name, table in whole.items():
        pd.testing.assert_frame_equal(grown[name], table)
    assert set(pd.read_parquet(tmp_path / "grown/life_table").sensitivity) == {0.9, 0.5}


@pytest.mark.parametrize("is_set", [False, True])
def test_a_sweeps_location_takes_that_countrys_artifact(tmp_path, is_set):
    spec, branches = tmp_path / "spec.yaml", tmp_path / "branches.yaml"
    stated = Specification.read(SPEC, [*SHORT[1::2], "artifact.draws=0"])
    configuration = stated.configuration | {"input_data": {"artifact_path": "own.hdf"}}
    spec.write_text(yaml.safe_dump(stated.sections | {"configuration": configuration}))
    alzsim("build-artifact", spec)
    varied = {} if is_set else {"artifact": {"location": ["USA", "Japan"]}}
    branch = varied | {"intervention": {"scenario": ["baseline"]}}
    branches.write_text(yaml.safe_dump({"input_draws": [0], "branches": [branch]}))
    sweep = ["sweep", spec, branches, "--out", tmp_path / "out", "--method", "equations"]
    sweep += ["--set", "artifact.location=Japan"] * is_set

    advised = shlex.split(refusal(*sweep).split("`")[1])
    assert advised[-1] == str(tmp_path / "japan.hdf")
    alzsim(*advised[1:])
    listed = alzsim(*sweep, "--dry-run")
    assert "Japan, equations" in listed
    assert ("United States of America, equations" in listed) != is_set
    assert "no effect" not in listed

    branches.write_text("branches: [{artifact: {location: [World]}}]")
    assert "World is a group" in refusal(*sweep[:7])


@pytest.mark.slow
def test_prepare_builds_the_ten_artifacts_and_a_branches_file_for_psimulate(tmp_path):
    alzsim("prepare", SPEC, "--out", tmp_path, "--set", "artifact.draws=2")
    path = tmp_path / "scenarios.yaml"
    assert len(Keyspace.from_branch_configuration(path)) == 10 * 2 * 3
    paths = yaml.safe_load(path.read_text())["branches"][0]["input_data"]["artifact_path"]
    assert {Artifact(each).load("population.location") for each in paths} == set(study_locations())

    path.write_text("input_draws: [1]")
    printed = alzsim(
        "prepare", SPEC, "--out", tmp_path, "--location", "Spain", "--set", "artifact.draws=2"
    )
    assert "was kept" in printed
    assert path.read_text() == "input_draws: [1]"


def test_a_change_of_the_models_code_changes_every_id_and_one_of_price_changes_none(monkeypatch):
    def ids(*changes):
        plan = plan_run(Specification.read(SPEC, [*SHORT[1::2], *changes]))
        return {job.id for job in plan.wanted}

    before = ids()
    assert len(before) == 3 + 26
    assert ids("economics.costs.drug_month=1") == before
    monkeypatch.setattr("vivarium_alzheimers.solutions.code._of_folder", lambda name: "edited")
    assert not ids() & before
