"""What the pages and a notebook say and draw about one evaluation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import xarray as xr

from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.costs_and_qalys import COSTS, SIDE_EFFECTS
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
from vivarium_alzheimers.report.contents.budget import Budget
from vivarium_alzheimers.report.reading import SEXES, describe_draws, place_of, valued_dataset
from vivarium_alzheimers.report.tables import Cell, Table, cell, figure, of_columns, of_rows
from vivarium_alzheimers.support.formats import amount

_QALYS = ("qalys_gained", SIDE_EFFECTS)
_STRONG = [LABELS[x] for x in ("qalys_gained", "net_cost", "net_benefit")]
#: By each break-even price: its label, and that of the price in force, which stands under it.
PRICES = {
    x: (LABELS[x], LABELS[x].replace("Break-even price", "Price in force")) for x in BREAK_EVEN
}
_ROWS = [LABELS[x] for x in (*_QALYS, *COSTS, "net_cost", "net_benefit", "icer")]
_ROWS += [label for labels in PRICES.values() for label in labels]


@dataclass(frozen=True)
class EconomicsSection:
    """Each scenario is shown by its best strategy."""

    appraisal: Appraisal
    #: That of the budgets.
    statistic: str = "mean"

    @cached_property
    def conclusions(self) -> list[str]:
        return conclusions(self.appraisal)

    @cached_property
    def totals(self) -> Table:
        return totals_table(self.appraisal.shown)

    @property
    def method(self) -> str:
        draws = describe_draws(self.appraisal.leader.valuation.draws)
        return f"the {self.appraisal.method}, {draws}"

    @property
    def basis(self) -> dict[str, str]:
        return wording.basis(self.appraisal.leader.valuation, self.appraisal.leader.settings)

    @cached_property
    def budgets(self) -> list[Budget]:
        return [*map(self.budget, self.appraisal.shown)]

    def budget(self, option: Valued) -> Budget:
        place = place_of(self.appraisal.location, self.appraisal.variant)
        note = f"From {self.method}." if self.statistic == "mean" else "The central estimate."
        return Budget(option, place, note, self.statistic)

    @property
    def budget_notes(self) -> list[str]:
        notes = (wording.budget_notes(x.valuation, x.settings) for x in self.appraisal.shown)
        return list(dict.fromkeys(note for each in notes for note in each))

    @property
    def charts(self) -> list[Chart]:
        yearly = charts_of(self._dataset, names=("qalys", "net_cost"))
        return decision_charts(self.appraisal, f"From {self.method}.") + yearly

    @property
    def budget_charts(self) -> list[Chart]:
        return [x.chart for x in self.budgets] + charts_of(self._dataset, names=("budget_impact",))

    @property
    def sources(self) -> Table:
        rows = (
            (x.name, x.value, "Only scaled from the USA's. " * x.is_rough + x.source, x.key)
            for x in sources.sources(self.appraisal)
        )
        return of_rows("sources", ("What", "Value", "Source", "Key"), rows)

    @property
    def by_sex(self) -> Table:
        columns = []
        for each in self.appraisal.shown:
            texts = {"net_cost": _in_money(each.valuation)} | {"qalys_gained": amount}
            cells = {
                f"{LABELS[row['measure']]}, {SEXES[row['sex']].lower()}": cell(
                    texts[row["measure"]], row["mean"], row["lower"], row["upper"]
                )
                for row in group_table(each.valuation, "sex").to_dict("records")
                if row["measure"] in texts
            }
            columns.append((option_name(each.name), cells))
        return of_columns("sexes", "Whole horizon", columns)

    @property
    def options(self) -> Table:
        """Empty where a cost is missing, or there is nothing to rank."""
        appraisal, text = self.appraisal, _in_money(self.appraisal.leader.valuation)
        rows = [
            [
                f"{number}. {option_name(each.name)}{' (best)' * (each == appraisal.best)}",
                text(each.cost),
                amount(each.qalys),
                text(appraisal.net_benefit(each)),
                each.status if each.icer is None else text(each.icer),
            ]
            for number, each in enumerate(appraisal.options, 1)
            if appraisal.best and (appraisal.compares or len(appraisal.options) > 2)
        ]
        heads = ("Option", "Net cost", "QALYs gained", "Net benefit", "ICER")
        return of_rows("strategies", heads, rows, *(x for x, *_ in rows if x.endswith("(best)")))

    @property
    def ranges(self) -> Table:
        appraisal, text = self.appraisal, _in_money(self.appraisal.leader.valuation)
        swings = (swing for each in appraisal.tornadoes.values() for swing in each)
        ranges = {swing.range.key: str(swing.range) for swing in swings}
        worth = dict.fromkeys(ranges, np.nan)
        worth |= appraisal.sampled.evppi if appraisal.sampled else {}
        rows = (
            ("The uncertain inputs", "Their draws", text(worth[key]), "")
            if key == DRAWS
            else (key_name(key), ranges.get(key, ""), text(worth[key]), key)
            for key in sorted(worth, key=lambda key: -np.nan_to_num(worth[key]))
        )
        return of_rows("ranges", ("Assumption", "Range", "EVPPI", "Key"), rows)

    @cached_property
    def _dataset(self) -> xr.Dataset:
        return valued_dataset(self.appraisal, self.appraisal.shown)


def totals_table(options: Sequence[Valued]) -> Table:
    """A column for each."""
    columns = [(option_name(each.name), _cells(each.valuation)) for each in options]
    return of_columns("valuation", "Whole horizon", columns, _ROWS, *_STRONG)


def _cells(valuation: Valuation) -> dict[str, Cell]:
    in_money, cells = _in_money(valuation), {}
    for measure in valuation.measures:
        draws = valuation.total(measure)
        if draws.any() or measure not in (*COSTS, SIDE_EFFECTS):
            cells[LABELS[measure]] = figure(draws, amount if measure in _QALYS else in_money)
    for measure, (mean, *bounds) in ratios(valuation).items():
        found = cell(in_money, mean, *bounds)
        if measure == "icer" and valuation.is_complete:
            cells[LABELS[measure]] = replace(found, value=wording.icer_text(valuation))
        elif measure in PRICES and math.isfinite(mean) and not valuation.joins_programmes:
            text, (even, in_force) = money if measure == COURSE else wording.price, PRICES[measure]
            cells[even] = found
            cells[in_force] = Cell(text(valuation.price_in_force(measure), valuation.prices))
    return cells


def _in_money(valuation: Valuation) -> Callable[[float], str]:
    return partial(money, prices=valuation.prices)
