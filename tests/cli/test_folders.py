"""No command overwrites or removes what it did not write, or was not asked to drop."""

import shutil

import pytest

from tests.cli.test_commands import snapshot
from tests.commands import SHORT, SPEC, alzsim, refusal, setting
from vivarium_alzheimers.runner.clusters.workers import ClusterError

QUICK = (*SHORT, *setting("artifact.draws=0", "time.end.year=2026", "economics.follow_years=1"))
SOLVE = ("--method", "equations", *QUICK)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    alzsim("run", SPEC, "--out", folder, *QUICK)
    return folder


@pytest.fixture
def study(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "study")


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize(
    "files",
    [
        {"study.json": '{"title": "Mine"}', "summary.csv": "mine"},
        {"study.json": "[]"},
        {"charts/index.csv": "chart,title\nmine,Mine", "charts/mine.svg": "mine"},
        {"economics.csv": "mine"},
        {"economics/question.json": "mine"},
    ],
)
@pytest.mark.parametrize("command", [("run",), ("run", "--replace"), ("evaluate", "--replace")])
def test_a_users_own_folder_is_refused_and_left_whole(files, command, tmp_path):
    put(tmp_path, files)
    before = snapshot(tmp_path)
    assert next(iter(files)) in refusal(*command, SPEC, "--out", tmp_path, *QUICK)
    assert snapshot(tmp_path) == before


def test_a_group_does_not_replace_a_users_file_with_its_records_name(tmp_path):
    put(tmp_path, {"group.json": '{"members": []}'})
    before, group = snapshot(tmp_path), ("--location", "Northern America")
    assert "group.json" in refusal("run", SPEC, *group, "--out", tmp_path, "--replace", *SOLVE)
    assert snapshot(tmp_path) == before


def test_a_users_index_in_our_folder_is_refused(study):
    put(study, {"charts/index.csv": "chart\nmine", "charts/mine.svg": "mine"})
    before = snapshot(study)
    assert "charts/index.csv" in refusal("report", study)
    assert "charts/index.csv" in refusal("run", SPEC, "--out", study, "--replace", *SOLVE)
    assert snapshot(study) == before


def test_a_users_file_with_an_evaluations_name_stays(study):
    put(study, {"economics_tornado.csv": "mine"})
    before = snapshot(study)
    assert "economics_tornado.csv" in refusal("evaluate", study)
    assert snapshot(study) == before
    alzsim("run", SPEC, "--out", study, "--replace", *SOLVE)
    assert (study / "economics_tornado.csv").read_text() == "mine"


def test_a_users_chart_with_one_of_our_names_stays(study, tmp_path):
    name = min(study.glob("charts/*.svg")).name
    put(tmp_path, {f"charts/{name}": "mine"})
    shutil.rmtree(study)
    assert f"charts/{name} stayed" in alzsim("run", SPEC, "--out", tmp_path, *SOLVE)
    alzsim("run", SPEC, "--out", tmp_path, "--replace", *SOLVE)
    assert (tmp_path / "charts" / name).read_text() == "mine"


def test_a_report_of_one_method_keeps_the_others_summary_or_says_so(study):
    before = (study / "summary_equations.csv").read_bytes()
    assert "from an earlier report" in alzsim("report", study, "--method", "simulation")
    assert (study / "summary_equations.csv").read_bytes() == before
    assert "summary.csv now repeats" in alzsim("report", study, "--method", "equations")


def test_a_folder_with_no_list_of_our_files_is_known_by_their_headings(study):
    for _ in range(2):
        alzsim("evaluate", study)
        (study / ".written.json").unlink()
    put(study, {"charts/mine.svg": "mine"})
    alzsim("run", SPEC, "--out", study, "--replace", "--method", "simulation", *QUICK)
    assert not [x for x in ("summary_equations.csv", "budget.csv") if (study / x).exists()]
    assert (study / "charts" / "mine.svg").read_text() == "mine"


@pytest.mark.parametrize("command", ["sweep", "evaluate"])
def test_the_lack_of_slurm_is_found_before_anything_is_cleared(
    command, study, tmp_path, monkeypatch
):
    monkeypatch.setenv("PATH", str(tmp_path))
    put(tmp_path, {"b.yaml": "input_draws: [1]"})
    files, before = (SPEC, tmp_path / "b.yaml")[: 1 + (command == "sweep")], snapshot(study)
    assert "sbatch" in refusal(command, *files, "--out", study, "--replace", "--slurm", *QUICK)
    assert snapshot(study) == before


@pytest.mark.parametrize("command", ["sweep", "evaluate"])
def test_a_command_that_gets_no_result_replaces_nothing(command, study, tmp_path, monkeypatch):
    def refused(*_):
        raise ClusterError("sbatch: invalid partition")

    monkeypatch.setattr("vivarium_alzheimers.runner.clusters.tasks._open", refused)
    put(tmp_path, {"b.yaml": "input_draws: [1]"})
    files, before = (SPEC, tmp_path / "b.yaml")[: 1 + (command == "sweep")], snapshot(study)
    options = "--out", study, "--replace", "--workers", "1", *SOLVE
    assert "partition" in refusal(command, *files, *options)
    assert snapshot(study) == before
