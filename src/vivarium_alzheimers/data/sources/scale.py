"""Spotting a single value that is on another scale than the rest."""

import numpy as np

from vivarium_alzheimers.support.arrays import Floats, Mask

#: Real counts and rates change by up to about tenfold from one age group to the next.
LARGEST_STEP = 50
OUT_OF_LINE = f"over {LARGEST_STEP} times above or below the age groups beside it"


def out_of_line(values: Floats) -> Mask:
    """Which values are far above, or far below, each neighbour in age. Zeros are left out."""
    positive = np.where(values > 0, values, np.nan)
    padded = np.pad(positive, [(0, 0)] * (values.ndim - 1) + [(1, 1)], constant_values=np.nan)
    younger, older = padded[..., :-2], padded[..., 2:]
    above = positive / LARGEST_STEP > np.fmax(younger, older)
    below = positive < np.fmin(younger, older) / LARGEST_STEP
    wrong: Mask = above | below
    # An end group has one neighbour, which may be the value at fault.
    inner = wrong & ~np.isnan(younger + older)
    return inner if inner.any() else wrong
