"""Discounted costs and QALYs, and what follows from them: net benefit, ICER, break-even prices."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.economics.prices import Prices
from vivarium_alzheimers.economics.quantities import Quantities
from vivarium_alzheimers.support.arrays import Floats

CARE = ("medical", "social", "informal")
COSTS = ("test_cost", "drug_cost", "diagnostic_cost", *(f"{kind}_cost" for kind in CARE))
DOMINANT, DOMINATED, NO_DIFFERENCE = "better and cheaper", "worse and dearer", "no difference"
NO_GAIN, NO_LOSS = "no better, and dearer", "no worse, and cheaper"
#: In a whole nation, less than this many QALYs, tests or months is only rounding.
NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Ratio:
    """A measure whose mean is that of its numerator over that of its denominator."""

    top: Floats
    bottom: Floats

    @property
    def by_draw(self) -> Floats:
        return _quotient(self.top, self.bottom)

    @property
    def mean(self) -> float:
        return float(_quotient(self.top.mean(), self.bottom.mean()))


@dataclass(frozen=True)
class Valuation:
    prices: Prices
    years: range
    #: By draw, year and age group. All but `budget_impact` are discounted.
    flows: dict[str, Floats]
    #: The prices at which net benefit is 0.
    break_even: dict[str, Ratio]

    def total(self, measure: str) -> Floats:
        """For each draw."""
        return np.asarray(self.flows[measure].sum(axis=(1, 2)))

    @property
    def icer(self) -> Ratio:
        return Ratio(self.total("net_cost"), self.total("qalys_gained"))

    @property
    def verdict(self) -> str | None:
        """What to say in place of the ICER, where a ratio would mislead."""
        return verdict(self.icer.top.mean(), self.icer.bottom.mean())


def value(quantities: Quantities, prices: Prices) -> Valuation:
    """Year `t` is discounted by `(1 + r) ** -(t - first year + 0.5)`."""
    discount, middles = prices.economics.discount, np.arange(len(quantities.years))[:, None] + 0.5
    for_costs, for_health = (1 + discount.costs) ** -middles, (1 + discount.health) ** -middles
    spent = _costs(quantities, prices)
    flows = {"qalys_gained": _qalys(quantities, prices) * for_health}
    flows |= {name: each * for_costs for name, each in spent.items()}
    flows["net_cost"] = np.sum([flows[name] for name in COSTS], axis=0)
    flows["net_benefit"] = prices.threshold * flows["qalys_gained"] - flows["net_cost"]
    flows["budget_impact"] = np.sum([spent[x] for x in COSTS if x != "informal_cost"], axis=0)

    def break_even(cost: str, units: str, units_in_one: float = 1) -> Ratio:
        affordable = (flows["net_benefit"] + flows[cost]).sum(axis=(1, 2))
        return Ratio(affordable * units_in_one, (quantities[units] * for_costs).sum(axis=(1, 2)))

    mean_course = float(_quotient(quantities["months"].sum(), quantities["courses"].sum()))
    ratios = {
        "break_even_course_price": break_even("drug_cost", "months", mean_course),
        "break_even_month_price": break_even("drug_cost", "months"),
        "break_even_test_price": break_even("test_cost", "blood_tests"),
    }
    return Valuation(prices, quantities.years, flows, ratios)


def verdict(cost: float, qalys: float) -> str | None:
    """None where more health costs more, or less health costs less."""
    if abs(qalys) < NEGLIGIBLE:
        return NO_DIFFERENCE if abs(cost) < NEGLIGIBLE else NO_GAIN if cost > 0 else NO_LOSS
    if qalys > 0 >= cost:
        return DOMINANT
    return DOMINATED if qalys < 0 <= cost else None


def _qalys(quantities: Quantities, prices: Prices) -> Floats:
    """Every year of life is worth the norm, less what MCI or dementia takes from it."""
    qalys, economics = quantities["normal_life_years"], prices.economics
    for years, utility, carer_loss in zip(
        ("mci_years", "dementia_years"),
        prices.mci_and_dementia(economics.utility),
        prices.mci_and_dementia(economics.carer_loss),
        strict=True,
    ):
        qalys = qalys - (1 - utility) * quantities[f"normal_{years}"]
        if prices.is_societal:
            qalys = qalys - carer_loss * quantities[years]
    return qalys


def _costs(quantities: Quantities, prices: Prices) -> dict[str, Floats]:
    money = prices.money
    costs = {
        "test_cost": money["blood_test"] * quantities["blood_tests"],
        "drug_cost": money["drug_month"] * quantities["months"],
        "diagnostic_cost": sum(money[x] * quantities[f"{x}_tests"] for x in ("csf", "pet")),
    }
    for kind in CARE:
        mci, dementia = prices.mci_and_dementia(money[kind])
        care = mci * quantities["mci_years"] + dementia * quantities["dementia_years"]
        costs[f"{kind}_cost"] = care
    costs["medical_cost"] += money["unrelated_medical"] * quantities["life_years"]
    return costs


def _quotient(top: Floats | float, bottom: Floats | float) -> Floats:
    """NaN where there is nothing to divide by."""
    empty = np.full(np.shape(top), np.nan)
    return np.asarray(np.divide(top, bottom, out=empty, where=np.abs(bottom) >= NEGLIGIBLE))
