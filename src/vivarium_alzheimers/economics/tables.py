"""A valuation as rows of `economics.csv`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.summary import ALL, spread
from vivarium_alzheimers.economics.valuation import Valuation, verdict

_NOTHING = (np.nan, np.nan)


def valuation_table(
    valuation: Valuation, central: Valuation | None, labels: Mapping[str, Any]
) -> pd.DataFrame:
    """`central` is for the specification's own draw. `labels` are the first columns."""
    years, rows = [*map(str, valuation.years), ALL], list[tuple[Any, ...]]()
    for measure in valuation.flows:
        yearly = _by_year(valuation, measure)
        own = _by_year(central, measure)[0] if central else np.full(len(years), np.nan)
        rows += zip([measure] * len(years), years, *spread(yearly), own, strict=True)
    own_ratios = ratios(central) if central else {}
    for measure, figures in ratios(valuation).items():
        rows.append((measure, ALL, *figures, own_ratios.get(measure, _NOTHING)[0]))
    table = pd.DataFrame(
        rows, columns=["measure", "event_year", "mean", "lower", "upper", "central"]
    )
    for position, (name, label) in enumerate(labels.items()):
        table.insert(position, name, label)
    return table


def ratios(valuation: Valuation) -> dict[str, tuple[float, float, float]]:
    """The ratio of means, and the interval of each draw's ratio. NaN is for what means nothing.

    ICERs from different quadrants of the plane cannot be ranked, so they have no interval.
    """
    found = {}
    for measure, ratio in ({"icer": valuation.icer} | valuation.break_even).items():
        by_draw = ratio.by_draw
        bounds = spread(by_draw)[1:] if np.isfinite(by_draw).all() else _NOTHING
        found[measure] = (ratio.mean, float(bounds[0]), float(bounds[1]))
    costs, qalys = valuation.icer.top, valuation.icer.bottom
    if valuation.verdict:
        found["icer"] = (np.nan, *_NOTHING)
    elif any(map(verdict, costs, qalys)) or len(set(qalys > 0)) > 1:
        found["icer"] = (found["icer"][0], *_NOTHING)
    return found


def _by_year(valuation: Valuation, measure: str) -> Any:
    """By draw and year, with the sum last. Adding 0 turns a negative zero into a plain one."""
    yearly = valuation.flows[measure].sum(axis=2)
    return np.column_stack([yearly, yearly.sum(axis=1)]) + 0.0
