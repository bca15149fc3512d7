"""Adding up what each round's tests bring about in the slices after them."""

import numpy as np

from vivarium_alzheimers.equations.preclinical.tested import Window
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.support.arrays import Floats, Ints

#: Shapes that hold less than this share of the largest's sum of squares are left out.
_NEGLIGIBLE = 1e-13


class Later:
    """`table` is by range of `Stays` and slice after a test.

    Its rows are much alike, so it is held as a few shapes and each row's weights on them.
    """

    def __init__(self, window: Window, table: Floats) -> None:
        self.window, self.cohorts = window, window.stays.cohorts
        sizes, axes = np.linalg.eigh(table @ table.T)
        self._weights = axes[:, sizes >= _NEGLIGIBLE * sizes[-1]]
        self._shapes = np.pad(self._weights.T @ table, [(0, 0), (1, 1)]).T.copy()
        #: By slice and cohort.
        self.sums = np.zeros(self.cohorts.age.shape)

    def add(self, rounds: Ints, people: Floats, shares: Floats) -> None:
        """`people` are as in `Tested`, and `shares` of each round's count."""
        weights = people.reshape(-1, people.shape[-1]) @ self._weights
        weights = weights.reshape(len(rounds), -1, weights.shape[-1]) * shares[:, None, None]
        positions = self.cohorts.position(self.window.stays.rounds.times[rounds])
        sums = self.sums.reshape(len(self.sums), len(grid.SEXES), -1)
        for row in np.flatnonzero((shares > 0) & (positions < len(sums))):
            first, part = int(positions[row]), positions[row] % 1
            shapes = self._shapes[: len(sums) - first + 1]
            # A test falls within a slice, so each amount is shared between two.
            amounts = (shapes[1:] + part * (shapes[:-1] - shapes[1:])) @ weights[row].T
            youngest, oldest = self.window.ranks[rounds[row], [0, -1]]
            cells = sums[first : first + len(amounts), :, youngest : oldest + 1]
            cells += amounts.reshape(cells.shape)
