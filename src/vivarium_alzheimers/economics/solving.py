"""The quantities of many variants and draws, each solved once: here or on a cluster."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from cachetools import LRUCache

from vivarium_alzheimers.analysis.solving import Problem
from vivarium_alzheimers.economics.quantities import Quantities, quantities_of
from vivarium_alzheimers.economics.variation import Variant
from vivarium_alzheimers.runner.clusters.tasks import run_tasks
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.solutions.files import read_arrays, write_arrays
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.files import identify

#: Arrays named `scenario/quantity`.
_Solved = dict[str, Floats]
#: For a notebook or the live page, where a new price should solve nothing.
_recent: LRUCache[tuple[str, bool], _Solved] = LRUCache(
    200_000_000, lambda x: sum(a.nbytes for a in x.values())
)
#: Fewer solutions than this take less time than starting workers does.
_WORTH_A_CLUSTER = 40
_LARGEST_TASK = 8


@dataclass(frozen=True)
class Need:
    problem: Problem
    follow_years: int
    draw: int
    by_age: bool = False

    @classmethod
    def of(cls, variant: Variant, draw: int, by_age: bool = False) -> "Need":
        return cls(variant.problem, variant.prices.economics.follow_years, draw, by_age)

    @property
    def key(self) -> str:
        return identify(self.problem.key, self.follow_years, self.draw)

    def solve(self) -> _Solved:
        solved: _Solved = {}
        # No summary asks for a sample's whole solution, so keeping it would only fill memory.
        scenarios = self.problem.remembered(self.draw, self.follow_years, keep=self.by_age)
        for scenario, found in scenarios.items():
            if scenario != BASELINE:
                measures = {name: [values] for name, values in found.items()}
                each = quantities_of(measures, self.problem.settings, scenario)
                each = each if self.by_age else each.for_all_ages()
                solved |= {f"{scenario}/{name}": values for name, values in each.arrays.items()}
        return solved


@dataclass
class Solver:
    """With a `folder`, solutions are kept in it, so that an interrupted analysis resumes."""

    folder: Path | None = None
    where: Where | None = None
    shows_progress: bool = False
    _solved: dict[str, _Solved] = field(default_factory=dict)

    def solve(self, needs: Iterable[Need]) -> None:
        """Of two that differ only in `by_age`, the first is solved."""
        distinct: dict[str, Need] = {}
        for need in needs:
            distinct.setdefault(need.key, need)
        missing = [need for key, need in distinct.items() if not self._find(key, need)]
        for task, results in self._run(_tasks(missing), len(missing)):
            for need, solved in zip(task, results, strict=True):
                self._store(need, solved)

    def quantities(self, need: Need, scenario: str) -> Quantities:
        solved, prefix = self._solved[need.key].items(), f"{scenario}/"
        arrays = {name.removeprefix(prefix): x for name, x in solved if name.startswith(prefix)}
        return Quantities(need.problem.settings.time.start.year, arrays)

    def _find(self, key: str, need: Need) -> bool:
        if key not in self._solved:
            if self.folder:
                found = (read_arrays(self.folder / f"{key}.npz") or [None])[0]
            else:
                found = _recent.get((key, True)) or _recent.get((key, need.by_age))
            if found:
                self._solved[key] = found
        return key in self._solved

    def _store(self, need: Need, solved: _Solved) -> None:
        self._solved[need.key] = solved
        if self.folder is None:
            _recent[need.key, need.by_age] = solved
            return
        write_arrays(self.folder / f"{need.key}.npz", solved, {})

    def _run(
        self, tasks: list[list[Need]], count: int
    ) -> Iterable[tuple[list[Need], list[_Solved]]]:
        if not (self.shows_progress and tasks):
            return ((task, _solve_all(task)) for task in tasks)
        is_small = self.where is not None and self.where.is_default and count < _WORTH_A_CLUSTER
        return run_tasks(None if is_small else self.where, _solve_all, tasks, "valuing")


def _tasks(needs: list[Need]) -> list[list[Need]]:
    """Those that need the same inputs go together, since inputs may have to be built."""

    def inputs(need: Need) -> tuple[str, int]:
        return need.problem.supply.key, need.draw

    groups = [list(group) for _, group in groupby(sorted(needs, key=inputs), inputs)]
    return [x[at : at + _LARGEST_TASK] for x in groups for at in range(0, len(x), _LARGEST_TASK)]


def _solve_all(task: list[Need]) -> list[_Solved]:
    return [need.solve() for need in task]
