"""Who starts the drug for symptoms, and how many moves it holds back, step by step.

Only MCI and mild dementia matter here: nobody starts later, and the drug does nothing later. Its
effect is the flow `(1 - R) · hazard · people on whom it acts`, taken out of each of the two moves.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from vivarium_alzheimers.equations.clinical.chain import Amounts, Chain, carried
from vivarium_alzheimers.model import symptomatic
from vivarium_alzheimers.support.arrays import Floats, Ints

#: Two hazards that differ by less are moved this far apart, since their difference is a divisor.
_APART = 1e-6


@dataclass(frozen=True)
class Hazards:
    """Integrals over each step, with no drug, by step and cohort."""

    to_mild: Floats
    to_moderate: Floats
    death_in_mci: Floats
    death_in_mild: Floats

    def at(self, cells: Ints) -> Self:
        """Those at some positions of the flattened arrays."""
        return type(self)(*(each.take(cells) for each in vars(self).values()))


class Passage:
    """One step, solved exactly, under one hazard ratio. People are a pair: MCI and mild."""

    def __init__(self, hazards: Hazards, ratio: float) -> None:
        moving = ratio * hazards.to_mild
        from_mci = np.maximum(moving + hazards.death_in_mci, _APART)
        from_mild = np.maximum(ratio * hazards.to_moderate + hazards.death_in_mild, _APART)
        from_mild = np.where(np.abs(from_mild - from_mci) < _APART, from_mci + _APART, from_mild)
        lost = -np.expm1(-from_mci), -np.expm1(-from_mild)
        crossing = moving / (from_mild - from_mci)
        #: At the step's end, and on average during it: in MCI, in mild, and from MCI in mild.
        self.end = 1 - lost[0], 1 - lost[1], crossing * (lost[1] - lost[0])
        mean = lost[0] / from_mci, lost[1] / from_mild
        self.mean = *mean, crossing * (mean[0] - mean[1])


def _through(shares: tuple[Floats, Floats, Floats], people: Floats) -> Floats:
    mci, mild = people
    return np.stack([mci * shares[0], mild * shares[1] + mci * shares[2]])


def starters(
    hazards: Hazards,
    initial: Floats,
    arrivals: Floats,
    chances: Floats,
    places: Floats,
) -> tuple[Floats, Floats]:
    """Those who would start as each step begins, and the share of them for whom there are `places`.

    The first is by stage, step and cohort. `initial` and `arrivals` are of suitable people.
    """
    passage = Passage(hazards, 1.0)
    # Those who arrive evenly are, at the step's end, where a cohort is on average during it.
    joining = _through(passage.mean, arrivals).swapaxes(0, 1)
    staying, crossing = np.stack(passage.end[:2], axis=1), passage.end[2]
    waiting, willing, shares = initial, np.zeros_like(joining), np.ones(len(chances))
    for step in range(int(np.flatnonzero(chances.any(axis=1)).max(initial=-1)) + 1):
        willing[step] = asking = waiting * chances[step]
        shares[step] = share = symptomatic.admitted_share(asking.sum(), places[step])
        left = waiting - asking * share
        waiting = left * staying[step] + joining[step]
        waiting[1] += left[0] * crossing[step]
    return willing.swapaxes(0, 1), shares


def follow(course: symptomatic.Course, hazards: Hazards, starts: Floats) -> tuple[Floats, Floats]:
    """The moves held back, by stage, step and cohort; and the mean number on the drug in a step."""
    steps, cohorts = starts.shape[1:]
    since_start = np.arange(steps)
    ratios, kept = course.hazard_ratio(since_start), 1 - course.dropout_chance(since_start)
    dosed = course.on_drug(since_start)
    # From this step of a course on, all are alike, and the time since the start no longer matters.
    alike = (ratios == ratios[-1]) & (kept == kept[-1]) & (dosed == dosed[-1])
    settled = int(np.flatnonzero(~alike).max(initial=-1)) + 1

    spared, on_drug = np.zeros((2, steps * cohorts)), np.zeros(steps * cohorts)
    cells = np.flatnonzero(starts.any(axis=0))
    people = starts.reshape(2, -1)[:, cells]
    for step in range(settled):
        passage = Passage(hazards.at(cells), ratios[step])
        present = _through(passage.mean, people)
        for stage, total in zip(present, spared, strict=True):
            total[cells] += (1 - ratios[step]) * stage
        if dosed[step]:
            on_drug[cells] += present.sum(axis=0)
        within = np.searchsorted(cells, (steps - 1) * cohorts)
        cells = cells[:within] + cohorts
        people = _through(passage.end, people)[:, :within] * kept[step]
    if dosed[-1] or ratios[-1] != 1:
        joining = np.zeros_like(spared)
        joining[:, cells] = people
        passage = Passage(hazards, ratios[-1])
        present = _lasting(passage, kept[-1], joining.reshape(starts.shape)).reshape(2, -1)
        spared += (1 - ratios[-1]) * present
        on_drug += dosed[-1] * present.sum(axis=0)
    moves = np.stack([hazards.to_mild, hazards.to_moderate])
    return spared.reshape(starts.shape) * moves, on_drug.reshape(steps, cohorts)


def _lasting(passage: Passage, kept: float, joining: Floats) -> Floats:
    """The mean number present in each step, of those who join as one begins."""
    in_mci, in_mild, crossing = (kept * share for share in passage.end)
    mci = joining[0] + carried(0.0, in_mci, joining[0] * in_mci)
    mild = joining[1] + carried(0.0, in_mild, joining[1] * in_mild + mci * crossing)
    return _through(passage.mean, np.stack([mci, mild]))


class Steps:
    """The simulation's steps, laid over slices of time. Both are given by their edges."""

    def __init__(self, edges: Floats, slice_edges: Floats, run_end: float) -> None:
        self.edges, self.lengths = edges, np.diff(edges)
        shared = overlap(edges, slice_edges)
        self._of_slice, self._of_step = (
            shared / np.diff(slice_edges),
            shared / self.lengths[:, None],
        )
        # The step in which the run ends has the rates of its part in the run, so that following
        # people for longer changes nothing in the run. Past the last slice, its rates hold.
        first, last = edges[:-1, None], edges[1:, None]
        last = np.where((first < run_end) & (last > run_end), run_end, last)
        read = np.diff(np.clip(np.append(slice_edges[:-1], np.inf), first, last), axis=1)
        self._shared = read * (self.lengths[:, None] / (last - first))

    def hazards(self, chain: Chain) -> Hazards:
        death, to_mild, excess = (
            self._shared @ rate for rate in (chain.mortality, chain.onward[0], chain.excess[1])
        )
        to_moderate = np.multiply.outer(self.lengths * chain.onward[1], np.ones(death.shape[1]))
        return Hazards(to_mild, to_moderate, death, death + excess)

    def from_slices(self, counts: Floats) -> Floats:
        return self._of_slice @ counts

    def to_slices(self, counts: Floats) -> Floats:
        return self._of_step.T @ counts


def overlap(edges: Floats, other_edges: Floats) -> Floats:
    """The years that each period between `edges` shares with each between `other_edges`."""
    return np.diff(np.clip(other_edges, edges[:-1, None], edges[1:, None]), axis=1)


def held_back(arrivals: Amounts, held: Floats) -> Amounts:
    """`arrivals` in MCI and in mild dementia, with the drug's effect, for `Chain.years`."""
    return [arrivals[0] + held[0], arrivals[1] - held[0] + held[1], -held[1]]
