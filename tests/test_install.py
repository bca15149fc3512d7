"""The package as users get it: installed somewhere else, with no checkout beside it."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.commands import SHORT, SPECS
from tests.conftest import ROOT

pytestmark = pytest.mark.slow


def call(*command, cwd):
    dropped = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if name not in dropped}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A copy of the project in `source`, and an empty virtual environment in `venv`."""
    home = tmp_path_factory.mktemp("install")
    for folder in ("src", "model_specifications"):
        shutil.copytree(ROOT / folder, home / "source" / folder)
    for file in ("pyproject.toml", "README.md", "LICENSE", "NOTICE", ".gitignore"):
        shutil.copy(ROOT / file, home / "source")
    call(sys.executable, "-m", "venv", "venv", cwd=home)
    return home


def install_and_run(home, requirement, folder):
    pip, alzsim = home / "venv/bin/pip", home / "venv/bin/alzsim"
    call(pip, "uninstall", "--yes", "vivarium-alzheimers", cwd=home)
    call(pip, "install", "--no-compile", "-c", ROOT / "constraints.txt", requirement, cwd=home)
    assert "Now run: alzsim run" in call(alzsim, "init", folder, cwd=home)
    specifications = home / folder / "model_specifications"
    assert {p.name for p in specifications.rglob("*.yaml")} == {
        p.name for p in SPECS.rglob("*.yaml")
    }
    assert (home / folder / "artifacts/united_states_of_america.hdf").is_file()
    printed = call(
        alzsim,
        "run",
        "model_specifications/forecast.yaml",
        "--out",
        "results",
        *SHORT,
        cwd=home / folder,
    )
    assert "DALYs averted" in printed
    assert (
        "<h2>United States of America</h2>" in (home / folder / "results/report.html").read_text()
    )


def test_from_a_wheel(home):
    call(sys.executable, "-m", "build", "--outdir", "dist", "source", cwd=home)
    install_and_run(home, next(home.glob("dist/*.whl")), "from_wheel")


def test_from_a_git_url(home):
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        call(*git, *arguments, cwd=home / "source")
    install_and_run(home, f"git+{(home / 'source').as_uri()}", "from_git")
