"""In the whole population: a lower hazard of BBBM-AD, and keeping count of those whom it spares."""

import numpy as np

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import People, Rows
from vivarium_alzheimers.model import risk_reduction as rules
from vivarium_alzheimers.model.exposure import RATE_FLOOR, Exposure
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.notices import warning

#: For a run in which an outside component modifies the hazard, so that the spared are not known.
SPARED_MAY_EMIGRATE = warning(
    "spared_may_emigrate",
    "An outside component changes who develops the disease. People whom it spares may emigrate, "
    "which people with the disease do not. So it will seem to gain fewer life years, and to avert "
    "more deaths and DALYs, than it does. The risk_reduction intervention has no such error.",
    "alzheimers.whole_population",
)


def reduced(
    settings: Settings, people: People, rows: Rows, exposure: Exposure, hazard: Floats
) -> Floats:
    """The hazard in each piece of time, after the scenario's risk reduction."""
    reduction = rules.reduction(settings, *people.midpoints(rows, exposure))
    return np.asarray(np.maximum(hazard * (1 - reduction), RATE_FLOOR))


def keep_the_spared(people: People, rows: Ints, exposure: Exposure, removed: Floats) -> None:
    """People join the spared at the hazard that was `removed`, and then never emigrate.

    Nobody with the disease does, so as many emigrate as in the baseline. Otherwise the spared would
    take their later years abroad, and their deaths would count as averted. This has a threshold of
    its own: by that of BBBM-AD, those who stay would be the ones nearest to their onset.
    """
    left, crossed, time = exposure.spend(people[col.SPARED_THRESHOLD][rows], np.maximum(removed, 0))
    left[crossed] = np.inf
    people.set(col.SPARED_THRESHOLD, rows, left)
    in_time = people.before_emigrating(rows[crossed], time)
    people.set(col.EMIGRATION_THRESHOLD, rows[crossed][in_time], np.inf)
