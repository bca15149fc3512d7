"""A study's jobs: one simulation with its life table, or one draw of the equations."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from vivarium_alzheimers import results
from vivarium_alzheimers.components.inspection import set_up
from vivarium_alzheimers.data.artifact.load import load_inputs
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.mslt.table import tabulate
from vivarium_alzheimers.results.record import RECORD_FORMAT
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.specification import DRAW, SEED
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.solution import Solution, solve_draw
from vivarium_alzheimers.solutions.store import solution_id
from vivarium_alzheimers.support.errors import InputError

#: Neither HDF5 nor pandas' options are safe across threads, of which a worker may have several.
ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True, eq=False)
class Job:
    """One simulation. `id` is a digest of all that decides it. Seeds share a `life_table_id`."""

    id: str
    life_table_id: str | None
    location: str
    #: A resolved specification, which the jobs of one branch share.
    branch: dict[str, Any]
    artifact_sha256: str
    #: What is added to each result: the artifact's path, scenario, draw, seed and varied keys.
    columns: dict[str, Any]

    @property
    def specification(self) -> dict[str, Any]:
        draw = keypaths.nest(DRAW, self.columns["input_draw"])
        own = draw | keypaths.nest(SEED, self.columns["random_seed"])
        return keypaths.merge(self.branch, {"configuration": own})

    def __str__(self) -> str:
        shown = [
            f"{k}={v}" for k, v in self.columns.items() if k not in ("artifact_path", "scenario")
        ]
        return f"{self.id}  {self.location}, {self.columns['scenario']}, {', '.join(shown)}"


@dataclass(frozen=True)
class Output:
    """The contents of a job's Parquet files, so that workers need not see the output folder."""

    tables: dict[str, bytes]
    life_table: bytes | None


def simulate(specification: dict[str, Any], on_step: Callable[[], Any]) -> dict[str, pd.DataFrame]:
    simulation = set_up(specification)
    simulation.initialize_simulants()
    for _ in range(simulation.get_number_of_steps_remaining()):
        simulation.step()
        on_step()
    simulation.finalize()
    return simulation.get_results()


def run_job(job: Job, on_step: Callable[[], Any] = lambda: None) -> Output:
    with ONE_AT_A_TIME:
        life_table = _life_table(job) if job.life_table_id else None
        tables = simulate(job.specification, on_step)
        record = RECORD_FORMAT.parse(tables[results.RUN_RECORD]["record"].iloc[0], job.id)
        if record.artifact_sha256 != job.artifact_sha256:
            path = job.columns["artifact_path"]
            raise InputError(f"The artifact {path} has changed since the jobs were checked.")
        return Output(
            {name: _parquet(each, job.columns) for name, each in tables.items()}, life_table
        )


def relabelled(file: Path, old_columns: Collection[str], job: Job, is_life_table: bool) -> bytes:
    """A finished job's file as it would be written now that the job has other columns."""
    own = ("scenario", "input_draw") if is_life_table else ()
    dropped = [name for name in (*old_columns, *job.columns) if name not in own]
    table = pd.read_parquet(file).drop(columns=dropped, errors="ignore")
    return _parquet(table, _unseeded(job.columns) if is_life_table else job.columns)


def _life_table(job: Job) -> bytes:
    settings = parse_settings(job.specification["configuration"])
    store = Store(Path(job.columns["artifact_path"]))
    table = tabulate(settings, load_inputs(store, settings, [settings.input_data.draw]).draws)
    return _parquet(table, _unseeded(job.columns))


def _unseeded(columns: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in columns.items() if name != "random_seed"}


def _parquet(table: pd.DataFrame, columns: dict[str, Any]) -> bytes:
    """As psimulate does, put the job's columns before the last."""
    for name, value in columns.items():
        if name not in table:
            table.insert(len(table.columns) - 1, name, value)
    return table.to_parquet(index=False)


@dataclass(frozen=True, eq=False)
class SolvingJob:
    """One draw of a case, which is listed, resumed and retried like a simulation."""

    case: Case
    draw: int

    @property
    def id(self) -> str:
        return solution_id(self.case, self.draw)

    def __str__(self) -> str:
        shown = [f"{k}={v}" for k, v in {**self.case.variant, "input_draw": self.draw}.items()]
        return f"{self.id}  {self.case.location}, equations, {', '.join(shown)}"

    def run(self) -> Solution:
        return solve_draw(self.case, self.case.inputs([self.draw])[0])
