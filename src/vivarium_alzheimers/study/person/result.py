"""An outlook's table, and its main figures for a terminal or a notebook."""

import math
import textwrap
from dataclasses import dataclass
from typing import Any

import pandas as pd

from vivarium_alzheimers.analysis.summary import ALL
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.reading import SEXES
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.formats import (
    WIDTH,
    listed,
    number,
    paragraphs,
    short,
    three_digits,
)

_WHO = {
    "bbbm": "someone with Alzheimer's disease that a blood test can find, and no symptoms",
    "mci": "someone with mild cognitive impairment (MCI) from Alzheimer's disease",
    "dementia": "someone at the onset of dementia",
    "mild": "someone with mild dementia",
    "treated": "those with the disease who start a drug",
}
_LABELS = {
    "life_years": "Years of life",
    "dementia_years": "Years with dementia",
    "severe_years": "Years with severe dementia",
    "mci_risk": "Risk of MCI, in life",
    "dementia_risk_5": "Risk of dementia, in 5 years",
    "dementia_risk_10": "Risk of dementia, in 10 years",
    "dementia_risk": "Risk of dementia, in life",
    "qalys": "QALYs",
    "costs": "Costs of care",
    "life_years_gained": "Years of life gained",
    "qalys_gained": "QALYs gained",
    "number_needed_to_treat_10": "Treated for one case fewer in 10 years",
    "net_cost": "Net cost",
}
_MONEY = ("costs", "net_cost")
_BEFORE_MCI = ("life_years", "mci_risk", "dementia_risk_10", "dementia_risk")
_IN_DEMENTIA = ("life_years", "severe_years", "qalys", "costs")
#: The main measures with no drug, at each stage.
_UNTREATED = {
    "bbbm": _BEFORE_MCI,
    "mci": ("life_years", "dementia_years", "dementia_risk_5", "dementia_risk"),
    "dementia": _IN_DEMENTIA,
    "mild": _IN_DEMENTIA,
    "treated": ("life_years", "dementia_years", "dementia_risk_10", "dementia_risk"),
}
_GAINS = ("life_years_gained", "qalys_gained", "number_needed_to_treat_10", "net_cost")
_SEXES = SEXES | {ALL: "Both"}


@dataclass(frozen=True, repr=False)
class Outlook:
    """`totals` has a row for each scenario, sex, age and measure, for one person.

    `notices` say what is missing, or needs care. Printing it gives the main figures.
    """

    totals: pd.DataFrame
    notices: list[str]
    stage: str
    year: int
    currency: str
    #: Which of the drugs are real, and which of their values are assumed.
    cautions: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        place = readable_name(self.totals["location"].iloc[0])
        return f"{place}, {self.year}: the outlook of {_WHO[self.stage]}"

    def headline(self) -> dict[str, pd.DataFrame]:
        """The main figures as text, for the baseline and each scenario that changes them."""
        tables = {}
        for scenario, rows in self.totals.groupby("scenario", sort=False):
            if scenario == BASELINE or rows[rows["measure"].isin(_GAINS)]["mean"].any():
                main = _UNTREATED[self.stage] if scenario == BASELINE else _GAINS
                tables[str(scenario)] = self._table(rows, main)
        return tables

    def __str__(self) -> str:
        tables, lines = self.headline(), [textwrap.fill(self.title, WIDTH, break_on_hyphens=False)]
        lines += ["", paragraphs(self.cautions)] * bool(self.cautions)
        for scenario, table in tables.items():
            heading = (
                "With no drug"
                if scenario == BASELINE
                else f"What “{option_name(scenario)}” changes"
            )
            lines += ["", heading, *_aligned(table)]
        notes = "Figures are means over the draws, with 95% intervals. " * int(
            self.totals["lower"].notna().any()
        )
        notes += (
            "QALYs are years of life, weighted by their quality. They and costs are discounted."
        )
        if alike := [
            f"“{option_name(x)}”" for x in self.totals["scenario"].unique() if x not in tables
        ]:
            notes += f" Nothing changes for them under {listed(alike)}."
        return "\n".join([*lines, "", paragraphs([notes])])

    def __repr__(self) -> str:
        return f"{self}\nAll measures are in .totals, and {len(self.notices)} notices in .notices."

    def _table(self, rows: pd.DataFrame, measures: tuple[str, ...]) -> pd.DataFrame:
        cells: dict[str, dict[str, str]] = {}
        for row in rows.to_dict("records"):
            who = _SEXES[row["sex"]] + ("" if row["age"] == ALL else f", {row['age']}")
            cells.setdefault(who, {})[row["measure"]] = _cell(row)
        table = pd.DataFrame.from_dict(cells, orient="index")
        labels = {x: _LABELS[x] + f", {self.currency}" * (x in _MONEY) for x in measures}
        return table[[x for x in measures if x in table]].rename(columns=labels).fillna("-")


def _cell(row: dict[Any, Any]) -> str:
    def text(value: float) -> str:
        if "_risk" in row["measure"]:
            return f"{value:.1%}" if 0 < min(value, 1 - value) < 0.01 else f"{value:.0%}"
        if row["measure"] in _MONEY:
            return short(three_digits(value))
        return number(float(f"{value:.2g}") if abs(value) < 1 else value)

    if math.isnan(row["lower"]) or text(row["lower"]) == text(row["upper"]):
        return text(row["mean"])
    return f"{text(row['mean'])} ({text(row['lower'])} to {text(row['upper'])})"


def _aligned(table: pd.DataFrame) -> list[str]:
    """Each heading is wrapped to the width of its column."""
    columns = [list(map(str, table.index)), *(list(table[x]) for x in table.columns)]
    widths = [max(map(len, column)) for column in columns]
    widths[1:] = [max(width, 18) for width in widths[1:]]
    headings = [textwrap.wrap(x, n) for x, n in zip(["", *table.columns], widths, strict=True)]
    height = max(map(len, headings))
    columns = [
        [""] * (height - len(x)) + x + rest for x, rest in zip(headings, columns, strict=True)
    ]
    return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in zip(*columns, strict=True)]
