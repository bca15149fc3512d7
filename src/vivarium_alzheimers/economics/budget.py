"""The payer's costs year by year, not discounted, and the tests and treatments behind them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.economics.pricing import UNDISCOUNTED
from vivarium_alzheimers.economics.valuation import COUNTS, Valuation
from vivarium_alzheimers.support.arrays import Floats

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
    spans, years = periods(valuation), valuation.years
    labels = [*map(str, years), *spans]

    def with_totals(of: Valuation) -> Floats:
        """By draw, and then by name and period. Adding 0 makes a negative zero a plain one."""
        yearly = np.reshape(
            [of.by_year(x) for x in names.values()], (-1, len(of.draws), len(years))
        )
        totals = [yearly[..., np.isin(years, x)].sum(-1, keepdims=True) for x in spans.values()]
        joined = np.concatenate([yearly, *totals], axis=-1).swapaxes(0, 1)
        return joined.reshape(len(of.draws), len(names) * len(labels)) + 0.0

    mean, lower, upper = spread(with_totals(valuation))
    return pd.DataFrame(
        {
            column: [name for name in names for _ in labels],
            "period": labels * len(names),
            "central": with_totals(valuation.central)[0] if valuation.central else np.nan,
            **{"mean": mean, "lower": lower, "upper": upper},
        }
    )
