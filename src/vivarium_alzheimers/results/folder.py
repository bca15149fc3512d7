"""The layout of a study's folder, and its list of jobs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vivarium_alzheimers.results.record import RunRecord
from vivarium_alzheimers.support.versioned import JsonFormat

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


@dataclass(frozen=True)
class Manifest:
    """What `study.json` says was planned."""

    #: By its id, each simulation's location, the id of its life table, and its columns.
    jobs: dict[str, dict[str, Any]]
    cases: list[PlannedCase]

    @classmethod
    def from_fields(cls, fields: dict[str, Any]) -> "Manifest":
        cases = [
            PlannedCase(**each | {"record": RunRecord.from_fields(each["record"])})
            for each in fields.get("cases", [])
        ]
        return cls(dict(fields["jobs"].items()), cases)


#: Version 2 has the method and the cases.
MANIFEST_FORMAT = JsonFormat(2, Manifest.from_fields)


def read_manifest(root: Path) -> Manifest | None:
    return MANIFEST_FORMAT.read(root / MANIFEST)
