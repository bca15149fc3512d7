"""Numbers, names and the terms of a valuation, as readers see them."""

import math
import re

from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.budget import periods
from vivarium_alzheimers.economics.prices import INFUSIONS, Prices, key_of
from vivarium_alzheimers.economics.valuation import Valuation
from vivarium_alzheimers.settings.blocks.economics import (
    DEFAULT_CURRENCY,
    DEFAULT_PRICE_YEAR,
    USUAL_INFUSIONS,
)
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.formats import amount
from vivarium_alzheimers.support.notices import Notice, note, warning

#: Of every measure, ratio, line of the budget and count.
LABELS = {
    "qalys_gained": "QALYs gained",
    "side_effect_qalys_lost": "QALYs lost to side effects (counted above)",
    "test_cost": "Blood tests",
    "drug_cost": "The drug before symptoms",
    "symptomatic_drug_cost": "The drug for symptoms",
    "symptomatic_care_cost": "Infusions",
    "symptomatic_start_cost": "Monitoring and side effects",
    "risk_reduction_cost": "Risk reduction",
    "outside_cost": "Outside components",
    "diagnostic_cost": "CSF and PET tests",
    "medical_cost": "Medical care",
    "social_cost": "Social care",
    "informal_cost": "Informal care",
    "net_cost": "Net cost",
    "net_benefit": "Net benefit",
    "budget_impact": "The payer's net cost, not discounted",
    "total": "Total",
    "icer": "Cost for each QALY (ICER)",
    "break_even_course_price": "Break-even price of a course",
    "break_even_month_price": "Break-even price of a month of the drug",
    "break_even_test_price": "Break-even price of a blood test",
    "break_even_symptomatic_year_price": "Break-even price of a year of the drug",
    "break_even_risk_reduction_price": "Break-even price of a year covered",
    "bbbm_tests": "Blood tests",
    "confirmation_tests": "PET or CSF tests to confirm a positive",
    "csf_tests_averted": "CSF tests no longer needed",
    "pet_tests_averted": "PET scans no longer needed",
    "treatments": "Courses started before symptoms",
    "treatment_years": "Years on the drug before symptoms",
    "symptomatic_starts": "People who start the drug for symptoms",
    "symptomatic_starts_denied": "Starts denied for lack of places",
    "symptomatic_treatment_years": "Years on the drug for symptoms",
    "risk_reduction_years": "Years covered by risk reduction",
}
_PRICES = {
    "blood_test": "blood tests",
    "pet": "PET scans",
    "csf": "CSF tests",
    "symptomatic_care_year": "infusions",
    "symptomatic_start": "monitoring",
    **{kind: f"{kind} care" for kind in ("medical", "social", "informal")},
}
_SCENARIOS = {
    "baseline": "No programme",
    "bbbm_testing": "Testing",
    "bbbm_testing_and_treatment": "Testing and treatment",
}


def money(value: float, prices: Prices) -> str:
    """A result, to three significant digits."""
    return amount(value, _symbol(prices))


def price(value: float, prices: Prices) -> str:
    """A price with every digit that was stated. One that was worked out is rounded."""
    if not math.isfinite(value):
        return ""
    exact = float(f"{value:.13g}")
    places = next((x for x in (0, 2, 3, 4, 5) if round(exact, x) == exact), 2 * (exact < 100))
    return f"{_symbol(prices)}{exact + 0.0:,.{places}f}"


def threshold_text(prices: Prices) -> str:
    """The total of countries whose thresholds differ has none of its own."""
    if math.isnan(prices.threshold):
        return "each country's own threshold for a QALY"
    return f"{price(prices.threshold, prices)} a QALY"


def option_name(name: str) -> str:
    """A scenario in words: `from_70` is "From 70". A strategy's name is in words already."""
    if name in _SCENARIOS or not re.fullmatch(r"\w+", name):
        return _SCENARIOS.get(name, name)
    return name[0].upper() + name[1:].replace("_", " ")


