"""What the report says and draws about one evaluation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.pricing import COSTS, SIDE_EFFECTS
from vivarium_alzheimers.economics.tables import group_table, ratios
from vivarium_alzheimers.economics.uncertainty.sampling import DRAWS
from vivarium_alzheimers.economics.valuation import BREAK_EVEN, COURSE, Valuation
from vivarium_alzheimers.economics.words import sources, wording
from vivarium_alzheimers.economics.words.conclusions import conclusions
from vivarium_alzheimers.economics.words.keys import key_name
from vivarium_alzheimers.economics.words.wording import LABELS, money, option_name
from vivarium_alzheimers.report.charts.chart import Chart
from vivarium_alzheimers.report.charts.decision import decision_charts
from vivarium_alzheimers.report.charts.measured import charts_of
from vivarium_alzheimers.report.charts.money import budget_chart, valued_dataset
from vivarium_alzheimers.report.contents.budget import Budget, budget_notes, budget_of
from vivarium_alzheimers.report.reading import SEXES, describe_draws, place_of
from vivarium_alzheimers.report.tables import Cell, Table, cell, table_of, table_of_texts
from vivarium_alzheimers.support.formats import amount

_QALYS = ("qalys_gained", SIDE_EFFECTS)
_ORDER = (*_QALYS, *COSTS, "net_cost", "net_benefit", "icer", *BREAK_EVEN)
_STRONG = tuple(LABELS[x] for x in ("qalys_gained", "net_cost", "net_benefit"))


@dataclass(frozen=True)
class EconomicsSection:
    method: str
    #: The decision is the first.
    conclusions: list[str]
    compares: bool
    #: Whether an outside component has no price, so that every total of costs lacks it.
    is_unpriced: bool
    #: A column for each scenario, or for its best strategy.
    totals: Table
    by_sex: Table
    options: Table
    ranges: Table
    charts: list[Chart]
    basis: dict[str, str]
    budgets: list[Budget]
    budget_notes: list[str]
    budget_charts: list[Chart]
    sources: Table
    limits: list[str]


def make_economics_section(appraisal: Appraisal, draw: bool) -> EconomicsSection:
    leader, shown = appraisal.leader, appraisal.shown
    method = f"the {appraisal.method}, {describe_draws(leader.valuation.draws)}"
    charts, budget_charts = _charts(appraisal, f"From {method}.") if draw else ([], [])
    rows = [
        (x.name, x.value, "Only scaled from the USA's. " * x.is_rough + x.source, x.key)
        for x in sources.sources(appraisal)
    ]
    return EconomicsSection(
        method=f"from {method}",
        conclusions=conclusions(appraisal),
        compares=appraisal.compares,
        is_unpriced=bool(appraisal.unpriced),
        totals=totals_table(shown),
        by_sex=_by_sex(appraisal),
        options=_options(appraisal),
        ranges=_ranges(appraisal),
        charts=charts,
        basis=wording.basis(leader.valuation, leader.settings),
        budgets=[budget_of(each) for each in shown],
        budget_notes=budget_notes(shown),
        budget_charts=budget_charts,
        sources=table_of_texts("sources", ("What", "Value", "Source", "Key"), rows),
        limits=sources.limits(appraisal),
    )


def totals_table(options: Sequence[Valued]) -> Table:
    """A column for each. Under each break-even price stands the price in force, in its unit."""
    columns = [_cells(each.valuation) for each in options]
    order = {measure: place for place, measure in enumerate(_ORDER)}
    keys = sorted(dict.fromkeys(x for each in columns for x in each), key=lambda x: order[x[0]])
    rows = {key: [column.get(key, Cell()) for column in columns] for key in keys}
    listed = [(label, cells) for (_, label), cells in rows.items()]
    names = [option_name(each.name) for each in options]
    return Table("valuation", "Whole horizon", names, [*listed], _STRONG).filled()


def _cells(valuation: Valuation) -> dict[tuple[str, str], Cell]:
    """By measure and label."""
    in_money, cells = partial(money, prices=valuation.prices), {}
    for measure in valuation.measures:
        is_unused = measure in (*COSTS, SIDE_EFFECTS) and not valuation.total(measure).any()
        if measure != "budget_impact" and not is_unused:
            figures = map(float, spread(valuation.total(measure)))
            cells[measure, LABELS[measure]] = cell(
                amount if measure in _QALYS else in_money, *figures
            )
    for measure, (mean, *bounds) in ratios(valuation).items():
        found = cell(in_money, mean, *bounds)
        if measure == "icer":
            words = wording.icer_text(valuation) if valuation.is_complete else ""
            cells[measure, LABELS[measure]] = replace(found, value=words)
            continue
        if valuation.joins_programmes:
            continue
        in_force = valuation.price_in_force(measure) if math.isfinite(mean) else math.nan
        text = money if measure == COURSE else wording.price
        label = LABELS[measure].replace("Break-even price", "Price in force")
        cells[measure, LABELS[measure]] = found
        cells[measure, label] = Cell(text(in_force, valuation.prices))
    return cells


def _by_sex(appraisal: Appraisal) -> Table:
    rows: dict[str, list[Cell]] = {}
    for column, each in enumerate(appraisal.shown):
        found, prices = group_table(each.valuation, "sex"), each.valuation.prices
        for row in found.to_dict("records"):
            if row["measure"] in ("qalys_gained", "net_cost"):
                text = amount if row["measure"] in _QALYS else partial(money, prices=prices)
                label = f"{LABELS[row['measure']]}, {SEXES[row['sex']].lower()}"
                cells = rows.setdefault(label, [Cell()] * len(appraisal.shown))
                cells[column] = cell(text, row["mean"], row["lower"], row["upper"])
    return table_of("sexes", "Whole horizon", (option_name(x.name) for x in appraisal.shown), rows)


def _options(appraisal: Appraisal) -> Table:
    """Empty where a cost is missing, or there is nothing to rank."""
    prices, best = appraisal.leader.valuation.prices, appraisal.best
    rows = [
        [
            f"{number}. {option_name(each.name)}{' (best)' * (each == best)}",
            money(each.cost, prices),
            amount(each.qalys),
            money(appraisal.net_benefit(each), prices),
            each.status if each.icer is None else money(each.icer, prices),
        ]
        for number, each in enumerate(appraisal.options, 1)
        if best and (appraisal.compares or len(appraisal.options) > 2)
    ]
    heads = ("Option", "Net cost", "QALYs gained", "Net benefit", "ICER")
    chosen = tuple(row[0] for row, x in zip(rows, appraisal.options, strict=False) if x == best)
    return replace(table_of_texts("strategies", heads, rows), strong=chosen)


def _ranges(appraisal: Appraisal) -> Table:
    swings = (swing for each in appraisal.tornadoes.values() for swing in each)
    ranges = {swing.range.key: str(swing.range) for swing in swings}
    worth = dict.fromkeys(ranges, np.nan) | (appraisal.sampled.evppi if appraisal.sampled else {})
    prices = appraisal.leader.valuation.prices
    order = sorted(worth, key=lambda key: -np.nan_to_num(worth[key]))
    rows = [
        ("The uncertain inputs", "Their draws", money(worth[key], prices), "")
        if key == DRAWS
        else (key_name(key), ranges.get(key, ""), money(worth[key], prices), key)
        for key in order
    ]
    return table_of_texts("ranges", ("Assumption", "Range", "EVPPI", "Key"), rows)


def _charts(appraisal: Appraisal, note: str) -> tuple[list[Chart], list[Chart]]:
    """Those of the decision, and those of the budget."""
    dataset = valued_dataset(appraisal, appraisal.shown)
    place = place_of(appraisal.location, appraisal.variant)
    budgets = [budget_chart(x.valuation, place, x.name, note) for x in appraisal.shown]
    return (
        decision_charts(appraisal, note) + charts_of(dataset, names=("qalys", "net_cost")),
        budgets + charts_of(dataset, names=("budget_impact",)),
    )
