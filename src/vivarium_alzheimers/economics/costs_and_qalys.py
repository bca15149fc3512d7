"""What a year in each stage is worth and costs, and a scenario's amounts times their prices.

To add a cost that is a price for each unit, add a row to `UNIT_COSTS`.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.analysis.dataset import OUTSIDE
from vivarium_alzheimers.economics.prices import CARE, SCANS, Prices
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES, Economics
from vivarium_alzheimers.support.arrays import Floats

#: Scenario minus baseline in real people, by draw, year, sex and age group. An axis that the
#: results lack has length 1. `normal_` marks years of life that are weighted by the norm.
Amounts = dict[str, Floats]
#: Each line's price, and the amount that it is paid for.
UNIT_COSTS = {
    "test_cost": ("blood_test", "bbbm_tests"),
    "drug_cost": ("drug_month", "treatment_months_taken"),
    "symptomatic_drug_cost": ("symptomatic_drug_year", "symptomatic_treatment_years"),
    "symptomatic_care_cost": ("symptomatic_care_year", "symptomatic_treatment_years"),
    "symptomatic_start_cost": ("symptomatic_start", "symptomatic_starts"),
    "risk_reduction_cost": ("risk_reduction_year", "risk_reduction_years"),
}
OUTSIDE_COST, SIDE_EFFECTS = "outside_cost", "side_effect_qalys_lost"
COSTS = (*UNIT_COSTS, OUTSIDE_COST, "diagnostic_cost", *(f"{kind}_cost" for kind in CARE))
#: Before the name of a cost or an amount.
UNDISCOUNTED, DISCOUNTED = "undiscounted_", "discounted_"
#: The lines that every study has, even where they are 0.
_ALWAYS = ("test_cost", "drug_cost", "diagnostic_cost", *(f"{kind}_cost" for kind in CARE))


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


def flows_of(amounts: Amounts, prices: Prices, lines: Collection[str] = ()) -> dict[str, Floats]:
    """Each measure, with the axes of `amounts`. `lines` are given even where they are 0.

    Year `t` is discounted by `(1 + r) ** -(t - first year + 0.5)`.
    """
    nothing = np.zeros_like(amounts["life_years"])
    middles = np.arange(0.5, nothing.shape[1], dtype=np.float64)[:, None, None]
    for_costs, for_health = discounts(prices.economics, middles)
    qalys, spent = _years_of_life(amounts, prices)
    spent |= _services(amounts, prices)
    spent = {x: spent.get(x, nothing) for x in COSTS if x in (*spent, *_ALWAYS, *lines)}
    lost = prices.economics.symptomatic_start_loss * amounts.get("symptomatic_starts", nothing)
    flows = {"qalys_gained": (qalys - lost) * for_health}
    if "symptomatic_start_cost" in spent:
        flows[SIDE_EFFECTS] = lost * for_health
    flows |= {name: each * for_costs for name, each in spent.items()}
    flows["net_cost"] = sum((flows[name] for name in spent), nothing)
    flows["net_benefit"] = prices.threshold * flows["qalys_gained"] - flows["net_cost"]
    del spent["informal_cost"]
    flows["budget_impact"] = sum(spent.values(), nothing)
    return flows | {UNDISCOUNTED + name: each for name, each in spent.items()}


def _years_of_life(amounts: Amounts, prices: Prices) -> tuple[Floats, dict[str, Floats]]:
    """QALYs and the costs of care. Every year is worth the norm, less what its stage takes."""
    qalys = amounts["normal_life_years"]
    care = {f"{kind}_cost": np.zeros_like(qalys) for kind in CARE}
    care["medical_cost"] += prices.money["unrelated_medical"] * amounts["life_years"]
    for stage, value in stage_values(prices).items():
        if (years := amounts.get(f"{stage}_years")) is not None:
            normal = amounts[f"normal_{stage}_years"]
            qalys = qalys - (1 - value.utility) * normal - value.carer_loss * years
            for kind in CARE:
                care[f"{kind}_cost"] += getattr(value, kind) * years
    return qalys, care


def _services(amounts: Amounts, prices: Prices) -> dict[str, Floats]:
    money, nothing = prices.money, np.zeros_like(amounts["life_years"])
    spent = {
        line: money[price] * amounts[unit]
        for line, (price, unit) in UNIT_COSTS.items()
        if unit in amounts
    }
    scans = (
        money[x] * (amounts.get(f"{x}_confirmations", 0) - amounts.get(f"{x}_tests_averted", 0))
        for x in SCANS
        if x in money
    )
    spent["diagnostic_cost"] = sum(scans, nothing)
    if outside := prices.economics.costs.results:
        spent[OUTSIDE_COST] = sum((x * amounts[OUTSIDE + k] for k, x in outside.items()), nothing)
    return spent
