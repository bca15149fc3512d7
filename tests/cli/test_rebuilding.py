"""The commands that messages offer do what they say, and no build loses another's data."""

import shlex
import shutil

import pytest

from tests.artifacts import edited_copy
from tests.commands import SHORT, SPEC, USA, alzsim, refusal, setting
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.artifact.store import Store


def offered(message):
    return shlex.split(message.split("`")[1])[1:]


def dry_sweep(folder, branch):
    (folder / "branches.yaml").write_text(f"input_draws: [0]\nbranches:\n- {branch}")
    return ["sweep", SPEC, folder / "branches.yaml", "--out", folder / "out", "--dry-run"]


@pytest.fixture(scope="module")
def sweden(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "sweden.hdf"
    changes = setting("artifact.alzheimers_share=0.5", "artifact.draws=1")
    alzsim("build-artifact", SPEC, "--location", "Sweden", "--out", path, *changes)
    return path


def test_the_offered_rebuild_changes_only_what_the_run_asks_for(sweden, tmp_path):
    path = shutil.copy(sweden, tmp_path / "my copy.hdf")
    sweep = dry_sweep(tmp_path, "{input_data.artifact_path: my copy.hdf, alzheimers.mci_years: 4}")
    alzsim(*offered(refusal(*sweep)))
    before, after = (Store(each).load(keys.BUILD) for each in (sweden, path))
    assert after["settings"] == before["settings"]
    assert after["model"] == before["model"] | {"alzheimers.mci_years": 4}
    assert "Sweden, baseline" in alzsim(*sweep)


def test_a_missing_artifact_is_not_assumed_to_be_the_specifications_country(tmp_path):
    command = offered(refusal(*dry_sweep(tmp_path, "input_data.artifact_path: china.hdf")))
    assert command[-4:] == ["--location", "COUNTRY", "--out", str(tmp_path / "china.hdf")]


def test_a_run_says_what_its_artifact_assumes_unless_it_states_that_itself(sweden, tmp_path):
    notice = "sweden.hdf was built with artifact.alzheimers_share = 0.5, which this run does not"
    path = setting(f"input_data.artifact_path={sweden}")
    assert notice in alzsim("run", SPEC, "--out", tmp_path, *SHORT, *path)
    plain = notice.replace("artifact.alzheimers_share", "“Share of dementia that is AD”")
    assert plain in (tmp_path / "report.html").read_text()
    stated = setting("artifact.alzheimers_share=0.5")
    assert "Note" not in alzsim("expected", SPEC, "--out", tmp_path / "a.csv", *path, *stated)


def test_a_build_does_not_replace_another_countrys_artifact_or_a_foreign_one(sweden, tmp_path):
    foreign = edited_copy(tmp_path / "ihme.hdf", {keys.BUILD: None})
    for path, problem in ((sweden, "holds Sweden, not United"), (foreign, "not built by alzsim")):
        before = path.read_bytes()
        assert problem in refusal("build-artifact", SPEC, "--out", path)
        assert path.read_bytes() == before


def test_a_build_replaces_a_damaged_file(tmp_path):
    path = tmp_path / "usa.hdf"
    path.write_bytes(USA.read_bytes()[:5000])
    alzsim("build-artifact", SPEC, "--out", path, *setting("artifact.draws=0"))
    assert Store(path).load(keys.LOCATION) == "United States of America"
