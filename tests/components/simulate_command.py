"""Vivarium's own command, on a changed copy of the default specification."""

import subprocess
import sys
from pathlib import Path

import yaml

from tests.simulating import SPECIFICATIONS, USA, settings
from vivarium_alzheimers.settings.keypaths import merge


def write_specification(folder: Path, configuration: dict) -> Path:
    content = yaml.safe_load((SPECIFICATIONS / "model_spec.yaml").read_text())
    changes = merge(settings(artifact=USA), configuration)
    path = folder / "changed.yaml"
    path.write_text(yaml.safe_dump(merge(content, {"configuration": changes})))
    return path


def simulate(specification: Path, out: Path, *options) -> subprocess.CompletedProcess:
    program = Path(sys.executable).with_name("simulate")
    command = [program, "run", specification, "-o", out, *options]
    return subprocess.run(command, capture_output=True, text=True, check=False)
