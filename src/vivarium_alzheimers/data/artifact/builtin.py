"""Digests of the package's own figures and constants, to tell when an artifact predates them."""

import hashlib
import json
from dataclasses import asdict, is_dataclass
from importlib import import_module
from importlib.resources import files
from typing import Any

from vivarium_alzheimers.settings.blocks.artifact import ArtifactBuild

_PACKAGE = "vivarium_alzheimers"
_ALWAYS = (
    "data/figures/locations.csv",
    "data/sources/builtin_dementia.py",
    "data/sources/builtin_demography.py",
    "data/draws.py",
    "data/artifact/keys.py",
)
_BY_ROUND = {
    2019: ("data/figures/dementia_by_age.csv",),
    2023: ("data/figures/dementia_by_age_2023.csv", "data/figures/countries_2023.csv"),
}
_CALIBRATION = ("equations/calibration.py",)
_PARTS = {*_ALWAYS, *_BY_ROUND[2019], *_BY_ROUND[2023], *_CALIBRATION}


def builtin_digests(build: ArtifactBuild) -> dict[str, str]:
    """By the file that holds them, for the files that such a build reads."""
    parts = [*_ALWAYS, *_BY_ROUND[build.builtin_round]]
    parts += _CALIBRATION if build.entrance == "calibrated" else ()
    return {part: _digest(part) for part in parts}


def changed_parts(digests: dict[str, str]) -> list[str]:
    return [part for part, was in digests.items() if part not in _PARTS or _digest(part) != was]


def _digest(part: str) -> str:
    """Of a table's text, or of a module's numerical constants, whatever they are called."""
    if part.endswith(".csv"):
        content: Any = files(_PACKAGE).joinpath(part).read_text(encoding="utf-8").split()
    else:
        module = import_module(f"{_PACKAGE}.{part.removesuffix('.py').replace('/', '.')}")
        content = _numbers([value for name, value in vars(module).items() if name.isupper()])
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def _numbers(value: Any) -> list[float]:
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [number for each in value for number in _numbers(each)]
    return [float(value)] if isinstance(value, int | float) else []
