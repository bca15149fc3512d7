"""How sure the decision is, and what it would be worth to know more.

Net benefit is by sample and option throughout, with the baseline among the options.
"""

import numpy as np
from scipy.interpolate import BSpline

from vivarium_alzheimers.support.arrays import Floats, Ints

_DEGREE = 3
_MOST_INNER_KNOTS = 8
_SAMPLES_FOR_EACH_TERM, _FEWEST_FOR_EACH_TERM = 8, 4


def acceptability(costs: Floats, qalys: Floats, thresholds: Floats) -> Floats:
    """By threshold and option: the share of samples in which it has the most net benefit."""
    winners = ((threshold * qalys - costs).argmax(axis=1) for threshold in thresholds)
    return np.array([np.bincount(each, minlength=costs.shape[1]) for each in winners]) / len(costs)


def evpi(net_benefit: Floats) -> float:
    """The mean of the best in each sample, less the best of the means."""
    return _gain(net_benefit, net_benefit.argmax(axis=1))


def evppi(net_benefit: Floats, values: Floats, is_choice: bool = False) -> float:
    """What is gained by choosing on net benefit's regression on one key's values.

    The regression is that of Strong, Oakley and Brennan (2014), or for alternatives with no order
    the mean under each. It only chooses: each choice earns its sample's own net benefit. So a curve
    that strays past 0 where no sample does gains nothing, and no part is worth more than the whole.
    NaN if there is something to learn, and too few samples to say what.
    """
    if not has_enough(values, is_choice):
        return np.nan if evpi(net_benefit) else 0.0
    terms = [np.ones((len(values), 1))]
    if is_choice:
        terms.append((values[:, None] == np.unique(values)).astype(float))
    elif np.ptp(values) > 0:
        terms.append(np.column_stack([terms[0], (values - values.min()) / np.ptp(values)]))
        room = len(values) // _SAMPLES_FOR_EACH_TERM - _DEGREE
        terms += [_spline(values, knots) for knots in range(min(room, _MOST_INNER_KNOTS + 1))]
    return max(0.0, _gain(net_benefit, _best_fit(net_benefit, terms).argmax(axis=1)))


def has_enough(values: Floats, is_choice: bool) -> bool:
    """With fewer samples, cross-validation finds even a key that matters to be worth nothing."""
    return len(values) >= _FEWEST_FOR_EACH_TERM * (len(np.unique(values)) if is_choice else 2)


def _gain(net_benefit: Floats, chosen: Ints) -> float:
    """Of an option for each sample, over the one that is best on average."""
    on_average = net_benefit[:, net_benefit.mean(axis=0).argmax()]
    return float((net_benefit[np.arange(len(chosen)), chosen] - on_average).mean())


def _spline(values: Floats, inner_knots: int) -> Floats:
    knots = np.unique(np.quantile(values, np.linspace(0, 1, inner_knots + 2)))
    basis = BSpline.design_matrix(values, np.pad(knots, _DEGREE, mode="edge"), _DEGREE)
    return np.asarray(basis.toarray())


def _best_fit(net_benefit: Floats, candidates: list[Floats]) -> Floats:
    """Each option's, by generalised cross-validation, so that a curve does not follow noise.

    Each term counts 1.4 times, the usual guard against that method's own overfitting.
    """
    count, fits, scores = len(net_benefit), list[Floats](), []
    for terms in candidates:
        weights, _, rank, _ = np.linalg.lstsq(terms, net_benefit, rcond=None)
        fits.append(terms @ weights)
        scores.append(((net_benefit - fits[-1]) ** 2).sum(axis=0) / (count - 1.4 * rank) ** 2)
    chosen = np.argmin(scores, axis=0)
    return np.column_stack([fits[fit][:, option] for option, fit in enumerate(chosen)])
