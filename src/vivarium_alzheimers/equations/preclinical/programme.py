"""What a testing programme does: its tests and courses, and each drug's change in onsets of MCI."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.equations.flows import Flows
from vivarium_alzheimers.equations.preclinical.delay import stays_of
from vivarium_alzheimers.equations.preclinical.drug import Drug
from vivarium_alzheimers.equations.preclinical.later import Later
from vivarium_alzheimers.equations.preclinical.tested import window_of
from vivarium_alzheimers.equations.rounds import Rounds
from vivarium_alzheimers.equations.slices import running_sum
from vivarium_alzheimers.model import grid, testing, treatment
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.states import BBBM
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError

#: Past this cumulative hazard, dividing by survival would overflow.
_LARGEST_HAZARD = 600


@dataclass(frozen=True)
class Effect:
    """One drug's. A course counts when it starts, so not for someone who dies while waiting."""

    #: These two are by year, sex and age group.
    courses: Floats
    months: Floats
    #: These two are changes, by slice and cohort.
    bbbm_years: Floats
    mci_onsets: Floats


class Programme:
    """The scenarios that have the same tests and the same entrants, whatever their drugs."""

    def __init__(self, scenarios: Mapping[str, Settings], flows: Flows, entrants: Floats) -> None:
        self.settings = settings = next(iter(scenarios.values()))
        self.flows, cohorts, inputs = flows, flows.cohorts, flows.inputs
        stays = stays_of(dwell_of(settings.alzheimers.bbbm_dwell), settings.time.timeline, cohorts)
        self.rounds, self.window = stays.rounds, window_of(settings, stays)
        decay = flows.mortality * cohorts.slice_years
        hazard = running_sum(decay) - decay / 2
        survival, self._hazard = np.exp(-hazard), cohorts.summed_until(decay, self.rounds.times)

        drugs = {x: Drug(y, flows, self.window) for x, y in scenarios.items() if y.scenario.treats}
        tests = np.zeros(self.window.cohorts.shape)
        displaced = Later(self.window, stays.onsets_by_slice)
        # People spread over their stays as if they had entered at a constant rate for ever.
        initial_rate = flows.initial[BBBM.code] / stays.dwell.mean
        positive = testing.positive_chance(settings.testing, has_disease=True)
        willing = testing.diagnostic_coverage(inputs.csf_rate, inputs.pet_rate)
        entering = entry_rate(flows, self.rounds, entrants, hazard)
        for each in self.window.tested(entering, initial_rate, willing):
            tests[each.rounds] = np.tensordot(each.everyone, stays.present, axes=1)
            displaced.add(each.rounds, each.willing, np.full(len(each.rounds), positive))
            for drug in drugs.values():
                drug.follow(each)

        #: Blood tests, and the CSF and PET tests that a positive result makes needless. Both are by
        #: year, sex and age group.
        self.tests = self._by_year(self._by_round(tests, 0), self.rounds.times)
        self.displaced_tests = cohorts.total_of_events(displaced.sums * survival)
        # Those of a cohort who are still too young were not tested.
        first = grid.age_group(self.window.first_age)
        self.displaced_tests[..., first] += self.displaced_tests[..., :first].sum(axis=-1)
        self.displaced_tests[..., :first] = 0
        self.effects = {x: self._effect(drug, tests, survival) for x, drug in drugs.items()}

    def _effect(self, drug: Drug, tests: Floats, survival: Floats) -> Effect:
        cohorts = self.flows.cohorts
        alive = (tests - drug.dead_in_wait) * drug.treated[:, None, None]
        courses = self._by_round(alive, drug.wait)
        starts = self.rounds.times[self._later(drug.wait)]
        months = treatment.mean_months_by_year(drug.block, starts, cohorts.timeline.years)
        return Effect(
            courses=self._by_year(courses, starts),
            months=np.tensordot(months.T, courses, axes=1),
            bbbm_years=drug.years_kept() * survival,
            mci_onsets=drug.moved.sums * survival,
        )

    def _later(self, rounds: int) -> Ints:
        return np.minimum(np.arange(self.rounds.count) + rounds, self.rounds.count - 1)

    def _by_round(self, people: Floats, rounds_later: int) -> Floats:
        """By round of the test, sex and age group: those still alive some rounds after it."""
        times, later = self.rounds.times, self._later(rounds_later)
        alive = people * np.exp(-self._hazard[later[:, None, None], self.window.cohorts])
        youngest, oldest = self.window.tested_ages + (times[later] - times)[:, None]
        # A cohort can straddle two age groups.
        spread = np.maximum(oldest - youngest, 1e-12)[..., None]
        past = (oldest[..., None] - grid.AGE_STARTS[1:]) / spread
        return np.asarray(alive @ -np.diff(np.clip(past, 0, 1), prepend=1, append=0))

    def _by_year(self, by_round: Floats, times: Floats) -> Floats:
        counts = np.zeros((len(self.flows.years), *grid.SHAPE))
        np.add.at(counts, self.rounds.timeline.year_position(times), by_round)
        return counts


def entry_rate(flows: Flows, rounds: Rounds, entrants: Floats, hazard: Floats) -> Floats:
    """Entrants a year in the step before each round, divided by their cohort's survival."""
    if hazard[-1].max() > _LARGEST_HAZARD and hazard[flows.entrants > 0].max() > _LARGEST_HAZARD:
        raise InputError(
            "Mortality is too high for the equations: nobody could live to the ages at which "
            "people enter. Check that the all-cause rates are for one person and one year."
        )
    weighted = entrants * np.exp(np.minimum(hazard, _LARGEST_HAZARD))
    until = flows.cohorts.summed_until(weighted, rounds.times)
    return np.diff(until, axis=0, prepend=0) / rounds.spacing


def programme_of(
    scenarios: Mapping[str, Settings], flows: Flows, entrants: Floats
) -> Programme | None:
    """None if these scenarios test nobody, or the run has no whole step."""
    settings = next(iter(scenarios.values()))
    has_tests = settings.scenario.tests and Rounds(settings.time.timeline).count
    return Programme(scenarios, flows, entrants) if has_tests else None
