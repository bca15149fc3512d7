"""A chart as SVG, for the report and the live page.

Matplotlib takes longer to draw a page of charts than the equations take to solve them.
"""

from dataclasses import dataclass, field, replace
from html import escape

import numpy as np
from markupsafe import Markup

from vivarium_alzheimers.report.charts import marks
from vivarium_alzheimers.report.charts.chart import GREY, Chart, Series
from vivarium_alzheimers.report.charts.layout import (
    FONT,
    LINE,
    Scale,
    place_tags,
    scale,
    width,
    wrapped,
)
from vivarium_alzheimers.report.charts.marks import element, line, text
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.formats import number

WIDTH = 420
_EDGE, _LEFT, _RIGHT = 4, 56, WIDTH - 22
_HEIGHT, _HEIGHT_OF_POINTS, _ROW, _SWATCH = 190, 270, 21, 26
#: A row's name that is wider than this stands above its bar.
_WIDEST_BESIDE = 140
_GRID, _INK = "#e3e3e3", "#1c1c1c"


@dataclass
class _Sheet:
    """Elements, laid from the top down."""

    parts: list[str] = field(default_factory=list)
    bottom: float = _EDGE

    def write(self, words: str, size: float = FONT, x: float = _EDGE, **style: str) -> None:
        # Bold letters are a tenth wider.
        room = (WIDTH - 2 * _EDGE) / (1.1 if "font_weight" in style else 1)
        for each in wrapped(words, room, size):
            self.parts.append(text(each, x, self.bottom + 0.65 * size, font_size=size, **style))
            self.bottom += 1.3 * size


def svg(chart: Chart, alone: bool = False, spots: bool = False) -> Markup:
    """With its key. One that is `alone` has its title, subject and note too, for a file.

    With `spots`, pointing at a line shows its value.
    """
    sheet = _Sheet()
    if alone:
        sheet.write(chart.title, 15, font_weight="bold")
        sheet.write(chart.subject)
        sheet.bottom += 8
    sheet.write(chart.y.label, fill=GREY)
    across, up = _rows(chart, sheet) if chart.y.names else _plane(chart, sheet)
    for value, label in across.ticks.items():
        x = float(across.at(value))
        sheet.parts.append(line([x, x], [sheet.bottom, sheet.bottom + 4], GREY))
        sheet.parts.append(text(label, x, sheet.bottom + 16, text_anchor="middle"))
    sheet.bottom += 26
    sheet.write(chart.x.label, x=WIDTH / 2, text_anchor="middle", fill=GREY)
    sheet.parts += [marks.band(each, across, up) for each in chart.series]
    sheet.parts += [part for each in chart.series for part in marks.marks(each, across, up)]
    sheet.parts += _tags(chart, across, up)
    sheet.parts += [x for each in chart.series if spots for x in _spots(chart, each, across, up)]
    _key(chart, sheet)
    if alone:
        sheet.bottom += 6
        sheet.write(chart.note, 11, fill=GREY)
    height = round(sheet.bottom + _EDGE)
    paper = element("rect", width=WIDTH, height=height, fill="white") * alone
    size = {"width": f"{WIDTH}", "height": f"{height}", "xmlns": "http://www.w3.org/2000/svg"}
    drawn = element(
        "svg",
        paper + "".join(sheet.parts),
        viewBox=f"0 0 {WIDTH} {height}",
        role="img",
        aria_label=" ".join(wrapped(f"Chart: {chart.title}. {chart.subject}", 1e9)),
        font_family="Arial, Helvetica, 'Liberation Sans', sans-serif",
        font_size=FONT,
        fill=_INK,
        **(size if alone else {}),
    )
    return Markup(drawn)


def _plane(chart: Chart, sheet: _Sheet) -> tuple[Scale, Scale]:
    has_points = not chart.x.names and chart.x.kind != "year"
    top = sheet.bottom + 12
    sheet.bottom = top + (_HEIGHT_OF_POINTS if has_points else _HEIGHT)
    margin = 0.04 * any(each.mark != "line" for each in chart.series if each.mark != "rule")
    xs, ys = _extent(chart)
    across = scale(chart.x, xs, _LEFT, _RIGHT, margin * has_points)
    up = scale(chart.y, ys, sheet.bottom, top, margin * has_points)
    for value, label in up.ticks.items():
        y = float(up.at(value))
        sheet.parts.append(line([_LEFT, _RIGHT], [y, y], _GRID if value else GREY))
        sheet.parts.append(text(label, _LEFT - 6, y, text_anchor="end"))
    for value in across.ticks if has_points else ():
        x = float(across.at(value))
        sheet.parts.append(line([x, x], [top, sheet.bottom], _GRID if value else GREY))
    return across, up


