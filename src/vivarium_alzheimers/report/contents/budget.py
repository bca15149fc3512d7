"""The tables and the chart of one scenario's budget."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from vivarium_alzheimers.economics.appraisal import Valued
from vivarium_alzheimers.economics.budget import TOTAL, budget_table, counts_table, periods
from vivarium_alzheimers.economics.words.wording import LABELS, option_name
from vivarium_alzheimers.report.charts.chart import BLACK, COLOURS, Axis, Chart, Series
from vivarium_alzheimers.report.tables import Cell, Table, cell, of_rows
from vivarium_alzheimers.support.formats import SIZES, counted, number

#: A budget can have more lines than there are colours for curves.
_FILLS = (*COLOURS[:-1], "#f0e442", "#999999", "#332288", "#882255", "#999933", "#44aa99")


class Budget:
    """Its figures are the `mean` over draws, or the `central` draw's. `note` says whence."""

    def __init__(self, valued: Valued, place: str, note: str, statistic: str = "mean") -> None:
        self.valued, self.place, self.note, self.statistic = valued, place, note, statistic
        self.title, self.lines = option_name(valued.name), budget_table(valued.valuation)
        self.currency = valued.valuation.prices.economics.currency
        self.spans = periods(valued.valuation)
        # A short horizon gives both totals the same years.
        totals = {f"Total of {counted(len(y), 'year')}": x for x, y in self.spans.items()}
        #: The first five years one by one, and then the totals: each period by its heading.
        self.periods = {str(year): str(year) for year in self.spans["first_5_years"]} | totals

    @property
    def costs(self) -> Table:
        """All in one unit, so that the lines can be added by eye."""
        shown = self.lines["period"].isin(self.periods.values())
        largest = self.lines.loc[shown, self.statistic].abs().max()
        size, word = next(((x, f" {y}s") for x, y, _ in SIZES if largest >= 200 * x), (1, ""))
        corner = f"Costs in {self.currency}{word}"
        return self._table("budget", corner, self.lines, lambda x: number(round(x / size, 3)))

    @property
    def counts(self) -> Table:
        frame = counts_table(self.valued.valuation)
        return self._table("behind", "Behind them", frame, lambda x: number(round(x)))

    @property
    def chart(self) -> Chart:
        """The first ten years, with costs stacked upward and savings downward."""
        years, unit = self.spans["first_10_years"], f"{self.currency}, not discounted"
        table = self.lines[self.lines["period"].isin(map(str, years))]
        at, series = np.array(years, float), []
        above, below = np.zeros((2, len(years)))
        for (line, rows), colour in zip(table.groupby("line", sort=False), _FILLS, strict=False):
            costs = rows[self.statistic].to_numpy()
            if line == TOTAL:
                series.append(Series("Total", at, costs, BLACK, "dots"))
            elif costs.any():
                base = np.where(costs >= 0, above, below)
                series.append(Series(LABELS[str(line)], at, costs, colour, "columns", base=base))
                above, below = above + costs.clip(min=0), below + costs.clip(max=0)
        about = {"location": self.place, "scenario": self.valued.name, "unit": unit}
        note = f"The payer's costs, against no programme. Savings are below the line. {self.note}"
        axes, numbers = (Axis("Year", "year"), Axis(unit)), table.assign(**about)[[*about, *table]]
        return Chart(f"Budget: {self.title}", self.place, note, *axes, series, numbers)

    def _table(
        self, kind: str, corner: str, frame: pd.DataFrame, text: Callable[[float], str]
    ) -> Table:
        """Only the totals have their intervals."""
        rows: list[list[Cell | str]] = []
        for line, part in frame.groupby(frame.columns[0], sort=False):
            found = part.set_index("period").reindex(list(self.periods.values()))
            if found[self.statistic].any() or line == TOTAL:
                figures = found[[self.statistic, "lower", "upper"]].itertuples()
                cells = (cell(text, *row[: 3 if x in self.spans else 1]) for x, *row in figures)
                rows.append([LABELS[str(line)], *cells])
        return of_rows(kind, [corner, *self.periods], rows, LABELS[TOTAL])
