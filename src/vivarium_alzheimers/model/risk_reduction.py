"""Risk reduction: a lower hazard of BBBM-AD, for a share of the susceptible.

Coverage is a share at each moment, and no lifelong trait. The programme ends with the run, so in
any years followed after it nobody is covered, nothing is spent, and the hazard is the baseline's.
"""

import numpy as np

from vivarium_alzheimers.model.curves import level_at
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats


def coverage(settings: Settings, time: Floats | float, age: Floats) -> Floats:
    """The share of the susceptible of this age who are covered at this time."""
    block = settings.risk_reduction
    running = settings.scenario.reduces_risk & (np.asarray(time) <= settings.time.timeline.end)
    youngest, too_old = block.ages
    return level_at(block.coverage, time) * running * ((age >= youngest) & (age < too_old))


def reduction(settings: Settings, time: Floats | float, age: Floats) -> Floats:
    """`r = coverage · (1 - hazard_ratio)`. The hazard of BBBM-AD is multiplied by `1 - r`."""
    return coverage(settings, time, age) * (1 - settings.risk_reduction.hazard_ratio)