def assessed(settings: Settings, scenario: str) -> str:
    """What a scenario offers and to whom, as a phrase."""
    own, parts = settings.in_scenario(scenario), []
    if own.scenario.reduces_risk:
        parts.append(f"a programme to lower the risk of the disease {_at(own.risk_reduction.ages)}")
    if own.scenario.tests:
        parts.append(f"blood tests for people with no symptoms {_at(own.testing.ages)}")
    if own.scenario.treats:
        parts.append("a hypothetical drug for those who test positive")
    if own.scenario.treats_symptoms:
        whom = "mild cognitive impairment or mild dementia"
        parts.append(f"a drug for {whom}, started {_at(own.symptomatic_treatment.ages)}")
    return ", and ".join(parts) or "whatever outside components do under that name"


def icer_text(valuation: Valuation) -> str:
    if valuation.verdict or not valuation.is_complete:
        return valuation.verdict or "not given: a cost is missing"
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
        "Comparator": "Usual care, with no programme",
        "Perspective": "Societal: with informal care, and carers' QALYs"
        if prices.is_societal
        else "Payer: health and social care, without informal care or carers' QALYs",
        "Horizon": horizon,
        "Discount rates": f"{100 * economics.discount.costs:g}% a year for costs and "
        f"{100 * economics.discount.health:g}% for health, to the start of {years[0]}",
        "Currency": f"{economics.currency}, "
        + (priced if prices.price_year else "with no price year stated (economics.price_year)"),
        "Threshold": threshold_text(prices)
        + ", which is one GDP per head" * ("threshold" in prices.defaults),
    }


def budget_notes(valuation: Valuation, settings: Settings) -> list[str]:
    """What belongs beside a budget's table."""
    notes = [
        f"Tests and treatments start only at the end of each step, of {settings.time.step_size:g} "
        "days, so the first year's budget depends on the step. Before you rely on that year, try "
        "a shorter one: set time.step_size to 30."
    ]
    first, end = periods(valuation)["first_5_years"][0], int(settings.time.timeline.years[-1])
    if (length := end - first + 1) < 10:
        totals = "ten-year total covers" if length >= 5 else "five- and ten-year totals cover"
        notes.append(
            f"The run ends in {end}, so the {totals} less of the programme than that. Set "
            f"time.end.year to {first + 9} or later."
        )
    return notes


def price_notices(every: list[Prices], location: str) -> list[Notice]:
    """Of the defaults that could mislead."""
    notices = []
    if scaled := list(dict.fromkeys(name for prices in every for name in prices.scaled)):
        scale = next(prices.scale for prices in every if prices.scaled)
        words = (
            f"These costs for {readable_name(location)} are only the USA's of "
            f"{DEFAULT_PRICE_YEAR}, times {scale:.3g} for GDP per head: "
            f"{', '.join(_PRICES[name] for name in scaled)}. That is rough, and can be out by a "
            f"factor of 1.7. State national values, such as {key_of(scaled[0])}."
        )
        notices.append(warning("rough_prices", words, *map(key_of, scaled)))
    for prices in every:
        stated, paid = prices.economics.costs.symptomatic_care_year, prices.money.get(INFUSIONS)
        if stated and paid is not None and paid != stated:
            words = (
                f"{key_of(INFUSIONS)} is read as the price of {USUAL_INFUSIONS} infusions, so a "
                f"drug with {prices.economics.symptomatic_infusions:g} a year pays in proportion."
            )
            notices.append(note("scaled_infusions", words, key_of(INFUSIONS)))
    if any(prices.money.get("risk_reduction_year") == 0 for prices in every):
        key = key_of("risk_reduction_year")
        words = (
            "Risk reduction is counted as free. Compare its break-even price with what a year "
            f"would cost for each person covered, or state that cost as {key}."
        )
        notices.append(warning("free_risk_reduction", words, key))
    return notices


def _symbol(prices: Prices) -> str:
    currency = prices.economics.currency
    return "$" if currency.upper() == DEFAULT_CURRENCY else f"{currency} "


def _at(ages: tuple[int, int]) -> str:
    return f"at ages {ages[0]}-{ages[1] - 1}"
