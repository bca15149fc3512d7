"""Where the marks of the page's charts go. `templates/chart.svg` draws them.

Matplotlib takes longer to draw a page of charts than the equations take to solve, so it only
chooses the ticks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

from vivarium_alzheimers.explore.result import Values
from vivarium_alzheimers.report.numbers import number, short
from vivarium_alzheimers.support.arrays import Floats

WIDTH, HEIGHT = 400, 220
LEFT, RIGHT, TOP, BOTTOM = 54, 382, 10, 194


@dataclass(frozen=True)
class Line:
    label: str
    colour: str
    values: Values
    #: A pinned line is dashed, and has no band.
    pinned: bool = False


@dataclass(frozen=True)
class Mark:
    line: Line
    #: These two are SVG lists of points.
    points: str
    band: str
    #: Each point's place, and the text that pointing at it shows.
    spots: list[tuple[float, float, str]]


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    marks: list[Mark]
    #: Each tick's place and label.
    across: list[tuple[float, str]]
    up: list[tuple[float, str]]
    zero: float


def chart(title: str, unit: str, labels: Sequence[str], lines: Sequence[Line]) -> Chart:
    """`labels` name evenly spaced places along the bottom: years, or age groups."""
    drawn = [line.values.central for line in lines]
    drawn += [bound for line in lines if not line.pinned for bound in line.values.bounds or ()]
    ticks = _ticks(min(0, np.min(drawn)), max(0, np.max(drawn)))
    xs = np.linspace(LEFT, RIGHT, len(labels)) if len(labels) > 1 else np.array([WIDTH / 2])

    def height(values: Floats) -> Floats:
        return np.asarray(np.interp(values, [ticks[0], ticks[-1]], [BOTTOM, TOP]))

    marks = []
    for line in lines:
        values, band = line.values, ""
        if values.bounds and not line.pinned:
            lower, upper = map(height, values.bounds)
            band = f"{_points(xs, lower)} {_points(xs[::-1], upper[::-1])}"
        ys = height(values.central)
        spots = [
            (round(x, 1), round(y, 1), f"{line.label}, {label}: {number(value)}")
            for x, y, label, value in zip(xs, ys, labels, values.central, strict=True)
        ]
        marks.append(Mark(line, _points(xs, ys), band, spots))
    return Chart(
        title,
        unit,
        marks,
        across=[(round(xs[at], 1), labels[at]) for at in _labelled(labels)],
        up=[(round(y, 1), short(tick)) for y, tick in zip(height(ticks), ticks, strict=True)],
        zero=round(float(height(np.zeros(1))[0]), 1),
    )


def _ticks(low: float, high: float) -> Floats:
    # Vivarium makes NumPy raise on the arithmetic that Matplotlib does as a matter of course.
    with np.errstate(all="ignore"):
        locator = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10])
        return np.asarray(locator.tick_values(low, high if high - low > 1e-6 else 1))


def _labelled(labels: Sequence[str]) -> range:
    """The positions of at most six labels."""
    every = next((n for n in (1, 2, 3, 5, 10, 15, 25) if len(labels) <= 6 * n), 50)
    return range(0, len(labels), every)


def _points(xs: Floats, ys: Floats) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
