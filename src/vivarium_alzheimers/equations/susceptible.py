"""The whole population's susceptible: their hazard of BBBM-AD, and who comes and goes.

All of it is worked out from the baseline, so that it never undoes an intervention:

    Z = max(Y - people with AD, floor · Y)        hazard of BBBM-AD = B / Z

Each year's net migration is what brings the expected number in each group to `Z` at the year's end,
where `Z` is read halfway between that year's and the next's.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from vivarium_alzheimers.equations.cohort import solve
from vivarium_alzheimers.equations.flows import Expected
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats

#: The smallest share of a group that is susceptible.
FLOOR = 0.01
#: Ages and times both move in steps of this many years. The last step of age holds all from 95.
_STEP = 0.125
_GROUP = grid.age_group(np.arange(grid.FIRST_AGE, grid.AGE_STARTS[-1] + _STEP, _STEP))
_STEPS_IN_GROUP = np.bincount(_GROUP)
_FIRST_STEPS = np.cumsum(_STEPS_IN_GROUP) - _STEPS_IN_GROUP
_FASTEST_EMIGRATION, _MOST_ROUNDS, _CLOSE_ENOUGH = 20, 30, 1e-5
_FEWEST_PEOPLE = 1e-9


@dataclass(frozen=True)
class Susceptible:
    """By year, sex and age group. Counts are real people a year, and hazards are yearly."""

    people: Floats
    onset_hazard: Floats
    immigrants: Floats
    emigration_hazard: Floats

    @property
    def turning_25(self) -> Floats:
        """By year and sex."""
        return self.people[..., 0] / grid.GROUP_WIDTH

    def entrants(self, timeline: Timeline) -> float:
        """Real people of both kinds who enter during the run."""
        yearly = self.immigrants.sum(axis=(1, 2)) + self.turning_25.sum(axis=1)
        return float(yearly @ timeline.share_of_each_year())


def without_disease(inputs: Inputs, baseline: Expected, timeline: Timeline) -> Floats:
    """`Z`, by year, sex and age group."""
    everyone = inputs.population.at(timeline.years)
    with_disease = baseline.person_years.sum(axis=0) / timeline.share_of_each_year()[:, None, None]
    return np.asarray(
        np.maximum(everyone - with_disease, np.maximum(FLOOR * everyone, _FEWEST_PEOPLE))
    )


def susceptible_of(inputs: Inputs, settings: Settings) -> Susceptible:
    timeline = settings.time.timeline
    years, share = timeline.years, timeline.share_of_each_year()
    baseline = solve(inputs, dwell_of(settings.alzheimers.bbbm_dwell), timeline)
    people = without_disease(inputs, baseline, timeline)
    hazard = inputs.entrance.at(years) / people
    exits = inputs.background_mortality(years) + hazard

    first = int(years[0])
    at_start = inputs.population.at(first) * (1 - inputs.all_state_prevalence.at(first))
    by_age, net = _spread(at_start), np.zeros_like(people)
    steps = np.diff(np.round(np.append(0, np.cumsum(share)) / _STEP)).astype(int)
    for year in np.flatnonzero(steps).tolist():
        wanted = people[year : year + 2].mean(axis=0)
        one_year = _Year(by_age, people[year], exits[year], steps[year])
        net[year] = one_year.net_migration(wanted, guess=net[max(year - 1, 0)])
        by_age = one_year.end(net[year])
    return Susceptible(people, hazard, np.maximum(net, 0), _emigration_hazard(net, people))


@dataclass(frozen=True)
class _Year:
    #: By sex and step of age.
    start: Floats
    people: Floats
    exits: Floats
    steps: int

    def net_migration(self, wanted: Floats, guess: Floats) -> Floats:
        net, years = guess, self.steps * _STEP
        for _ in range(_MOST_ROUNDS):
            short = wanted - np.add.reduceat(self.end(net), _FIRST_STEPS, 1)
            if (np.abs(short) <= _CLOSE_ENOUGH * wanted).all():
                break
            staying = exprel(-(self.exits + _emigration_hazard(net, self.people)) * years)
            net = np.maximum(net + short / (years * staying), -_FASTEST_EMIGRATION * self.people)
        return net

    def end(self, net: Floats) -> Floats:
        """Everyone grows a step older halfway through each step of time."""
        decay = (self.exits + _emigration_hazard(net, self.people))[:, _GROUP] * _STEP / 2
        remain, added = np.exp(-decay), _spread(np.maximum(net, 0)) * exprel(-decay) * _STEP / 2
        turning_25 = self.people[:, :1] / grid.GROUP_WIDTH * _STEP
        by_age = self.start
        for _ in range(self.steps):
            by_age = by_age * remain + added
            older = np.hstack([turning_25, by_age[:, :-1]])
            older[:, -1] += by_age[:, -1]
            by_age = older * remain + added
        return by_age


def _spread(by_group: Floats) -> Floats:
    return np.asarray((by_group / _STEPS_IN_GROUP)[:, _GROUP])


def _emigration_hazard(net: Floats, people: Floats) -> Floats:
    return np.asarray(np.clip(-net / people, 0, _FASTEST_EMIGRATION))
