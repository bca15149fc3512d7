"""An appraisal's findings in a few plain sentences, with the decision first."""

import math
from collections.abc import Iterator

from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled
from vivarium_alzheimers.economics.valuation import COURSE, NEGLIGIBLE, Valuation
from vivarium_alzheimers.economics.words.wording import (
    assessed,
    icer_text,
    money,
    option_name,
    price,
    threshold_text,
)
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.formats import amount

#: The tables have the rest.
_MOST_DESCRIBED = 4
#: What each break-even price is for, and its unit.
_PRICED = {
    COURSE: ("the drug before symptoms", "a course"),
    "break_even_test_price": ("the blood test", "a test"),
    "break_even_symptomatic_year_price": ("the drug", "a year"),
    "break_even_risk_reduction_price": ("risk reduction", "a year for each person covered"),
}


def conclusions(appraisal: Appraisal) -> list[str]:
    """The decision, then each leading option, then what the samples say."""
    described = appraisal.contenders[:_MOST_DESCRIBED]
    best = [x for x in appraisal.valued if appraisal.best and x.name == appraisal.best.name]
    described = [x for x in best if x.name not in [each.name for each in described]] + described
    sentences = [appraisal.unpriced or _decision(appraisal)]
    sentences += [" ".join(_finding(each, appraisal)) for each in described]
    return sentences + ([_of_samples(appraisal, appraisal.sampled)] if appraisal.sampled else [])


def _decision(appraisal: Appraisal) -> str:
    prices, place = appraisal.leader.valuation.prices, readable_name(appraisal.location)
    terms = f"at {threshold_text(prices)} and these prices"
    if appraisal.best is None or appraisal.best.name == BASELINE:
        return f"{place}: no programme is worth its cost {terms}."
    best = next(each for each in appraisal.valued if each.name == appraisal.best.name)
    is_free = best.valuation.prices.money.get("risk_reduction_year") == 0
    proviso = ", which count risk reduction as free" * is_free
    return f"{place}: the best choice is {_quoted(best.name)}, {terms}{proviso}."


def _finding(valued: Valued, appraisal: Appraisal) -> Iterator[str]:
    valuation, prices = valued.valuation, valued.valuation.prices
    cost, qalys = (float(valuation.total(x).mean()) for x in ("net_cost", "qalys_gained"))
    subject = _quoted(valued.name)
    if appraisal.compares and valued is appraisal.leader:
        subject += ", the strategy with the most net benefit,"
    yield f"{subject} is {assessed(valued.settings, valued.strategy.scenario)}."
    gains = f"{'gains' if qalys > -NEGLIGIBLE else 'loses'} {amount(abs(qalys))} QALYs"
    if not valuation.is_complete:
        yield f"It {gains}."
        return
    ratio = icer_text(valuation) + " for each QALY" * (cost > 0 and qalys >= NEGLIGIBLE)
    yield f"It {'costs' if cost >= 0 else 'saves'} {money(abs(cost), prices)} and {gains}: {ratio}."
    if valuation.joins_programmes:
        yield "Its parts pay for each other, so see each alone for its break-even price."
        return
    known = [x for x in _PRICED if math.isfinite(_break_even(valuation, x))]
    parts = [x for x in known if x != "break_even_test_price" or COURSE not in known]
    yield from (_against_the_price_in_force(valuation, measure) for measure in parts)


def _break_even(valuation: Valuation, measure: str) -> float:
    return valuation.break_even[measure].mean if measure in valuation.break_even else math.nan


def _against_the_price_in_force(valuation: Valuation, measure: str) -> str:
    (what, unit), prices = _PRICED[measure], valuation.prices
    even, in_force = _break_even(valuation, measure), valuation.price_in_force(measure)
    now = price(in_force, prices)
    if measure == COURSE:
        month = price(valuation.price_in_force("break_even_month_price"), prices)
        now = f"{money(in_force, prices)} a course ({month} a month)"
    mean = "mean " * valuation.is_total
    both = f"{money(even, prices)} {unit}, against a {mean}price in force of {now}"
    if even < 0:
        return f"It would not break even if {what} were free: the break-even price is {both}."
    return f"It breaks even if {what} costs {both}."


def _of_samples(appraisal: Appraisal, sampled: Sampled) -> str:
    leader = appraisal.leader
    share = (sampled.net_benefit[:, sampled.options.index(leader.name)] > 0).mean()
    best = "no programme" if sampled.best == BASELINE else _quoted(sampled.best)
    return (
        f"With every range varied at once, {_quoted(leader.name)} is worth its cost in "
        f"{share:.0%} of {len(sampled.costs):,} samples. On average over them, the best choice "
        f"is {best}. Perfect information (EVPI) would be worth "
        f"{money(sampled.evpi, leader.valuation.prices)}. The decision above, and the tables, "
        "hold those assumptions fixed."
    )


def _quoted(option: str) -> str:
    return f'"{option_name(option)}"'
