"""Discounted costs and QALYs, and what follows from them: net benefit, ICER, break-even prices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.economics.amounts import DISPLACED, amounts_of, priced_tables
from vivarium_alzheimers.economics.costs_and_qalys import (
    COSTS,
    DISCOUNTED,
    OUTSIDE_COST,
    SIDE_EFFECTS,
    UNIT_COSTS,
    Amounts,
    discounts,
    flows_of,
)
from vivarium_alzheimers.economics.prices import SCANS, THRESHOLD, Prices, names_used, prices_for
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats

DOMINANT, DOMINATED, NO_DIFFERENCE = "better and cheaper", "worse and dearer", "no difference"
NO_GAIN, NO_LOSS = "no better, and dearer", "no worse, and cheaper"
#: In a whole nation, less than this many QALYs, tests or months is only rounding.
NEGLIGIBLE = 1e-4
COURSE = "break_even_course_price"
#: The line whose price each one is.
BREAK_EVEN = {
    COURSE: "drug_cost",
    "break_even_month_price": "drug_cost",
    "break_even_test_price": "test_cost",
    "break_even_symptomatic_year_price": "symptomatic_drug_cost",
    "break_even_risk_reduction_price": "risk_reduction_cost",
}
#: What is behind the costs, not discounted.
COUNTS = (
    *("bbbm_tests", "confirmation_tests", *DISPLACED, "treatments", "treatment_years"),
    *("symptomatic_starts", "symptomatic_starts_denied", "symptomatic_treatment_years"),
    "risk_reduction_years",
)
_MEASURES = ("qalys_gained", SIDE_EFFECTS, *COSTS, "net_cost", "net_benefit", "budget_impact")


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
    """One scenario against the baseline. Every variable adds up over places, within a draw."""

    prices: Prices
    #: By draw and year: the measures, the `COUNTS`, and what budgets and break-even prices need.
    yearly: xr.Dataset
    #: The measures over the whole horizon, by draw, and by sex and age group where known.
    by_group: xr.Dataset
    #: Those behind means and intervals.
    draws: list[int]
    central_draw: int | None = None
    #: False if a cost is known to be missing. Then there is no net benefit, ratio or verdict.
    is_complete: bool = True
    #: Whether it is a sum over places, each at its own prices. `prices` are then the first's.
    is_total: bool = False

    @cached_property
    def central(self) -> "Valuation | None":
        """In the specification's own draw alone, if that is known."""
        return None if self.central_draw is None else replace(self, draws=[self.central_draw])

    @property
    def years(self) -> range:
        years = self.yearly.indexes["year"]
        return range(years[0], years[-1] + 1)

    @property
    def measures(self) -> list[str]:
        """All but `budget_impact` are discounted."""
        return [name for name in _MEASURES if name in self.yearly]

    @property
    def costs(self) -> list[str]:
        return [name for name in COSTS if name in self.yearly]

    @cached_property
    def rows(self) -> list[int]:
        """The position of each of `draws` in the datasets."""
        return list(map(self.yearly.indexes["draw"].tolist().index, self.draws))

    def by_year(self, name: str) -> Floats:
        """By draw and year."""
        return np.asarray(self.yearly.variables[name].values[self.rows])

    def total(self, name: str) -> Floats:
        """For each draw."""
        return np.asarray(self.by_year(name).sum(axis=1))

    def summarized(self, of: Callable[["Valuation"], Floats]) -> dict[str, Floats | float]:
        """The columns `mean`, `lower`, `upper` and `central`, of figures that are by draw."""
        # Adding 0 makes a negative zero a plain one.
        mean, lower, upper = (each.ravel() + 0.0 for each in spread(of(self)))
        central = of(self.central).ravel() + 0.0 if self.central else np.nan
        return {"mean": mean, "lower": lower, "upper": upper, "central": central}

    def table(
        self, names: Mapping[str, str], spans: Mapping[str, range], columns: list[str]
    ) -> pd.DataFrame:
        """Variables by year and then over each span, under the labels that `names` gives them."""

        def with_totals(of: Valuation) -> Floats:
            shape = len(names), len(of.draws), len(of.years)
            yearly = np.reshape([of.by_year(x) for x in names.values()], shape).swapaxes(0, 1)
            totals = [yearly[..., np.isin(of.years, x)].sum(-1) for x in spans.values()]
            return np.dstack([yearly, *totals])

        rows = pd.DataFrame(product(names, [*map(str, self.years), *spans]), columns=columns)
        return rows.assign(**self.summarized(with_totals))

    def without_verdict(self) -> "Valuation":
        """For costs that are known to be incomplete."""
        yearly, by_group = (
            each.assign(net_benefit=each["net_benefit"] * np.nan)
            for each in (self.yearly, self.by_group)
        )
        return replace(self, yearly=yearly, by_group=by_group, is_complete=False)

    @property
    def icer(self) -> Ratio:
        costs = self.total("net_cost") * (1 if self.is_complete else np.nan)
        return Ratio(costs, self.total("qalys_gained"))

    @property
    def verdict(self) -> str | None:
        """What to say in place of the ICER, where a ratio would mislead."""
        return verdict(self.icer.top.mean(), self.icer.bottom.mean())

    @cached_property
    def break_even(self) -> dict[str, Ratio]:
        """The prices at which net benefit is 0, each with the others held."""
        benefit = self.total("net_benefit")
        return {x: self._price(x, benefit) for x, line in BREAK_EVEN.items() if line in self.yearly}

    @property
    def joins_programmes(self) -> bool:
        """Whether it buys separate programmes. Each one's break-even price then spends the others'
        gains too, and is not what that one is worth."""
        bought = {x for x, each in self.break_even.items() if np.isfinite(each.mean)}
        return len(bought - {COURSE, "break_even_month_price"}) > 1

    def price_in_force(self, break_even: str) -> float:
        """In the unit of that break-even price. NaN if nothing is bought."""
        return self._price(break_even, 0).mean

    def _price(self, break_even: str, to_spare: Floats | float) -> Ratio:
        line, units = BREAK_EVEN[break_even], 1.0
        if break_even == COURSE and "treatments" in self.yearly:
            years, courses = (self.total(x).sum() for x in ("treatment_years", "treatments"))
            units = float(_quotient(12 * years, courses))
        bought = self.total(DISCOUNTED + UNIT_COSTS[line][1])
        return Ratio((self.total(line) + to_spare) * units, bought)


