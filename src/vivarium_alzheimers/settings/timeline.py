"""Model time: years of 365.25 days, counted from 1 January of the start year.

Every calendar year is then exactly one year long, and begins within a day of the real one.
"""

import math
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from vivarium_alzheimers.support.arrays import Floats, Ints

DAYS_PER_YEAR = 365.25


@dataclass(frozen=True)
class Step:
    """One time step. The last stops at the run's end, and is not `whole` if that cuts it short."""

    number: int
    start: float
    end: float
    whole: bool


@dataclass(frozen=True)
class Timeline:
    """The span of a run, and its steps."""

    start_date: date
    end_date: date
    step_days: float

    @cached_property
    def start(self) -> float:
        return self.start_date.year + (self.start_date.timetuple().tm_yday - 1) / DAYS_PER_YEAR

    @cached_property
    def step_count(self) -> int:
        return math.ceil((self.end_date - self.start_date).days / self.step_days)

    @cached_property
    def end(self) -> float:
        """The start of the end date, as in Vivarium, except that 31 December closes its year.

        A run that ends with a year holds all of it, even if the steps run out a day or two sooner.
        """
        if (self.end_date.month, self.end_date.day) in ((12, 31), (1, 1)):
            return max(float(self.years[-1] + 1), self.boundary(self.step_count - 1))
        return self.start + (self.end_date - self.start_date).days / DAYS_PER_YEAR

    @cached_property
    def years(self) -> Ints:
        """The calendar years in which something can happen."""
        ends_on_new_year = (self.end_date.month, self.end_date.day) == (1, 1)
        return np.arange(self.start_date.year, self.end_date.year + (not ends_on_new_year))

    def boundary(self, number: int) -> float:
        """The time at which the step with this number starts."""
        return self.start + number * self.step_days / DAYS_PER_YEAR

    def boundaries(self, numbers: Ints) -> Floats:
        """`boundary` for many steps, with the very same rounding."""
        return self.start + numbers * self.step_days / DAYS_PER_YEAR

    def step(self, number: int) -> Step:
        start, end = self.boundary(number), self.boundary(number + 1)
        if number == self.step_count - 1:
            return Step(number, start, self.end, whole=end <= self.end)
        return Step(number, start, end, whole=True)

    def steps_in(self, years: Floats) -> Ints:
        """Durations as the nearest whole numbers of steps, halves up, and at least one."""
        steps = np.floor(years * DAYS_PER_YEAR / self.step_days + 0.5 + 1e-9)
        return np.maximum(steps, 1).astype(np.intp)

    def year_position(self, time: Floats | float) -> Ints:
        """The position in `years` of the year in which each time falls."""
        position = np.asarray(time - self.start_date.year).astype(np.intp)
        return np.clip(position, 0, len(self.years) - 1)

    def split_by_year(self, start: float, end: float) -> list[tuple[int, float, float]]:
        """An interval cut at each new year: the year's position, and the part's start and end."""
        cuts = [start, *range(math.floor(start) + 1, math.ceil(end)), end]
        return [
            (int(self.year_position(cuts[i])), cuts[i], cuts[i + 1]) for i in range(len(cuts) - 1)
        ]

    def share_of_each_year(self) -> Floats:
        """How much of each calendar year lies within the run."""
        return np.diff(np.append(np.maximum(self.years, self.start), self.end))
