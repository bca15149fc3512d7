"""SVG elements. They have attributes and no styles, so that they look the same anywhere."""

from collections.abc import Iterator
from html import escape

import numpy as np

from vivarium_alzheimers.report.charts.chart import BLACK, Series
from vivarium_alzheimers.report.charts.layout import Scale
from vivarium_alzheimers.support.arrays import Floats

_STROKE, _BAR = 1.8, 13


def element(name: str, inside: str = "", **attributes: float | str | Floats) -> str:
    """`inside` is markup. An underscore in an attribute's name is a hyphen."""
    pairs = (
        f' {key.replace("_", "-")}="{escape(x) if isinstance(x, str) else round(float(x), 2):}"'
        for key, x in attributes.items()
    )
    return f"<{name}{''.join(pairs)}" + (f">{inside}</{name}>" if inside else "/>")


def text(words: str, x: float | Floats, y: float | Floats, **attributes: float | str) -> str:
    """`y` is the middle of the line."""
    return element("text", escape(words), x=x, y=y, dy=".35em", **attributes)


def line(xs: Floats | list[float], ys: Floats | list[float], colour: str, **more: str) -> str:
    return element("polyline", points=_points(xs, ys), fill="none", stroke=colour, **more)


def band(series: Series, across: Scale, up: Scale) -> str:
    """A line's interval."""
    if series.mark != "line" or not (series.bounds and series.shows_bounds):
        return ""
    xs = across.at(series.x if len(series.x) > 1 else series.x + np.array([-0.03, 0.03]))
    lower, upper = (np.broadcast_to(up.at(bound), xs.shape) for bound in series.bounds)
    outline = f"{_points(xs, lower)} {_points(xs[::-1], upper[::-1])}"
    return element("polygon", points=outline, fill=series.colour, opacity=0.18)


def marks(series: Series, across: Scale, up: Scale) -> Iterator[str]:
    xs, ys, colour = across.at(series.x), up.at(series.y), series.colour
    if series.mark in ("line", "rule") and len(xs) > 1:
        dash = " ".join(f"{x * _STROKE:g}" for x in series.dash) or "none"
        xs, ys = _to_the_edges(xs, ys, across, up) if series.mark == "rule" else (xs, ys)
        yield line(xs, ys, colour, stroke_width=f"{_STROKE}", stroke_dasharray=dash)
    elif series.mark == "columns":
        wide = 0.8 * float(across.at(1) - across.at(0))
        for x, *ends in np.broadcast(xs, up.at(series.base), up.at(series.base + series.y)):
            yield _box(x - wide / 2, x + wide / 2, *ends, colour=colour)
    elif series.mark == "bars":
        for start, end, y in np.broadcast(across.at(series.base), xs, ys):
            yield _box(start, end, y - _BAR / 2, y + _BAR / 2, colour=colour)
        if series.bounds:
            for low, high, y in zip(*map(across.at, series.bounds), ys, strict=True):
                yield line([low, high], [y, y], BLACK) if np.isfinite(low) else ""
    else:
        yield from (_point(series, x, y) for x, y in zip(xs, ys, strict=True))


def swatch(series: Series, x: float, y: float, wide: float) -> str:
    """The series' mark in the key."""
    if series.mark in ("columns", "bars"):
        return _box(x + wide / 2 - 6, x + wide / 2 + 6, y - 6, y + 6, colour=series.colour)
    if series.mark not in ("line", "rule"):
        return _point(series, x + wide / 2, y)
    sample = Series("", np.array([x, x + wide]), np.array([y, y]), series.colour, dash=series.dash)
    pixels = Scale(0, 1, 0, 1, {})
    return "".join(marks(sample, pixels, pixels))


def _point(series: Series, x: float, y: float) -> str:
    if series.mark == "crosses":
        path = f"M{x - 4:.1f},{y - 4:.1f}l8,8m0,-8l-8,8"
        return element("path", d=path, stroke=series.colour, stroke_width=1.5)
    if series.mark == "ring":
        return element("circle", cx=x, cy=y, r=8, fill="none", stroke=series.colour, stroke_width=2)
    if series.mark == "cloud":
        return element("circle", cx=x, cy=y, r=2.2, fill=series.colour, opacity=0.45)
    return element("circle", cx=x, cy=y, r=4 if len(series.x) < 25 else 2.2, fill=series.colour)


def _box(left: float, right: float, top: float, bottom: float, *, colour: str) -> str:
    wide, high = abs(right - left), abs(bottom - top)
    return element(
        "rect", x=min(left, right), y=min(top, bottom), width=wide, height=high, fill=colour
    )


def _to_the_edges(xs: Floats, ys: Floats, across: Scale, up: Scale) -> tuple[Floats, Floats]:
    """The ends of the line through two points, where it leaves the chart."""
    first, last = -np.inf, np.inf
    for (start, end), edges in ((xs, across), (ys, up)):
        if start != end:
            near, far = sorted((edge - start) / (end - start) for edge in (edges.start, edges.end))
            first, last = max(first, near), min(last, far)
    steps = np.array([first, last])
    return xs[0] + steps * (xs[1] - xs[0]), ys[0] + steps * (ys[1] - ys[0])


def _points(xs: Floats | list[float], ys: Floats | list[float]) -> str:
    pairs = np.column_stack([xs, ys]).tolist()
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in pairs)
