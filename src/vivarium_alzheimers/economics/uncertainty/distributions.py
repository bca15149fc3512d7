"""Distributions from their 95% intervals, as functions from a quantile to a value."""

from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from vivarium_alzheimers.support.arrays import Floats

Quantiles = Callable[[Floats], Floats]
_ENDS = np.array([0.025, 0.975])
_Z = float(special.ndtri(_ENDS[1]))


def uniform(low: float, high: float) -> Quantiles:
    """Here alone, the interval is the whole range."""
    return lambda share: low + share * (high - low)


def normal(low: float, high: float) -> Quantiles:
    return lambda share: (low + high) / 2 + special.ndtri(share) * (high - low) / (2 * _Z)


def lognormal(low: float, high: float) -> Quantiles:
    _require(low > 0, "a lognormal's interval must lie above 0")
    logarithm = normal(np.log(low), np.log(high))
    return lambda share: np.exp(logarithm(share))


def gamma(low: float, high: float) -> Quantiles:
    """The ratio of the ends gives the shape."""
    _require(low > 0, "a gamma's interval must lie above 0")

    def miss(log_shape: float) -> float:
        ends = special.gammaincinv(np.exp(log_shape), _ENDS)
        return float(np.log(ends[1] / ends[0] * low / high))

    _require(miss(-3) > 0 > miss(25), "no gamma has that interval")
    shape = np.exp(optimize.brentq(miss, -3, 25))
    scale = high / special.gammaincinv(shape, _ENDS[1])
    return lambda share: scale * special.gammaincinv(shape, share)


def beta(low: float, high: float) -> Quantiles:
    _require(low > 0 and high < 1, "a beta's interval must lie strictly between 0 and 1")

    def miss(logs: Floats) -> Floats:
        return np.asarray(special.betainc(*np.exp(logs), [low, high]) - _ENDS)

    mean, deviation = (low + high) / 2, (high - low) / (2 * _Z)
    size = mean * (1 - mean) / deviation**2 - 1
    with np.errstate(all="ignore"):
        fit = optimize.least_squares(miss, np.log([mean * size, (1 - mean) * size]), gtol=1e-14)
    _require(np.abs(fit.fun).max() < 1e-6, "no beta has that interval")
    return lambda share: special.betaincinv(*np.exp(fit.x), share)


def _require(condition: bool, reason: str) -> None:
    if not condition:
        raise ValueError(reason)


DISTRIBUTIONS = {each.__name__: each for each in (uniform, normal, lognormal, gamma, beta)}
