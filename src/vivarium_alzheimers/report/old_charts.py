"""The two kinds of chart that show measures: over time, and ranked."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.report.drawing import BLUE, Chart, drawing, shortened
from vivarium_alzheimers.support.arrays import Floats, Ints

_SPREAD = ("mean", "lower", "upper")


@dataclass(frozen=True)
class Line:
    label: str
    method: str
    #: By draw and year. More than one draw gives a 95% band.
    draws: Floats
    colour: str
    style: str = "-"


def over_time(title: str, note: str, unit: str, years: Ints, lines: Sequence[Line]) -> Chart:
    numbers = []
    with drawing(height=3.1, fitted=False) as (axes, image):
        # Fixed margins line the charts up, and are far quicker than fitted ones.
        axes.figure.subplots_adjust(left=0.17, right=0.96, top=0.97, bottom=0.25)
        for line in lines:
            mean, lower, upper = figures = spread(line.draws)
            style = line.style if len(years) > 1 else "o"
            axes.plot(years, mean, style, color=line.colour, label=line.label, lw=1.6, ms=3)
            if len(line.draws) > 1:
                axes.fill_between(years, lower, upper, color=line.colour, alpha=0.18, lw=0)
            labels = {"series": line.label, "method": line.method, "event_year": years}
            numbers.append(pd.DataFrame(labels | dict(zip(_SPREAD, figures, strict=True))))
        axes.set_ylim(bottom=min(0, axes.dataLim.ymin * 1.05))
        axes.set_ylabel(shortened(unit))
        axes.xaxis.set_major_locator(
            MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
        axes.legend(loc="upper center", bbox_to_anchor=(0.42, -0.11), ncols=2, frameon=False)
    return Chart(title, note, image.getvalue(), pd.concat(numbers, ignore_index=True))


def ranking(title: str, note: str, values: dict[str, tuple[str, Floats]]) -> Chart:
    """A bar for each label's mean over draws, with its interval. Each has its method and draws."""
    labels, rows = sorted(values, key=lambda label: values[label][1].mean()), []
    with drawing(height=0.7 + 0.26 * len(labels)) as (axes, image):
        for row, label in enumerate(labels):
            method, draws = values[label]
            mean, lower, upper = map(float, spread(draws))
            axes.barh(row, mean, color=BLUE, alpha=0.75, height=0.65)
            axes.plot([lower, upper], [row, row], color="black", lw=1)
            rows.append((label, method, mean, lower, upper))
        axes.set_yticks(range(len(labels)), [shortened(label) for label in labels], fontsize=9)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.grid(axis="y", visible=False)
    numbers = pd.DataFrame(rows[::-1], columns=["location", "method", *_SPREAD])
    return Chart(title, note, image.getvalue(), numbers)
