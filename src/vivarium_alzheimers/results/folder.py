"""The layout of a study's folder, and its list of jobs."""

import json
from pathlib import Path
from typing import Any

from vivarium_alzheimers.support.errors import InputError

FORMAT_VERSION = 1
MANIFEST = "study.json"
SPECIFICATION = "model_specification.yaml"
RESULTS = "results"
LIFE_TABLES = "life_table"


def artifact_copy(root: Path, sha256: str) -> Path:
    """The folder keeps each artifact that it used, so that its report can be made anywhere."""
    return root / "inputs" / f"{sha256[:16]}.hdf"


def read_manifest(root: Path) -> dict[str, Any] | None:
    path = root / MANIFEST
    if not path.is_file():
        return None
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        if manifest["format_version"] <= FORMAT_VERSION and isinstance(manifest["jobs"], dict):
            return manifest
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged. Restore it, or use another folder.") from None
    raise InputError(f"{path} was written by a later release. Upgrade vivarium-alzheimers.")
