"""A table by year, sex and age group."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Yearly:
    """`values[..., year, sex, group]` for ascending `years`. Leading axes, if any, are draws."""

    years: Ints
    values: Floats

    def at(self, years: Ints | int) -> Floats:
        """The values in the given year or years. For a year that is not held, the nearest."""
        distance = np.abs(np.asarray(years)[..., None] - self.years)
        return np.asarray(np.take(self.values, distance.argmin(axis=-1), axis=-3))
