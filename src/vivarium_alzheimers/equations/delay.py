"""When people leave BBBM-AD after a test, with and without the drug, if they do not die.

Each table has a row for each range of years already spent in BBBM-AD. Its values are integrals
over that range of `sf(x)` times the quantity, so a constant rate of entry multiplies them directly.
"""

import math

import numpy as np

from vivarium_alzheimers.equations.schedule import Rounds
from vivarium_alzheimers.equations.slices import CohortGrid
from vivarium_alzheimers.model import treatment
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.settings.blocks.intervention import Treatment
from vivarium_alzheimers.support.arrays import Floats

#: The share of all time in BBBM-AD that lies past the last range.
_TAIL = 1e-5
_TAIL_GROWTH = 1.15
_FEWEST_NODES, _MOST_NODES = 3, 64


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

    def onsets(self, lags: Floats) -> Floats:
        """Without the drug: onsets of MCI between each two of these years after the test."""
        present = np.diff(self.dwell.restricted_mean(self.edges[:, None] + lags), axis=0)
        return np.maximum(-np.diff(present, axis=1), 0)

    def onsets_by_slice(self) -> Floats:
        return self.onsets(self._slice_ends(self.edges[-1]))

    def change_in_onsets(self, drug: Treatment, full_ratio: float) -> Floats:
        """In each slice after a positive test, for the mean course. Each row adds up to 0."""
        steps, spacing = treatment.durations(drug, self.rounds.timeline), self.rounds.spacing
        acting = (steps.waiting + (steps.full + steps.waning).max()) * spacing
        slice_ends = self._slice_ends(acting + self.edges[-1])
        cuts = np.union1d(slice_ends, np.arange(0, slice_ends[-1], spacing))
        step = ((cuts[:-1] + cuts[1:]) / 2 / spacing).astype(np.intp)
        spent, weights = self._nodes()
        hazard = self.dwell.cumulative_hazard(spent[..., None] + cuts)
        added, at_slice_ends = np.diff(hazard, axis=-1), np.searchsorted(cuts, slice_ends[1:]) - 1

        def survival(ratios: Floats) -> Floats:
            since_test = np.cumsum(added * ratios, axis=-1)[..., at_slice_ends]
            return np.asarray((weights[..., None] * np.exp(-hazard[..., :1] - since_test)).sum(1))

        untreated = survival(np.ones(1))
        kept = np.zeros_like(untreated)
        for months, chance in enumerate(treatment.course_chances(drug)):
            if chance > 0:
                ratios = treatment.hazard_ratios(steps, months, full_ratio, step)
                kept += chance * (survival(ratios) - untreated)
        return -np.diff(kept, axis=1, prepend=0, append=0)

    def _slice_ends(self, years: float) -> Floats:
        """Times after a test: up to `years`, or to the length of the whole grid."""
        slices = min(math.ceil(years / self.cohorts.slice_years), self.cohorts.count + 1)
        return np.arange(slices + 1, dtype=float) * self.cohorts.slice_years

    def _nodes(self) -> tuple[Floats, Floats]:
        """Gauss-Legendre points and weights in each range: more, the sharper the dwell."""
        lower, upper = self.dwell.years_at(-np.log(np.array([0.75, 0.25])))
        needed = math.ceil(3 * self.rounds.spacing / max(upper - lower, 1e-9))
        points, weights = np.polynomial.legendre.leggauss(
            min(max(needed, _FEWEST_NODES), _MOST_NODES)
        )
        half = np.diff(self.edges)[:, None] / 2
        return self.edges[:-1, None] + half * (1 + points), half * weights
