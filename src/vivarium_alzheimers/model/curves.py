"""Levels that change over the years."""

import numpy as np

from vivarium_alzheimers.settings.blocks.kinds import Knots
from vivarium_alzheimers.support.arrays import Floats


def level_at(knots: Knots, time: Floats | float) -> Floats:
    """A curve that is linear between its knots and flat outside them."""
    years, levels = zip(*knots, strict=True)
    return np.asarray(np.interp(time, years, levels))
