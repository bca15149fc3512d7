"""What a testing programme does: its tests and courses, and its change in onsets of MCI."""

import math

import numpy as np

from vivarium_alzheimers.equations.delay import Stays
from vivarium_alzheimers.equations.flows import Flows
from vivarium_alzheimers.equations.schedule import Rounds
from vivarium_alzheimers.equations.tested import tested_by_round
from vivarium_alzheimers.model import grid, testing, treatment
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints

_MOST_PARTS_OF_A_WAIT = 32


class Programme:
    """Solved for the scenario of `settings`. Testing is the same with and without treatment."""

    def __init__(self, settings: Settings, flows: Flows, rounds: Rounds) -> None:
        self.settings, self.flows, self.rounds = settings, flows, rounds
        cohorts = flows.cohorts
        self._decay = flows.mortality * cohorts.slice_years
        self._hazard = np.cumsum(self._decay, axis=0) - self._decay / 2
        self._survival = np.exp(-self._hazard)
        self._wait = treatment.durations(settings.treatment, rounds.timeline).waiting
        parts = math.ceil(self._wait * rounds.spacing / cohorts.slice_years)
        self._wait_cuts = np.linspace(
            0, self._wait * rounds.spacing, min(parts, _MOST_PARTS_OF_A_WAIT) + 1
        )
        self._follow_rounds(Stays(dwell_of(settings.alzheimers.bbbm_dwell), rounds, cohorts))

    def _follow_rounds(self, stays: Stays) -> None:
        """Everything that this stores leaves out background mortality."""
        settings, rounds, cohorts = self.settings, self.rounds, self.flows.cohorts
        positive = testing.positive_chance(settings.testing, has_disease=True)
        starts_in_run = np.arange(rounds.count) + self._wait < rounds.count
        self._treated = positive * treatment.initiation(settings, rounds.times) * starts_in_run
        onsets, onsets_in_wait = positive * stays.onsets_by_slice(), stays.onsets(self._wait_cuts)
        change = stays.change_in_onsets(settings.treatment, self.flows.inputs.hazard_ratio)
        #: By cohort and slice.
        self._displaced, self._moved = np.zeros((2, len(cohorts.birth), cohorts.count))
        rows = []
        for each in tested_by_round(settings, self.flows, rounds, stays, self._hazard):
            position = float(cohorts.position(rounds.times[each.number]))
            _add_from(position, self._displaced, each.cohorts, each.willing, onsets)
            if treated := self._treated[each.number]:
                _add_from(position, self._moved, each.cohorts, treated * each.everyone, change)
            number = np.full(len(each.cohorts), each.number)
            rows.append(
                (
                    number,
                    each.cohorts,
                    each.everyone @ stays.present,
                    each.everyone @ onsets_in_wait,
                )
            )
        #: One entry for each round and cohort of testing age.
        self._round, self._cohort, self._tests, self._onsets_in_wait = (
            np.concatenate(column) for column in zip(*rows, strict=True)
        )

    def tests(self) -> Floats:
        """Blood tests, by year, sex and age group, as are the results below."""
        return self._count(self._tests, rounds_later=0)

    def courses(self) -> Floats:
        """A course counts when it starts, so not for someone who dies while waiting."""
        alive = self._tests - self._dead_of_dementia_in_wait()
        return self._count(alive * self._treated[self._round], self._wait)

    def displaced_tests(self) -> Floats:
        """CSF and PET tests that a positive result makes needless, at the baseline's onsets."""
        return self.flows.cohorts.total(self._displaced.T * self._survival)

    def effect(self) -> tuple[Floats, Floats]:
        """The drug's change in years in BBBM-AD and in onsets of MCI, by slice and cohort."""
        moved = np.ascontiguousarray(self._moved.T)
        kept_at_middle = moved / 2 - np.cumsum(moved, axis=0)
        bbbm_years = kept_at_middle * self._survival * self.flows.cohorts.slice_years
        return bbbm_years, moved * self._survival

    def _dead_of_dementia_in_wait(self) -> Floats:
        cohorts, tested_at = self.flows.cohorts, self.rounds.times[self._round]
        mci, dementia, dead = np.zeros((3, len(tested_at)))
        cuts = self._wait_cuts
        for start, end, onsets in zip(cuts[:-1], cuts[1:], self._onsets_in_wait.T, strict=True):
            number = cohorts.position(tested_at + (start + end) / 2).astype(np.intp)
            cell = np.minimum(number, cohorts.count - 1), self._cohort
            progressing = (mci + onsets / 2) * -np.expm1((start - end) * self.flows.mci_rate[cell])
            dying = (dementia + progressing / 2) * -np.expm1((start - end) * self.flows.emr[cell])
            mci += onsets - progressing
            dementia += progressing - dying
            dead += dying
        return np.asarray(dead)

    def _count(self, people: Floats, rounds_later: int) -> Floats:
        """Those still alive some rounds after their test. A cohort can straddle two age groups."""
        rounds, cohorts = self.rounds, self.flows.cohorts
        later = np.minimum(self._round + rounds_later, rounds.count - 1)
        alive = people * np.exp(
            -cohorts.summed_until(self._decay, rounds.times)[later, self._cohort]
        )
        age_at_test = rounds.times[self._round] - cohorts.birth[self._cohort]
        youngest, oldest = (
            np.clip(age_at_test + side * cohorts.width / 2, *self.settings.testing.ages)
            + (rounds.times[later] - rounds.times[self._round])
            for side in (-1, 1)
        )
        group = grid.age_group(youngest)
        next_group = np.minimum(group + 1, grid.SHAPE[1] - 1)
        past = (oldest - grid.AGE_STARTS[next_group]) / np.maximum(oldest - youngest, 1e-12)
        past = np.clip(past, 0, 1)
        year, sex = rounds.timeline.year_position(rounds.times[later]), cohorts.sex[self._cohort]
        counts = np.zeros((len(cohorts.timeline.years), *grid.SHAPE))
        np.add.at(counts, (year, sex, group), alive * (1 - past))
        np.add.at(counts, (year, sex, next_group), alive * past)
        return counts


def _add_from(position: float, flows: Floats, rows: Ints, people: Floats, later: Floats) -> None:
    """Add `people @ later` to `flows`, where the slices of `later` start within one of `flows`."""
    first, part = int(position), position % 1
    room = max(flows.shape[1] - first, 0)
    amounts = people @ later[:, :room]
    shifted = np.zeros((len(rows), amounts.shape[1] + 1))
    shifted[:, :-1] = (1 - part) * amounts
    shifted[:, 1:] += part * amounts
    flows[rows, first : first + shifted.shape[1]] += shifted[:, :room]
