"""A chart of lines as a Matplotlib figure, for a notebook or a paper."""

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from vivarium_alzheimers.report.charts.chart import GREY, Chart, Series
from vivarium_alzheimers.support.formats import short

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def figure_of(chart: Chart) -> "Figure":
    """It has its title, subject and note."""
    from matplotlib import pyplot, ticker

    entries = [textwrap.fill(each.label, 40) for each in chart.series]
    rows = sum(entry.count("\n") + 1 for entry in entries) / 2
    # Vivarium makes NumPy raise on the NaN arithmetic that Matplotlib does as a matter of course.
    with np.errstate(all="ignore"), pyplot.rc_context({"text.parse_math": False}):
        figure, axes = pyplot.subplots(figsize=(7, 4.4 + 0.2 * rows), layout="constrained")
        # A notebook shows what is returned, and would show it again if pyplot kept it.
        if not figure.canvas.required_interactive_framework:
            pyplot.close(figure)
        for series, entry in zip(chart.series, entries, strict=True):
            _draw(axes, series, entry)
        axes.set_title(f"{chart.title}\n{textwrap.fill(chart.subject, 70)}", loc="left")
        axes.set_ylabel(chart.y.label)
        axes.set_xlabel(chart.x.label)
        axes.set_ylim(bottom=min(0, axes.dataLim.ymin * 1.05))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e3e3e3")
        axes.set_axisbelow(True)
        amounts = ticker.FuncFormatter(lambda value, _: short(value))
        is_share = chart.y.kind == "share"
        axes.yaxis.set_major_formatter(ticker.PercentFormatter(1) if is_share else amounts)
        if chart.x.names:
            axes.set_xticks(range(len(chart.x.names)), chart.x.names, fontsize=8)
        else:
            axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
            axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:.0f}"))
        key = axes.legend(loc="upper left", bbox_to_anchor=(0, -0.14), ncols=2, frameon=False)
        note = textwrap.fill(chart.note, 105)
        axes.annotate(note, (0, 0), xycoords=key, va="top", fontsize=8, color=GREY)
    return figure


def _draw(axes: "Axes", series: Series, label: str) -> None:
    x, y, colour = series.x, series.y, series.colour
    dash = (0, series.dash) if series.dash else "-"
    axes.plot(x, y, color=colour, ls=dash, marker="o" * (len(x) == 1), label=label)
    if series.bounds and series.shows_bounds:
        axes.fill_between(x, *series.bounds, color=colour, alpha=0.18, lw=0)
