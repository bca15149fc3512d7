"""The payer's costs year by year, not discounted, and the tests and treatments behind them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vivarium_alzheimers.economics.costs_and_qalys import UNDISCOUNTED
from vivarium_alzheimers.economics.valuation import COUNTS, Valuation

TOTAL = "total"
_PERIODS = {"first_5_years": 5, "first_10_years": 10}
#: Less than this in a year, in any currency, is only rounding.
_HALF_A_CENT = 0.005


def budget_table(valuation: Valuation) -> pd.DataFrame:
    """`line, period, central, mean, lower, upper`. A saving is negative, and the lines add up."""
    return _table(valuation, "line", _lines(valuation) | {TOTAL: "budget_impact"})


def counts_table(valuation: Valuation) -> pd.DataFrame:
    """The same for each `measure`. A year's years on a drug are its mean number of patients."""
    return _table(valuation, "measure", {x: x for x in COUNTS if x in valuation.yearly})


def periods(valuation: Valuation) -> dict[str, range]:
    """The years of each total, from the first with any spending or saving, within the horizon."""
    sizes = [np.abs(valuation.by_year(name)).mean(axis=0) for name in _lines(valuation).values()]
    first = int(np.argmax(np.max(sizes, axis=0) >= _HALF_A_CENT))
    return {name: valuation.years[first : first + length] for name, length in _PERIODS.items()}


def _lines(valuation: Valuation) -> dict[str, str]:
    names = {line: UNDISCOUNTED + line for line in valuation.costs}
    return {line: name for line, name in names.items() if name in valuation.yearly}


def _table(valuation: Valuation, column: str, names: Mapping[str, str]) -> pd.DataFrame:
    table = valuation.table(names, periods(valuation), [column, "period"])
    return table[[column, "period", "central", "mean", "lower", "upper"]]
