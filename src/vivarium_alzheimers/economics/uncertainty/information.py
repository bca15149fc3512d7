"""How sure the decision is, and what it would be worth to know more.

Net benefit is by sample and option throughout, with the baseline among the options.
"""

import numpy as np
from scipy.interpolate import BSpline

from vivarium_alzheimers.support.arrays import Floats, Ints

_DEGREE = 3
_MOST_INNER_KNOTS = 8
_SAMPLES_FOR_EACH_TERM = 8


def acceptability(costs: Floats, qalys: Floats, thresholds: Floats) -> Floats:
    """By threshold and option: the share of samples in which it has the most net benefit."""
    winners = ((threshold * qalys - costs).argmax(axis=1) for threshold in thresholds)
    return np.array([np.bincount(each, minlength=costs.shape[1]) for each in winners]) / len(costs)


def evpi(net_benefit: Floats) -> float:
    """The mean of the best in each sample, less the best of the means."""
    on_average = net_benefit[:, net_benefit.mean(axis=0).argmax()]
    return float((net_benefit.max(axis=1) - on_average).mean())


def evppi(net_benefit: Floats, values: Floats) -> float:
    """The EVPI of net benefit's regression on a number (Strong, Oakley and Brennan, 2014).

    Generalised cross-validation picks each option's curve: flat, a line, or a cubic spline. So
    a number that changes nothing is not credited with the noise that a spline would follow.
    """
    terms = [np.ones((len(values), 1))]
    if np.ptp(values) > 0:
        terms.append(np.column_stack([terms[0], (values - values.min()) / np.ptp(values)]))
        room = len(values) // _SAMPLES_FOR_EACH_TERM - _DEGREE
        terms += [_spline(values, knots) for knots in range(min(room, _MOST_INNER_KNOTS + 1))]
    return _evppi(net_benefit, terms)


def evppi_of_choice(net_benefit: Floats, choices: Ints) -> float:
    """For alternatives that have no order, the regression is the mean under each."""
    indicators = (choices[:, None] == np.unique(choices)).astype(float)
    return _evppi(net_benefit, [np.ones((len(choices), 1)), indicators])


def _evppi(net_benefit: Floats, candidates: list[Floats]) -> float:
    """A curve through few samples can overshoot, but a part is never worth more than the whole."""
    return min(evpi(_best_fit(net_benefit, candidates)), evpi(net_benefit))


def _spline(values: Floats, inner_knots: int) -> Floats:
    knots = np.unique(np.quantile(values, np.linspace(0, 1, inner_knots + 2)))
    basis = BSpline.design_matrix(values, np.pad(knots, _DEGREE, mode="edge"), _DEGREE)
    return np.asarray(basis.toarray())


def _best_fit(net_benefit: Floats, candidates: list[Floats]) -> Floats:
    """Each term counts 1.4 times, the usual guard against cross-validation's overfitting."""
    count, fits, scores = len(net_benefit), list[Floats](), []
    for terms in candidates:
        weights, _, rank, _ = np.linalg.lstsq(terms, net_benefit, rcond=None)
        if count > 1.4 * rank or not fits:
            fits.append(terms @ weights)
            scores.append(((net_benefit - fits[-1]) ** 2).sum(axis=0) / (count - 1.4 * rank) ** 2)
    chosen = np.argmin(scores, axis=0)
    return np.column_stack([fits[fit][:, option] for option, fit in enumerate(chosen)])
