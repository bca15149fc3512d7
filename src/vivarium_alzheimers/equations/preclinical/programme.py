"""What a testing programme does: its tests and courses, and each drug's change in onsets of MCI."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.equations.flows import Flows
from vivarium_alzheimers.equations.preclinical.delay import Stays, stays_of
from vivarium_alzheimers.equations.preclinical.tested import Tested, Window, window_of
from vivarium_alzheimers.equations.rounds import Rounds
from vivarium_alzheimers.model import grid, testing, treatment
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.states import BBBM
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError

#: Past this cumulative hazard, dividing by survival would overflow.
_LARGEST_HAZARD = 600
_PART_OF_A_WAIT_YEARS, _MOST_PARTS_OF_A_WAIT = 0.25, 32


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
        hazard = np.cumsum(decay, axis=0) - decay / 2
        survival, self._hazard = np.exp(-hazard), cohorts.summed_until(decay, self.rounds.times)

        drugs = {
            x: _Drug(each, flows, stays) for x, each in scenarios.items() if each.scenario.treats
        }
        tests, displaced = np.zeros(self.window.cohorts.shape), _Later(self.window)
        # People spread over their stays as if they had entered at a constant rate for ever.
        initial_rate = flows.initial[BBBM.code] / stays.dwell.mean
        willing = testing.diagnostic_coverage(inputs.csf_rate, inputs.pet_rate)
        entering = entry_rate(flows, self.rounds, entrants, hazard)
        for each in self.window.tested(entering, initial_rate, willing):
            tests[each.rounds] = each.everyone @ stays.present
            displaced.add(each.rounds, each.willing, stays.onsets_by_slice)
            for drug in drugs.values():
                drug.follow(each, self.window)

        #: Blood tests, and the CSF and PET tests that a positive result makes needless. Both are by
        #: year, sex and age group.
        self.tests = self._by_year(self._by_round(tests, 0), self.rounds.times)
        positive = testing.positive_chance(settings.testing, has_disease=True)
        self.displaced_tests = positive * cohorts.total(displaced.by_slice() * survival)
        # The middle of a cohort can be a little younger than those of it who were tested.
        first = grid.age_group(np.min(self.window.ages[0]))
        self.displaced_tests[..., first] += self.displaced_tests[..., :first].sum(axis=-1)
        self.displaced_tests[..., :first] = 0
        self.effects = {x: self._effect(drug, tests, survival) for x, drug in drugs.items()}

    def _effect(self, drug: "_Drug", tests: Floats, survival: Floats) -> Effect:
        cohorts = self.flows.cohorts
        alive = (tests - drug.dead_in_wait) * drug.treated[:, None, None]
        courses = self._by_round(alive, drug.wait)
        starts = self.rounds.times[self._later(drug.wait)]
        months = treatment.mean_months_by_year(drug.block, starts, cohorts.timeline.years)
        moved = drug.moved.by_slice()
        # Onsets fall at a slice's middle. Those kept are counted through each half, so that their
        # deaths are exactly the people who are missing at its end.
        kept_after = -np.cumsum(moved, axis=0)
        half = np.clip(self.flows.mortality * (cohorts.slice_years / 2), 1e-12, _LARGEST_HAZARD)
        grown = np.expm1(half)
        kept = (kept_after + moved + kept_after / (1 + grown)) * (grown / half)
        return Effect(
            courses=self._by_year(courses, starts),
            months=np.tensordot(months.T, courses, axes=1),
            bbbm_years=kept * survival * (cohorts.slice_years / 2),
            mci_onsets=moved * survival,
        )

    def _later(self, rounds: int) -> Ints:
        return np.minimum(np.arange(self.rounds.count) + rounds, self.rounds.count - 1)

    def _by_round(self, people: Floats, rounds_later: int) -> Floats:
        """By round of the test, sex and age group: those still alive some rounds after it."""
        times, cohorts, later = self.rounds.times, self.flows.cohorts, self._later(rounds_later)
        alive = people * np.exp(-self._hazard[later[:, None, None], self.window.cohorts])
        birth = cohorts.birth[self.window.ranks]
        limits = [ages[self.window.ranks] for ages in self.window.ages]
        youngest, oldest = (
            np.clip(times[:, None] - birth + side * cohorts.width / 2, *limits)
            + (times[later] - times)[:, None]
            for side in (-1, 1)
        )
        # A cohort can straddle two age groups.
        past = (oldest[..., None] - grid.AGE_STARTS[1:]) / np.maximum(oldest - youngest, 1e-12)[
            ..., None
        ]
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


class _Drug:
    """One scenario's presymptomatic drug. All that it stores leaves out background mortality."""

    def __init__(self, settings: Settings, flows: Flows, stays: Stays) -> None:
        self.block, self.flows, self.rounds = settings.treatment, flows, stays.rounds
        self.wait = treatment.durations(self.block, self.rounds.timeline).waiting
        #: By round: the chance that a test leads to a course that starts within the run.
        self.treated = (
            testing.positive_chance(settings.testing, has_disease=True)
            * treatment.initiation(settings, self.rounds.times)
            * (np.arange(self.rounds.count) + self.wait < self.rounds.count)
        )
        years = self.wait * self.rounds.spacing
        parts = min(math.ceil(years / _PART_OF_A_WAIT_YEARS), _MOST_PARTS_OF_A_WAIT)
        self._cuts = np.linspace(0, years, parts + 1)
        self._onsets_in_wait = stays.onsets(self._cuts)
        self._change = stays.change_in_onsets(
            self.block, treatment.full_ratio(settings, flows.inputs)
        )
        window = window_of(settings, stays)
        self.moved, self.dead_in_wait = _Later(window), np.zeros(window.cohorts.shape)

    def follow(self, tested: Tested, window: Window) -> None:
        self.moved.add(tested.rounds, tested.everyone, self._change, self.treated[tested.rounds])
        flows, cuts = self.flows, self._cuts
        tested_at, cohorts = self.rounds.times[tested.rounds], window.cohorts[tested.rounds]
        in_wait = np.moveaxis(tested.everyone @ self._onsets_in_wait, -1, 0)
        mci, dementia = np.zeros((2, *cohorts.shape))
        for start, end, onsets in zip(cuts[:-1], cuts[1:], in_wait, strict=True):
            number = flows.cohorts.position(tested_at + (start + end) / 2).astype(np.intp)
            cell = np.minimum(number, flows.cohorts.count - 1)[:, None, None], cohorts
            progressing = (mci + onsets / 2) * -np.expm1((start - end) * flows.mci_rate[cell])
            dying = (dementia + progressing / 2) * -np.expm1((start - end) * flows.emr[cell])
            mci += onsets - progressing
            dementia += progressing - dying
            self.dead_in_wait[tested.rounds] += dying


