"""The sexes, age groups and causes that every table shares."""

import numpy as np

from vivarium_alzheimers.settings.blocks import kinds
from vivarium_alzheimers.support.arrays import Floats, Ints

SEXES = ("Female", "Male")

GROUP_WIDTH = 5
FIRST_AGE, LAST_AGE = kinds.FIRST_AGE, kinds.LAST_AGE
AGE_STARTS: Ints = np.arange(FIRST_AGE, LAST_AGE, GROUP_WIDTH)
AGE_ENDS: Ints = np.append(AGE_STARTS[1:], 125)
AGE_GROUPS = (*(f"{age}_to_{age + GROUP_WIDTH - 1}" for age in AGE_STARTS[:-1]), "95_plus")
#: The shape of a table for one year: sex, then age group.
SHAPE = (len(SEXES), len(AGE_GROUPS))

CAUSE = "alzheimers_disease_and_other_dementias"
OTHER_CAUSES = "other_causes"
ALL_CAUSES = "all_causes"


def age_group(age: Floats | Ints) -> Ints:
    """The position of each age's group."""
    group = ((age - FIRST_AGE) / GROUP_WIDTH).astype(np.intp)
    return np.clip(group, 0, len(AGE_GROUPS) - 1)


def round_half_up(value: float) -> int:
    """The nearest whole number. A half rounds up, even when arithmetic left it a hair short."""
    return int(np.floor(value + 0.5 + 1e-9))


def describe_cell(sex: int, group: int) -> str:
    """A sex and age group in words, for messages."""
    return f"{SEXES[sex]}, age {AGE_GROUPS[group].replace('_', ' ')}"
