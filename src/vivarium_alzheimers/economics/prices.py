"""The prices in force in each scenario: what the user stated, and defaults for the rest."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from vivarium_alzheimers.data.countries import find_country
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.settings.blocks.economics import (
    DEFAULT_CURRENCY,
    DEFAULT_PRICE_YEAR,
    LIST_PRICES,
    USA_COSTS,
    USUAL_INFUSIONS,
    Economics,
)
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, INTERVENTIONS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.reach import key_in, states_its_own
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import Notice, note

THRESHOLD = "threshold"
CARE = ("medical", "social", "informal")
SCANS = ("pet", "csf")
DRUG_YEAR, INFUSIONS = "symptomatic_drug_year", "symptomatic_care_year"
#: A drug's price does not follow wages, as the costs of tests and care do.
_SAME_EVERYWHERE = ("drug_month", DRUG_YEAR)


class MissingPrices(InputError):
    """Money values that a study uses, which are not stated and have no default."""

    def __init__(self, message: str, keys: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.keys = tuple(keys)


@dataclass(frozen=True)
class Prices:
    economics: Economics
    #: The threshold and each key of `economics.costs` that the scenario uses, by name.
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


def prices_for(
    settings: Settings, location: str, scenarios: Iterable[str], without: Collection[str] = ()
) -> dict[str, Prices]:
    """Each scenario's prices, from a study's settings, less the names in `without`.

    Raises `MissingPrices` for all the scenarios at once.
    """
    found, missing = {}, list[str]()
    for scenario in scenarios:
        own = settings.in_scenario(scenario)
        names = [name for name in names_used(own) if name not in without]
        money = money_in(settings, scenario, location, names)
        unstated = tuple(name for name in names if _stated(own.economics, name) is None)
        missing += [key_in(settings, scenario, key_of(x)) for x in names if money[x] is None]
        scale = (_scale(location) if unstated else None) or 1.0
        found[scenario] = Prices(own.economics, money, unstated, scale)
    if keys := list(dict.fromkeys(missing)):
        raise MissingPrices(_refusal(settings.economics, location, keys), keys)
    return found


def money_in(
    settings: Settings, scenario: str, location: str, names: Iterable[str]
) -> dict[str, Any]:
    """Each value in force in one of a study's scenarios. None if it is missing."""
    own = settings.in_scenario(scenario)
    money = {name: _stated(own.economics, name) for name in names}
    money |= {name: default_price(name, own, location) for name in money if money[name] is None}
    if money.get(INFUSIONS):
        money[INFUSIONS] *= infusion_share(settings, scenario)
    return money


def infusion_share(settings: Settings, scenario: str) -> float:
    """The share of the study's price for a year of infusions that one of its scenarios pays."""
    if states_its_own(settings, scenario, key_of(INFUSIONS)):
        return 1.0
    return settings.in_scenario(scenario).economics.symptomatic_infusions / USUAL_INFUSIONS


def names_used(settings: Settings) -> list[str]:
    """The money values that one scenario's valuation reads, from that scenario's settings."""
    scenario = settings.scenario
    keys = [key for each in scenario.interventions for key in INTERVENTIONS[each]]
    own = [key.removeprefix("costs.") for key in keys if key.startswith("costs.")]
    # Nothing is known of what a scenario does when it has none of our interventions.
    is_outside = not scenario.interventions and settings.intervention.scenario != BASELINE
    displaces = scenario.tests or scenario.reduces_risk or is_outside
    care = CARE if settings.economics.perspective == "societal" else CARE[:-1]
    return [THRESHOLD, *own, *SCANS * displaces, *care, "unrelated_medical"]


def unused_notices(
    keys: Iterable[str], settings: Settings, scenarios: Iterable[str]
) -> list[Notice]:
    """Of changed keys that the perspective, the severities or the scenarios leave unread."""
    used = {name for each in scenarios for name in names_used(settings.in_scenario(each))}
    unused = [key_of(name) for name in (*SCANS, *CARE) if name not in used]
    unused += ["economics.carer_loss"] * ("informal" not in used)
    unused += ["economics.severity_shares"] * (settings.alzheimers.severity is not None)
    words = "{} has no effect: this study's valuation does not use it."
    return [note("unused_setting", words.format(key), key) for key in keys if key in unused]


def default_price(name: str, settings: Settings, location: str) -> Any:
    """None in another currency or price year, or in a place with no figure for GDP.

    Every shipped sum of money is a default, so that none can be read in another currency.
    """
    scale = _scale(location)
    if scale is None or not _in_default_money(settings.economics):
        return None
    if name == THRESHOLD:
        return _gdp_per_head(location)
    if name == DRUG_YEAR and (drug := settings.symptomatic_treatment.drug):
        return LIST_PRICES[drug]
    cost, factor = getattr(USA_COSTS, name), 1 if name in _SAME_EVERYWHERE else scale
    return tuple(each * factor for each in cost) if isinstance(cost, tuple) else cost * factor


def key_of(name: str) -> str:
    """The configuration key of a name in `Prices.money`."""
    return f"economics.{name}" if name == THRESHOLD else f"economics.costs.{name}"


def _stated(economics: Economics, name: str) -> Any:
    return economics.threshold if name == THRESHOLD else getattr(economics.costs, name)


@cache
def _gdp_per_head(location: str) -> float | None:
    country = find_country(location)
    return country.gdp_per_head if country else None


def _scale(location: str) -> float | None:
    gdp, american = _gdp_per_head(location), _gdp_per_head("USA")
    return gdp / american if gdp and american else None


def _in_default_money(economics: Economics) -> bool:
    in_dollars = economics.currency.upper() == DEFAULT_CURRENCY
    return in_dollars and economics.price_year in (None, DEFAULT_PRICE_YEAR)


def _refusal(economics: Economics, location: str, keys: list[str]) -> str:
    place = readable_name(location)
    reason = f"There is no figure of GDP per head for {place}, by which to scale default costs"
    if not _in_default_money(economics):
        asked = f"{economics.currency} {economics.price_year or ''}".strip()
        reason = f"The default costs are in {DEFAULT_CURRENCY} {DEFAULT_PRICE_YEAR}, not {asked}"
        reason += ", and nothing is converted"
    return (
        f"{reason}. State the money values that this study uses, in the specification or "
        f"with --set. These are missing: {', '.join(keys)}."
    )
