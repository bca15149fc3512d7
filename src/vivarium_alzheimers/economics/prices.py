"""The values in force for a country: what the user stated, and defaults for the rest."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from vivarium_alzheimers.data.countries import countries, find_country
from vivarium_alzheimers.settings.blocks.economics import (
    DEFAULT_CURRENCY,
    DEFAULT_PRICE_YEAR,
    USA_COSTS,
    Economics,
)
from vivarium_alzheimers.support.errors import InputError

THRESHOLD = "threshold"
#: A drug's price does not follow wages, as the costs of tests and care do.
_LATER = (
    "results",
    "risk_reduction_year",
    "symptomatic_drug_year",
    "symptomatic_care_year",
    "symptomatic_start",
)
_SAME_EVERYWHERE = ("drug_month",)


@dataclass(frozen=True)
class Prices:
    economics: Economics
    #: The threshold and each key of `economics.costs`, by name, with no gaps.
    money: dict[str, Any]
    #: The names in `money` that took a default.
    defaults: tuple[str, ...]
    #: The country's GDP per head over the USA's, or 1 if nothing was scaled.
    scale: float

    @property
    def threshold(self) -> float:
        return float(self.money[THRESHOLD])

    @property
    def is_societal(self) -> bool:
        return self.economics.perspective == "societal"

    @property
    def price_year(self) -> int | None:
        return self.economics.price_year or (DEFAULT_PRICE_YEAR if self.defaults else None)

    @property
    def scaled(self) -> list[str]:
        """The costs that are only the USA's, times `scale`."""
        others = (THRESHOLD, *_SAME_EVERYWHERE)
        return [name for name in self.defaults if name not in others and self.scale != 1]

    def mci_and_dementia(self, by_stage: tuple[float, ...]) -> tuple[float, float]:
        """Dementia's value is the mean over its severities."""
        mci, *severities = by_stage
        return mci, float(np.average(severities, weights=self.economics.severity_shares))


def prices_for(economics: Economics, location: str) -> Prices:
    """Refuses, with a list of them, money values that are not stated and have no default."""
    money = {THRESHOLD: economics.threshold} | {k: v for k, v in economics.costs if k not in _LATER}
    if economics.perspective == "payer":
        money["informal"] = (0.0,) * len(economics.utility)
    missing = tuple(name for name, value in money.items() if value is None)
    if not missing:
        return Prices(economics, money, (), 1.0)
    gdp = _gdp_per_head(location)
    if gdp is None or not _in_default_money(economics):
        raise InputError(_refusal(economics, location, missing))
    scale = gdp / (countries()["USA"].gdp_per_head or np.nan)
    for name in missing:
        money[name] = gdp if name == THRESHOLD else _default_cost(name, scale)
    return Prices(economics, money, missing, scale)


def key_of(name: str) -> str:
    """The configuration key of a name in `Prices.money`."""
    return f"economics.{name}" if name == THRESHOLD else f"economics.costs.{name}"


@cache
def _gdp_per_head(location: str) -> float | None:
    country = find_country(location)
    return country.gdp_per_head if country else None


def _in_default_money(economics: Economics) -> bool:
    in_dollars = economics.currency.upper() == DEFAULT_CURRENCY
    return in_dollars and economics.price_year in (None, DEFAULT_PRICE_YEAR)


def _default_cost(name: str, scale: float) -> Any:
    cost, factor = getattr(USA_COSTS, name), 1 if name in _SAME_EVERYWHERE else scale
    return tuple(each * factor for each in cost) if isinstance(cost, tuple) else cost * factor


def _refusal(economics: Economics, location: str, missing: tuple[str, ...]) -> str:
    reason = f"There is no figure of GDP per head for {location}, by which to scale default costs"
    if not _in_default_money(economics):
        asked = f"{economics.currency} {economics.price_year or ''}".strip()
        reason = f"The default costs are in {DEFAULT_CURRENCY} {DEFAULT_PRICE_YEAR}, not {asked}"
    return (
        f"{reason}. State every money value, in the specification or with --set. "
        f"These are missing: {', '.join(map(key_of, missing))}."
    )
