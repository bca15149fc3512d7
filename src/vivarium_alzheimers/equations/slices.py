"""The equations' own grid: slices of time, crossed with birth cohorts.

Cohorts are an even number of slices apart, so that each lies in one year of age throughout a slice.
"""

import math
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints

SLICE_YEARS = 0.25
COHORT_YEARS = 0.5
_SHARP_YEARS = 3


class CohortGrid:
    """Slices of time along axis 0, and the birth cohorts of both sexes along axis 1."""

    def __init__(self, timeline: Timeline, slice_years: float) -> None:
        self.timeline, self.slice_years = timeline, slice_years
        self.count = math.ceil((timeline.end - timeline.start) / slice_years - 1e-9)
        #: The years over which each cohort's births are spread.
        self.width = max(2 * slice_years, COHORT_YEARS)
        self.cohorts_per_group = round(grid.GROUP_WIDTH / self.width)
        unborn = math.ceil(self.count * slice_years / self.width)
        ranks = np.arange(-unborn, self.cohorts_per_group * grid.SHAPE[1])
        first_age = np.tile(grid.FIRST_AGE + (ranks + 0.5) * self.width, len(grid.SEXES))
        self.birth = timeline.start - first_age
        self.sex = np.repeat(np.arange(len(grid.SEXES)), len(ranks))
        #: The time at the middle of each slice.
        self.middles = timeline.start + (np.arange(self.count) + 0.5) * slice_years
        self.age = first_age + (np.arange(self.count)[:, None] + 0.5) * slice_years
        self.group = grid.age_group(self.age)
        self.can_enter = (self.age > grid.FIRST_AGE) & (self.age < grid.LAST_AGE)
        cells = grid.SHAPE[0] * grid.SHAPE[1]
        self._cell = np.arange(self.count)[:, None] * cells + self.sex * grid.SHAPE[1] + self.group
        # Cohorts are in order of sex and age, so those of one cell lie side by side.
        self._first_of_cell = np.flatnonzero(np.diff(self._cell.ravel(), prepend=-1))
        #: The share of each slice that lies in each calendar year of the run.
        new_years = self.position(np.append(timeline.years, timeline.end))
        self.overlap = np.diff(np.clip(new_years - np.arange(self.count)[:, None], 0, 1))
        self._weights = self.overlap / self.overlap.sum(axis=1, keepdims=True)

    def rates(self, table: Floats) -> Floats:
        """A table by year, sex and age group, for each slice and cohort."""
        by_slice = self._weights @ table.reshape(len(table), -1)
        return np.asarray(by_slice.take(self._cell))

    def entering(self, people_per_year: Floats) -> Floats:
        share = self.slice_years / self.cohorts_per_group
        return np.asarray(self.rates(people_per_year * share) * self.can_enter)

    def at_start(self, people: Floats) -> Floats:
        """People by sex and age group, spread over their cohorts."""
        in_group = people[self.sex, self.group[0]] * self.can_enter[0]
        return np.asarray(in_group / self.cohorts_per_group)

    def total(self, values: Floats) -> Floats:
        """Sums by year, sex and age group."""
        by_slice = np.add.reduceat(values.ravel(), self._first_of_cell).reshape(self.count, -1)
        return np.asarray(self.overlap.T @ by_slice).reshape(-1, *grid.SHAPE)

    def total_of_events(self, values: Floats) -> Floats:
        """`total`, with a cohort that straddles two age groups shared between them.

        Rounds of tests are about a cohort's width apart. So the events that follow them would
        otherwise fall on the same side of a birthday round after round.
        """
        places, other_cells, shares = self._straddling
        moved, size = values.take(places) * shares, len(self._first_of_cell)
        change = np.bincount(other_cells, moved, size)
        change -= np.bincount(self._cell.take(places), moved, size)
        by_year = self.overlap.T @ change.reshape(self.count, -1)
        return np.asarray(self.total(values) + by_year.reshape(-1, *grid.SHAPE))

    @cached_property
    def _straddling(self) -> tuple[Ints, Ints, Floats]:
        """Where a cohort lies partly in another cell, that cell, and the cohort's share in it."""
        youngest, oldest = (grid.age_group(self.age + x * self.width / 2) for x in (-1, 1))
        places = np.flatnonzero(youngest != oldest)
        past = (self.age - grid.AGE_STARTS[oldest]).take(places) / self.width
        return places, self._cell.take(places) + np.where(past > 0, -1, 1), 0.5 - np.abs(past)

    def total_at_ages(self, values: Floats, ages: Ints) -> Floats:
        """Sums by year, sex and these single years of age."""
        by_sex, in_a_year = values.reshape(self.count, len(grid.SEXES), -1), round(1 / self.width)
        youngest = np.ceil((ages - self.age[:, :1]) / self.width).astype(np.intp)[:, None]
        by_age = [np.take_along_axis(by_sex, youngest + n, axis=2) for n in range(in_a_year)]
        return np.tensordot(self.overlap.T, np.sum(by_age, axis=0), axes=1)

    def position(self, time: Floats) -> Floats:
        """The number of slices, whole and in part, between the start and each time."""
        return (time - self.timeline.start) / self.slice_years

    def summed_until(self, values: Floats, times: Floats) -> Floats:
        """Each cohort's sum from the start to each time, with a slice's value spread over it."""
        position = self.position(times)
        number = np.minimum(position.astype(np.intp), self.count - 1)
        still_to_come = (number + 1 - position)[:, None] * values[number]
        return np.asarray(running_sum(values[: number.max() + 1])[number] - still_to_come)


def running_sum(values: Floats) -> Floats:
    """Each cohort's sum up to each slice's end. Down axis 0, `np.cumsum` is thrice as slow."""
    sums = values.copy()
    for before, now in pairwise(sums):
        now += before
    return sums


def slice_years_for(dwell: Dwell) -> float:
    """Shorter if most stays in BBBM-AD are alike, since a drug then delays MCI by mere weeks."""
    return SLICE_YEARS / 2 if dwell.spread < _SHARP_YEARS else SLICE_YEARS


@lru_cache(maxsize=8)
def cohort_grid(timeline: Timeline, slice_years: float) -> CohortGrid:
    """Every draw of a study has the same grid."""
    return CohortGrid(timeline, slice_years)
