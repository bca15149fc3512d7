"""A chart as a Matplotlib figure, for a notebook or a paper."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from vivarium_alzheimers.report.charts.chart import BLACK, GREY, Axis, Chart, Series
from vivarium_alzheimers.support.formats import short

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis as Scale
    from matplotlib.figure import Figure

_POINTS: dict[str, dict[str, Any]] = {
    "dots": {"marker": "o"},
    "cloud": {"marker": ".", "alpha": 0.45},
    "crosses": {"marker": "x"},
    "ring": {"marker": "o", "markersize": 12, "fillstyle": "none"},
}


def figure_of(chart: Chart) -> "Figure":
    """It has its title, subject and note."""
    from matplotlib import pyplot

    entries = {x.label: textwrap.fill(x.label, 40) for x in chart.series if x.label}
    rows = sum(entry.count("\n") + 1 for entry in entries.values()) / 2
    size = 7, max(4.4, 2 + 0.35 * len(chart.y.names)) + 0.2 * rows
    # Vivarium makes NumPy raise on the NaN arithmetic that Matplotlib does as a matter of course.
    with np.errstate(all="ignore"), pyplot.rc_context({"text.parse_math": False}):
        figure, axes = pyplot.subplots(figsize=size, layout="constrained")
        # A notebook shows what is returned, and would show it again if pyplot kept it.
        if not figure.canvas.required_interactive_framework:
            pyplot.close(figure)
        for series in chart.series:
            _draw(axes, series, entries.pop(series.label, ""))
        axes.set_title(f"{chart.title}\n{textwrap.fill(chart.subject, 70)}", loc="left")
        axes.set(xlabel=chart.x.label, ylabel=chart.y.label, axisbelow=True)
        axes.use_sticky_edges = False
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="x" if chart.y.names else "y", color="#e3e3e3")
        _tick(axes.xaxis, chart.x)
        _tick(axes.yaxis, chart.y)
        if chart.y.names:
            axes.invert_yaxis()
        elif all(each.mark == "line" for each in chart.series):
            axes.set_ylim(bottom=min(0, axes.dataLim.ymin * 1.05))
        key = axes.legend(loc="upper left", bbox_to_anchor=(0, -0.14), ncols=2, frameon=False)
        note = textwrap.fill(chart.note, 105)
        axes.annotate(note, (0.05, 0), xycoords=(figure, key), va="top", fontsize=8, color=GREY)
    return figure


def _tick(scale: "Scale", axis: Axis) -> None:
    from matplotlib import ticker

    if axis.names:
        names = [textwrap.fill(name, 35) for name in axis.names]
        scale.set_ticks(range(len(names)), names, fontsize=8)
    elif axis.kind == "year":
        scale.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        scale.set_major_formatter("{x:.0f}")
    else:
        scale.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))
        amounts = ticker.FuncFormatter(lambda value, _: short(value))
        scale.set_major_formatter(ticker.PercentFormatter(1) if axis.kind == "share" else amounts)


def _draw(axes: "Axes", series: Series, label: str) -> None:
    x, y, colour = series.x, series.y, series.colour
    dash = (0, series.dash) if series.dash else "-"
    if series.mark == "line":
        axes.plot(x, y, color=colour, ls=dash, marker="o" * (len(x) == 1), label=label)
        if series.bounds and series.shows_bounds:
            axes.fill_between(x, *series.bounds, color=colour, alpha=0.18, lw=0)
    elif series.mark == "rule":
        axes.axline((x[0], y[0]), (x[1], y[1]), color=colour, ls=dash, label=label)
    elif series.mark == "columns":
        axes.bar(x, y, bottom=series.base, color=colour, label=label)
    elif series.mark == "bars":
        axes.barh(y, x - series.base, left=series.base, color=colour, label=label)
    else:
        axes.plot(x, y, color=colour, ls="", label=label, **_POINTS[series.mark])
    for tag, *point in zip(series.tags, x, y, strict=False):
        axes.annotate(tag, (point[0], point[1]), (-12, 7), textcoords="offset points", color=BLACK)
