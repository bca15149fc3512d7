"""The page's tables and charts. A value is the central estimate, with or without its interval."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from vivarium_alzheimers.economics.words.wording import LABELS, option_name
from vivarium_alzheimers.explore.result import Found, Result
from vivarium_alzheimers.report.charts.chart import Chart
from vivarium_alzheimers.report.charts.measured import charts_of
from vivarium_alzheimers.report.contents.economics import PRICES
from vivarium_alzheimers.report.reading import valued_dataset
from vivarium_alzheimers.report.tables import MOST_COLUMNS, Cell, Table, of_columns
from vivarium_alzheimers.report.words import measures
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, INTERVENTIONS

PINNED = ", pinned"
#: The first look leaves out a price that another row gives in a better unit.
_SECONDARY = ("break_even_month_price", "break_even_test_price")
_FIRST = [
    *(measures.LABELS[x] for x in measures.glance_measures(INTERVENTIONS)),
    measures.LABELS["symptomatic_starts_denied"],
    *(LABELS[x] for x in ("qalys_gained", "net_cost", "icer")),
    *(label for x, labels in PRICES.items() if x not in _SECONDARY for label in labels),
]


def totals(results: Sequence[Result]) -> dict[str, list[Table]]:
    """Of the current results, with the pinned ones beside them."""
    makers: dict[str, Callable[[Found], Table]] = {
        "first": _first,
        "health": lambda found: found.health,
        "money": lambda found: found.money,
    }
    return {x: _beside([_central(each, make) for each in results]) for x, make in makers.items()}


def outlook(results: Sequence[Result]) -> list[Table]:
    """A woman's and a man's: with no drug, and then what each scenario's drug changes."""
    return _beside([_outlook(each.fullest) for each in results])


def charts(results: Sequence[Result], by: str) -> list[Chart]:
    """The report's, by `year` or `age_group`, with the pinned lines where they fit the axis."""
    shown, *pinned = ({x.name: x for x in _charts(each.fullest, by)} for each in results)
    for name, chart in (item for each in pinned for item in each.items()):
        if name in shown and shown[name].x == chart.x:
            shown[name] = shown[name].beside(chart, "pinned")
    return list(shown.values())


def _charts(found: Found, by: str) -> list[Chart]:
    datasets = list(found.summary.cases())
    if found.appraisal:
        datasets.append(valued_dataset(found.appraisal, found.appraisal.shown, by))
    return [chart for each in datasets for chart in charts_of(each, by, central=True)]


def _first(found: Found) -> Table:
    health, money = found.health, found.money
    columns = [(x, money.column(x) | health.column(x)) for x in health.columns[1:]]
    return of_columns("first", "Against no programme", columns, _FIRST)


def _central(result: Result, make: Callable[[Found], Table]) -> Table:
    """The central estimate's, with the intervals of the same table over the draws."""
    table, over_draws = make(result.central), make(result.fullest)
    spread = [over_draws.column(name) for name in table.columns]
    rows = [
        (label, [Cell(x.value, y.get(label, x).interval) for x, y in zip(row, spread, strict=True)])
        for label, row in table.rows
    ]
    return replace(table, rows=rows)


def _outlook(found: Found) -> Table:
    totals, people = found.outlook.totals, dict[str, dict[str, Cell]]()
    central = totals.assign(mean=totals["central"]).dropna(subset="mean")
    for scenario, table in replace(found.outlook, totals=central).headline().items():
        whose = "With no drug" if scenario == BASELINE else option_name(scenario)
        for person, texts in table.iterrows():
            for label, text in texts.items():
                value, _, interval = text.removesuffix(")").partition(" (")
                people.setdefault(str(person), {})[f"{whose}: {label}"] = Cell(value, interval)
    return of_columns("outlook", "For one person", list(people.items()))


def _beside(tables: Sequence[Table]) -> list[Table]:
    """Each pinned column follows the current one of its name, in parts that fit a page."""
    now, names = tables[0], list(dict.fromkeys(x for each in tables for x in each.columns))
    most = MOST_COLUMNS - (sum(len(each.columns) for each in tables) > MOST_COLUMNS)
    labels, parts = [label for each in tables for label, _ in each.rows], []
    for first in range(0, len(names), most):
        columns = [
            (name + ending, table.column(name))
            for name in names[first : first + most]
            for table, ending in zip(tables, ("", PINNED), strict=False)
        ]
        parts.append(of_columns(now.kind, now.corner, columns, labels, *now.strong))
    return parts
