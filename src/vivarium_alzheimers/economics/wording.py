"""A valuation in plain words, for the report, the terminal and the live page."""

import math

from vivarium_alzheimers.economics.prices import Prices, key_of
from vivarium_alzheimers.economics.valuation import NEGLIGIBLE, Valuation
from vivarium_alzheimers.settings.blocks.economics import DEFAULT_CURRENCY, DEFAULT_PRICE_YEAR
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
_SIZES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"), (1, ""))
_MINUS = "\N{MINUS SIGN}"


def amount(value: float, unit: str = "") -> str:
    """Three significant digits, with large numbers in words."""
    if not math.isfinite(value):
        return ""
    rounded = float(f"{abs(value):.3g}") if abs(value) >= NEGLIGIBLE else 0.0
    size, word = next((each for each in _SIZES if rounded >= each[0]), _SIZES[-1])
    digits = f"{rounded / size:,.0f}" if rounded / size >= 100 else f"{rounded / size:.3g}"
    return f"{_MINUS * (value < 0 < rounded)}{unit}{digits}{word}"


def money(value: float, prices: Prices) -> str:
    currency = prices.economics.currency
    return amount(value, "$" if currency.upper() == DEFAULT_CURRENCY else f"{currency} ")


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
    return ratio if valuation.icer.bottom.mean() > 0 else f"{ratio} saved for each QALY lost"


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