def value(dataset: xr.Dataset, settings: Settings, location: str) -> dict[str, Valuation]:
    """Each scenario of one case's results, from the study's settings. Nothing is solved."""
    return {
        name: value_amounts(amounts_of(dataset, settings, name), dataset, settings, location, name)
        for name in dataset.indexes["scenario"]
        if name != BASELINE
    }


def value_amounts(
    amounts: Amounts, like: xr.Dataset, settings: Settings, location: str, scenario: str
) -> Valuation:
    """One scenario's amounts, which have the draws and years of `like`, at its prices."""
    prices = prices_for(settings, location, [scenario])[scenario]
    used = {x for name in settings.scenario_names for x in names_used(settings.in_scenario(name))}
    lines = [line for line, (price, _) in UNIT_COSTS.items() if price in used]
    flows = flows_of(amounts, prices, lines + [OUTSIDE_COST] * bool(priced_tables(settings)))
    yearly = {name: each.sum(axis=(2, 3)) for name, each in flows.items()}
    yearly |= _counts(amounts, prices, [line for line in UNIT_COSTS if line in flows])
    draws = like.indexes["draw"].tolist()
    is_known = np.isfinite(yearly["net_cost"] + yearly["qalys_gained"]).all(axis=1)
    known = [draw for draw, each in zip(draws, is_known, strict=True) if each]
    labels = zip(("sex", "age_group"), (grid.SEXES, grid.AGE_GROUPS), strict=True)
    sizes = flows["net_cost"].shape[2:]
    strata = {axis: list(x) for (axis, x), size in zip(labels, sizes, strict=True) if size > 1}
    shape, axes = (len(draws), *(size for size in sizes if size > 1)), ("draw", *strata)
    by_group = {x: (axes, flows[x].sum(axis=1).reshape(shape)) for x in _MEASURES if x in flows}
    central = like.attrs.get("central_draw")
    attrs = like.attrs | {"currency": prices.economics.currency}
    return Valuation(
        prices,
        xr.Dataset(
            {name: (("draw", "year"), each) for name, each in yearly.items()},
            {"draw": draws, "year": like.indexes["year"]},
            attrs,
        ),
        xr.Dataset(by_group, {"draw": draws} | strata, attrs),
        [draw for draw in like.attrs["draws"] if draw in known],
        central if central in known else None,
    )


def summed(valuations: Sequence[Valuation]) -> Valuation:
    """The total of several places, within each draw. Its threshold is NaN if theirs differ."""
    first, *others = valuations
    yearly = sum((each.yearly for each in others), first.yearly)
    by_group = sum((each.by_group for each in others), first.by_group)
    is_shared = len({each.prices.threshold for each in valuations}) == 1
    money = first.prices.money | ({} if is_shared else {THRESHOLD: np.nan})
    prices = replace(first.prices, money=money, scale=1.0)
    return replace(first, prices=prices, yearly=yearly, by_group=by_group, is_total=True)


def verdict(cost: float, qalys: float) -> str | None:
    """None where more health costs more, or less health costs less, or the cost is unknown."""
    if np.isnan(cost):
        return None
    if abs(qalys) < NEGLIGIBLE:
        return NO_DIFFERENCE if abs(cost) < NEGLIGIBLE else NO_GAIN if cost > 0 else NO_LOSS
    if qalys > 0 >= cost:
        return DOMINANT
    return DOMINATED if qalys < 0 <= cost else None


def _counts(amounts: Amounts, prices: Prices, lines: list[str]) -> dict[str, Floats]:
    """By draw and year: the `COUNTS` that there are, and each line's units, discounted."""
    yearly = {name: each.sum(axis=(2, 3)) for name, each in amounts.items()}
    if "treatments" in yearly:
        yearly["treatment_years"] = yearly["treatment_months_taken"] / 12
    for scan in SCANS:
        if f"{scan}_confirmations" in yearly:
            yearly["confirmation_tests"] = yearly[f"{scan}_confirmations"]
    nothing = np.zeros_like(yearly["life_years"])
    for_costs, _ = discounts(prices.economics, np.arange(0.5, nothing.shape[1], dtype=np.float64))
    units = (UNIT_COSTS[line][1] for line in lines)
    discounted = {DISCOUNTED + name: yearly.get(name, nothing) * for_costs for name in units}
    return {name: yearly[name] for name in COUNTS if name in yearly} | discounted


def _quotient(top: Floats | float, bottom: Floats | float) -> Floats:
    """NaN where there is nothing to divide by."""
    empty = np.full(np.shape(top), np.nan)
    return np.asarray(np.divide(top, bottom, out=empty, where=np.abs(bottom) >= NEGLIGIBLE))
