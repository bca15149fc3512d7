"""Entrance and initial stocks fitted so that the model gives back its dementia incidence.

Expected onsets are linear in the unknowns, which for each sex and age group are `B / Y` at knots
five years apart, and the shares of the population that start in BBBM-AD and in MCI-AD. They are
found by non-negative least squares.
"""

from dataclasses import replace
from datetime import date

import numpy as np
from scipy import optimize, sparse

from vivarium_alzheimers.equations.cohort import CohortGrid
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints

_GROUPS = len(grid.AGE_GROUPS)
_KNOT_SPACING = 5
_SLICE_YEARS = 0.5
_FINE_POINTS_PER_SLICE = 32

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
    knots = np.append(np.arange(start_year, last_year, _KNOT_SPACING), last_year)
    delay = _Delay(dwell, mci_years, len(span.years))
    response = _response(inputs, span, _hats(knots, span.years), delay)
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
    per_head = np.tensordot(_hats(knots, stored_years), rates, axes=1)
    start = np.array([start_year])
    return replace(
        inputs,
        entrance=Yearly(stored_years, per_head * inputs.population.values),
        all_state_prevalence=Yearly(start, everyone[None]),
        bbbm_share=Yearly(start, shares[:1]),
        mci_share=Yearly(start, shares[1:]),
    )


def _hats(knots: Ints, years: Ints) -> Floats:
    """The weight of each knot in each year, for a curve that is linear between knots."""
    return np.stack([np.interp(years, knots, unit) for unit in np.eye(len(knots))], axis=1)


class _Delay:
    """With no deaths: where people are, on a fine grid of times since entrance or the start."""

    def __init__(self, dwell: Dwell, mci_years: float, years: int) -> None:
        self.spacing = _SLICE_YEARS / _FINE_POINTS_PER_SLICE
        edges = np.arange(round(max(years, 80) / self.spacing) + 1, dtype=float) * self.spacing
        self.times = edges[:-1] + self.spacing / 2
        self.in_bbbm = np.diff(dwell.restricted_mean(edges)) / self.spacing
        stays_in_mci = np.exp(-edges[:-1] / mci_years)

        def in_mci(in_bbbm: Floats) -> Floats:
            arrivals = -np.diff(np.append(1, in_bbbm)) * np.exp(-self.spacing / 2 / mci_years)
            return np.convolve(arrivals, stays_in_mci)[: len(in_bbbm)]

        self.in_mci = in_mci(self.in_bbbm)
        still_here = 1 - dwell.restricted_mean(self.times) / dwell.mean

        def by_slice(values: Floats) -> Floats:
            return np.asarray(values.reshape(-1, _FINE_POINTS_PER_SLICE).mean(axis=1))

        #: The chance of dementia in each later slice, for an entrant during slice 0.
        self.from_entrance = -np.diff(np.append(1, by_slice(self.in_bbbm + self.in_mci)))
        #: The same for someone who starts in BBBM-AD, and in MCI-AD.
        self.from_start = [
            by_slice(occupancy) * _SLICE_YEARS / mci_years
            for occupancy in (in_mci(still_here), np.exp(-self.times / mci_years))
        ]


def _response(inputs: Inputs, span: Timeline, hats: Floats, delay: _Delay) -> list[Floats]:
    """For each sex, dementia onsets by (year, age group) for one unit of each (unknown, group)."""
    cohorts = CohortGrid(span, _SLICE_YEARS)
    decay = cohorts.rates(inputs.background_mortality(span.years)) * _SLICE_YEARS
    survival = np.exp(np.maximum(decay / 2 - np.cumsum(decay, axis=0), -600))
    entering = cohorts.entering(inputs.population.at(span.years)) / survival
    at_start = cohorts.at_start(inputs.population.at(int(span.years[0])))
    year = cohorts.overlap.argmax(axis=1)
    lag = np.arange(cohorts.count)[:, None] - np.arange(cohorts.count)
    kernel = np.where(lag >= 0, delay.from_entrance[lag], 0)
    from_start = np.stack(delay.from_start, axis=1)[: cohorts.count, None, :]

    responses = []
    for sex in range(len(grid.SEXES)):
        response = np.zeros((len(span.years) * _GROUPS, hats.shape[1] + 2, _GROUPS))
        for group in range(_GROUPS):
            here = (cohorts.group == group) & (cohorts.sex == sex) & cohorts.can_enter
            passing = here.any(axis=0)
            entrants = (entering * here)[:, passing, None] * hats[year, None, :]
            initial = (at_start * here[0])[passing, None] * from_start
            onsets = np.concatenate([np.tensordot(kernel, entrants, axes=1), initial], axis=2)
            cell = (year[:, None] * _GROUPS + cohorts.group[:, passing]).ravel()
            surviving = sparse.csc_array(
                (survival[:, passing].ravel(), cell, np.arange(len(cell) + 1)),
                shape=(len(response), len(cell)),
            )
            response[:, :, group] = surviving @ onsets.reshape(len(cell), -1)
        responses.append(response)
    return responses


def _steady_state(mortality: Floats, people: Floats, delay: _Delay) -> Floats:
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
    knots = response.shape[1] - 2
    # One more row of unknowns holds the susceptible, which turns `p_all ≤ 1` into an equation.
    unknown = np.eye((knots + 3) * _GROUPS).reshape(knots + 3, _GROUPS, -1)
    rate, stock = unknown[:knots], unknown[knots:-1]
    onsets = np.tensordot(response, unknown[:-1], axes=2).reshape(*target.shape, -1)

    total = np.maximum(target.sum(axis=1, keepdims=True), 1e-9)
    cell_weight = 1 / np.sqrt((target + 1e-4 * total) * total)
    relative = rate / level[:, None]
    typical_stock = np.maximum(steady @ level, 1e-12)[..., None]
    equations = [
        (onsets * cell_weight[..., None], target * cell_weight),
        (_YEARLY_TOTAL * onsets.sum(axis=1) / total, _YEARLY_TOTAL * target.sum(1) / total[:, 0]),
        (_SMOOTH_IN_TIME * np.diff(relative, axis=0), 0.0),
        (_SMOOTH_IN_AGE * np.diff(relative, axis=1), 0.0),
        (_STOCKS_NEAR_STEADY_STATE * (stock - steady @ rate[0]) / typical_stock, 0.0),
        (_NOBODY_TWICE * unknown[knots:].sum(axis=0), _NOBODY_TWICE * room),
    ]
    matrix = np.vstack([left.reshape(-1, left.shape[-1]) for left, _ in equations])
    wanted = np.concatenate([np.broadcast_to(r, left.shape[:-1]).ravel() for left, r in equations])
    norms = np.linalg.norm(matrix, axis=0)
    solution, _ = optimize.nnls(matrix / norms, wanted, maxiter=100 * len(norms))
    return np.asarray(solution / norms).reshape(-1, _GROUPS)[:-1]
