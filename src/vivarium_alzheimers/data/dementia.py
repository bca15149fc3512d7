"""Draws of dementia's rates, from whichever source the settings name."""

from dataclasses import dataclass, replace

import numpy as np

from vivarium_alzheimers.data.artifact.keys import DEMENTIA_FROM_AGE
from vivarium_alzheimers.data.balance import Balanced, balance
from vivarium_alzheimers.data.draws import (
    LARGEST_SHARE_OF_DEATHS,
    Draws,
    excess_factor_like,
    keep_possible,
)
from vivarium_alzheimers.data.estimates import DementiaDraws
from vivarium_alzheimers.data.gather import VIVARIUM_INPUTS, Gatherer
from vivarium_alzheimers.data.sources import builtin_dementia
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import note


@dataclass(frozen=True)
class DementiaRates:
    """What the model uses, with the draw as the first axis. Rates are per head of the total."""

    prevalence: Floats
    disability_weight: Floats
    incidence: Yearly
    excess_deaths: Yearly
    ad_share: Yearly
    #: The source's own death rate, before any cap, which AD deaths should give back.
    ad_deaths: Floats


def dementia_rates(gatherer: Gatherer, draws: Draws, acmr: Yearly) -> DementiaRates:
    """Draws of AD dementia, each of them possible under `acmr`."""
    build = gatherer.settings
    found = _from_exports(gatherer, draws) if build.gbd_results else _from_source(gatherer, draws)
    own_data = bool(build.gbd_results) or build.source != "builtin"
    # Balancing caps deaths year by year, so a later fall in mortality is no fault of the source.
    lowest = acmr.values[0] if build.is_balanced else acmr.values.min(axis=0)
    if own_data:
        _refuse_too_many_deaths(gatherer, found.csmr[0], lowest)
    limit = np.full_like(lowest, np.inf) if build.is_balanced else lowest
    possible = keep_possible(found, limit, keep_central=own_data)
    if not np.array_equal(possible.csmr[0], found.csmr[0]) and not build.is_balanced:
        words = "Deaths from dementia were held to 80% of all deaths at some ages."
        gatherer.notices.append(note("deaths_capped", words))
    dementia = _alzheimers_alone(possible, build.alzheimers_share)

    years, incidence = np.array([gatherer.start_year]), dementia.incidence[:, None]
    excess, ad_share = dementia.csmr[:, None], np.ones_like(incidence)
    if build.is_balanced:
        has_own_draws = build.source == "vivarium_inputs" and not build.gbd_results
        factor = excess_factor_like(found) if has_own_draws else draws.excess_factor()
        balanced = balance(dementia, factor, acmr.values)
        years, incidence = acmr.years, balanced.incidence
        excess, ad_share = balanced.excess_deaths, balanced.ad_share
        gatherer.notices.extend(_describe_cap(balanced, acmr))
    return DementiaRates(
        prevalence=dementia.prevalence,
        disability_weight=dementia.disability_weight,
        incidence=Yearly(years, incidence),
        excess_deaths=Yearly(years, excess),
        ad_share=Yearly(years, ad_share),
        ad_deaths=dementia.csmr,
    )


def _refuse_too_many_deaths(gatherer: Gatherer, csmr: Floats, acmr: Floats) -> None:
    if (csmr > acmr).any():
        sex, group = np.argwhere(csmr > acmr)[0]
        raise InputError(
            f"Dementia's death rate ({gatherer.origins['dementia']}) is above all-cause mortality "
            f"({gatherer.origins['all_cause_mortality']}) for {grid.describe_cell(sex, group)}: "
            f"{csmr[sex, group]:.4g} against {acmr[sex, group]:.4g}. Check the scale of both."
        )


def _alzheimers_alone(
    dementia: DementiaDraws, share: float | tuple[tuple[float, float], ...]
) -> DementiaDraws:
    """Knots are read at each group's midpoint."""
    ages, levels = zip(*share, strict=True) if isinstance(share, tuple) else ((0,), (share,))
    by_age = np.interp(grid.AGE_STARTS + grid.GROUP_WIDTH / 2, ages, levels)
    by_age *= grid.AGE_STARTS >= DEMENTIA_FROM_AGE
    prevalence = by_age * dementia.prevalence
    return replace(
        dementia,
        prevalence=prevalence,
        incidence=by_age * dementia.incidence,
        csmr=by_age * dementia.csmr * (prevalence > 0),
    )


def _describe_cap(balanced: Balanced, acmr: Yearly) -> list[str]:
    capped = balanced.capped[0]
    if not capped.any():
        return []
    year, age = acmr.years[capped.any(axis=(1, 2))][0], grid.AGE_STARTS[capped.any(axis=(0, 1))][0]
    words = (
        "In the central estimate, the extra deaths among people with dementia are held to "
        f"{LARGEST_SHARE_OF_DEATHS:.0%} of all deaths in some groups, the youngest from age {age} "
        f"and the first in {year}. New cases there are lowered to keep the number with dementia, "
        "and deaths from Alzheimer's disease may fall short of the source's."
    )
    return [note("deaths_capped", words)]


def _from_source(gatherer: Gatherer, draws: Draws) -> DementiaDraws:
    build, location = gatherer.settings, gatherer.rates_location
    if build.source == "vivarium_inputs":
        from vivarium_alzheimers.data.sources import ihme

        every = ihme.load_dementia(location, max(draws.numbers))
        origin = VIVARIUM_INPUTS
        found = DementiaDraws(**{name: x[draws.numbers] for name, x in vars(every).items()})
    else:
        estimates = builtin_dementia.load_estimates(location, build.builtin_round)
        origin, found = estimates.description, draws.dementia(estimates)
        gatherer.notices.extend(estimates.notices)
    gatherer.origins.setdefault("dementia", origin)
    gatherer.origins["disability_weight"] = origin
    return found


def _from_exports(gatherer: Gatherer, draws: Draws) -> DementiaDraws:
    estimates = gatherer.exports()
    found = draws.dementia(estimates)
    if estimates.disability_weight is not None:
        return found
    if gatherer.settings.source == "vivarium_inputs":
        return replace(found, disability_weight=_from_source(gatherer, draws).disability_weight)
    gbd_round = gatherer.settings.builtin_round
    gatherer.origins["disability_weight"] = builtin_dementia.DESCRIPTIONS[gbd_round]
    weight = builtin_dementia.disability_weight(gbd_round)
    return draws.dementia(replace(estimates, disability_weight=weight))
