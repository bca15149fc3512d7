"""The equations' own grid: slices of time, crossed with birth cohorts.

Cohorts are two slices apart in age, so that each lies in one age group throughout a slice.
"""

import math
from functools import lru_cache

import numpy as np

from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats

SLICE_YEARS = 0.125


class CohortGrid:
    """Slices of time along axis 0, and the birth cohorts of both sexes along axis 1."""

    def __init__(self, timeline: Timeline, slice_years: float) -> None:
        self.timeline, self.slice_years = timeline, slice_years
        self.count = math.ceil((timeline.end - timeline.start) / slice_years - 1e-9)
        #: The years over which each cohort's births are spread.
        self.width = 2 * slice_years
        self.cohorts_per_group = round(grid.GROUP_WIDTH / self.width)
        ranks = np.arange(-(self.count + 1) // 2, self.cohorts_per_group * grid.SHAPE[1])
        first_age = np.tile(grid.FIRST_AGE + (ranks + 0.5) * self.width, len(grid.SEXES))
        self.birth = timeline.start - first_age
        self.sex = np.repeat(np.arange(len(grid.SEXES)), len(ranks))
        self.age = first_age + (np.arange(self.count)[:, None] + 0.5) * slice_years
        self.group = grid.age_group(self.age)
        self.can_enter = (self.age > grid.FIRST_AGE) & (self.age < grid.LAST_AGE)
        cells = grid.SHAPE[0] * grid.SHAPE[1]
        self._cell = np.arange(self.count)[:, None] * cells + self.sex * grid.SHAPE[1] + self.group
        #: The share of each slice that lies in each calendar year of the run.
        self.overlap = np.zeros((self.count, len(timeline.years)))
        for number in range(self.count):
            start = timeline.start + number * slice_years
            end = min(start + slice_years, timeline.end)
            for year, first, last in timeline.split_by_year(start, end):
                self.overlap[number, year] += (last - first) / slice_years

    def rates(self, table: Floats) -> Floats:
        """A table by year, sex and age group, for each slice and cohort."""
        weights = self.overlap / self.overlap.sum(axis=1, keepdims=True)
        return np.asarray(np.tensordot(weights, table, axes=1).ravel().take(self._cell))

    def entering(self, people_per_year: Floats) -> Floats:
        share = self.slice_years / self.cohorts_per_group
        return np.asarray(self.rates(people_per_year * share) * self.can_enter)

    def at_start(self, people: Floats) -> Floats:
        """People by sex and age group, spread over their cohorts."""
        in_group = people[self.sex, self.group[0]] * self.can_enter[0]
        return np.asarray(in_group / self.cohorts_per_group)

    def total(self, values: Floats) -> Floats:
        """Sums by year, sex and age group."""
        size = self.count * grid.SHAPE[0] * grid.SHAPE[1]
        by_slice = np.bincount(self._cell.ravel(), values.ravel(), size)
        return np.tensordot(self.overlap.T, by_slice.reshape(self.count, *grid.SHAPE), axes=1)

    def position(self, time: Floats) -> Floats:
        """The number of slices, whole and in part, between the start and each time."""
        return (time - self.timeline.start) / self.slice_years

    def summed_until(self, values: Floats, times: Floats) -> Floats:
        """Each cohort's sum from the start to each time, with a slice's value spread over it."""
        position = self.position(times)
        number = np.minimum(position.astype(np.intp), self.count - 1)
        before = np.cumsum(values, axis=0)[number] - values[number]
        return np.asarray(before + (position - number)[:, None] * values[number])


@lru_cache(maxsize=2)
def cohort_grid(timeline: Timeline, slice_years: float) -> CohortGrid:
    """Every draw of a study has the same grid."""
    return CohortGrid(timeline, slice_years)
