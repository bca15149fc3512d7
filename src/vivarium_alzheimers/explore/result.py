"""What the page shows for one form: rows of the tables that `study` gives."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.summary import ALL
from vivarium_alzheimers.economics.prices import Prices, prices_for
from vivarium_alzheimers.explore.controls import LOCATION
from vivarium_alzheimers.explore.form import Reading
from vivarium_alzheimers.explore.starting import PROGRAMME
from vivarium_alzheimers.study import Evaluation, Summary
from vivarium_alzheimers.support.arrays import Floats

COLUMNS = ["scenario", "measure", "event_year", "age_group", "central", "mean", "lower", "upper"]


@dataclass(frozen=True)
class Values:
    """In the specification's own draw, with the 95% bounds over draws if they are known."""

    labels: list[str]
    central: Floats
    bounds: tuple[Floats, Floats] | None


@dataclass(frozen=True)
class Result:
    reading: Reading
    #: Each has `COLUMNS`.
    health: pd.DataFrame
    money: pd.DataFrame
    conclusion: str
    notices: list[str]
    #: How many are behind the intervals: 0 if there are none.
    draws: int
    limits: list[str]

    @property
    def prices(self) -> Prices:
        settings = self.reading.specification.settings
        return prices_for(settings, self.reading.texts[LOCATION][0], [PROGRAMME])[PROGRAMME]

    def values(self, measure: str, by: str | None = None, scenario: str = PROGRAMME) -> Values:
        """`by` is `event_year` or `age_group`, or None for the one total."""
        column = self._columns
        rows = np.flatnonzero((column["measure"] == measure) & (column["scenario"] == scenario))
        for stratum in ("event_year", "age_group"):
            rows = rows[(column[stratum][rows] == ALL) != (stratum == by)]
        central, lower, upper = (column[name][rows] for name in ("central", "lower", "upper"))
        labels = list(column[by or "event_year"][rows])
        return Values(labels, central, (lower, upper) if self.draws else None)

    @cached_property
    def table(self) -> pd.DataFrame:
        return pd.concat([self.health, self.money], ignore_index=True)

    @cached_property
    def _columns(self) -> dict[str, Any]:
        """Choosing rows from arrays is far quicker than from a data frame."""
        return {name: self.table[name].to_numpy() for name in COLUMNS}


def health_rows(summary: Summary) -> pd.DataFrame:
    """Percentiles do not add up over the sexes, so the rows by age have no interval."""
    details = summary.by_age_and_sex
    groups = details[details["event_year"] == ALL].groupby(COLUMNS[:4], observed=True)
    return _joined(summary.totals, groups[["central", "mean"]].sum().reset_index())


def money_rows(evaluation: Evaluation) -> pd.DataFrame:
    return _joined(evaluation.totals, evaluation.by_age.assign(event_year=ALL))


def _joined(yearly: pd.DataFrame, by_age: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([yearly.assign(age_group=ALL), by_age], ignore_index=True)[COLUMNS]
