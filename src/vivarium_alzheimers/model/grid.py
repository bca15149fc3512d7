"""The sexes, age groups and disease states that every table shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

SEXES = ("Female", "Male")

GROUP_WIDTH = 5
AGE_STARTS: Ints = np.arange(25, 100, GROUP_WIDTH)
AGE_ENDS: Ints = np.append(AGE_STARTS[1:], 125)
AGE_GROUPS = (*(f"{age}_to_{age + GROUP_WIDTH - 1}" for age in AGE_STARTS[:-1]), "95_plus")
FIRST_AGE = int(AGE_STARTS[0])
#: Ages are drawn below this one. People who outlive it stay in the last group.
LAST_AGE = int(AGE_STARTS[-1]) + GROUP_WIDTH
#: The shape of a table for one year: sex, then age group.
SHAPE = (len(SEXES), len(AGE_GROUPS))

CAUSE = "alzheimers_disease_and_other_dementias"
STATES = (
    "alzheimers_blood_based_biomarker_state",
    "alzheimers_mild_cognitive_impairment_state",
    "alzheimers_disease_state",
)
BBBM, MCI, DEMENTIA = range(3)
TRANSITIONS = (f"{STATES[BBBM]}_to_{STATES[MCI]}", f"{STATES[MCI]}_to_{STATES[DEMENTIA]}")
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
