"""Running the manual's examples as they are written."""

import re
import shlex
import shutil

from tests.commands import SPECS, USA, alzsim
from tests.conftest import ROOT


def text(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


def run_example(page, number=0):
    names = {}
    exec(blocks(page, "python")[number], names)
    return names


def run_command(page, number=0, *more):
    command, *arguments = shlex.split(blocks(page, "sh")[number].replace("\\\n", ""))
    assert command == "alzsim"
    return alzsim(*arguments, *more)


def copy_project(folder):
    shutil.copytree(SPECS, folder / SPECS.name)
    (folder / "artifacts").mkdir()
    shutil.copy(USA, folder / "artifacts")
