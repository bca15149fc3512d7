"""A study's jobs: one simulation with its life table, or one draw of the equations."""

import os
import threading
from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from vivarium_alzheimers import results
from vivarium_alzheimers.components.inspection import set_up
from vivarium_alzheimers.data.inputs import InputSource
from vivarium_alzheimers.mslt.table import tabulate
from vivarium_alzheimers.results.folder import LIFE_TABLES, RESULTS
from vivarium_alzheimers.results.ownership import remove
from vivarium_alzheimers.results.record import RECORD_FORMAT, read_record
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.specification import DRAW, SEED
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.solution import Solution, solve_draw
from vivarium_alzheimers.solutions.store import Store, solution_id
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import replacing, write_bytes

#: Neither HDF5 nor pandas' options are safe across threads, of which a worker may have several.
_ONE_AT_A_TIME = threading.Lock()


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

    def run(self, on_step: Callable[[], Any] = lambda: None) -> dict[Path, bytes]:
        """Its files by their paths within the output folder, which a worker need not see."""
        with _ONE_AT_A_TIME:
            files = {path: self._life_table() for path in self._life_table_paths}
            tables = simulate(self.specification, on_step)
            record = RECORD_FORMAT.parse(tables[results.RUN_RECORD]["record"].iloc[0], self.id)
            if record.artifact_sha256 != self.artifact_sha256:
                path = self.columns["artifact_path"]
                raise InputError(f"The artifact {path} has changed since the jobs were checked.")
            return files | {self._path(name): self._parquet(x) for name, x in tables.items()}

    def keep(self, root: Path, files: dict[Path, bytes]) -> None:
        """Write every file out of sight, and only then move them into place, `run_record` last."""
        paths = dict.fromkeys([self._path(results.RUN_RECORD), *files])
        try:
            with ExitStack() as moves:
                for path in paths:
                    with moves.enter_context(replacing(root / path)).open("wb") as file:
                        file.write(files[path])
                        file.flush()
                        os.fsync(file.fileno())
        except BaseException:
            remove(root, (root / path for path in paths if path.stem == self.id))
            raise

    def is_finished(self, root: Path) -> bool:
        """Whether its record is in place, and nobody has deleted any of its files."""
        try:
            record = read_record(root / self._path(results.RUN_RECORD))
        except InputError:
            return False
        paths = [*map(self._path, (results.MODEL_SCALE, *record.tables)), *self._life_table_paths]
        return all((root / path).is_file() for path in paths)

    def relabel(self, root: Path, old_columns: Collection[str]) -> None:
        """Give its finished files the columns that it has now."""
        for file in (root / RESULTS).glob(f"*/{self.id}.parquet"):
            table = pd.read_parquet(file)
            table = table.drop(columns=[*old_columns, *self.columns], errors="ignore")
            write_bytes(file, self._parquet(table))
        for path in self._life_table_paths:
            write_bytes(root / path, self._life_table())

    @property
    def _life_table_paths(self) -> list[Path]:
        return [Path(LIFE_TABLES, f"{self.life_table_id}.parquet")] if self.life_table_id else []

    def _path(self, table: str) -> Path:
        return Path(RESULTS, table, f"{self.id}.parquet")

    def _life_table(self) -> bytes:
        settings = parse_settings(self.specification["configuration"])
        source = InputSource.of_file(Path(self.columns["artifact_path"]), settings)
        table = tabulate(settings, source.load([settings.input_data.draw]).draws)
        return self._parquet(table, without="random_seed")

    def _parquet(self, table: pd.DataFrame, without: str = "") -> bytes:
        """As psimulate does, put the job's columns before the last."""
        for name, value in self.columns.items():
            if name not in table and name != without:
                table.insert(len(table.columns) - 1, name, value)
        return table.to_parquet(index=False)


def simulate(specification: dict[str, Any], on_step: Callable[[], Any]) -> dict[str, pd.DataFrame]:
    simulation = set_up(specification)
    simulation.initialize_simulants()
    for _ in range(simulation.get_number_of_steps_remaining()):
        simulation.step()
        on_step()
    simulation.finalize()
    return simulation.get_results()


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
        with _ONE_AT_A_TIME:
            return solve_draw(self.case, self.case.inputs([self.draw])[0])

    def keep(self, root: Path, solution: Solution) -> None:
        Store(root).keep(self.case, self.draw, solution)

    def is_finished(self, root: Path) -> bool:
        return Store(root).has(self.case, self.draw)
