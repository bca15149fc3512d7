"""What the report shows of one scenario's budget."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import pandas as pd

from vivarium_alzheimers.economics.appraisal import Valued
from vivarium_alzheimers.economics.budget import TOTAL, budget_table, counts_table, periods
from vivarium_alzheimers.economics.words import wording
from vivarium_alzheimers.report.tables import Cell, Table, cell, table_of
from vivarium_alzheimers.support.formats import SIZES, counted, number


@dataclass(frozen=True)
class Budget:
    title: str
    #: That of every cost, so that the lines can be added by eye.
    unit: str
    #: The first five years one by one, and the five- and ten-year totals with their intervals.
    costs: Table
    counts: Table


def budget_of(valued: Valued, value: str = "mean") -> Budget:
    """Its figures are the `mean` over draws, or the `central` draw's."""
    valuation, name = valued.valuation, valued.strategy.name
    spans = periods(valuation)
    totals = {x: f"Total of {counted(len(years), 'year')}" for x, years in spans.items()}
    heads = {str(year): str(year) for year in spans["first_5_years"]}
    # A short horizon gives both totals the same years.
    heads |= {period: head for head, period in {y: x for x, y in totals.items()}.items()}

    def table(kind: str, corner: str, frame: pd.DataFrame, text: Callable[[float], str]) -> Table:
        rows: dict[str, list[Cell]] = {}
        for line, part in frame.groupby(frame.columns[0], sort=False):
            found = part.set_index("period").loc[list(heads), [value, "lower", "upper"]]
            if found[value].any() or line == TOTAL:
                rows[wording.LABELS[str(line)]] = [
                    cell(text, *row) if period in spans else cell(text, row[0])
                    for period, *row in found.itertuples()
                ]
        return table_of(kind, corner, heads.values(), rows)

    lines = budget_table(valuation)
    largest = lines.loc[lines["period"].isin(heads), value].abs().max()
    size, word = next(((x, f" {y}s") for x, y, _ in SIZES if largest >= 200 * x), (1, ""))
    unit = f"{valuation.prices.economics.currency}{word}"
    costs = table("budget", f"Costs in {unit}", lines, lambda x: number(round(x / size, 3)))
    return Budget(
        wording.option_name(name),
        unit,
        replace(costs, strong=(wording.LABELS[TOTAL],)),
        table("behind", "Behind them", counts_table(valuation), lambda x: number(round(x))),
    )


def budget_notes(options: Iterable[Valued]) -> list[str]:
    """What belongs beside their tables, each said once."""
    notes = (x for each in options for x in wording.budget_notes(each.valuation, each.settings))
    return list(dict.fromkeys(notes))
