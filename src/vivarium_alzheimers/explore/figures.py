"""Which figures the page shows, as text and as charts. To add one, add a row."""

from dataclasses import replace

import numpy as np

from vivarium_alzheimers.economics.valuation import verdict
from vivarium_alzheimers.economics.words.wording import FOR_EACH_QALY_LOST, LABELS, amount, money
from vivarium_alzheimers.explore.charts import Chart, Line, chart
from vivarium_alzheimers.explore.result import Result, Values
from vivarium_alzheimers.explore.starting import PROGRAMME
from vivarium_alzheimers.report import measures
from vivarium_alzheimers.report.charts.chart import BLUE, ORANGE, RED
from vivarium_alzheimers.report.tables import Cell
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE

_OF_BASELINE = ("dementia_person_years", "ad_deaths", "dalys")
HEALTH = {x: label for x, label in measures.LABELS.items() if x not in _OF_BASELINE}
MONEY = {x: LABELS[x] for x in ("qalys_gained", "net_cost", "icer", "break_even_course_price")} | {
    "test_cost": "Cost of blood tests",
    "drug_cost": "Cost of the drug",
}
TILES = (
    *("bbbm_tests", "treatments", "dementia_person_years_averted", "life_years_gained"),
    *("qalys_gained", "net_cost", "icer", "break_even_course_price"),
)
_YOUNGEST = 50

_DEMENTIA = "dementia_person_years"
_TESTS = [("bbbm_tests", "Blood tests", BLUE)]
_TREATMENTS = [("treatments", "All", BLUE), ("needless_treatments", "Needless", RED)]
_AVERTED = [
    ("dementia_person_years_averted", "Dementia years averted", BLUE),
    ("life_years_gained", "Life years gained", ORANGE),
]
#: Each chart's title and unit, and each of its lines' measure, label and colour.
CHARTS = {
    "event_year": (
        ("People with dementia", "without the programme", [(_DEMENTIA, "Dementia", BLUE)]),
        ("Blood tests", "a year", _TESTS),
        ("Treatments started", "a year", _TREATMENTS),
        ("What is gained", "years, each year", _AVERTED),
        ("Budget impact", "{currency} a year", [("budget_impact", "The payer's net cost", BLUE)]),
        ("QALYs gained", "a year, discounted", [("qalys_gained", "QALYs", BLUE)]),
    ),
    "age_group": (
        ("Years with dementia", "without the programme", [(_DEMENTIA, "Dementia", BLUE)]),
        ("Blood tests", "in all", _TESTS),
        ("Treatments started", "in all", _TREATMENTS),
        ("What is gained", "years, in all", _AVERTED),
        ("Net cost", "{currency}, discounted", [("net_cost", "Net cost", BLUE)]),
        ("QALYs gained", "discounted", [("qalys_gained", "QALYs", BLUE)]),
    ),
}


def total(result: Result, measure: str) -> Cell:
    def text(value: float) -> str:
        is_money = measure in MONEY and measure != "qalys_gained"
        return money(value, result.prices) if is_money else amount(value)

    found = result.values(measure)
    cost, qalys = (result.values(x).central[0] for x in ("net_cost", "qalys_gained"))
    if np.isnan(found.central[0]):
        return Cell((measure == "icer" and verdict(cost, qalys)) or "none")
    bounds = [text(each[0]) for each in found.bounds or ()]
    central = text(found.central[0]) + FOR_EACH_QALY_LOST * bool(measure == "icer" and qalys < 0)
    return Cell(central, " to ".join(bounds) if len(set(bounds)) > 1 else "")


def charts(result: Result, pinned: Result | None, by: str) -> list[Chart]:
    drawn = []
    for title, unit, wanted in CHARTS[by]:
        lines = [
            Line(label + ", pinned" * is_pinned, colour, _values(each, measure, by), is_pinned)
            for each, is_pinned in ((result, False), (pinned, True))
            for measure, label, colour in wanted
            if each
        ]
        unit = unit.replace("{currency}", result.prices.economics.currency)
        drawn.append(chart(title, unit, lines[0].values.labels, lines))
    return drawn


def _values(result: Result, measure: str, by: str) -> Values:
    found = result.values(measure, by, BASELINE if measure in _OF_BASELINE else PROGRAMME)
    if by == "event_year" and measure == _DEMENTIA:
        # People, even in a year that the run covers only in part.
        shares = result.reading.specification.settings.time.timeline.share_of_each_year()
        bounds = found.bounds and (found.bounds[0] / shares, found.bounds[1] / shares)
        return replace(found, central=found.central / shares, bounds=bounds)
    if by == "event_year":
        return found
    shown = [int(label[:2]) >= _YOUNGEST for label in found.labels]
    labels = [x.replace("_to_", "-").replace("_plus", "+") for x in np.array(found.labels)[shown]]
    return replace(found, labels=labels, central=found.central[shown], bounds=None)
