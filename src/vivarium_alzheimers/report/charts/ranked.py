"""Cases or scenarios in order of one measure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.report.charts.chart import SKY, Axis, Chart, Series
from vivarium_alzheimers.support.arrays import Floats


def ranking(
    title: str,
    subject: str,
    note: str,
    unit: str,
    rows: Mapping[str, tuple[dict[str, Any], Floats]],
) -> Chart:
    """A bar for each name's mean over draws, the largest first, with its interval.

    Each has the columns that say what it is in the chart's numbers, and its draws.
    """
    names = sorted(rows, key=lambda name: -rows[name][1].mean())
    mean, lower, upper = np.array([spread(rows[name][1]) for name in names]).T
    table = pd.DataFrame([rows[name][0] for name in names])
    table = table.assign(unit=unit, mean=mean, lower=lower, upper=upper)
    bars = Series("", mean, np.arange(len(names), dtype=float), SKY, "bars", bounds=(lower, upper))
    note += " Black lines are 95% intervals over draws." * bool(np.isfinite(lower).any())
    return Chart(title, subject, note, Axis(unit), Axis(names=tuple(names)), [bars], table)
