"""Cases or scenarios in order of a measure."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.report.charts.chart import SKY, Axis, Chart, Series
from vivarium_alzheimers.report.words.measures import LABELS
from vivarium_alzheimers.support.arrays import Floats

#: By a bar's name: its location, scenario and method, and its draws of each measure.
Ranked = Mapping[str, tuple[tuple[str, str, str], Mapping[str, Floats]]]


def rankings(
    rows: Ranked, measures: Iterable[str], ending: str, subject: str, source: str, per: str = ""
) -> list[Chart]:
    """For each measure, a bar for each mean over draws, the largest first, with its interval.

    `ending` follows the measure in the title, and `per` follows it in the unit.
    """
    charts = []
    for measure in measures:
        found = {name: spread(x[measure]) for name, (_, x) in rows.items() if measure in x}
        if not (names := sorted(found, key=lambda name: -found[name][0])):
            continue
        mean, lower, upper = np.array([found[name] for name in names]).T
        title, unit = LABELS[measure] + ending, LABELS[measure] + per
        table = pd.DataFrame([rows[x][0] for x in names], None, ["location", "scenario", "method"])
        table = table.assign(unit=unit, mean=mean, lower=lower, upper=upper)
        bars = Series("", mean, np.arange(float(len(names))), SKY, "bars", bounds=(lower, upper))
        note = f"Totals over the whole run, {source}."
        note += " Black lines are 95% intervals over draws." * bool(np.isfinite(lower).any())
        charts.append(
            Chart(title, subject, note, Axis(unit), Axis(names=tuple(names)), [bars], table)
        )
    return charts
