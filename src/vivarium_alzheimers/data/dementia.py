"""Draws of dementia's rates, from whichever source the settings name."""

from dataclasses import replace

import numpy as np

from vivarium_alzheimers.data.draws import Draws, keep_possible
from vivarium_alzheimers.data.estimates import DementiaDraws
from vivarium_alzheimers.data.gather import VIVARIUM_INPUTS, Gatherer
from vivarium_alzheimers.data.sources import builtin_dementia
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.errors import InputError


def dementia_draws(gatherer: Gatherer, draws: Draws, acmr: Yearly) -> DementiaDraws:
    """Draws of all dementias, each of them possible under `acmr`."""
    if gatherer.settings.gbd_results:
        found = _from_exports(gatherer, draws)
    else:
        found = _from_source(gatherer, draws, with_notices=True)
    own_data = bool(gatherer.settings.gbd_results) or gatherer.settings.source != "builtin"
    lowest = acmr.values.min(axis=0)
    if own_data and (found.csmr[0] > lowest).any():
        sex, group = np.argwhere(found.csmr[0] > lowest)[0]
        raise InputError(
            f"Dementia's death rate ({gatherer.origins['dementia']}) is above all-cause mortality "
            f"({gatherer.origins['all_cause_mortality']}) for {grid.describe_cell(sex, group)}: "
            f"{found.csmr[0, sex, group]:.4g} against {lowest[sex, group]:.4g}. Check the "
            "scale of both."
        )
    possible = keep_possible(found, lowest, keep_central=own_data)
    if not np.array_equal(possible.csmr[0], found.csmr[0]):
        gatherer.notices.append("Dementia's death rate was held to 80% of all-cause mortality.")
    return possible


def _from_source(gatherer: Gatherer, draws: Draws, with_notices: bool) -> DementiaDraws:
    if gatherer.settings.source == "vivarium_inputs":
        from vivarium_alzheimers.data.sources import ihme

        origin, found = (
            VIVARIUM_INPUTS,
            ihme.load_dementia(gatherer.rates_location, gatherer.settings.draws),
        )
    else:
        estimates = builtin_dementia.load_estimates(gatherer.rates_location)
        origin, found = estimates.description, draws.dementia(estimates)
        gatherer.notices.extend(estimates.notices if with_notices else ())
    gatherer.origins.setdefault("dementia", origin)
    gatherer.origins["disability_weight"] = origin
    return found


def _from_exports(gatherer: Gatherer, draws: Draws) -> DementiaDraws:
    estimates = gatherer.exports()
    found = draws.dementia(estimates)
    if estimates.disability_weight is None:
        weight = _from_source(gatherer, draws, with_notices=False).disability_weight
        return replace(found, disability_weight=weight)
    return found
