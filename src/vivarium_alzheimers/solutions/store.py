"""The one store of solutions, in memory or in a study's folder."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import groupby, starmap
from pathlib import Path
from threading import Lock
from typing import Any

from cachetools import LRUCache

from vivarium_alzheimers.results import folder
from vivarium_alzheimers.solutions import code
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.files import Stored, read_arrays, write_arrays
from vivarium_alzheimers.solutions.solution import Solution, ends_with_a_year, solve_draw
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.files import identify

Arrays = dict[str, Floats]
#: It yields each task with the function's result for it, in any order.
Map = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[tuple[Any, Any]]]
Reduce = Callable[[Case, int, Solution], Arrays]
_MEMORY_BYTES = 400_000_000
#: Draws that one task may solve, so that inputs are read or built once for several.
_LARGEST_TASK = 8


def here(function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    return ((task, function(task)) for task in tasks)


def solution_id(case: Case, draw: int) -> str:
    """The stored name. A run that ends within a year is no part of its follow-up, so differs."""
    return identify(case.key, draw, ends_with_a_year(case))


@dataclass(frozen=True)
class _Order:
    """One draw to solve, and perhaps to reduce."""

    name: str
    case: Case
    draw: int
    reduce: Reduce | None = None
    reducing_code: str = ""


class Store:
    """Solutions by their case's key, so that none serves other settings, inputs or code.

    With no `root` it keeps the latest 400 MB in memory. `run` says where draws are solved.
    """

    def __init__(self, root: Path | None = None, run: Map = here) -> None:
        self.root, self.run, self._writes_files = root, run, root is not None
        self._kept: LRUCache[str, Stored] = LRUCache(
            _MEMORY_BYTES, lambda held: min(sum(x.nbytes for x in held[0].values()), _MEMORY_BYTES)
        )
        self._lock = Lock()

    def reading(self, root: Path) -> "Store":
        """One that shares this one's memory, and reads a folder without writing to it."""
        other = copy(self)
        other.root, other._writes_files = root, False
        return other

    def has(self, case: Case, draw: int) -> bool:
        return any(each.covers(case) for each in self._held(case, draw, facts_only=True))

    def solve(self, cases: Iterable[Case]) -> None:
        """Solve each case and draw that is not yet stored."""
        wanted = ((case, draw) for case in cases for draw in case.every_draw)
        for _ in self._solve(each for each in wanted if not self.has(*each)):
            pass

    def solutions(self, case: Case) -> Iterator[tuple[int, Solution]]:
        """Each of its draws with its solution, in any order. Those not yet stored are solved."""
        missing = []
        for draw in case.every_draw:
            if solution := self._find(case, draw):
                yield draw, solution
            else:
                missing.append((case, draw))
        for order, solution in self._solve(missing):
            yield order.draw, solution.cut_to(case)

    def reduced(
        self, wanted: Sequence[tuple[Case, int]], reduce: Reduce, name: str
    ) -> list[Arrays]:
        """`reduce` of each case and draw, where it is solved. Only that is kept, by `name`."""
        mark = code.code_digest(code.VALUING)
        orders = []
        for case, draw in wanted:
            asked = case.key, draw, case.scenarios, case.follow_years, case.excluded
            orders.append(_Order(identify(*asked, name, mark), case, draw, reduce, mark))
        found, missing = {}, []
        for order in {order.name: order for order in orders}.values():
            if held := next(self._read(folder.ECONOMICS, order.name), None):
                found[order.name] = held[0]
            elif solution := self._find(order.case, order.draw):
                found[order.name] = reduce(order.case, order.draw, solution)
            else:
                missing.append(order)
        for order, arrays in self._run(missing):
            self._write(folder.ECONOMICS, order.name, arrays, {})
            found[order.name] = arrays
        return [found[order.name] for order in orders]

    def keep(self, case: Case, draw: int, solution: Solution) -> None:
        self._write(folder.SOLUTIONS, solution_id(case, draw), *solution.to_arrays())

    def _solve(self, missing: Iterable[tuple[Case, int]]) -> Iterator[tuple[_Order, Solution]]:
        orders: dict[str, _Order] = {}
        for case, draw in missing:
            name = solution_id(case, draw)
            before = [orders[name].case] if name in orders else self._held(case, draw, True)
            orders[name] = _Order(name, _including(case, before), draw)
        for order, solution in self._run(list(orders.values())):
            self.keep(order.case, order.draw, solution)
            yield order, solution

    def _run(self, orders: list[_Order]) -> Iterator[tuple[_Order, Any]]:
        for task, results in self.run(_do, _tasks(orders)) if orders else ():
            yield from zip(task, results, strict=True)

    def _find(self, case: Case, draw: int) -> Solution | None:
        return next((x.cut_to(case) for x in self._held(case, draw) if x.covers(case)), None)

    def _held(self, case: Case, draw: int, facts_only: bool = False) -> Iterator[Solution]:
        found = self._read(folder.SOLUTIONS, solution_id(case, draw), facts_only)
        return starmap(Solution.from_arrays, found)

    def _read(self, place: str, name: str, facts_only: bool = False) -> Iterator[Stored]:
        with self._lock:
            held = self._kept.get(name)
        if held:
            yield held
        if self.root and (held := read_arrays(self.root / place / f"{name}.npz", facts_only)):
            yield held

    def _write(self, place: str, name: str, arrays: Arrays, facts: dict[str, Any]) -> None:
        if self.root is not None and self._writes_files:
            write_arrays(self.root / place / f"{name}.npz", arrays, facts)
            return
        with self._lock:
            self._kept[name] = arrays, facts


#: This process's own, for notebooks and the live page.
IN_MEMORY = Store()


def _including(case: Case, others: Iterable[Case | Solution]) -> Case:
    """The case with their scenarios and years too, so that a new solution loses none."""
    for other in others:
        scenarios = list(dict.fromkeys([*other.scenarios, *case.scenarios]))
        years = max(other.follow_years, case.follow_years)
        case = replace(case, scenarios=scenarios, follow_years=years)
    return case


def _tasks(orders: list[_Order]) -> list[list[_Order]]:
    ordered = sorted(orders, key=lambda order: (order.case.source.key, order.draw))
    groups = [list(group) for _, group in groupby(ordered, lambda order: order.case.source.key)]
    return [x[at : at + _LARGEST_TASK] for x in groups for at in range(0, len(x), _LARGEST_TASK)]


def _do(task: list[_Order]) -> list[Solution | Arrays]:
    task[0].case.inputs(sorted({order.draw for order in task}))
    results: list[Solution | Arrays] = []
    for order in task:
        if order.reduce:
            code.require(order.reducing_code, code.VALUING)
        solution = solve_draw(order.case, order.case.inputs([order.draw])[0])
        results.append(order.reduce(order.case, order.draw, solution) if order.reduce else solution)
    return results
