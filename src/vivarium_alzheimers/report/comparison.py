"""Several cases side by side, for each 100,000 people."""

from collections.abc import Sequence
from dataclasses import dataclass

from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.charts.chart import Chart
from vivarium_alzheimers.report.charts.ranked import ranking
from vivarium_alzheimers.report.sections import Section
from vivarium_alzheimers.report.tables import Table, figure, table_of
from vivarium_alzheimers.report.words.measures import LABELS

_MOST_RANKED = 60


@dataclass(frozen=True)
class Comparison:
    #: Each one that was reached, with the titles of its cases.
    decisions: dict[str, list[str]]
    table: Table
    charts: list[Chart]
    #: The scenario and the method, where all share them.
    note: str


def compare(sections: Sequence[Section]) -> Comparison:
    """A row for each scenario of each case that changes anyone's health."""
    pairs = [(each, scenario) for each in sections for scenario in each.per_100k]
    scenarios = list(dict.fromkeys(option_name(scenario) for _, scenario in pairs))
    methods = list(dict.fromkeys(each.method for each, _ in pairs))
    rows = {
        each.title
        + f": {option_name(scenario)}" * (len(scenarios) > 1)
        + f", from the {each.method}" * (len(methods) > 1): (
            {"location": each.title, "scenario": scenario, "method": each.method},
            each.per_100k[scenario],
        )
        for each, scenario in pairs
    }
    measures = [x for x in LABELS if any(x in rates for _, rates in rows.values())]
    cells = {name: [figure(rates.get(x)) for x in measures] for name, (_, rates) in rows.items()}
    subject = scenarios[0] if len(scenarios) == 1 else "By case and scenario"
    source = f"From the {' and the '.join(methods)}." * bool(methods)
    charts = [
        ranking(
            f"{LABELS[measure]}, for each 100,000",
            subject,
            f"Totals over the whole run. {source}",
            f"{LABELS[measure]}, for each 100,000 people aged 25 and over at the start",
            {name: (about, x[measure]) for name, (about, x) in rows.items() if measure in x},
        )
        for measure in measures[:2]
        if 1 < len(rows) <= _MOST_RANKED
    ]
    decisions: dict[str, list[str]] = {}
    for each in sections:
        if each.economics:
            decisions.setdefault(each.economics.conclusions[0], []).append(each.title)
    return Comparison(
        decisions,
        table_of("comparison", "Case", (LABELS[x] for x in measures), cells),
        charts,
        f"Scenario: {subject}. " * (len(scenarios) == 1) + source,
    )
