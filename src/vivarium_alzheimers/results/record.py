"""The record that says what produced a simulation's results, and reading result files."""

import json
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from vivarium_alzheimers import __version__
from vivarium_alzheimers.results.component_list import Listed
from vivarium_alzheimers.results.tables import grid_strata
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.versioned import JsonFormat

_PACKAGES = ("vivarium-engine", "vivarium-public-health", "numpy", "pandas")


@cache
def package_versions() -> dict[str, str]:
    return {"vivarium-alzheimers": __version__} | {name: version(name) for name in _PACKAGES}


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
    #: None where they are not known.
    components: list[Listed] | None = None

    @property
    def artifact_path(self) -> Path:
        return Path(str(self.configuration["input_data"]["artifact_path"]))

    def to_json(self) -> str:
        return RECORD_FORMAT.text(asdict(self))

    @classmethod
    def from_fields(cls, fields: dict[str, Any]) -> "RunRecord":
        listed = fields.get("components")
        read: dict[str, Any] = {"components": listed and [Listed(**each) for each in listed]}
        return cls(**fields | read)


#: Version 2 lists the components.
RECORD_FORMAT = JsonFormat(2, RunRecord.from_fields, "Delete it, and run its job again.")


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
    return RECORD_FORMAT.parse(table["record"].iloc[0] if table.size else "", path)


def read_batches(path: Path) -> dict[str, list[float]]:
    """The totals by batch of simulants that lie beside a record of version 2 or later."""
    table = read_result(path, ["batch_totals"])
    return dict(json.loads(table["batch_totals"].iloc[0])) if table.size else {}


def by_label(table: pd.DataFrame, column: str, years: Ints) -> dict[str, Floats]:
    """Each label's sums by year, sex and age group. A stratum that is absent has a length of 1."""
    values = table["value"].to_numpy(float)
    if not np.isfinite(values).all():
        raise InputError("A result table has missing or infinite values. Run its job again.")
    cells, labels = pd.factorize(table[column])
    shape = [len(labels)]
    for stratum, names in grid_strata(years).items():
        shape.append(len(names) if stratum in table else 1)
        if stratum in table:
            cells = cells * len(names) + _positions(table[stratum], names, values)
    sums = np.bincount(cells, values, int(np.prod(shape))).reshape(shape)
    return dict(zip(map(str, labels), sums, strict=True))


def _positions(column: "pd.Series[Any]", names: Any, values: Floats) -> Ints:
    """Stock observers give years as text, and empty rows for groups that the model lacks."""
    codes, found = pd.factorize(column)
    known = {str(name): position for position, name in enumerate(names)}
    positions = np.array([known.get(str(name), -1) for name in found], dtype=np.intp)[codes]
    if (strays := np.flatnonzero((positions < 0) & (values != 0))).size:
        raise InputError(
            f"The results have the {column.name} '{column.iloc[strays[0]]}', which the summary "
            "does not know. It needs the model's own years, sexes and age groups."
        )
    return np.asarray(np.maximum(positions, 0))
