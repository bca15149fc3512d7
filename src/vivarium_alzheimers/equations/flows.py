"""From onsets of MCI to everything that follows them.

    dMCI/dt       = onsets - (m + 1/Δ_MCI) · MCI
    dDementia/dt  = MCI / Δ_MCI - (m + emr) · Dementia

These are linear, so they carry a drug's change in onsets just as they carry the onsets.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from vivarium_alzheimers.equations.slices import CohortGrid
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI, by_state
from vivarium_alzheimers.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Care:
    """Tests and treatments of people with the disease."""

    blood_tests: Floats  # positive, negative
    confirmation_tests: Floats  # confirmed, not confirmed
    diagnostic_tests: Floats  # CSF, PET
    courses: Floats  # by the months taken, from 1


@dataclass(frozen=True)
class Expected:
    """Real people. Every array ends in the axes year, sex and age group."""

    person_years: Floats  # by state
    onsets: Floats  # MCI, dementia
    entrants: Floats  # by state
    deaths: Floats  # from AD, from other causes
    ylls: Floats  # likewise
    ylds: Floats  # in MCI, in dementia
    care: Care | None = None

    def plus(self, change: Self) -> Self:
        names = [each.name for each in fields(self) if each.name != "care"]
        return replace(self, **{x: getattr(self, x) + getattr(change, x) for x in names})


class Flows:
    """One draw's rates on a grid. `years` says which year's rates apply in each of its years."""

    def __init__(self, inputs: Inputs, cohorts: CohortGrid, years: Ints) -> None:
        self.inputs, self.cohorts, self.years = inputs, cohorts, years
        self.mortality = cohorts.rates(inputs.background_mortality(years))
        self.emr = cohorts.rates(inputs.emr.at(years))
        self.mci_rate = cohorts.rates(inputs.mci_rate.at(years))
        #: These two are in each slice and cohort, and the next by state and cohort.
        self.entrants = cohorts.entering(inputs.entrance.at(years))
        self._life_left = inputs.life_expectancy(cohorts.age)
        self.initial = np.stack([cohorts.at_start(x) for x in inputs.initial_people(int(years[0]))])
        self._mci = _Stay(self.mortality + self.mci_rate, cohorts.slice_years)
        self._dementia = _Stay(self.mortality + self.emr, cohorts.slice_years)

    def of_everyone(self, bbbm_years: Floats, mci_onsets: Floats) -> Expected:
        """With those who start or enter after BBBM-AD."""
        mci_years = self._mci.years(mci_onsets, self.initial[MCI.code])
        arrivals = mci_years * self.mci_rate
        if self.inputs.entry_state == DEMENTIA:
            arrivals += self.entrants
        dementia_years = self._dementia.years(arrivals, self.initial[DEMENTIA.code])
        entered = by_state({self.inputs.entry_state: self.cohorts.total(self.entrants)})
        expected = self._totals(bbbm_years, mci_onsets, mci_years, dementia_years)
        return replace(expected, entrants=entered)

    def of_change(self, bbbm_years: Floats, mci_onsets: Floats) -> Expected:
        """What a change in BBBM-AD does to every result."""
        mci_years = self._mci.years(mci_onsets, 0.0)
        dementia_years = self._dementia.years(mci_years * self.mci_rate, 0.0)
        return self._totals(bbbm_years, mci_onsets, mci_years, dementia_years)

    def _totals(self, bbbm: Floats, mci_onsets: Floats, mci: Floats, dementia: Floats) -> Expected:
        inputs, years, total = self.inputs, self.years, self.cohorts.total
        mortality, emr = inputs.background_mortality(years), inputs.emr.at(years)
        ad_rate = emr * inputs.ad_share.at(years)

        def by_cause(in_any_state: Floats, in_dementia: Floats) -> Floats:
            other = in_any_state * mortality + in_dementia * (emr - ad_rate)
            return np.stack([in_dementia * ad_rate, other])

        person_years = by_state({BBBM: total(bbbm), MCI: total(mci), DEMENTIA: total(dementia)})
        in_mci, in_dementia = person_years[MCI.code], person_years[DEMENTIA.code]
        return Expected(
            person_years=person_years,
            onsets=np.stack([total(mci_onsets), in_mci * inputs.mci_rate.at(years)]),
            entrants=np.zeros_like(person_years),
            deaths=by_cause(person_years.sum(axis=0), in_dementia),
            ylls=by_cause(
                total((bbbm + mci + dementia) * self._life_left), total(dementia * self._life_left)
            ),
            ylds=np.stack(
                [
                    in_mci * inputs.mci_weight.at(years),
                    in_dementia * inputs.dementia_weight.at(years),
                ]
            ),
        )


class _Stay:
    """A state with a constant hazard, and even arrivals, within each slice."""

    def __init__(self, exit_rate: Floats, slice_years: float) -> None:
        self.slice_years = slice_years
        decay = np.maximum(exit_rate * slice_years, 1e-300)
        lost = -np.expm1(-decay)
        self.remain, self.mean_remaining = 1 - lost, lost / decay
        # With no exits, an arrival is here for half of the slice.
        self.share = np.where(decay > 1e-7, (1 - self.mean_remaining) / decay, 0.5)

    def years(self, arrivals: Floats, initial: Floats | float) -> Floats:
        """Person-years in each slice."""
        staying, before = arrivals * self.mean_remaining, np.empty_like(arrivals)
        before[0] = initial
        for number in range(len(arrivals) - 1):
            before[number + 1] = before[number] * self.remain[number] + staying[number]
        return self.slice_years * (before * self.mean_remaining + arrivals * self.share)
