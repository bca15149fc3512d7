"""The names of a simulation's result tables, and the record that says what produced them."""

import json
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from vivarium_alzheimers.errors import InputError
from vivarium_alzheimers.model.grid import CAUSE

FORMAT_VERSION = 1

PERSON_TIME = f"person_time_{CAUSE}"
TRANSITION_COUNT = f"transition_count_{CAUSE}"
NEW_SIMULANTS = "counts_new_simulants"
DEATHS = "deaths"
YLLS = "ylls"
YLDS = "ylds"
BBBM_TESTS = "counts_bbbm_tests"
DIAGNOSTIC_TESTS = "counts_baseline_tests_among_eligible"
NEWLY_ELIGIBLE = "counts_newly_eligible_for_bbbm_testing"
TIME_ELIGIBLE = "person_time_eligible_for_bbbm_testing"
TIME_EVER_ELIGIBLE = "person_time_ever_eligible_for_bbbm_testing"
TREATMENT_TIME = "person_time_treatment"
TREATMENT_TRANSITIONS = "transition_count_treatment"
TREATMENT_DURATION = "treatment_duration"
MODEL_SCALE = "model_scale"
RUN_RECORD = "run_record"

LABELS = ("measure", "entity_type", "entity", "sub_entity")
STRATA = ("age_group", "sex", "event_year")

_PACKAGES = ("vivarium-alzheimers", "vivarium-engine", "vivarium-public-health", "numpy", "pandas")


@cache
def package_versions() -> dict[str, str]:
    return {name: version(name) for name in _PACKAGES}


@dataclass(frozen=True)
class RunRecord:
    """One simulation's settings and provenance, stored as JSON in the table `run_record`."""

    location: str
    artifact_sha256: str
    #: The model's settings with their defaults, and what was stated for other components.
    configuration: dict[str, Any]
    #: The `metadata.build` of the artifact, if it has one.
    build: dict[str, Any] | None
    #: The tables that this package's observers wrote.
    tables: list[str]
    notices: list[str]
    versions: dict[str, str]

    def to_json(self) -> str:
        return json.dumps({"format_version": FORMAT_VERSION} | asdict(self), sort_keys=True)

    @classmethod
    def from_json(cls, text: str, origin: object) -> "RunRecord":
        try:
            fields = json.loads(text)
            found = fields.pop("format_version")
            if found <= FORMAT_VERSION:
                return cls(**fields)
        except (ValueError, TypeError, KeyError, AttributeError):
            raise InputError(f"{origin} is damaged. Delete it, and run its job again.") from None
        raise InputError(
            f"{origin} has format version {found}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade vivarium-alzheimers."
        )


def read_result(path: Path, columns: list[str] | None = None) -> pd.DataFrame:
    """A result file, or those of `columns` that it has."""
    try:
        with pq.ParquetFile(path) as file:
            wanted = columns and [name for name in columns if name in file.schema_arrow.names]
            table: pd.DataFrame = file.read(wanted, use_threads=False).to_pandas(use_threads=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}. Delete it, and run its job again.") from error
    return table


def read_record(path: Path) -> RunRecord:
    table = read_result(path, ["record"])
    return RunRecord.from_json(table["record"].iloc[0] if table.size else "", path)
