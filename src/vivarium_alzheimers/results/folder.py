"""The layout of a study's folder, and its list of jobs."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vivarium_alzheimers.results.record import RunRecord
from vivarium_alzheimers.support.errors import InputError

#: Version 2 has the method and the cases.
FORMAT_VERSION = 2
#: A group of countries has these in place of the manifest and the solutions.
GROUP, COUNTRIES = "group.json", "countries"
MANIFEST = "study.json"
SPECIFICATION = "model_specification.yaml"
RESULTS, LIFE_TABLES, SOLUTIONS, INPUTS = "results", "life_table", "equations", "inputs"

SUMMARY, EQUATIONS_SUMMARY = "summary.csv", "summary_equations.csv"
DETAILS = "summary_by_age_and_sex.parquet"
EQUATIONS_DETAILS = "summary_equations_by_age_and_sex.parquet"
DRAWS, PAGE = "draws.parquet", "report.html"
LOCATIONS = "locations.csv"
REPORTED = (LOCATIONS, SUMMARY, EQUATIONS_SUMMARY, DETAILS, EQUATIONS_DETAILS, DRAWS, PAGE)
#: The index names every other file that a report has put in that folder.
CHARTS, CHART_INDEX = "charts", "index.csv"

#: An evaluation keeps its question and its solutions in this folder.
ECONOMICS, QUESTION = "economics", "question.json"
#: Each table of an evaluation, by its name in Python.
EVALUATED = {
    "totals": "economics.csv",
    **{x: f"economics_{x}.csv" for x in ("by_age", "draws", "frontier", "tornado", "samples")},
    **{x: f"economics_{x}.csv" for x in ("acceptability", "information", "by_sex")},
    **{x: f"{x}.csv" for x in ("budget", "budget_counts")},
}


@dataclass(frozen=True)
class PlannedCase:
    """One location under one variant of the settings, as `run` or `sweep` planned it."""

    record: RunRecord
    scenarios: list[str]
    #: The ids of its simulations.
    jobs: list[str]
    #: The draws behind the equations' means and intervals.
    draws: list[int]
    #: The specification's own, if the artifact has it.
    central_draw: int | None
    #: The id of each draw's solution, by the draw as text.
    solutions: dict[str, str]


def artifact_copy(root: Path, sha256: str) -> Path:
    """The folder keeps each artifact that it used, so that its report can be made anywhere."""
    return root / INPUTS / f"{sha256[:16]}.hdf"


def solution_path(root: Path, name: str) -> Path:
    return root / SOLUTIONS / f"{name}.npz"


def read_manifest(root: Path) -> dict[str, Any] | None:
    """With `cases` as a list of `PlannedCase`, which is empty in version 1."""
    path = root / MANIFEST
    if not path.is_file():
        return None
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        if manifest["format_version"] <= FORMAT_VERSION:
            cases = [
                PlannedCase(**each | {"record": RunRecord.from_fields(each["record"])})
                for each in manifest.get("cases", [])
            ]
            return manifest | {"cases": cases, "jobs": dict(manifest["jobs"].items())}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path} is damaged, or was not written by alzsim. Restore it, or use another folder."
        ) from None
    raise InputError(f"{path} was written by a later release. Upgrade vivarium-alzheimers.")
