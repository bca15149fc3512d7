"""Who is in the life table: those who start in it, join it, die, develop AD or migrate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from vivarium_alzheimers.equations.baseline import Baseline, baseline_of
from vivarium_alzheimers.equations.spared import Spared
from vivarium_alzheimers.equations.susceptible import without_disease
from vivarium_alzheimers.model import grid, testing
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints

#: In logarithms. A steeper step between age groups, as to an empty one, would bend the whole curve.
_STEEPEST_STEP = 2
#: A year. However fast the oldest group shrinks, it is taken to thin with age by at least this.
_LEAST_THINNING = 0.02


@dataclass(frozen=True)
class Demography:
    """Real people and yearly rates, by year, draw, sex and single year of age."""

    #: It has no axis for the year.
    initial: Floats
    #: Those who reach the first age. It has no axis for age.
    entrants: Floats
    mortality: Floats
    onsets: Floats
    #: Immigrants less emigrants, by their age after the year's birthday.
    net_migration: Floats | None = None
    #: The onsets that risk reduction averts.
    averted: Floats | None = None


def demography_of(settings: Settings, draws: Sequence[Inputs], follow_years: int) -> Demography:
    """Of one scenario. `follow_years` only lets it share the baseline that the equations solved."""
    each = [vars(_of_draw(settings, inputs, follow_years)) for inputs in draws]
    return Demography(
        **{
            name: np.stack([x[name] for x in each], axis=0 if name == "initial" else 1)
            for name, values in each[0].items()
            if values is not None
        }
    )


def _at_single_ages(people: Floats, ages: Ints) -> Floats:
    """People by age group along the last axis, shared smoothly among each group's years of age.

    A group keeps its total. With a fifth at each age, a cohort would jump at every fifth birthday.
    """
    by_group = grid.AGE_STARTS[:, None] + np.arange(grid.GROUP_WIDTH)
    logs = np.log(people)
    steps = np.diff(logs, prepend=logs[..., :1]).clip(-_STEEPEST_STEP, _STEEPEST_STEP)
    curve = CubicSpline(by_group.mean(axis=1), steps.cumsum(axis=-1), axis=-1, bc_type="natural")
    weights = np.exp(curve(by_group))
    shared = people[..., None] * weights / weights.sum(axis=-1, keepdims=True)
    return np.asarray(shared.reshape(*people.shape[:-1], -1)[..., ages - grid.FIRST_AGE])


def _of_draw(settings: Settings, inputs: Inputs, follow_years: int) -> Demography:
    """With no axis for the draw. Migration is the baseline's, so it never undoes prevention."""
    found = _closed(settings, inputs)
    if settings.mslt.follow_forecast:
        found = _following_forecast(found, settings, baseline_of(inputs, settings, follow_years))
    if settings.scenario.reduces_risk:
        found = _with_the_spared(found, settings, baseline_of(inputs, settings, follow_years))
    return found


def _closed(settings: Settings, inputs: Inputs) -> Demography:
    """The research notes' rule: a fifth of a group at each age, and no migration."""
    years = settings.time.timeline.years
    groups = grid.age_group(testing.eligible_ages(settings.testing))

    def susceptible(when: Ints | int) -> Floats:
        people = inputs.population.at(when) * (1 - inputs.all_state_prevalence.at(when))
        return people[..., groups] / grid.GROUP_WIDTH

    return Demography(
        initial=susceptible(settings.mslt.population_year),
        entrants=susceptible(years)[..., 0],
        mortality=inputs.background_mortality(years)[..., groups],
        onsets=inputs.entrance.at(years)[..., groups] / grid.GROUP_WIDTH,
    )


def _following_forecast(closed: Demography, settings: Settings, baseline: Baseline) -> Demography:
    """With the entrants and migrants that bring each row to the forecast's people without AD."""
    inputs, years = baseline.flows.inputs, settings.time.timeline.years
    span = baseline.flows.cohorts.timeline
    by_group = without_disease(inputs, baseline.clinical.baseline, span)[: len(years)]
    # The year before the run has its own population, with the first year's share free of AD.
    first, earlier = inputs.population.at(years[0] - np.arange(2))
    before = by_group[0] * np.divide(earlier, first, np.ones(grid.SHAPE), where=first * earlier > 0)
    by_group = np.vstack([[before], by_group])
    by_group[..., -1] *= _share_under_100(by_group[..., -1], inputs, np.append(years[0], years))
    people = _at_single_ages(by_group, testing.eligible_ages(settings.testing))

    staying = np.maximum(people[:-1] * np.exp(-closed.mortality) - closed.onsets, 0)
    net = np.zeros_like(staying)
    net[..., 1:] = people[1:, ..., 1:] - staying[..., :-1]
    return replace(closed, initial=people[0], entrants=people[1:, ..., 0], net_migration=net)


def _share_under_100(oldest: Floats, inputs: Inputs, years: Ints) -> Floats:
    """Of those aged 95 and over, by year and sex, if their exits and their growth were steady."""
    exits = (
        inputs.background_mortality(years)[..., -1] + inputs.entrance.at(years)[..., -1] / oldest
    )
    thinning = np.maximum(exits + np.gradient(np.log(oldest), axis=0), _LEAST_THINNING)
    return np.asarray(-np.expm1(-grid.GROUP_WIDTH * thinning))


def _with_the_spared(usual: Demography, settings: Settings, baseline: Baseline) -> Demography:
    """The equations' spared join at the first age, and the onsets that they avert stay."""
    spared, cohorts = Spared(settings, baseline), baseline.flows.cohorts
    ages, shares = testing.eligible_ages(settings.testing), cohorts.timeline.share_of_each_year()
    people, averted = (
        (cohorts.total_at_ages(each, ages) / shares[:, None, None])[: len(usual.onsets)]
        for each in (spared.years, baseline.flows.entrants - spared.entrants)
    )
    return replace(usual, entrants=usual.entrants + people[..., 0], averted=averted)
