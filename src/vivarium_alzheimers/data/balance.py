"""Excess mortality that keeps dementia's prevalence still, given its incidence.

With `x` for excess deaths per head of the population and `p′` for the slope of prevalence with age,
a prevalence that holds still over time has `p′ = i - (1 - p) · x`.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from vivarium_alzheimers.data.draws import LARGEST_SHARE_OF_DEATHS
from vivarium_alzheimers.data.estimates import DementiaDraws
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.support.arrays import Floats, Mask

_MIDPOINTS = grid.AGE_STARTS + grid.GROUP_WIDTH / 2


@dataclass(frozen=True)
class Balanced:
    """By draw, year, sex and age group. Rates are per head of the total population."""

    incidence: Floats
    excess_deaths: Floats
    ad_share: Floats
    #: Where `x` was held to its largest share of all deaths.
    capped: Mask


def balance(dementia: DementiaDraws, excess_factor: Floats, acmr: Floats) -> Balanced:
    """`excess_factor` is each draw's `g`, and `acmr` is by year. From draw 0, and then each draw:

        x   = max((i - p′) / (1 - p), csmr)       s   = i - (1 - p) · x
        x_d = min(f · g · x, 0.8 · acmr)          i_d = max(s_d + (1 - p_d) · x_d, 0)
        a_d = min(csmr_d / x_d, 1)                s_d = f · (s - p′) + p_d′

    `f` is `p_d / p`. Where it is the same at every age, `s_d = f · s`.
    """
    prevalence, incidence = dementia.prevalence, dementia.incidence[0]
    slope = np.apply_along_axis(_slope_with_age, -1, prevalence)
    free = 1 - prevalence
    excess = np.maximum(_ratio(incidence - slope[0], free[0], 0), dementia.csmr[0])
    growth = incidence - free[0] * excess

    factor = _ratio(prevalence, prevalence[0], 0)
    drawn_growth = factor * (growth - slope[0]) + slope
    wanted = (factor * excess_factor * excess)[:, None]
    drawn_excess = np.minimum(wanted, LARGEST_SHARE_OF_DEATHS * acmr)
    return Balanced(
        incidence=np.maximum(drawn_growth[:, None] + free[:, None] * drawn_excess, 0),
        excess_deaths=drawn_excess,
        ad_share=np.minimum(_ratio(dementia.csmr[:, None], drawn_excess, 1), 1),
        capped=drawn_excess < wanted,
    )


def _slope_with_age(prevalence: Floats) -> Floats:
    """`p′` at each group's midpoint, from a monotone cubic through `log p`."""
    slope, held = np.zeros_like(prevalence), prevalence > 0
    if held.sum() > 1:
        curve = PchipInterpolator(_MIDPOINTS[held], np.log(prevalence[held]))
        slope[held] = prevalence[held] * curve(_MIDPOINTS[held], 1)
    return slope


def _ratio(top: Floats, bottom: Floats, otherwise: float) -> Floats:
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)
