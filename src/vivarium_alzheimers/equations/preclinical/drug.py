"""What a scenario's presymptomatic drug does to the people who are tested."""

import math

import numpy as np

from vivarium_alzheimers.equations.flows import Flows
from vivarium_alzheimers.equations.preclinical.later import Later
from vivarium_alzheimers.equations.preclinical.tested import Tested, Window
from vivarium_alzheimers.equations.slices import running_sum
from vivarium_alzheimers.model import testing, treatment
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats

_PART_OF_A_WAIT_YEARS, _MOST_PARTS_OF_A_WAIT = 0.25, 32
_LARGEST_DECAY = 100


class Drug:
    """All that it stores leaves out background mortality."""

    def __init__(self, settings: Settings, flows: Flows, window: Window) -> None:
        self.window, stays = window, window.stays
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
        change = stays.change_in_onsets(self.block, treatment.full_ratio(settings, flows.inputs))
        #: The change in onsets of MCI, and the tested who die of dementia during the wait.
        self.moved, self.dead_in_wait = Later(window, change), np.zeros(window.cohorts.shape)

    def follow(self, tested: Tested) -> None:
        self.moved.add(tested.rounds, tested.everyone, self.treated[tested.rounds])
        flows, cuts = self.flows, self._cuts
        tested_at, cohorts = self.rounds.times[tested.rounds], self.window.cohorts[tested.rounds]
        in_wait = np.moveaxis(np.tensordot(tested.everyone, self._onsets_in_wait, axes=1), -1, 0)
        mci, dementia = np.zeros((2, *cohorts.shape))
        for start, end, onsets in zip(cuts[:-1], cuts[1:], in_wait, strict=True):
            number = flows.cohorts.position(tested_at + (start + end) / 2).astype(np.intp)
            cell = np.minimum(number, flows.cohorts.count - 1)[:, None, None], cohorts
            progressing = (mci + onsets / 2) * -np.expm1((start - end) * flows.mci_rate[cell])
            dying = (dementia + progressing / 2) * -np.expm1((start - end) * flows.emr[cell])
            mci += onsets - progressing
            dementia += progressing - dying
            self.dead_in_wait[tested.rounds] += dying

    def years_kept(self) -> Floats:
        """The change in years in BBBM-AD, by slice and cohort, for survival to a slice's middle.

        Onsets fall at that middle. Those kept are followed through each half of the slice, so that
        their deaths are exactly the people who are missing at its end.
        """
        moved, half_slice = self.moved.sums, self.flows.cohorts.slice_years / 2
        after = running_sum(-moved)
        decay = np.clip(self.flows.mortality * half_slice, 1e-12, _LARGEST_DECAY)
        grown = np.expm1(decay)
        return np.asarray((after + moved + after / (1 + grown)) * (grown / decay) * half_slice)
