"""An artifact knows when the package's own figures have changed, and when it is only in use."""

import shutil
import subprocess
import sys

import pytest

from tests.commands import SPEC, USA, alzsim, refusal, setting
from vivarium_alzheimers.data.sources import builtin_dementia

HOLD = "import sys, tables; file = tables.open_file(sys.argv[1], 'a'); print(flush=True); input()"


def test_an_edited_constant_gets_a_notice_with_the_command_that_rebuilds(tmp_path, monkeypatch):
    arguments = ("expected", SPEC, "--out", tmp_path / "a.csv", *setting("time.end.year=2026"))
    assert "have changed" not in alzsim(*arguments)
    monkeypatch.setattr(builtin_dementia, "A_NEW_FACTOR", 1.1, raising=False)
    printed = alzsim(*arguments)
    assert "The built-in figures in data/sources/builtin_dementia.py have changed" in printed
    assert f"alzsim build-artifact {SPEC}" in printed


@pytest.mark.slow
def test_a_file_that_another_process_holds_is_not_called_unreadable(tmp_path):
    path = shutil.copy(USA, tmp_path / "usa.hdf")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD, path], **pipes) as notebook:
        notebook.stdout.readline()
        given = setting(f"input_data.artifact_path={path}")
        message = refusal("expected", SPEC, "--out", tmp_path / "a.csv", *given)
        notebook.communicate(b"\n")
    assert "another" in message
    assert "build-artifact" not in message
