"""Entrance and initial stocks fitted so that the model gives back its dementia incidence.

Expected onsets are linear in the unknowns, which for each sex and age group are `B / Y` at knots
five years apart, and the shares of the population that start in BBBM-AD and in MCI-AD. They are
found by non-negative least squares.
"""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from vivarium_alzheimers.equations.calibration.least_squares import non_negative
from vivarium_alzheimers.equations.calibration.response import Delay, hats, response_for
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats

_GROUPS = len(grid.AGE_GROUPS)
_KNOT_SPACING = 5
_SLICE_YEARS = 0.5

# The weight of each kind of relative error. An age group's yearly onsets weigh the square root of
# their share of all onsets.
_YEARLY_TOTAL = 1.0
_SMOOTH_IN_TIME = 0.1
_SMOOTH_IN_AGE = 0.02
_STOCKS_NEAR_STEADY_STATE = 0.05
_NOBODY_TWICE = 1e3


def fitted_span(start_year: int) -> Timeline:
    """The years that the fit covers: to 2100, and at least 25."""
    return Timeline(date(start_year, 1, 1), date(max(2100, start_year + 25), 12, 31), 183)


def calibrate(inputs: Inputs, dwell: Dwell, mci_years: float, start_year: int) -> Inputs:
    """`inputs` with a fitted `B`, `p_all` and initial shares. `B` holds from `Y`'s last year."""
    span = fitted_span(start_year)
    stored_years = inputs.population.years
    last_year = max(int(stored_years[-1]), start_year)
    knots = (*range(start_year, last_year, _KNOT_SPACING), last_year)
    shared = response_for(dwell, mci_years, span, knots)
    response, delay = shared.of(inputs), shared.delay
    target = inputs.incidence.at(span.years) * inputs.population.at(span.years)
    prevalence = inputs.prevalence.at(start_year)

    rates, stocks = np.zeros((len(knots), *grid.SHAPE)), np.zeros((2, *grid.SHAPE))
    for sex in range(len(grid.SEXES)):
        people = np.maximum(inputs.population.at(start_year)[sex], 1e-9)
        steady = _steady_state(inputs.background_mortality(start_year)[sex], people, delay)
        level = _typical_rate(inputs.incidence.at(start_year)[sex], dwell.mean + mci_years)
        fitted = _fit(response[sex], target[:, sex], steady, level, 1 - prevalence[sex])
        rates[:, sex], stocks[:, sex] = fitted[:-2], fitted[-2:]

    stocks *= np.minimum((1 - prevalence) / np.maximum(stocks.sum(axis=0), 1e-300), 1)
    everyone = np.minimum(prevalence + stocks.sum(axis=0), 1)
    shares = stocks / np.maximum(everyone, 1e-300)
    per_head = np.tensordot(hats(knots, stored_years), rates, axes=1)
    start = np.array([start_year])
    return replace(
        inputs,
        entrance=Yearly(stored_years, per_head * inputs.population.values),
        all_state_prevalence=Yearly(start, everyone[None]),
        bbbm_share=Yearly(start, shares[:1]),
        mci_share=Yearly(start, shares[1:]),
    )


def _steady_state(mortality: Floats, people: Floats, delay: Delay) -> Floats:
    """The shares in BBBM-AD and MCI-AD, by age group, that each group's lasting `B / Y` gives."""
    ages = np.arange(grid.FIRST_AGE, grid.LAST_AGE, _SLICE_YEARS) + _SLICE_YEARS / 2
    group = grid.age_group(ages)
    hazard = np.cumsum(mortality[group]) * _SLICE_YEARS
    since = ages[:, None] - ages
    reach = np.exp(np.minimum(hazard - hazard[:, None], 0)) * (1 + np.sign(since)) / 2
    member = np.eye(_GROUPS)[group]
    scale = _SLICE_YEARS**2 / grid.GROUP_WIDTH * people / people[:, None]
    return np.stack(
        [
            scale * (member.T @ (reach * np.interp(since, delay.times, occupancy)) @ member)
            for occupancy in (delay.in_bbbm, delay.in_mci)
        ]
    )


def _typical_rate(incidence: Floats, delay: float) -> Floats:
    """Roughly `B / Y`, against which its changes are judged: incidence `delay` years older."""
    later = np.interp(grid.AGE_STARTS + delay, grid.AGE_STARTS, incidence)
    return np.asarray(np.maximum(later, 1e-4 * incidence.max() + 1e-12))


def _fit(response: Floats, target: Floats, steady: Floats, level: Floats, room: Floats) -> Floats:
    """One sex's rates at each knot, then its two stocks, by age group."""
    knots, fitted = response.shape[1] - 2, response[0].size
    total = np.maximum(target.sum(axis=1, keepdims=True), 1e-9)
    cell_weight = 1 / np.sqrt((target + 1e-4 * total) * total)
    onsets = response.reshape(*target.shape, -1)
    by_cell = (onsets * cell_weight[..., None]).reshape(-1, fitted)
    by_year = _YEARLY_TOTAL * onsets.sum(axis=1) / total

    # One more row of unknowns holds the susceptible, which turns `p_all ≤ 1` into an equation.
    unknown = np.eye(fitted + _GROUPS).reshape(knots + 3, _GROUPS, -1)
    typical_stock = np.maximum(steady @ level, 1e-12)[..., None]
    unsteady = _STOCKS_NEAR_STEADY_STATE * (unknown[knots:-1] - steady @ unknown[0]) / typical_stock
    unsteady = unsteady.reshape(2 * _GROUPS, -1)
    everyone = _NOBODY_TWICE * unknown[knots:].sum(axis=0)

    gram = unsteady.T @ unsteady + everyone.T @ everyone
    gram[:fitted, :fitted] += by_cell.T @ by_cell + by_year.T @ by_year
    levels = np.tile(level, knots)
    gram[: len(levels), : len(levels)] += _roughness(knots) / levels / levels[:, None]
    moments = _NOBODY_TWICE * room @ everyone
    moments[:fitted] += (target * cell_weight).ravel() @ by_cell
    moments[:fitted] += _YEARLY_TOTAL * target.sum(axis=1) / total[:, 0] @ by_year
    return non_negative(gram, moments).reshape(-1, _GROUPS)[:-1]


@cache
def _roughness(knots: int) -> Floats:
    """The matrix that sums the weighted squares of changes from knot to knot and group to group."""
    rate = np.eye(knots * _GROUPS).reshape(knots, _GROUPS, -1)
    changes = (_SMOOTH_IN_TIME * np.diff(rate, axis=0), _SMOOTH_IN_AGE * np.diff(rate, axis=1))
    rows = np.vstack([each.reshape(-1, knots * _GROUPS) for each in changes])
    return np.asarray(rows.T @ rows)
