"""What the report says and draws about one evaluation."""

import math
from dataclasses import dataclass

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.tables import ratios
from vivarium_alzheimers.economics.uncertainty.sampling import DRAWS
from vivarium_alzheimers.economics.valuation import Valuation
from vivarium_alzheimers.economics.words import sources, wording
from vivarium_alzheimers.economics.words.conclusions import conclusions
from vivarium_alzheimers.economics.words.wording import amount, money, option_name
from vivarium_alzheimers.report.decision_charts import decision_charts
from vivarium_alzheimers.report.drawing import Chart
from vivarium_alzheimers.report.headline import describe_draws

ROWS = {
    "qalys_gained": "QALYs gained",
    "test_cost": "Blood tests",
    "drug_cost": "The drug",
    "diagnostic_cost": "CSF and PET tests",
    "medical_cost": "Medical care",
    "social_cost": "Social care",
    "informal_cost": "Informal care",
    "net_cost": "Net cost",
    "net_benefit": "Net benefit",
    "icer": "Cost for each QALY (ICER)",
    "break_even_course_price": "Break-even price of a course",
    "break_even_test_price": "Break-even price of a blood test",
}


@dataclass(frozen=True)
class Cell:
    value: str
    interval: str = ""


@dataclass(frozen=True)
class EconomicsSection:
    title: str
    method: str
    conclusions: list[str]
    #: Each scenario, or else the leading strategy.
    columns: list[str]
    table: dict[str, list[Cell]]
    #: Each option's name, cost, QALYs, net benefit, and its ICER or why it has none.
    options: list[list[str]]
    #: Each key's range and its EVPPI, if that was estimated.
    ranges: list[list[str]]
    charts: list[Chart]
    basis: dict[str, str]
    sources: list[tuple[str, str, str, bool]]
    limits: list[str]


def make_economics_section(appraisal: Appraisal, draw: bool) -> EconomicsSection:
    leader = appraisal.leader
    shown = appraisal.shown
    cells = [_cells(each.valuation) for each in shown]
    method = f"the {appraisal.method}, {describe_draws(leader.valuation.draws)}"
    return EconomicsSection(
        title=appraisal.title,
        method=f"from {method}",
        conclusions=conclusions(appraisal),
        columns=[option_name(each.strategy.name) for each in shown],
        table={label: [x[name] for x in cells] for name, label in ROWS.items() if name in cells[0]},
        options=_options(appraisal) if appraisal.compares else [],
        ranges=_ranges(appraisal),
        charts=decision_charts(appraisal, f"From {method}.") if draw else [],
        basis=wording.basis(leader.valuation, leader.settings),
        sources=[*sources.sources(appraisal)],
        limits=sources.limits(appraisal),
    )


def _cells(valuation: Valuation) -> dict[str, Cell]:
    totals = {x: tuple(map(float, spread(valuation.total(x)))) for x in valuation.measures}
    cells = {}
    for measure, figures in (totals | ratios(valuation)).items():
        mean, lower, upper = (
            amount(x) if measure == "qalys_gained" else money(x, valuation.prices) for x in figures
        )
        has_interval = not math.isnan(figures[1]) and lower != upper
        cells[measure] = Cell(mean, f"{lower} to {upper}" if has_interval else "")
    cells["icer"] = Cell(wording.icer_text(valuation), cells["icer"].interval)
    if not valuation.prices.is_societal:
        del cells["informal_cost"]
    return cells


def _options(appraisal: Appraisal) -> list[list[str]]:
    prices = appraisal.leader.valuation.prices
    return [
        [
            f"{number}. {option_name(each.name)}{' (best)' * (each == appraisal.best)}",
            money(each.cost, prices),
            amount(each.qalys),
            money(prices.threshold * each.qalys - each.cost, prices),
            each.status if each.icer is None else money(each.icer, prices),
        ]
        for number, each in enumerate(appraisal.options, 1)
    ]


def _ranges(appraisal: Appraisal) -> list[list[str]]:
    ranges = {
        swing.range.key: str(swing.range) for x in appraisal.tornadoes.values() for swing in x
    }
    if appraisal.sampled is None:
        return [[key, text, ""] for key, text in ranges.items()]
    ranges[DRAWS], prices = "The draws of the inputs", appraisal.leader.valuation.prices
    return [[key, ranges[key], money(x, prices)] for key, x in appraisal.sampled.evppi.items()]
