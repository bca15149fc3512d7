"""Some simulants' rows of the state table, as arrays, during one step."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.exposure import CELLS_PER_YEAR, Exposure
from vivarium_alzheimers.model.states import COURSE, DEMENTIA, State, Transition
from vivarium_alzheimers.settings.timeline import Step, Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask

Rows = Ints | slice
EVERYONE = slice(None)
_NEXT_GROUP_AGE = np.append(grid.AGE_STARTS[1:], np.inf)


class People:
    """A categorical column appears as its codes. `rows` are positions, and not simulant ids."""

    def __init__(
        self, ids: Ints, arrays: dict[str, NDArray[Any]], step: Step, timeline: Timeline
    ) -> None:
        self.ids, self.step, self.timeline = ids, step, timeline
        #: The values as they were read, before `set` changed any.
        self.before = arrays
        self._now = dict(arrays)
        self.unsaved: set[str] = set()

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self._now[column]

    def set(self, column: str, rows: Rows, values: Any) -> None:
        """Change some values. They reach the state table at the next `StateTable.save`."""
        if isinstance(rows, np.ndarray) and not len(rows):
            return
        if self._now[column] is self.before[column]:
            self._now[column] = self.before[column].copy()
        self._now[column][rows] = values
        self.unsaved.add(column)

    def index(self, rows: Rows = EVERYONE) -> "pd.Index[int]":
        return pd.Index(self.ids[rows])

    @property
    def exit(self) -> Floats:
        """When each dies or emigrates."""
        can_emigrate = col.EMIGRATION in self._now
        return (
            np.minimum(self[col.DEATH], self[col.EMIGRATION]) if can_emigrate else self[col.DEATH]
        )

    @property
    def present(self) -> Mask:
        return np.isinf(self.exit)

    def before_emigrating(self, rows: Ints, time: Floats) -> Mask:
        """Which of these events come in time. Those people then never leave."""
        if col.EMIGRATION not in self._now:
            return np.ones(len(rows), dtype=bool)
        in_time: Mask = time < self[col.EMIGRATION][rows]
        self.set(col.EMIGRATION, rows[in_time], np.inf)
        return in_time

    @cached_property
    def begin(self) -> Floats:
        """When each comes to be at risk: the step's start, or a later moment of entry."""
        return np.asarray(np.clip(self[col.ENTRY], self.step.start, self.step.end))

    @cached_property
    def _cell_and_next_group_time(self) -> tuple[Ints, Floats]:
        group = grid.age_group(self.begin - self[col.BIRTH])
        cell = group + self[col.SEX] * len(grid.AGE_GROUPS)
        return cell, self[col.BIRTH] + _NEXT_GROUP_AGE[group]

    @cached_property
    def _parts(self) -> list[tuple[int, float, float]]:
        return self.timeline.split_by_year(self.step.start, self.step.end)

    def exposure(self, rows: Rows, start: Floats, stop: Floats | float) -> Exposure:
        """The part of the step between `start` and `stop`, by year and age group."""
        cell, next_group_time = self._cell_and_next_group_time
        return Exposure.between(start, stop, cell[rows], next_group_time[rows], self._parts)

    def rest_of_step(self, rows: Rows = EVERYONE, since: str | None = None) -> Exposure:
        """Up to the step's end, from `begin` or from the time in the column `since` if later."""
        start = self.begin[rows]
        if since:
            start = np.minimum(np.maximum(start, self[since][rows]), self.step.end)
        return self.exposure(rows, start, self.step.end)

    def cells_at(self, rows: Rows, time: Floats | float) -> Ints:
        """Where an event at that time falls, in a flattened table by year, sex and age group."""
        cell, next_group_time = self._cell_and_next_group_time
        year = self.timeline.year_position(time)
        return cell[rows] + (time >= next_group_time[rows]) + year * CELLS_PER_YEAR

    @cached_property
    def time_in_states(self) -> dict[State, tuple[Ints, Exposure]]:
        """Who lived in each occupied state, and when. Read it once the step is settled."""
        end = np.minimum(self.exit, self.step.end)
        onsets = [
            np.minimum(np.maximum(self[col.ONSET[state]], self.begin), end) for state in COURSE[1:]
        ]
        spells = {}
        for state, start, stop in zip(COURSE, [self.begin, *onsets], [*onsets, end], strict=True):
            if len(rows := np.flatnonzero(stop > start)):
                spells[state] = (rows, self.exposure(rows, start[rows], stop[rows]))
        return spells

    @cached_property
    def time_in_severities(self) -> list[tuple[Ints, Exposure]]:
        """`dementia_spells` as they were lived. Read it once the step is settled."""
        rows = self.rows_in(DEMENTIA)
        return self.dementia_spells(rows, np.minimum(self[col.DEATH][rows], self.step.end))

    def dementia_spells(
        self, rows: Ints, stop: Floats | None = None
    ) -> list[tuple[Ints, Exposure]]:
        """Which of these are in each severity before `stop` or the step's end, and when.

        Without severities, dementia is the only one.
        """
        begin, end = self.begin[rows], np.full(len(rows), self.step.end) if stop is None else stop
        onsets = [
            np.minimum(np.maximum(self[name][rows], begin), end)
            for name in col.SEVERITY_ONSETS
            if name in self._now
        ]
        spells = []
        for first, last in zip(onsets, [*onsets[1:], end], strict=True):
            some = np.flatnonzero(last > first)
            spells.append((rows[some], self.exposure(rows[some], first[some], last[some])))
        return spells

    def midpoints(self, rows: Rows, spell: Exposure) -> tuple[Floats, Floats]:
        """The time and the age in the middle of each piece."""
        time = np.minimum(spell.start + spell.years.cumsum(axis=0) - spell.years / 2, self.step.end)
        return time, time - self[col.BIRTH][rows]

    def rows_in(self, state: State) -> Ints:
        return np.flatnonzero(self[col.STATE] == state.code)

    def rows_making(self, transition: Transition) -> Ints:
        """Those who have made this move in this step."""
        onset = col.ONSET[transition.target]
        return np.flatnonzero(self[onset] != self.before[onset])
