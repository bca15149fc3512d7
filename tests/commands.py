"""Calling `alzsim` as a user does, on runs short enough for tests."""

import os
import subprocess
import sys
from pathlib import Path

from click.testing import CliRunner

from tests.conftest import ROOT
from vivarium_alzheimers.cli import main

SPECS = ROOT / "model_specifications"
SPEC = SPECS / "model_spec.yaml"
USA = ROOT / "artifacts" / "united_states_of_america.hdf"
BIN = Path(sys.executable).parent
SCENARIOS = ["baseline", "bbbm_testing", "bbbm_testing_and_treatment"]


def setting(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


#: Six years, with testing and treatment from the start.
SHORT = setting(
    "time.end.year=2030",
    "population.population_size=2000",
    "testing.coverage=[[2025, 0.6]]",
    "treatment.initiation=[[2025, 0.8]]",
)


def alzsim(*arguments):
    """Run a command that should succeed, and return what it printed."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def refusal(*arguments):
    """Run a command that should be refused, and return its one message."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code != 0, result.output
    assert result.output.count("Error: ") == 1, result.output
    return result.output.partition("Error: ")[2]


def start(command, *arguments, **environment):
    """Start an installed command in a process group of its own."""
    return subprocess.Popen(
        [BIN / command, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": str(ROOT)} | {k: str(v) for k, v in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )


def finish(process, status=0):
    output, _ = process.communicate(timeout=300)
    assert process.returncode == status, output
    return output
