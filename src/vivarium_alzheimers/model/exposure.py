"""Time at risk within a step, cut where the year or the age group changes."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.model.grid import SHAPE
from vivarium_alzheimers.support.arrays import Floats, Ints

CELLS_PER_YEAR = SHAPE[0] * SHAPE[1]
#: No rate is below this, so that a modified rate always has a ratio to its source.
RATE_FLOOR = 1e-12


@dataclass(frozen=True)
class Exposure:
    """Pieces of time, in order along axis 0, for the people along axis 1.

    A cell is a position in a flattened table by year, sex and age group. A step is shorter than
    an age group, so each year of it has two pieces: before and after the move to the next group.
    """

    start: Floats
    cells: Ints
    years: Floats

    @classmethod
    def between(
        cls,
        start: Floats,
        stop: Floats | float,
        cell: Ints,
        next_group_time: Floats,
        parts: list[tuple[int, float, float]],
    ) -> "Exposure":
        """`cell` is by sex and age group alone, and `parts` is the step split by year."""
        cells = np.empty((2 * len(parts), len(start)), dtype=np.intp)
        years = np.empty(cells.shape)
        has_next_group = next_group_time < np.inf
        for number, (year, first, last) in enumerate(parts):
            begin = np.maximum(start, first)
            end = np.maximum(np.minimum(stop, last), begin)
            change = np.minimum(np.maximum(next_group_time, begin), end)
            np.subtract(change, begin, out=years[2 * number])
            np.subtract(end, change, out=years[2 * number + 1])
            np.add(cell, year * CELLS_PER_YEAR, out=cells[2 * number])
            np.add(cells[2 * number], has_next_group, out=cells[2 * number + 1])
        return cls(start, cells, years)

    def mean(self, table: Floats) -> Floats:
        """A flattened table's mean over each person's time; with no time, its first value."""
        return self.average(table[self.cells])

    def average(self, values: Floats) -> Floats:
        """The same, from a value for each piece."""
        years = self.years.sum(axis=0)
        mean: Floats = values[0].copy()
        np.divide((values * self.years).sum(axis=0), years, out=mean, where=years > 0)
        return mean

    def spend(self, threshold: Floats, rates: Floats) -> tuple[Floats, Ints, Floats]:
        """Take the integral of each piece's rate from the thresholds.

        Returns what is left of them, the positions of those that ran out, and when they did.
        """
        hazards = rates * self.years
        left = threshold - hazards.sum(axis=0)
        crossed = np.flatnonzero(left < 0)
        hazards, rates, years = (x.take(crossed, axis=1) for x in (hazards, rates, self.years))
        needed, time = threshold[crossed], self.start[crossed]
        for hazard, rate, length in zip(hazards, rates, years, strict=True):
            time += np.minimum(np.maximum(needed, 0) / np.maximum(rate, 1e-300), length)
            needed -= hazard
        return left, crossed, time