class _Later:
    """What tests bring about in the slices after them."""

    def __init__(self, window: Window) -> None:
        self.window, self.cohorts = window, window.stays.cohorts
        shape = (len(grid.SEXES), len(self.cohorts.birth) // len(grid.SEXES), self.cohorts.count)
        self._sums = np.zeros(shape)

    def add(
        self, rounds: Ints, people: Floats, later: Floats, shares: Floats | None = None
    ) -> None:
        """Add `people @ later`. A test falls within a slice, so each amount is shared by two."""
        positions = self.cohorts.position(self.window.stays.rounds.times[rounds])
        padded = np.pad(later, [(0, 0), (1, 1)])
        for row, number in enumerate(rounds):
            first, part = int(positions[row]), positions[row] % 1
            share = 1.0 if shares is None else shares[row]
            room = min(self.cohorts.count - first, later.shape[1] + 1)
            if share and room > 0:
                amounts = people[row].reshape(-1, len(later)) @ padded[:, : room + 1]
                shifted = share * (1 - part) * amounts[:, 1:] + share * part * amounts[:, :-1]
                ranks = self.window.ranks[number]
                self._sums[:, ranks[0] : ranks[-1] + 1, first : first + room] += shifted.reshape(
                    2, -1, room
                )

    def by_slice(self) -> Floats:
        """By slice and cohort."""
        return np.ascontiguousarray(self._sums.reshape(-1, self.cohorts.count).T)
