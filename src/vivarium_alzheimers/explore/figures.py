"""The page's tables and charts. A value is the central estimate, with or without its interval."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from vivarium_alzheimers.analysis.summary import ALL
from vivarium_alzheimers.economics.valuation import BREAK_EVEN
from vivarium_alzheimers.economics.words.wording import LABELS, option_name
from vivarium_alzheimers.explore.result import Found, Result
from vivarium_alzheimers.report.charts.chart import Chart
from vivarium_alzheimers.report.charts.measured import charts_of
from vivarium_alzheimers.report.charts.money import budget_chart, valued_dataset
from vivarium_alzheimers.report.contents.budget import Budget, budget_of
from vivarium_alzheimers.report.contents.economics import totals_table
from vivarium_alzheimers.report.reading import place_of
from vivarium_alzheimers.report.tables import Cell, Table, cell, table_of
from vivarium_alzheimers.report.words import measures
from vivarium_alzheimers.report.words.descriptions import interventions
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.formats import amount

PINNED = ", pinned"
_PUT_OFF = "symptomatic_starts_denied"
_DECIDING = ("qalys_gained", "net_cost", "icer")
#: The first look leaves out a price that another row gives in a better unit.
_SECONDARY = ("break_even_month_price", "break_even_test_price")


def totals(results: Sequence[Result]) -> dict[str, list[Table]]:
    """Of the current results, with the pinned ones beside them."""
    health, money = (_beside([_table(x, make) for x in results]) for make in (_health, _money))
    had = [x for each in results for x in interventions(each.settings, each.scenarios)]
    first = [measures.LABELS[measure] for measure in (*measures.glance_measures(had), _PUT_OFF)]
    labels = [label for label, _ in money.rows]
    deciding = [LABELS[measure] for measure in _DECIDING]
    for label in (LABELS[x] for x in BREAK_EVEN if x not in _SECONDARY and LABELS[x] in labels):
        # The price in force stands under it.
        deciding += labels[labels.index(label) :][:2]
    columns = [x for x in health.columns if x.removesuffix(PINNED) != option_name(BASELINE)]
    rows = _rows(health, first, columns) | _rows(money, deciding, columns)
    glance = table_of("first", "Against no programme", columns, rows)
    return {"first": _split(glance), "health": _split(health), "money": _split(money)}


def budgets(results: Sequence[Result]) -> Iterator[tuple[Budget, Chart]]:
    """Each scenario's, and then the pinned ones."""
    for result, ending in zip(results, ("", PINNED), strict=False):
        place, appraisal = place_of(result.form.location, {}), result.fullest.appraisal
        for each in appraisal.shown if appraisal else ():
            budget, note = budget_of(each, "central"), "The central estimate."
            chart = budget_chart(each.valuation, place, each.name, note, central=True)
            yield replace(budget, title=budget.title + ending), chart


def outlook(results: Sequence[Result]) -> Table:
    """A woman's and a man's: with no drug, and then what each scenario's drug changes."""
    return _beside([_outlook(each) for each in results])


def charts(results: Sequence[Result], by: str) -> list[Chart]:
    """The report's, by `year` or `age_group`, with the pinned lines where they fit the axis."""
    shown, *pinned = ({x.name: x for x in _charts(each, by)} for each in results)
    for name, chart in (item for each in pinned for item in each.items()):
        if name in shown and shown[name].x == chart.x:
            shown[name] = shown[name].beside(chart, "pinned")
    return list(shown.values())


def _charts(result: Result, by: str) -> list[Chart]:
    (dataset,), appraisal = result.fullest.summary.cases(), result.fullest.appraisal
    datasets = [dataset]
    if appraisal:
        datasets.append(valued_dataset(appraisal, appraisal.shown, by_age=by != "year"))
    return [chart for each in datasets for chart in charts_of(each, by, central=True)]


def _table(result: Result, make: Callable[[Result, Found], Table]) -> Table:
    """The central estimate's, with the intervals of the same table over the draws."""
    table = make(result, result.central)
    if result.with_intervals is None:
        return table
    spread = _rows(make(result, result.with_intervals), [x for x, _ in table.rows], table.columns)
    rows = [
        (
            label,
            [
                Cell(x.value, y.interval)
                for x, y in zip(cells, spread.get(label, cells), strict=True)
            ],
        )
        for label, cells in table.rows
    ]
    return replace(table, rows=[*rows])


def _health(result: Result, found: Found) -> Table:
    table = found.summary.totals
    table = table[table["event_year"] == ALL][["measure", "scenario", "mean", "lower", "upper"]]
    cells = {(x, y): cell(amount, *rest) for x, y, *rest in table.itertuples(index=False)}
    rows = {}
    for measure in measures.headline_measures(interventions(result.settings, result.scenarios)):
        row = [cells.get((measure, scenario), Cell()) for scenario in result.scenarios]
        if measure not in measures.ONLY_IF_ANY or any(x.value not in ("", "0") for x in row):
            rows[measures.LABELS[measure]] = row
    return table_of("health", "Whole run", map(option_name, result.scenarios), rows)


def _money(result: Result, found: Found) -> Table:
    return totals_table(found.appraisal.shown if found.appraisal else ())


def _outlook(result: Result) -> Table:
    found, rows, people = result.fullest.outlook, {}, list[str]()
    central = found.totals.assign(mean=found.totals["central"]).dropna(subset="mean")
    for scenario, table in replace(found, totals=central).headline().items():
        whose = "With no drug" if scenario == BASELINE else option_name(scenario)
        people = list(table.index)
        for label, texts in table.items():
            parts = (text.removesuffix(")").partition(" (") for text in texts)
            rows[f"{whose}: {label}"] = [Cell(value, interval) for value, _, interval in parts]
    return table_of("outlook", "For one person", people, rows)


def _beside(tables: Sequence[Table]) -> Table:
    """Each pinned column follows the current one of its name."""
    now, *pinned = tables
    named = [now, *(replace(x, columns=[name + PINNED for name in x.columns]) for x in pinned)]
    names = dict.fromkeys(name for each in tables for name in each.columns)
    columns = [name + ending for name in names for ending in ("", PINNED)]
    labels = list(dict.fromkeys(label for each in tables for label, _ in each.rows))
    rows = {label: [Cell()] * len(columns) for label in labels}
    for table in named:
        for label, cells in _rows(table, labels, columns).items():
            rows[label] = [x if x.value else y for x, y in zip(cells, rows[label], strict=True)]
    return replace(table_of(now.kind, now.corner, columns, rows), strong=now.strong)


def _split(table: Table) -> list[Table]:
    """In parts that fit a page, each with its scenarios' pinned columns."""
    names = list(dict.fromkeys(column.removesuffix(PINNED) for column in table.columns))
    most, labels, parts = 3 if len(table.columns) > 4 else 4, [x for x, _ in table.rows], []
    for first in range(0, len(names), most):
        columns = [x for x in table.columns if x.removesuffix(PINNED) in names[first:][:most]]
        rows = _rows(table, labels, columns).items()
        parts.append(replace(table, columns=columns, rows=[*rows]).filled())
    return parts


def _rows(table: Table, labels: Sequence[str], columns: Sequence[str]) -> dict[str, list[Cell]]:
    """Those that it has, with an empty cell in each column that it lacks."""
    rows = {label: dict(zip(table.columns, cells, strict=True)) for label, cells in table.rows}
    return {
        label: [rows[label].get(x, Cell()) for x in columns] for label in labels if label in rows
    }
