"""Where a study's values come from, and what its valuation leaves out."""

from collections.abc import Iterator
from typing import NamedTuple

from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.prices import CARE, INFUSIONS, infusion_share, key_of
from vivarium_alzheimers.economics.words.keys import key_name
from vivarium_alzheimers.economics.words.wording import option_name, price
from vivarium_alzheimers.settings.blocks.economics import Economics
from vivarium_alzheimers.settings.reach import key_in

_STATED = "As stated for this study"
_IPECAD = "Derived from the US inputs of the IPECAD model (Handels and others, CC BY 4.0)"
_SOURCES = {
    "threshold": "GDP per head in 2022 (World Bank; for Taiwan, the IMF's of 2021)",
    **dict.fromkeys(("blood_test", "pet", "csf"), "An assumed US price"),
    "drug_month": "Assumed. The drug is hypothetical, and only borrows lecanemab's US list price",
    "symptomatic_drug_year": "{drug}'s US list price",
    "symptomatic_care_year": "26 infusions of lecanemab, at the US price in the IPECAD model",
    **dict.fromkeys(
        ("symptomatic_start", "symptomatic_start_loss"),
        "Lecanemab's, from the US inputs of the IPECAD model; assumed for any other drug",
    ),
    **dict.fromkeys((*CARE, "utility", "carer_loss"), _IPECAD),
    "risk_reduction_year": "Assumed to be free, since no cost was stated",
    "unrelated_medical": "Left out by default",
    "severity_shares": "The Framingham Heart Study",
}


class Source(NamedTuple):
    name: str
    key: str
    value: str
    source: str
    #: Whether it is only the USA's, scaled.
    is_rough: bool = False


def sources(appraisal: Appraisal) -> list[Source]:
    """Every value that the options shown use. A scenario's own is under that scenario's key."""
    rows = dict.fromkeys(row for each in appraisal.shown for row in _sources(each))
    norm = Source("Quality of life without AD", "", "By sex and age", "Ara and Brazier (2010)")
    return [*sorted(rows, key=lambda row: ".costs." not in row.key), norm]


def limits(appraisal: Appraisal) -> list[str]:
    """Those that apply to this study."""
    settings, prices = appraisal.leader.settings, appraisal.leader.valuation.prices
    scenarios = [x.settings.scenario_named(x.strategy.scenario) for x in appraisal.valued]
    applies = {
        "Nobody moves between the severities of dementia. Every year of it, averted or not, has "
        "the mean cost and utility of the three.": settings.alzheimers.severity is None,
        "A blood test and a positive result cost no health: worry is left out.": any(
            each.tests for each in scenarios
        ),
        "The drug before symptoms is hypothetical. It has no side effects, and costs nothing to "
        "give or to monitor beyond its price.": any(each.treats for each in scenarios),
        "The drug for symptoms is paid for at the price in force, with no discount. Monitoring "
        "and side effects count once, at the start, and finding suitable patients costs "
        "nothing.": any(each.treats_symptoms for each in scenarios),
        "Risk reduction changes no disease but Alzheimer's, and costs the same for everyone "
        "covered.": any(each.reduces_risk for each in scenarios),
        "Prices, care and the threshold stay as they are in real terms for the whole "
        "horizon.": True,
        "Added years of life cost nothing beyond the care of Alzheimer's disease "
        "(economics.costs.unrelated_medical).": not prices.money["unrelated_medical"],
        "Intervals cover only the uncertainty that the inputs carry, and none in prices, "
        "utilities or any other stated value.": True,
        "Samples cover only the values that have a range.": appraisal.sampled is not None,
    }
    return [words for words, is_true in applies.items() if is_true]


def _sources(valued: Valued) -> Iterator[Source]:
    prices, scenario = valued.valuation.prices, valued.strategy.scenario
    drug = valued.settings.in_scenario(scenario).symptomatic_treatment.drug or "lecanemab"

    def row(key: str, value: str, source: str, is_rough: bool = False) -> Source:
        key = key_in(valued.settings, scenario, key)
        return Source(key_name(key), key, value, source, is_rough)

    for name, value in prices.money.items():
        listed = "; ".join(price(x, prices) for x in (value if type(value) is tuple else [value]))
        is_unstated = name in ("unrelated_medical", "risk_reduction_year") and not value
        source = _SOURCES[name] if name in prices.defaults or is_unstated else _STATED
        source = source.format(drug=drug.capitalize())
        source += f", times {prices.scale:.3g} for GDP per head" * (name in prices.scaled)
        found = row(key_of(name), listed, source, name in prices.scaled)
        if name == INFUSIONS and infusion_share(valued.settings, scenario) != 1:
            source += f", scaled to {prices.economics.symptomatic_infusions:g} infusions a year"
            found = found._replace(name=f"{option_name(scenario)}: {found.name}", source=source)
        yield found
    for table, value in prices.economics.costs.results.items():
        yield row(key_of(f"results.{table}"), price(value, prices), _STATED)
    is_used = {
        "severity_shares": valued.settings.alzheimers.severity is None,
        "utility": True,
        "carer_loss": prices.is_societal,
        "symptomatic_start_loss": "symptomatic_start" in prices.money,
    }
    for name in filter(is_used.get, is_used):
        value = getattr(prices.economics, name)
        listed = ", ".join(f"{x:.10g}" for x in (value if type(value) is tuple else [value]))
        is_default = value == Economics.model_fields[name].default
        yield row(f"economics.{name}", listed, _SOURCES[name] if is_default else _STATED)
