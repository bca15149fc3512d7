"""How long people stay in BBBM-AD, if they do not die."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from vivarium_alzheimers.settings.blocks.disease import BbbmDwell
from vivarium_alzheimers.support.arrays import Floats

#: Cumulative hazards stop rising here, far past any survivor, so that they stay finite.
_LARGEST_HAZARD = 1e200


@dataclass(frozen=True)
class Dwell(ABC):
    """A distribution of years in a state. `scale` is in years, and is not a rate."""

    shape: float
    scale: float

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @abstractmethod
    def cumulative_hazard(self, years: Floats) -> Floats:
        """`-log sf(years)`, finite at any time."""

    @abstractmethod
    def years_at(self, cumulative_hazard: Floats) -> Floats:
        """The inverse of `cumulative_hazard`."""

    @abstractmethod
    def restricted_mean(self, years: Floats) -> Floats:
        """The integral of `sf` from 0 to `years`."""

    @abstractmethod
    def _length_biased(self, rng: np.random.Generator, count: int) -> Floats:
        """Draws with density `x · pdf(x) / mean`."""

    @cached_property
    def spread(self) -> float:
        """The years between the quartiles."""
        lower, upper = self.years_at(-np.log(np.array([0.75, 0.25])))
        return float(upper - lower)

    def years_already_spent(self, rng: np.random.Generator, count: int) -> Floats:
        """Draws with density `sf(x) / mean`: a uniform part of a length-biased stay."""
        return self._length_biased(rng, count) * rng.random(count)


class Weibull(Dwell):
    """`sf(x) = exp(-(x / scale) ** shape)`."""

    @property
    def mean(self) -> float:
        return float(self.scale * special.gamma(1 + 1 / self.shape))

    def cumulative_hazard(self, years: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum((years / self.scale) ** self.shape, _LARGEST_HAZARD)

    def years_at(self, cumulative_hazard: Floats) -> Floats:
        return np.asarray(self.scale * cumulative_hazard ** (1 / self.shape))

    def restricted_mean(self, years: Floats) -> Floats:
        hazard = self.cumulative_hazard(years)
        # Early in a steep distribution the hazard underflows, and everyone is still there.
        return np.where(hazard < 1e-12, years, self.mean * special.gammainc(1 / self.shape, hazard))

    def _length_biased(self, rng: np.random.Generator, count: int) -> Floats:
        return self.years_at(rng.gamma(1 + 1 / self.shape, size=count))


class Gamma(Dwell):
    """The gamma distribution, with mean `shape · scale`.

    The incomplete gamma function is too slow to call for everyone at every step, so the cumulative
    hazard is interpolated in a table that is even in `sqrt(years)`. Near four years its points lie
    nine hours apart. Past the table's end the hazard is constant, as the true one nearly is.
    """

    _TABLE_YEARS = 300.0
    _TABLE_SIZE = 2**16

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    @cached_property
    def _table(self) -> tuple[Floats, Floats, Floats]:
        """Times, cumulative hazards, and the hazard from each time to the next."""
        years = self._TABLE_YEARS * np.linspace(0, 1, self._TABLE_SIZE + 1) ** 2
        hazard = np.maximum.accumulate(_gamma_cumulative_hazard(self.shape, years / self.scale))
        return years[:-1], hazard[:-1], np.diff(hazard) / np.diff(years)

    def cumulative_hazard(self, years: Floats) -> Floats:
        times, hazard, slope = self._table
        position = np.sqrt(years / self._TABLE_YEARS) * self._TABLE_SIZE
        row = np.minimum(position, self._TABLE_SIZE - 1).astype(np.intp)
        return np.asarray(hazard[row] + slope[row] * (years - times[row]))

    def years_at(self, cumulative_hazard: Floats) -> Floats:
        times, hazard, slope = self._table
        row = np.maximum(np.searchsorted(hazard, cumulative_hazard) - 1, 0)
        further = (cumulative_hazard - hazard[row]) / np.maximum(slope[row], 1e-300)
        return np.asarray(times[row] + further)

    def restricted_mean(self, years: Floats) -> Floats:
        x = years / self.scale
        stayed = years * special.gammaincc(self.shape, x)
        return np.asarray(stayed + self.mean * special.gammainc(self.shape + 1, x))

    def _length_biased(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.gamma(self.shape + 1, self.scale, size=count)


DISTRIBUTIONS: dict[str, type[Dwell]] = {"gamma": Gamma, "weibull": Weibull}


@lru_cache(maxsize=32)
def dwell_of(settings: BbbmDwell) -> Dwell:
    return DISTRIBUTIONS[settings.distribution](settings.shape, settings.scale)


def _gamma_cumulative_hazard(shape: float, x: Floats) -> Floats:
    """`-log Q(shape, x)`, by Legendre's continued fraction where `Q` is about to underflow."""
    survival = special.gammaincc(shape, x)
    in_tail = survival < 1e-250
    hazard: Floats = -np.log(np.where(in_tail, 1.0, survival))
    tail = x[in_tail]
    fraction = np.zeros_like(tail)
    for k in range(8, 0, -1):
        fraction = k * (shape - k) / (tail - shape + 2 * k + 1 + fraction)
    denominator = tail - shape + 1 + fraction
    hazard[in_tail] = tail - shape * np.log(tail) + special.gammaln(shape) + np.log(denominator)
    return hazard
