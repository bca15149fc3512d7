"""How far the answer turns on the natural history: a small table, and one sentence."""

import math
from collections.abc import Sequence

from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.words.wording import money, option_name
from vivarium_alzheimers.report.reading import describe_draws
from vivarium_alzheimers.report.screening.spread import Spread
from vivarium_alzheimers.report.tables import Part, Table, of_rows
from vivarium_alzheimers.report.words.descriptions import has_drug_alone, interventions
from vivarium_alzheimers.report.words.measures import LABELS, YEARS_AVERTED
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.formats import amount, listed

PRICE = "Break-even price of a course"
_TITLE = "The answer turns on the silent years"
_WHY = (
    "Nobody knows how long the disease can be found by a blood test before it causes symptoms. "
    "That decides what a drug given in those years can do, and no interval here covers it."
)
#: By measure and then by scenario or strategy: a text for each history.
_Texts = dict[str, dict[str, list[str]]]


def without_histories(settings: Settings, scenarios: Sequence[str], reason: str) -> Part | None:
    """What stands in place of the table. Nothing unless a scenario has the presymptomatic drug."""
    if "treatment" not in interventions(settings, scenarios):
        return None
    words = f"The gain under other natural histories is not shown. {reason}"
    return Part(_TITLE, f"{_WHY} {words}", sentence=words)


def histories_part(
    case: Case, appraisal: Appraisal | None, own_store: Store, others: Store
) -> Part | None:
    """Of a case with the presymptomatic drug. The stores are those of `Spread`."""
    settings = case.settings
    try:
        spread = Spread(case, appraisal, own_store, others)
    except InputError as error:
        reason = f"The inputs cannot be rebuilt for them. {error}"
        return without_histories(settings, case.scenarios, reason)
    texts: _Texts = {
        LABELS[measure]: {option_name(name): [*map(amount, x)] for name, x in found.items()}
        for measure, found in spread.gains.items()
    }
    if prices := {
        option_name(each.name): [money(x, each.valuation.prices) for x in found]
        for scenario in spread.gains[YEARS_AVERTED]
        for each, found in spread.prices
        if each.strategy.scenario == scenario and all(map(math.isfinite, found))
    }:
        texts[PRICE] = prices
    words = (
        f"{_WHY} Each row changes only how long the disease is silent, on average, and how long "
        "it then causes mild cognitive impairment (MCI). The test and the drug stay as they are."
    )
    note = _note(spread, settings)
    return Part(_TITLE, words, _tables(spread, texts), note, _sentence(spread, texts, settings))


def _tables(spread: Spread, texts: _Texts) -> list[Table]:
    """One if there is one programme. Otherwise one for its dementia years, and one for prices."""
    labels = [f"{each.label}, then MCI for {each.mci_years:g}" for each in spread.histories]
    labels[spread.own] += " (this study)"
    names = {name for each in texts.values() for name in each}
    if len(names) == 1 and not _has_strategies(spread):
        grouped = {name: {measure: x[name] for measure, x in texts.items()} for name in names}
    else:
        grouped = {x: texts[x] for x in (LABELS[YEARS_AVERTED], PRICE) if x in texts}
    own = labels[spread.own]
    return [
        of_rows("histories", [corner, *columns], zip(labels, *columns.values(), strict=True), own)
        for corner, columns in grouped.items()
    ]


def _has_strategies(spread: Spread) -> bool:
    return any(each.strategy.changes for each, _ in spread.prices)


def _note(spread: Spread, settings: Settings) -> str:
    said = [
        f"From the equations, in {describe_draws([spread.draw])} alone, so this study's row can "
        "differ from the figures above. The inputs are rebuilt from the same sources for each row."
    ]
    if not all(has_drug_alone(settings, name) for name in spread.gains[YEARS_AVERTED]):
        said.append("Where a scenario has other parts, their gains are in its figures too.")
    if _has_strategies(spread):
        said.append("Gains are the scenarios' as stated, and prices are their best strategies'.")
    if any(price < 0 for _, found in spread.prices for price in found):
        said.append("A negative price means that even a free drug would not break even.")
    return " ".join(said)


def _sentence(spread: Spread, texts: _Texts, settings: Settings) -> str:
    """Of the leading option, or the one that averts most. One with this drug alone goes first."""
    averted, own = spread.gains[YEARS_AVERTED], spread.own
    names = [name for name in averted if has_drug_alone(settings, name)] or list(averted)
    scenario, price = max(names, key=lambda name: averted[name][own]), ""
    leader = next((x for x, _ in spread.prices if x.strategy.scenario in names), None)
    if leader and (found := texts.get(PRICE, {}).get(option_name(leader.name))):
        scenario = leader.strategy.scenario
        subject = "its best strategy " * bool(leader.strategy.changes)
        price = f", and {subject}breaks even at {listed(found, 'or')} a course"
    gains = listed([*map(amount, averted[scenario])], "or")
    years = [f"{each.dwell.mean:.3g}" for each in spread.histories]
    return (
        f"{_TITLE}: if they are {listed(years, 'or')} (this study takes {years[own]}), "
        f'"{option_name(scenario)}" averts {gains} years with dementia'
        f"{price}, in {describe_draws([spread.draw])}."
    )
