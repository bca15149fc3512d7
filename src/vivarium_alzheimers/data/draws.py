"""Draws of the uncertain inputs. Draw 0 is central, and every other depends on its number alone."""

import math
from collections.abc import Iterable

import numpy as np

from vivarium_alzheimers.data.estimates import DementiaDraws, DementiaEstimates, Estimate
from vivarium_alzheimers.model.grid import SHAPE
from vivarium_alzheimers.support.arrays import Floats

#: From the published bounds. The order fixes each quantity's random number: only append.
LOG_SD = {
    "prevalence": 0.12,
    "incidence_per_case": 0.13,
    "emr": 0.6,
    "dementia_weight": 0.18,
    "mci_weight": 0.23,
    "csf": 0.28,
    "pet": 0.28,
}
#: Of balanced excess mortality, which moves with the random number of `emr`.
EXCESS_LOG_SD = 0.3
LARGEST_PREVALENCE = 0.9
LARGEST_SHARE_OF_DEATHS = 0.8


def log_sd_per_head(per_case: str) -> float:
    """The log standard deviation of prevalence times a quantity per case."""
    return math.hypot(LOG_SD["prevalence"], LOG_SD[per_case])


class Draws:
    """The random numbers of draw 0 and then the chosen ones, along each result's first axis."""

    def __init__(self, chosen: Iterable[int]) -> None:
        self.numbers = sorted({0, *chosen})
        # RandomState, unlike Generator, gives the same numbers in every version of NumPy.
        streams = [np.random.RandomState([543, draw]) for draw in self.numbers[1:]]
        self._quantiles = [0.5, *(stream.random_sample() for stream in streams)]
        normals = [np.zeros(len(LOG_SD)), *(s.standard_normal(len(LOG_SD)) for s in streams)]
        self._normal = dict(zip(LOG_SD, np.transpose(normals), strict=True))

    def factor(self, quantity: str) -> Floats:
        """A log-normal factor with mean 1."""
        return _lognormal(self._normal[quantity], np.asarray(LOG_SD[quantity]))

    def excess_factor(self) -> Floats:
        """`g`, which scales balanced excess mortality at every age."""
        return _lognormal(self._normal["emr"], np.asarray(EXCESS_LOG_SD))[:, None, None]

    def hazard_ratio(self, limits: tuple[float, float]) -> Floats:
        """Uniform between the limits."""
        return np.asarray(np.interp(self._quantiles, (0, 1), limits))

    def testing_rates(self, csf: float, pet: float) -> tuple[Floats, Floats]:
        csf_rate, pet_rate = csf * self.factor("csf"), pet * self.factor("pet")
        excess = np.maximum(csf_rate + pet_rate, 1)
        return csf_rate / excess, pet_rate / excess

    def dementia(self, estimates: DementiaEstimates) -> DementiaDraws:
        """Incidence and deaths move with prevalence. A missing weight is NaN, for the caller."""

        def vary(estimate: Estimate, *quantities: str) -> Floats:
            spread = math.hypot(*(LOG_SD[name] for name in quantities))
            normal = np.sum([LOG_SD[name] * self._normal[name] for name in quantities], axis=0)
            return estimate.central * _lognormal(normal[:, None, None] / spread, estimate.log_sd)

        weight = estimates.disability_weight or Estimate(np.full(SHAPE, np.nan), np.zeros(SHAPE))
        return DementiaDraws(
            prevalence=vary(estimates.prevalence, "prevalence"),
            incidence=vary(estimates.incidence, "prevalence", "incidence_per_case"),
            csmr=vary(estimates.csmr, "prevalence", "emr"),
            disability_weight=vary(weight, "dementia_weight"),
        )


def excess_factor_like(dementia: DementiaDraws) -> Floats:
    """`g` for a source's own draws, from the normal number that would give each one's `emr`."""
    known = (dementia.csmr > 0) & (dementia.prevalence > 0)
    log_emr = np.log(np.where(known, dementia.csmr, 1) / np.where(known, dementia.prevalence, 1))
    normal = (log_emr - log_emr[0]) / LOG_SD["emr"] + LOG_SD["emr"] / 2
    return np.where(known & known[0], _lognormal(normal, np.asarray(EXCESS_LOG_SD)), 1)


def _lognormal(normal: Floats, log_sd: Floats) -> Floats:
    factor: Floats = np.exp(log_sd * normal - log_sd**2 / 2)
    factor[0] = 1
    return factor


def keep_possible(
    dementia: DementiaDraws, lowest_acmr: Floats, keep_central: bool
) -> DementiaDraws:
    """Hold `p ≤ 0.9`, with its rates per case unchanged, and then `csmr ≤ 0.8 · acmr`.

    With `keep_central`, a limit gives way to a central value that is already above it.
    """
    most_cases = np.maximum(LARGEST_PREVALENCE, dementia.prevalence[0] * keep_central)
    most_deaths = np.maximum(LARGEST_SHARE_OF_DEATHS * lowest_acmr, dementia.csmr[0] * keep_central)
    excess = np.maximum(dementia.prevalence / most_cases, 1)
    return DementiaDraws(
        prevalence=np.minimum(dementia.prevalence, most_cases),
        incidence=dementia.incidence / excess,
        csmr=np.minimum(dementia.csmr / excess, most_deaths),
        disability_weight=np.minimum(dementia.disability_weight, 1),
    )
