"""A valuation in plain words, for the report, the terminal and the live page."""

import math

from vivarium_alzheimers.economics.prices import Prices, key_of
from vivarium_alzheimers.economics.valuation import NEGLIGIBLE, Valuation
from vivarium_alzheimers.settings.blocks.economics import (
    DEFAULT_CURRENCY,
    DEFAULT_PRICE_YEAR,
    Economics,
)
from vivarium_alzheimers.settings.parameters import Settings

LIMITS = (
    "Nobody moves between the severities of dementia. Every year of it, averted or not, has the "
    "mean cost and utility of the three.",
    "A blood test, a positive result and the drug cost no health: side effects and worry are left "
    "out. So are the costs of giving and monitoring the drug, unless its price includes them.",
    "Prices, care and the threshold stay as they are in real terms for the whole horizon.",
    "Added years of life cost nothing beyond the care of AD, unless "
    "economics.costs.unrelated_medical is set.",
    "Intervals over draws cover the epidemiological inputs and the drug's hazard ratio, and no "
    "prices, utilities or dwell times. Samples from ranges cover those that are given a range.",
)
FOR_EACH_QALY_LOST = " saved for each QALY lost"
_STATED = "Stated by the user"
_IPECAD = "Derived from the US inputs of the IPECAD model (Handels and others, CC BY 4.0)"
_ASSUMED = "An assumed US price"
_SOURCES = {
    "threshold": "GDP per head in 2022 (World Bank; for Taiwan, the IMF's of 2021)",
    **dict.fromkeys(("blood_test", "pet", "csf"), _ASSUMED),
    "drug_month": "Lecanemab's US list price, $26,500 a year",
    **dict.fromkeys(("medical", "social", "informal", "utility", "carer_loss"), _IPECAD),
    "unrelated_medical": "Left out by default",
    "severity_shares": "The Framingham Heart Study",
}
_SCENARIOS = {
    "baseline": "No programme",
    "bbbm_testing": "Testing",
    "bbbm_testing_and_treatment": "Testing and treatment",
}
_SIZES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"), (1, ""))
_MINUS = "\N{MINUS SIGN}"


def amount(value: float, unit: str = "") -> str:
    """Three significant digits, with large numbers in words."""
    if not math.isfinite(value):
        return ""
    rounded = float(f"{abs(value):.3g}") if abs(value) >= NEGLIGIBLE else 0.0
    size, word = next((each for each in _SIZES if rounded >= each[0]), _SIZES[-1])
    digits = f"{rounded / size:,.0f}" if rounded / size >= 100 else f"{rounded / size:.3g}"
    return f"{_MINUS * bool(value < 0 < rounded)}{unit}{digits}{word}"


def money(value: float, prices: Prices) -> str:
    currency = prices.economics.currency
    return amount(value, "$" if currency.upper() == DEFAULT_CURRENCY else f"{currency} ")


def option_name(name: str) -> str:
    """A scenario in words. A strategy's name is in words already."""
    return _SCENARIOS.get(name, name)


def opening(valuation: Valuation, subject: str = "The programme") -> str:
    """What it costs, what it gains, and the drug's price at which it breaks even."""
    prices, cost, qalys = valuation.prices, valuation.icer.top.mean(), valuation.icer.bottom.mean()
    spends = f"{'costs' if cost >= 0 else 'saves'} {money(abs(cost), prices)}"
    gains = f"{'gains' if qalys > -NEGLIGIBLE else 'loses'} {amount(abs(qalys))} QALYs"
    start = f"{subject} {spends} and {gains}"
    at = f"at {money(prices.threshold, prices)} a QALY"
    price = valuation.break_even["break_even_course_price"].mean
    if math.isnan(price):
        return f"{start}. Nobody is treated, so the drug has no break-even price."
    if price < 0:
        return (
            f"{start}, and {at} it would not break even with a free drug: the break-even price "
            f"is {money(price, prices)} a course."
        )
    return f"{start}, and {at} it breaks even if the drug costs {money(price, prices)} a course."


def icer_text(valuation: Valuation) -> str:
    if valuation.verdict:
        return valuation.verdict
    ratio = money(valuation.icer.mean, valuation.prices)
    return ratio if valuation.icer.bottom.mean() > 0 else ratio + FOR_EACH_QALY_LOST


def basis(valuation: Valuation, settings: Settings) -> dict[str, str]:
    """What a reader must know to compare these figures with another study's."""
    prices, years = valuation.prices, valuation.years
    economics, end = prices.economics, int(settings.time.timeline.years[-1])
    horizon = f"{years[0]} to {end}. Gains and savings after that are not counted"
    if years[-1] > end:
        horizon = f"The programme runs from {years[0]} to {end}. People are followed to {years[-1]}"
    priced = f"in the prices of {prices.price_year}"
    return {
        "Comparator": "The baseline, with no blood tests and no early treatment",
        "Perspective": "Societal: with informal care, and carers' QALYs"
        if prices.is_societal
        else "Payer: health and social care, without informal care or carers' QALYs",
        "Horizon": horizon,
        "Discount rates": f"{100 * economics.discount.costs:g}% a year for costs and "
        f"{100 * economics.discount.health:g}% for health, to the start of {years[0]}",
        "Currency": f"{economics.currency}, "
        + (priced if prices.price_year else "with no price year stated (economics.price_year)"),
        "Threshold": f"{money(prices.threshold, prices)} a QALY"
        + ", which is one GDP per head" * ("threshold" in prices.defaults),
    }


def price_notices(prices: Prices, location: str) -> list[str]:
    if not prices.scaled:
        return []
    return [
        f"These costs for {location} are only the USA's of {DEFAULT_PRICE_YEAR}, times "
        f"{prices.scale:.3g} for GDP per head: {', '.join(prices.scaled)}. That is rough, and can "
        f"be out by a factor of 1.7. State national values, such as {key_of(prices.scaled[0])}."
    ]


def sources(prices: Prices) -> list[tuple[str, str, str, bool]]:
    """Each value's key, the value, its source, and whether it is only the USA's, scaled."""
    rows = []
    for name, value in prices.money.items():
        if name != "informal" or prices.is_societal:
            listed = ", ".join(
                money(x, prices) for x in (value if type(value) is tuple else [value])
            )
            is_default = name in prices.defaults or (name == "unrelated_medical" and not value)
            source = _SOURCES[name] if is_default else _STATED
            if name in prices.scaled:
                source += f", times {prices.scale:.3g} for GDP per head"
            rows.append((key_of(name), listed, source, name in prices.scaled))
    for name in ("severity_shares", "utility", *["carer_loss"] * prices.is_societal):
        value = getattr(prices.economics, name)
        source = _SOURCES[name] if value == getattr(Economics(), name) else _STATED
        rows.append((f"economics.{name}", ", ".join(f"{x:g}" for x in value), source, False))
    norm = "Utility without the disease", "By sex and age", "Ara and Brazier (2010)", False
    return [*rows, norm]
