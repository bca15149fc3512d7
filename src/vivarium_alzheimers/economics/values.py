"""What a year of life is worth, and costs, in each stage of the disease."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.economics.prices import CARE, Prices
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES, Economics
from vivarium_alzheimers.support.arrays import Floats


@dataclass(frozen=True)
class StageValue:
    """A year gives `norm * utility - carer_loss` QALYs. Costs are above a well person's."""

    utility: float
    carer_loss: float
    medical: float
    social: float
    informal: float

    @property
    def cost(self) -> float:
        return self.medical + self.social + self.informal


def norm(male: Floats | float, age: Floats | float) -> Floats:
    """The utility of a year of life in the general population (Ara and Brazier, 2010)."""
    return np.asarray(0.9508566 + 0.0212126 * male - 0.0002587 * age - 0.0000332 * age**2)


def stage_values(prices: Prices) -> dict[str, StageValue]:
    """Those of `mci`, of each severity, and of `dementia`, the mean over the severity shares.

    For a payer, informal care and the carer's loss are 0.
    """
    economics, nothing = prices.economics, (0.0,) * (1 + len(SEVERITIES))
    carer_loss = economics.carer_loss if prices.is_societal else nothing
    table = np.array([economics.utility, carer_loss, *(prices.money.get(x, nothing) for x in CARE)])
    mean = table[:, 1:] @ economics.severity_shares / sum(economics.severity_shares)
    columns = zip(("mci", *SEVERITIES, "dementia"), (*table.T, mean), strict=True)
    return {stage: StageValue(*column.tolist()) for stage, column in columns}


def discounts(economics: Economics, years_from_start: Floats) -> tuple[Floats, Floats]:
    """The factors for costs and for health: `(1 + r) ** -years_from_start`."""
    rates = economics.discount
    return (1 + rates.costs) ** -years_from_start, (1 + rates.health) ** -years_from_start
