"""People pass through the stages from MCI on, one way. With `on` the hazard of moving on,

    dX_k/dt = arrivals_k + on_(k-1) · X_(k-1) - (m + excess_k + on_k) · X_k

This is linear, so `arrivals` may be negative: that is how a drug holds people back.
"""

from collections.abc import Sequence

import numpy as np

from vivarium_alzheimers.model.severity import Severities
from vivarium_alzheimers.support.arrays import Floats

Amounts = Sequence[Floats | float]


class Chain:
    """MCI, and then each severity. Rates are by slice of time and cohort."""

    def __init__(
        self,
        table: Severities,
        mortality: Floats,
        mci_rate: Floats,
        excess: Sequence[Floats],
        slice_years: float,
    ) -> None:
        self.mortality = mortality
        #: These two are by stage.
        self.onward: Amounts = [mci_rate, *table.onward.tolist()]
        self.excess: Amounts = [0.0, *excess]
        self._stays = [
            Stay(mortality + dying + moving, slice_years)
            for dying, moving in zip(self.excess, self.onward, strict=True)
        ]

    def years(self, arrivals: Amounts, initial: Amounts | Floats) -> list[Floats]:
        """Person-years by stage, slice and cohort. Stages past the last `arrivals` have none."""
        lived: list[Floats] = []
        for stage, stay in enumerate(self._stays):
            coming = (
                np.zeros_like(self.mortality) if stage == 0 else lived[-1] * self.onward[stage - 1]
            )
            if stage < len(arrivals):
                coming += arrivals[stage]
            lived.append(stay.years(coming, initial[stage]))
        return lived


class Stay:
    """A state with a constant hazard, and even arrivals, within each slice."""

    def __init__(self, exit_rate: Floats, slice_years: float) -> None:
        self.slice_years = slice_years
        decay = np.maximum(exit_rate * slice_years, 1e-300)
        lost = -np.expm1(-decay)
        self.remain, self.mean_remaining = 1 - lost, lost / decay
        # With no exits, an arrival is here for half of the slice.
        self.share = np.where(decay > 1e-7, (1 - self.mean_remaining) / decay, 0.5)

    def years(self, arrivals: Floats, initial: Floats | float) -> Floats:
        """Person-years in each slice."""
        before = carried(initial, self.remain, arrivals * self.mean_remaining)
        return self.slice_years * (before * self.mean_remaining + arrivals * self.share)


def carried(initial: Floats | float, remain: Floats, added: Floats) -> Floats:
    """Who is there as each period starts, where `next = now · remain + added`."""
    before = np.empty_like(added)
    before[0], before[1:] = initial, added[:-1]
    for now, following, share in zip(before, before[1:], remain, strict=False):
        following += now * share
    return before
