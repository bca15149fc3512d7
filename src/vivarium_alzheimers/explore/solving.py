"""Asking `study` for a form's figures, off the event loop, and keeping what it found."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Lock

import pandas as pd
from cachetools import LRUCache

from vivarium_alzheimers import study
from vivarium_alzheimers.analysis.solving import problem_of
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.economics.words.sources import limits
from vivarium_alzheimers.explore.controls import ASSUMPTIONS, DWELL, LOCATION, MCI
from vivarium_alzheimers.explore.form import Reading
from vivarium_alzheimers.explore.result import Result, health_rows, money_rows
from vivarium_alzheimers.support.files import identify

#: It is told what is being done, and the share that is done if that is known.
Progress = Callable[[str, float | None], None]
#: More would not stay in `study`'s memory of recent solutions.
MOST_DRAWS = 25


class Outdated(Exception):
    """Raised by a `Progress`, to end work that nobody waits for any more."""


class Solver:
    """Intervals have a thread of their own, so that they never hold up a central value."""

    def __init__(self) -> None:
        self._quick, self._slow = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        #: By solution and whether it has intervals: its rows, and the draws behind them.
        self._solved: LRUCache[tuple[str, bool], tuple[pd.DataFrame, list[int]]] = LRUCache(20)
        self._built: set[str] = set()
        self._lock = Lock()

    def central(
        self, reading: Reading, progress: Progress, wants_intervals: bool
    ) -> Future[Result]:
        """With the intervals, if they are wanted and known."""
        return self._quick.submit(self._central, reading, progress, wants_intervals)

    def intervals(self, reading: Reading, progress: Progress, _wanted: bool) -> Future[Result]:
        return self._slow.submit(self._intervals, reading, progress)

    def _central(self, reading: Reading, progress: Progress, wants_intervals: bool) -> Result:
        inputs = identify([reading.texts[key] for key in (LOCATION, ASSUMPTIONS, DWELL, MCI)])
        building = f"Building the inputs for {reading.texts[LOCATION][0]}…"
        progress("Solving…" if inputs in self._built else building, None)
        with self._lock:
            has_intervals = wants_intervals and (_solution(reading), True) in self._solved
        result = self._result(reading, has_intervals)
        self._built.add(inputs)
        return result

    def _intervals(self, reading: Reading, progress: Progress) -> Result:
        draws = _interval_draws(reading)
        for done, draw in enumerate(draws):
            status = f"Up to date. Adding intervals: draw {done + 1} of {len(draws)}…"
            progress(status, done / len(draws))
            study.evaluate(reading.specification, draws=[draw])
        return self._result(reading, has_intervals=True)

    def _result(self, reading: Reading, has_intervals: bool) -> Result:
        """Evaluating comes first: it follows people for longer, so its solution serves both."""
        specification, key = reading.specification, (_solution(reading), has_intervals)
        own = [specification.settings.input_data.draw]
        evaluation = central = study.evaluate(specification, draws=own)
        with self._lock:
            solved = self._solved.get(key)
        if solved is None:
            draws = _interval_draws(reading) if has_intervals else own
            solved = health_rows(study.solve(specification, draws=draws)), draws
            with self._lock:
                self._solved[key] = solved
        health, draws = solved
        if has_intervals:
            evaluation = study.evaluate(specification, draws=draws)
        count = len(draws) if len(draws) > 1 else 0
        money = money_rows(evaluation)
        return Result(
            reading,
            health,
            money,
            central.conclusions[0],
            central.notices,
            count,
            limits(central.appraisals[0]),
        )


def same_solution(one: Reading, other: Reading) -> bool:
    return _solution(one) == _solution(other)


def _solution(reading: Reading) -> str:
    return identify({k: v for k, v in reading.texts.items() if not k.startswith("economics.")})


def _interval_draws(reading: Reading) -> list[int]:
    return problem_of(choose_artifact(reading.specification), None)[0].draws[:MOST_DRAWS]
