"""When people leave BBBM-AD after a test, with and without the drug, if they do not die.

Each table has a row for each range of years already spent in BBBM-AD. Its values are integrals
over that range of `sf(x)` times the quantity, so a constant rate of entry multiplies them directly.
"""

import math
from functools import lru_cache

import numpy as np

from vivarium_alzheimers.equations.rounds import Rounds
from vivarium_alzheimers.equations.slices import CohortGrid
from vivarium_alzheimers.model import treatment
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.settings.blocks.intervention import Treatment
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats

#: The share of all time in BBBM-AD that lies past the last range.
_TAIL = 1e-5
_TAIL_GROWTH = 1.15
_FEWEST_NODES, _MOST_NODES = 2, 64
_NEGLIGIBLE = 1e-9


class Stays:
    """One range for each round, and then ever wider ones, which only the initial people reach."""

    def __init__(self, dwell: Dwell, rounds: Rounds, cohorts: CohortGrid) -> None:
        self.dwell, self.rounds, self.cohorts = dwell, rounds, cohorts
        edges = np.arange(rounds.count + 1, dtype=float) * rounds.spacing
        edges = np.append(edges, edges[-1] * _TAIL_GROWTH ** np.arange(1, 200))
        within = np.count_nonzero(dwell.restricted_mean(edges) < (1 - _TAIL) * dwell.mean)
        self.edges: Floats = edges[: within + 1]
        self.count = len(self.edges) - 1
        self.present: Floats = np.diff(dwell.restricted_mean(self.edges))
        self.onsets_by_slice = self.onsets(self._slice_ends(self.edges[-1]))
        self._spent, self._weights = self._nodes()

    def onsets(self, lags: Floats) -> Floats:
        """Without the drug: onsets of MCI between each two of these years after the test."""
        present = np.diff(self.dwell.restricted_mean(self.edges[:, None] + lags), axis=0)
        return np.maximum(-np.diff(present, axis=1), 0)

    def change_in_onsets(self, drug: Treatment, full_ratio: float) -> Floats:
        """In each slice after a positive test, for the mean course. Each row adds up to 0."""
        steps, spacing = treatment.durations(drug, self.rounds.timeline), self.rounds.spacing
        acting = (steps.waiting + (steps.full + steps.waning).max()) * spacing
        ends = self._slice_ends(acting + self.edges[-1])
        during = min(int(np.searchsorted(ends, acting)) + 1, len(ends))
        cuts = np.union1d(ends[:during], np.arange(0, ends[during - 1], spacing))
        step = ((cuts[:-1] + cuts[1:]) / 2 / spacing).astype(np.intp)
        has_passed = cuts[1:] <= ends[:during, None]

        # These are by time, node and range.
        hazard, added = self._hazard(ends), np.diff(self._hazard(cuts), axis=0)
        survival = np.zeros_like(hazard)
        for months, chance in enumerate(treatment.course_chances(drug)):
            if chance > 0:
                ratios = treatment.hazard_ratios(steps, months, full_ratio, step)
                since_test = np.tensordot(has_passed * ratios, added, axes=1)
                survival[:during] += chance * np.exp(-hazard[0] - since_test)
        # Once every course has worn off, the hazard is the usual one.
        survival[during:] = survival[during - 1] * np.exp(hazard[during - 1] - hazard[during:])
        kept = ((survival - np.exp(-hazard)) * self._weights).sum(axis=1)[1:]
        change: Floats = -np.diff(kept, axis=0, prepend=0, append=0).T
        return change[:, : _last_that_matters(change) + 1]

    def _hazard(self, times: Floats) -> Floats:
        return self.dwell.cumulative_hazard(times[:, None, None] + self._spent)

    def _slice_ends(self, years: float) -> Floats:
        """Times after a test: up to `years`, or to the length of the whole grid."""
        slices = min(math.ceil(years / self.cohorts.slice_years), self.cohorts.count + 1)
        return np.arange(slices + 1, dtype=float) * self.cohorts.slice_years

    def _nodes(self) -> tuple[Floats, Floats]:
        """Gauss-Legendre points and weights, by node and range: more, the sharper the dwell."""
        needed = math.ceil(3 * self.rounds.spacing / max(self.dwell.spread, 1e-9))
        points, weights = np.polynomial.legendre.leggauss(
            min(max(needed, _FEWEST_NODES), _MOST_NODES)
        )
        half = np.diff(self.edges) / 2
        return self.edges[:-1] + np.outer(1 + points, half), np.outer(weights, half)


def _last_that_matters(by_slice: Floats) -> int:
    size = np.abs(by_slice).max(axis=0)
    return int(np.flatnonzero(size >= _NEGLIGIBLE * size.max())[-1])


@lru_cache(maxsize=8)
def stays_of(dwell: Dwell, run: Timeline, cohorts: CohortGrid) -> Stays:
    return Stays(dwell, Rounds(run), cohorts)
