import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import tables
from vivarium.artifact import Artifact

from tests.artifacts import COMMITTED
from vivarium_alzheimers.data.artifact.store import Store, write_artifact
from vivarium_alzheimers.support.errors import InputError


def content(value=1.0, age=25):
    table = pd.DataFrame({"value": [value]}, index=pd.Index([age], name="age_start"))
    return {"population.location": "Japan", "population.structure": table}


@pytest.fixture
def path(tmp_path):
    write_artifact(tmp_path / "a.hdf", content())
    return tmp_path / "a.hdf"


def test_every_key_reads_as_vivarium_reads_it(path):
    series = pd.Series([1.0], index=pd.Index([25], name="age_start"), name="value")
    Artifact(path).write("cause.a.series", series)
    Artifact(path).write("cause.a.number", 0.5)
    for file in (COMMITTED, path):
        ours, theirs = Store(file), Artifact(file)
        assert ours.keys == theirs.keys
        for key in theirs.keys:
            found, wanted = ours.load(key), theirs.load(key)
            if isinstance(wanted, pd.DataFrame):
                pd.testing.assert_frame_equal(found, wanted, check_exact=True)
            elif isinstance(wanted, pd.Series):
                pd.testing.assert_series_equal(found, wanted, check_exact=True)
            else:
                assert found == wanted


def test_a_missing_artifact_names_the_command_that_builds_it(tmp_path):
    with pytest.raises(InputError, match=r"no artifact at .*a\.hdf.*alzsim build-artifact"):
        Store(tmp_path / "a.hdf")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_text("sex,age,value\n"),
        lambda path: path.write_bytes(COMMITTED.read_bytes()[:100_000]),
        lambda path: tables.open_file(path, "w").close(),
    ],
    ids=["empty", "text", "cut short", "other HDF"],
)
def test_a_corrupt_artifact_is_refused_untouched_and_can_be_rebuilt(tmp_path, damage):
    damage(path := tmp_path / "a.hdf")
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"not a readable Vivarium artifact\. Rebuild it"):
        Store(path)
    assert path.read_bytes() == before
    assert write_artifact(path, content())
    assert Store(path).load("population.location") == "Japan"


def test_a_key_that_cannot_be_read_is_named(path):
    with tables.open_file(path, "a") as file:
        file.remove_node("/population/structure", recursive=True)
    with pytest.raises(InputError, match=r"its key 'population\.structure' cannot be read"):
        Store(path).load("population.structure")


@pytest.mark.parametrize(
    ("new", "rewritten"),
    [
        (content(), False),
        (content(value=1 + 1e-13), False),
        (content(value=1 + 1e-6), True),
        (content(age=30), True),
        (content() | {"population.location": "China"}, True),
        (content() | {"testing_rates.csf": 0.1}, True),
    ],
)
def test_a_file_is_rewritten_only_when_its_content_changes(path, new, rewritten):
    before = path.stat().st_ino
    assert write_artifact(path, new) == rewritten
    assert (path.stat().st_ino != before) == rewritten


def test_a_rebuilt_file_is_read_afresh(path):
    assert Store(path).load("population.structure").value.tolist() == [1]
    write_artifact(path, content(value=2.0))
    assert Store(path).load("population.structure").value.tolist() == [2]


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt, KeyboardInterrupt), (tables.HDF5ExtError, InputError)],
)
def test_a_write_that_fails_half_way_leaves_the_old_file_and_no_other(
    path, monkeypatch, failure, raised
):
    def copy_half(_source, target, **_):
        type(path)(target).write_bytes(b"half")
        raise failure("stopped")

    before = path.read_bytes()
    monkeypatch.setattr(tables, "copy_file", copy_half)
    with pytest.raises(raised):
        write_artifact(path, content(value=2.0))
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == before


def test_a_copy_that_is_cut_short_in_silence_does_not_replace_the_old_file(path, monkeypatch):
    def copy_and_lose_the_end(source, target, copy=tables.copy_file, **options):
        copy(source, target, **options)
        os.truncate(target, Path(target).stat().st_size // 2)

    before = path.read_bytes()
    monkeypatch.setattr(tables, "copy_file", copy_and_lose_the_end)
    with pytest.raises(InputError, match=r"Cannot write .*a\.hdf: the disk is full"):
        write_artifact(path, content(value=2.0))
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == before


def test_the_next_build_removes_what_a_killed_one_left_and_nothing_else(path):
    with subprocess.Popen([sys.executable, "-c", ""]) as gone:
        pass
    names = (f"{gone.pid}-{'a' * 32}", "b" * 32, f"{os.getpid()}-{'c' * 32}", "mine")
    files = [path.with_name(f".partial-{name}.hdf") for name in names]
    for file in files:
        file.touch()
    for file in files[1::2]:
        os.utime(file, (0, 0))
    assert not write_artifact(path, content())
    assert [file.exists() for file in files] == [False, False, True, True]


def test_a_folder_that_cannot_be_made_is_one_message(path):
    with pytest.raises(InputError, match=r"Cannot write .*b\.hdf"):
        write_artifact(path / "b.hdf", content())
