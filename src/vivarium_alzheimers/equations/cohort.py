"""The cohort equations: the baseline model's expected values, without noise.

This is the simulation's oracle. It shares `Inputs` with the components, and none of their stepping.

Birth cohorts a quarter of a year apart move through slices of an eighth of a year, so that each
lies in one age group throughout a slice. With `E` for entrance, `L` for survival from background
mortality and `f` for the density of the BBBM dwell:

    BBBM(t)       = ∫ E(u) · sf(t - u) · L(u, t) du  +  the initial stock that remains
    onsets(t)     = ∫ E(u) · f(t - u) · L(u, t) du   +  those from the initial stock
    dMCI/dt       = onsets - (m + 1/Δ_MCI) · MCI
    dDementia/dt  = MCI / Δ_MCI - (m + emr) · Dementia
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats

_SLICE_YEARS = 0.125
_SLICES_PER_BLOCK = 40


@dataclass(frozen=True)
class Expected:
    """Real people. Every array ends in the axes year, sex and age group."""

    person_years: Floats  # by state
    onsets: Floats  # MCI, dementia
    entrants: Floats  # by state
    deaths: Floats  # from AD, from other causes
    ylls: Floats  # likewise
    ylds: Floats  # in MCI, in dementia


class CohortGrid:
    """Slices of time along axis 0, and the birth cohorts of both sexes along axis 1."""

    def __init__(self, timeline: Timeline, slice_years: float) -> None:
        self.slice_years = slice_years
        self.count = math.ceil((timeline.end - timeline.start) / slice_years - 1e-9)
        spacing = 2 * slice_years
        self.cohorts_per_group = round(grid.GROUP_WIDTH / spacing)
        ranks = np.arange(-(self.count + 1) // 2, self.cohorts_per_group * grid.SHAPE[1])
        first_age = np.tile(grid.FIRST_AGE + (ranks + 0.5) * spacing, len(grid.SEXES))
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
        return np.asarray(np.tensordot(weights, table, axes=1).ravel()[self._cell])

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


def solve(inputs: Inputs, dwell: Dwell, timeline: Timeline) -> Expected:
    """The baseline's expected results."""
    cohorts, years = CohortGrid(timeline, _SLICE_YEARS), timeline.years
    mortality = cohorts.rates(inputs.background_mortality(years))
    emr = cohorts.rates(inputs.emr.at(years))
    mci_rate = cohorts.rates(inputs.mci_rate.at(years))
    initial = [cohorts.at_start(people) for people in inputs.initial_people(int(years[0]))]
    entrants = cohorts.entering(inputs.entrance.at(years))
    enter_bbbm = entrants * (inputs.entry_state == BBBM)

    bbbm_years, mci_onsets = _through_bbbm(initial[BBBM.code], enter_bbbm, mortality, dwell)
    mci_years = _years_in_state(initial[MCI.code], mci_onsets, mortality + mci_rate)
    dementia_onsets = mci_years * mci_rate
    arrivals = dementia_onsets + entrants - enter_bbbm
    dementia_years = _years_in_state(initial[DEMENTIA.code], arrivals, mortality + emr)

    deaths = [dementia_years * emr, (bbbm_years + mci_years + dementia_years) * mortality]
    life_left = inputs.life_expectancy(cohorts.age)

    def totals(*arrays: Floats) -> Floats:
        return np.stack([cohorts.total(values) for values in arrays])

    person_years = totals(bbbm_years, mci_years, dementia_years)
    entered = np.zeros_like(person_years)
    entered[inputs.entry_state.code] = cohorts.total(entrants)
    weights = np.stack([inputs.mci_weight.at(years), inputs.dementia_weight.at(years)])
    return Expected(
        person_years=person_years,
        onsets=totals(mci_onsets, dementia_onsets),
        entrants=entered,
        deaths=totals(*deaths),
        ylls=totals(*(died * life_left for died in deaths)),
        ylds=person_years[[MCI.code, DEMENTIA.code]] * weights,
    )


def _through_bbbm(
    initial: Floats, entrants: Floats, mortality: Floats, dwell: Dwell
) -> tuple[Floats, Floats]:
    """Person-years in BBBM-AD and onsets of MCI, in each slice."""
    count = len(entrants)
    integral = dwell.restricted_mean(np.arange(count + 1, dtype=float) * _SLICE_YEARS)
    # With no deaths: who is still here at the end of each slice, of those who entered during the
    # first, and of those who were here at the start.
    stay, initial_stay = np.diff(integral) / _SLICE_YEARS, 1 - integral[1:] / dwell.mean
    leave, initial_leave = (np.maximum(-np.diff(np.append(1, s)), 0) for s in (stay, initial_stay))

    decay = np.minimum(mortality * _SLICE_YEARS, 10)
    stock, onsets = np.empty_like(entrants), np.empty_like(entrants)
    # Survival is carried from the start of each block, since over a whole run it can underflow.
    carried, carried_initial = np.zeros_like(entrants), initial.copy()
    for first in range(0, count, _SLICES_PER_BLOCK):
        last = min(first + _SLICES_PER_BLOCK, count)
        block = slice(first, last)
        to_end = np.exp(-np.cumsum(decay[block], axis=0))
        to_middle = to_end * np.exp(decay[block] / 2)
        carried[block] = entrants[block] / to_middle
        lag = np.arange(first, last)[:, None] - np.arange(last)
        for result, kernel, from_initial, survival in (
            (stock, stay, initial_stay, to_end),
            (onsets, leave, initial_leave, to_middle),
        ):
            from_entrants = np.where(lag >= 0, kernel[lag], 0) @ carried[:last]
            result[block] = survival * (from_entrants + from_initial[block, None] * carried_initial)
        carried[:last] *= to_end[-1]
        carried_initial *= to_end[-1]
    before = np.vstack([initial, stock[:-1]])
    return (before + stock) * (_SLICE_YEARS / 2), onsets


def _years_in_state(initial: Floats, arrivals: Floats, exit_rate: Floats) -> Floats:
    """Person-years in each slice, for a state with a constant hazard and even arrivals in each."""
    decay = exit_rate * _SLICE_YEARS
    remain, mean_remaining = np.exp(-decay), exprel(-decay)
    before = np.empty_like(arrivals)
    stock = initial
    for number in range(len(arrivals)):
        before[number] = stock
        stock = stock * remain[number] + arrivals[number] * mean_remaining[number]
    # With no exits, an arrival is here for half of the slice.
    share = np.divide(1 - mean_remaining, decay, out=np.full_like(decay, 0.5), where=decay > 1e-7)
    return np.asarray(_SLICE_YEARS * (before * mean_remaining + arrivals * share))
