"""Files that start a user off: a folder of specifications, and a study's branches file."""

from pathlib import Path

import yaml

from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import write_text

_FOLDER = "model_specifications"


def shipped_specifications() -> Path:
    """A wheel holds their folder inside the package, and a checkout beside `src`."""
    package = Path(__file__).parent.parent
    return package / _FOLDER if (package / _FOLDER).is_dir() else package.parent.parent / _FOLDER


def copy_specifications(root: Path) -> Path:
    """Write the shipped specifications under `root`, and return the default one."""
    if root.exists() and (not root.is_dir() or any(root.iterdir())):
        raise InputError(f"{root} already exists, and is not an empty folder. Choose a new one.")
    shipped = shipped_specifications()
    for file in sorted(shipped.rglob("*.yaml")):
        write_text(root / _FOLDER / file.relative_to(shipped), file.read_text(encoding="utf-8"))
    return root / _FOLDER / "forecast.yaml"


def write_branches(specification: Specification, artifacts: list[Path], path: Path) -> bool:
    """Every uncertain draw and scenario, with the absolute paths that psimulate needs.

    Returns false, and writes nothing, if a different file is already there.
    """
    branch = {
        "input_data": {"artifact_path": [str(artifact.resolve()) for artifact in artifacts]},
        "intervention": {"scenario": specification.scenarios},
    }
    draws = list(range(1, specification.settings.artifact.draws + 1)) or [0]
    head = yaml.safe_dump({"input_draws": draws, "random_seeds": [0]}, default_flow_style=None)
    text = head + yaml.safe_dump({"branches": [branch]}, width=1000)
    if path.exists() and path.read_bytes() != text.encode():
        return False
    write_text(path, text)
    return True
