"""Whose outlook it is: someone of a given sex, age and stage, or all who start a drug in a year."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.equations.outlook.country import Country
from vivarium_alzheimers.equations.preclinical.delay import stays_of
from vivarium_alzheimers.equations.preclinical.programme import entry_rate
from vivarium_alzheimers.equations.preclinical.tested import window_of
from vivarium_alzheimers.model import grid, testing, treatment
from vivarium_alzheimers.model.states import BBBM, MCI, State
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints


@dataclass(frozen=True)
class People:
    """Groups that each have one sex and age, from one time on. They are in BBBM-AD, or past it."""

    sex: Ints
    age: Floats
    time: Floats
    #: By group and range of time already spent in BBBM-AD. It multiplies the tables of `Stays`.
    in_bbbm: Floats | None = None
    #: In MCI and in mild dementia, by group.
    with_symptoms: Floats | None = None

    def cells(self, run: Timeline, years_later: Floats) -> Ints:
        """By each of `years_later` and group: its place in a table by year, sex and age group."""
        later = years_later[:, None]
        position = run.year_position(self.time + later), self.sex, grid.age_group(self.age + later)
        return np.asarray(np.ravel_multi_index(position, (len(run.years), *grid.SHAPE)))


def of_ages(country: Country, state: State, ages: Ints, year: int) -> People:
    """One person of each sex and then each exact age, as that year begins. Dementia is mild."""
    sex, age = np.repeat(np.arange(len(grid.SEXES)), len(ages)), np.tile(ages, len(grid.SEXES))
    who = sex, age.astype(float), np.full(len(sex), max(year, country.run.start), dtype=float)
    if state == BBBM:
        return People(*who, in_bbbm=_time_already_spent(country, People(*who)))
    return People(*who, with_symptoms=np.outer([state == MCI, state != MCI], np.ones(len(sex))))


def _time_already_spent(country: Country, people: People) -> Floats:
    """That of the baseline's people: each past entrant counts by their chance of being alive."""
    inputs, run, stays = country.inputs, country.run, country.stays
    elapsed = people.time[0] - run.start
    during_run = np.minimum(stays.edges, elapsed)
    years, ago = np.diff(during_run)[:, None], (during_run[:-1] + during_run[1:]) / 2
    cells = people.cells(run, -ago)
    hazard = country.mortality.take(cells) * years
    entered = inputs.entrance.at(run.years).take(cells) * (
        people.age - ago[:, None] > grid.FIRST_AGE
    )
    entered = entered * np.exp(hazard / 2 - np.cumsum(hazard, axis=0))

    # Those present at the start are spread as if they had entered at a constant rate for ever.
    first_age = people.age - elapsed
    stock = inputs.initial_people(int(run.years[0]))[BBBM.code]
    at_start = _either_side(stock, people.sex, first_age) * np.exp(-hazard.sum(axis=0))
    share = years / np.diff(stays.edges)[:, None]
    rates = (entered * share + at_start / stays.dwell.mean * (1 - share)).T
    # Where the baseline has nobody of that age, the time spent is as at the start.
    rates[rates @ stays.present == 0] = 1
    return np.asarray(rates / (rates @ stays.present)[:, None])


def _either_side(table: Floats, sex: Ints, age: Floats) -> Floats:
    """A table by sex and age group at each age. On the edge of two groups, their mean."""
    sides = age + np.array([[-1e-6], [1e-6]])
    return np.asarray((table[sex, grid.age_group(sides)] * (sides > grid.FIRST_AGE)).mean(axis=0))


def starting(country: Country, scenario: Settings, year: int) -> People:
    """Real people with the disease who start the scenario's earliest drug in that year."""
    find = _before_symptoms if scenario.scenario.treats else _with_symptoms
    return find(country, scenario, year)


def _before_symptoms(country: Country, scenario: Settings, year: int) -> People:
    """Those who accept it after a positive test in that year. Their wait is still ahead."""
    flows, cohorts, run = country.flows, country.flows.cohorts, country.run
    stays = stays_of(country.dwell, run, cohorts)
    rounds, window = stays.rounds, window_of(scenario, stays)
    chosen = np.flatnonzero(run.years[run.year_position(rounds.times)] == year)

    initial_rate = flows.initial[BBBM.code] / country.dwell.mean
    decay = flows.mortality * cohorts.slice_years
    entering = entry_rate(
        flows, rounds, country.entrants(scenario), decay.cumsum(axis=0) - decay / 2
    )
    batches = window.tested(entering, initial_rate, 0)
    tested = np.concatenate([each.everyone[np.isin(each.rounds, chosen)] for each in batches])
    times, cohort = rounds.times[chosen], window.cohorts[chosen]
    hazard = cohorts.summed_until(decay, times)
    alive = np.exp(-hazard[np.arange(len(chosen))[:, None, None], cohort])
    chance = testing.positive_chance(scenario.testing, True) * treatment.initiation(scenario, times)
    in_bbbm = (tested * (alive * chance[:, None, None])[..., None]).reshape(-1, stays.count)

    time, some = np.repeat(times, np.prod(cohort.shape[1:])), in_bbbm.any(axis=1)
    who = _of_cohorts(country, cohort.ravel()[some], time[some], scenario.testing.ages)
    return People(*who, in_bbbm=in_bbbm[some])


def _with_symptoms(country: Country, scenario: Settings, year: int) -> People:
    rollout, run = country.rollout(scenario), country.run
    in_year = run.years[run.year_position(rollout.times)] == year
    step, cohort = np.nonzero(rollout.starts.any(axis=0) & in_year[:, None])
    who = _of_cohorts(country, cohort, rollout.times[step], scenario.symptomatic_treatment.ages)
    return People(*who, with_symptoms=rollout.starts[:, step, cohort])


def _of_cohorts(
    country: Country, cohort: Ints, time: Floats, limits: tuple[int, int]
) -> tuple[Ints, Floats, Floats]:
    """Their sex, the mean age of those within the limits, and the time."""
    cohorts = country.flows.cohorts
    ends = time - cohorts.birth[cohort] + np.array([[-0.5], [0.5]]) * cohorts.width
    return cohorts.sex[cohort], np.clip(ends, *limits).mean(axis=0), time
