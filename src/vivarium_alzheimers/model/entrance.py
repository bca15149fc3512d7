"""Entrance to BBBM-AD, back-calculated from the incidence of dementia."""

import numpy as np

from vivarium_alzheimers.model.grid import GROUP_WIDTH, round_half_up
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Floats


def entrance_counts(
    incidence: Yearly, population: Yearly, mortality: Yearly, delay: float, refined: bool = False
) -> Yearly:
    """`B`, in real people a year, for each year of `population`.

    `incidence` is per head of the total population, `mortality` is the background rate `m`, and
    `delay` is the mean years from entrance to dementia, `Δ = n·w + r`:

        reach = (1 - r/w) · cases(g + nw, t + Δ) + (r/w) · cases(g + (n+1)w, t + Δ)
        1 - γ = exp(-Δ · m(g + Δ/2, t + Δ/2))
        B     = reach / (1 - γ)

    With `refined`, the exponent is `Σ c_k · m(g + kw, t + min(kw, Δ))`.
    """
    years = population.years
    whole_groups, remainder = _split(delay)
    onset_years = years + round_half_up(delay)
    cases = incidence.at(onset_years) * population.at(onset_years)
    later = remainder / GROUP_WIDTH
    reach = (1 - later) * _ahead(cases, whole_groups, hold=False)
    reach += later * _ahead(cases, whole_groups + 1, hold=False)

    def mortality_ahead(groups: int, years_on: float) -> Floats:
        return _ahead(mortality.at(years + round_half_up(years_on)), groups, hold=True)

    if refined:
        terms = [
            weight * mortality_ahead(k, min(k * GROUP_WIDTH, delay))
            for k, weight in enumerate(refined_weights(delay))
        ]
        exponent = np.sum(terms, axis=0)
    else:
        exponent = delay * mortality_ahead(round_half_up(delay / 2 / GROUP_WIDTH), delay / 2)
    return Yearly(years, reach * np.exp(exponent))


def refined_weights(delay: float) -> Floats:
    """`c_k`: the mean years, of the next `delay`, that a cohort spends in the k-th group ahead.

    The cohort is spread evenly over its group, so its mean time past an age `x` years above the
    group's start is `(max(Δ + w - x, 0)² - max(Δ - x, 0)²) / 2w`, for `x ≥ w`.
    """
    edges = GROUP_WIDTH * np.arange(1, _split(delay)[0] + 3)
    beyond = np.maximum(delay + GROUP_WIDTH - edges, 0) ** 2 - np.maximum(delay - edges, 0) ** 2
    return -np.diff(np.append(delay, beyond / (2 * GROUP_WIDTH)))


def _split(delay: float) -> tuple[int, float]:
    whole_groups, remainder = divmod(delay, GROUP_WIDTH)
    return int(whole_groups), remainder


def _ahead(values: Floats, groups: int, hold: bool) -> Floats:
    """Each group's value from `groups` further on. Past the last: its value if `hold`, else 0."""
    count = values.shape[-1]
    source = np.arange(count) + groups
    shifted = values[..., np.minimum(source, count - 1)]
    return shifted if hold else np.where(source < count, shifted, 0.0)