def _rows(chart: Chart, sheet: _Sheet) -> tuple[Scale, Scale]:
    """Each name is written whole, so two that differ are never shown alike."""
    names = [wrapped(name, WIDTH - 2 * _EDGE) or [""] for name in chart.y.names]
    widest = max(width(each) for lines in names for each in lines)
    deepest, top = max(map(len, names)), sheet.bottom
    is_beside = widest <= _WIDEST_BESIDE and deepest == 1
    pitch = _ROW if is_beside else _ROW + 4 + LINE * deepest
    first, left = top + pitch - _ROW / 2, max(widest + 12, 24) if is_beside else 24
    across = scale(chart.x, _extent(chart)[0], left, _RIGHT - 4)
    sheet.bottom = top + pitch * len(names)
    for row, lines in enumerate(names):
        y = first + row * pitch
        for value in across.ticks:
            x = float(across.at(value))
            sheet.parts.append(line([x, x], [y - _ROW / 2, y + _ROW / 2], _GRID if value else GREY))
        for place, each in enumerate(lines):
            above = y - LINE * (len(lines) - place) - 2
            sheet.parts.append(
                text(each, left - 8, y, text_anchor="end")
                if is_beside
                else text(each, _EDGE, above)
            )
    return across, Scale(0, 1, first, first + pitch, {})


def _extent(chart: Chart) -> tuple[Floats, Floats]:
    """All the values across, and up, that the axes must hold."""
    xs, ys = [], []
    for each in (x for x in chart.series if x.mark != "rule"):
        bounds = list(each.bounds or ()) if each.shows_bounds else []
        is_bars, base = each.mark == "bars", np.atleast_1d(each.base)
        xs += [each.x, *([base, *bounds] if is_bars else [])]
        ys += [base + each.y, *bounds]
    across, up = np.concatenate(xs), np.concatenate(ys if not chart.y.names else xs)
    return across[np.isfinite(across)], up[np.isfinite(up)]


def _tags(chart: Chart, across: Scale, up: Scale) -> list[str]:
    """A thin line joins each to its own mark."""

    def points(chosen: list[Series]) -> Floats:
        return np.vstack([np.column_stack([across.at(x.x), up.at(x.y)]) for x in chosen])

    tagged, parts = [each for each in chart.series if each.tags], []
    if not tagged:
        return []
    tags = [tag for each in tagged for tag in each.tags]
    others = points([each for each in chart.series if each.mark != "rule"])
    frame = (across.start, up.end - 4, WIDTH, up.start)
    for tag, owner, centre in place_tags(tags, points(tagged), others, frame):
        gap = centre - owner
        end = centre - gap / np.max(np.abs(gap) / [width(tag) / 2 + 1, LINE / 2 - 1])
        parts.append(line([owner[0], end[0]], [owner[1], end[1]], GREY, stroke_width="0.6"))
        parts.append(text(tag, centre[0], centre[1], text_anchor="middle", data_tag=tag))
    return parts


def _spots(chart: Chart, series: Series, across: Scale, up: Scale) -> list[str]:
    if series.mark != "line":
        return []
    places = np.column_stack([series.x, series.y, across.at(series.x), up.at(series.y)]).tolist()
    label, parts = escape(series.label), []
    for x, y, left, top in places:
        where = escape(chart.x.names[int(x)]) if chart.x.names else f"{x:g}"
        value = f"{number(100 * y)}%" if chart.y.kind == "share" else number(y)
        title = f"<title>{label}, {where}: {value}</title>"
        parts.append(f'<circle cx="{left:.1f}" cy="{top:.1f}" r="4" opacity="0">{title}</circle>')
    return parts


def _key(chart: Chart, sheet: _Sheet) -> None:
    """Entries run on in a line while they fit."""
    x, top = float(_EDGE), sheet.bottom + 4
    for each in {each.label: each for each in chart.series if each.label}.values():
        lines = wrapped(each.label, WIDTH - 2 * _EDGE - _SWATCH - 6)
        wide = _SWATCH + 6 + max(map(width, lines)) if len(lines) == 1 else WIDTH
        if x > _EDGE and x + wide > WIDTH - _EDGE:
            x, top = _EDGE, sheet.bottom + 2
        shown = replace(each, mark="dots") if each.mark == "line" and len(each.x) == 1 else each
        sheet.parts.append(marks.swatch(shown, x, top + LINE / 2, _SWATCH))
        for row, words in enumerate(lines):
            sheet.parts.append(text(words, x + _SWATCH + 6, top + LINE * (row + 0.5)))
        x, sheet.bottom = x + wide + 12, top + LINE * len(lines)
