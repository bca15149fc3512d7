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

    The regression is that of Strong, Oakley and Brennan (2014). It only chooses: each choice earns
    its sample's own net benefit. So a curve that strays past 0 where no sample does gains nothing,
    and no part is worth more than the whole. NaN if there is something to learn, and too few
    samples to say what.
    """
    if not has_enough(values, is_choice):
        return np.nan if evpi(net_benefit) else 0.0
    if np.ptp(values) == 0:
        return 0.0
    # What rivals have in common decides nothing between them, and would drown out what does.
    gains = net_benefit - net_benefit[:, [net_benefit.mean(axis=0).argmax()]]
    if is_choice:
        return float(_shrunk_means(gains, values).max(axis=1).mean())
    ones, room = np.ones((len(values), 1)), len(values) // _SAMPLES_FOR_EACH_TERM - _DEGREE
    terms = [ones, np.column_stack([ones, (values - values.min()) / np.ptp(values)])]
    terms += [_spline(values, knots) for knots in range(min(room, _MOST_INNER_KNOTS + 1))]
    return max(0.0, _gain(gains, _best_fit(gains, terms).argmax(axis=1)))


def has_enough(values: Floats, is_choice: bool) -> bool:
    """With fewer samples, a key that matters cannot be told from noise."""
    return len(values) >= _FEWEST_FOR_EACH_TERM * (len(np.unique(values)) if is_choice else 2)


def _gain(net_benefit: Floats, chosen: Ints) -> float:
    """Of an option for each sample, over the one that is best on average."""
    on_average = net_benefit[:, net_benefit.mean(axis=0).argmax()]
    return float((net_benefit[np.arange(len(chosen)), chosen] - on_average).mean())


def _shrunk_means(gains: Floats, values: Floats) -> Floats:
    """For alternatives with no order: the mean under each sample's own, by sample and option.

    The means are drawn together until their variance is what is left of it without sampling's.
    To choose between all of that variance and none would often give 0 for draws that matter.
    """
    alternatives, own = np.unique(values, return_inverse=True)
    means = np.array([gains[values == each].mean(axis=0) for each in alternatives])[own]
    overall, count = gains.mean(axis=0), len(alternatives)
    between = ((means - overall) ** 2).sum(axis=0)
    noise = ((gains - means) ** 2).sum(axis=0) * (count - 1) / (len(values) - count)
    real = np.divide(between - noise, between, out=np.zeros_like(noise), where=between > noise)
    return np.asarray(overall + np.sqrt(real) * (means - overall))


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
