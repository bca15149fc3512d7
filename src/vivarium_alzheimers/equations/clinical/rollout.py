"""The drug for symptoms in a whole country: its starts, its queue, and the moves it holds back."""

import math
from dataclasses import replace

import numpy as np

from vivarium_alzheimers.equations.clinical.chain import Chain
from vivarium_alzheimers.equations.clinical.dosing import Steps, follow, overlap, starters
from vivarium_alzheimers.equations.flows import Symptomatic
from vivarium_alzheimers.equations.rounds import Rounds
from vivarium_alzheimers.equations.slices import CohortGrid
from vivarium_alzheimers.model import grid, symptomatic
from vivarium_alzheimers.settings.blocks.intervention import SymptomaticTreatment
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats

#: A lifetime of shorter steps would fill the memory.
_SHORTEST_STEP_DAYS = 7


def drug_rounds(run: Timeline) -> Rounds:
    """When people start. Steps of under a week are taken a few at a time."""
    multiple = math.ceil(_SHORTEST_STEP_DAYS / run.step_days)
    return Rounds(replace(run, step_days=run.step_days * multiple))


class Rollout:
    """People start at the ends of the run's whole steps. Dosing goes on to the end of the grid.

    `initial` and `arrivals` are of everyone in MCI and in mild dementia, suitable or not.
    """

    def __init__(
        self,
        drug: SymptomaticTreatment,
        rounds: Rounds,
        cohorts: CohortGrid,
        chain: Chain,
        initial: Floats,
        arrivals: Floats,
    ) -> None:
        self.drug, self.cohorts, run = drug, cohorts, rounds.timeline
        slice_edges = run.start + np.arange(cohorts.count + 1) * cohorts.slice_years
        self.steps = steps = Steps(_edges(rounds, slice_edges[-1]), slice_edges, run.end)
        #: When each step begins, which is when people start.
        self.times, offered = steps.edges[:-1], slice(1, rounds.count + 1)
        chances = np.zeros((len(self.times), len(cohorts.birth)))
        youngest, oldest = self._ages(rounds.times, drug.ages[1])
        chance = symptomatic.start_chance(drug, run, rounds.times)[:, None]
        chances[offered] = chance * (oldest - youngest) / cohorts.width
        places = symptomatic.places(drug, run, self.times)
        hazards = steps.hazards(chain)
        suitable = drug.eligible_share * initial, drug.eligible_share * steps.from_slices(arrivals)
        #: The share of the willing for whom there is room, in each step.
        self._willing, self.admitted = starters(hazards, *suitable, chances, places)
        #: By stage, step and cohort.
        self.starts = self._willing * self.admitted[:, None]
        held, self._on_drug = follow(symptomatic.course_of(drug, run), hazards, self.starts)
        #: By stage, slice and cohort.
        self.held = steps.to_slices(held)
        self._start_year = run.year_position(self.times)

    def totals(self) -> Symptomatic:
        span = self.cohorts.timeline
        in_year = np.equal.outer(np.arange(len(span.years)), self._start_year)
        willing = self._by_group(self._willing.sum(axis=0), self.times, self.drug.ages[1])
        new_years = np.append(np.maximum(span.years, span.start), span.end)
        middles = self.times + self.steps.lengths / 2
        on_drug = self._by_group(self._on_drug, middles, np.inf)
        return Symptomatic(
            starts=np.tensordot(
                [in_year * self.admitted, in_year * (1 - self.admitted)], willing, 1
            ),
            years=np.tensordot(overlap(new_years, self.steps.edges), on_drug, axes=1),
        )

    def _ages(self, times: Floats, limit: float) -> tuple[Floats, Floats]:
        """By time and cohort: its youngest and oldest, of those from the drug's first age on."""
        age, half = times[:, None] - self.cohorts.birth, self.cohorts.width / 2
        return np.clip(age - half, self.drug.ages[0], limit), np.clip(
            age + half, self.drug.ages[0], limit
        )

    def _by_group(self, people: Floats, times: Floats, limit: float) -> Floats:
        """Sums by step, sex and age group. A cohort can straddle two groups."""
        youngest, oldest = self._ages(times, limit)
        group = grid.age_group(youngest)
        following = np.minimum(group + 1, grid.SHAPE[1] - 1)
        past = (oldest - grid.AGE_STARTS[following]) / np.maximum(oldest - youngest, 1e-12)
        older = people * np.clip(past, 0, 1)
        shape = (len(times), *grid.SHAPE)
        first = (np.arange(len(times))[:, None] * shape[1] + self.cohorts.sex) * shape[2]
        sums = sum(
            np.bincount((first + where).ravel(), part.ravel(), int(np.prod(shape)))
            for where, part in ((group, people - older), (following, older))
        )
        return np.reshape(sums, shape)


def _edges(rounds: Rounds, end: float) -> Floats:
    """The start, the ends of the run's whole steps, and more whole steps until `end` is passed."""
    edges = np.append(rounds.timeline.start, rounds.times)
    more = 1 + np.arange(max(end - edges[-1], 0) // rounds.spacing + 1)
    return np.append(edges, edges[-1] + more * rounds.spacing)
