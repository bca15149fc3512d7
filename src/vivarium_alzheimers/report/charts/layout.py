"""Where a chart's ticks and texts go, in pixels."""

import math
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.report.charts.chart import Axis
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.formats import short

FONT = 12.5
LINE = 16
#: The widths of letters, as shares of the font's size, are Arial's or a little more.
_WIDTHS = {
    **dict.fromkeys("ijl'|", 0.25),
    **dict.fromkeys(" ftI.,:;![]/\\", 0.3),
    **dict.fromkeys('r()-"{}', 0.36),
    **dict.fromkeys("cksvxyz", 0.52),
    **dict.fromkeys("mwM%", 0.9),
}
#: Two numbers closer than this would be read as one.
_TAG_GAP = 4
_MARK_RADIUS = 5


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    #: The pixels at which those two stand.
    start: float
    end: float
    ticks: dict[float, str]

    def at(self, values: Floats | float) -> Floats:
        share = (np.asarray(values, float) - self.low) / (self.high - self.low)
        return np.asarray(self.start + share * (self.end - self.start))


def scale(axis: Axis, values: Floats, start: float, end: float, margin: float = 0) -> Scale:
    """An axis that holds the values, with `margin` more at each end. Amounts include 0."""
    low, high = float(values.min()), float(values.max())
    if axis.names:
        every = math.ceil(len(axis.names) * (max(map(width, axis.names)) + 8) / abs(end - start))
        ticks = {float(x): axis.names[x] for x in range(len(axis.names) - 1, -1, -every)}
        return Scale(-0.5, len(axis.names) - 0.5, start, end, ticks)
    if axis.kind == "year":
        step = next((x for x in (1, 2, 5, 10, 25, 50) if high - low < 6 * x), 100)
        years = range(math.ceil(low / step) * step, int(high) + 1, step)
        return Scale(low - 0.5, high + 0.5, start, end, {float(x): str(x) for x in years})
    low, high = min(low, 0), max(high, 0)
    high = high if high - low > 1e-9 else 1
    room = margin * (high - low)
    size = 10 ** math.floor(math.log10((high - low) / 5))
    gap = next(x * size for x in (1, 2, 2.5, 5, 10, 20) if high - low <= 5 * x * size)
    first, last = math.floor(low / gap + 0.1), math.ceil(high / gap - 0.1)
    labels = {
        x * gap: f"{100 * x * gap:g}%" if axis.kind == "share" else short(x * gap)
        for x in range(first, last + 1)
    }
    return Scale(min(first * gap, low - room), max(last * gap, high + room), start, end, labels)


def width(text: str, size: float = FONT) -> float:
    """No less than a browser will draw it."""
    return size * sum(map(_letter, text))


def _letter(letter: str) -> float:
    plain = unicodedata.normalize("NFD", letter)[0]
    if plain == "W" or plain == "@" or not plain.isascii():
        return 1.05
    return _WIDTHS.get(plain, 0.76 if plain.isupper() else 0.59)


def wrapped(text: str, room: float, size: float = FONT) -> list[str]:
    """The whole text, in lines that fit. A word is broken only if it is longer than a line."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        used = math.inf
        for word in _pieces(paragraph, room, size):
            used += width(f" {word}", size)
            if used <= room:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
                used = width(word, size)
    return lines


def _pieces(text: str, room: float, size: float) -> Iterator[str]:
    # SVG cannot hold control characters.
    for word in "".join(x if x.isprintable() else " " for x in text).split():
        while width(word, size) > room:
            fits = int(np.searchsorted(np.cumsum([size * _letter(x) for x in word]), room))
            yield word[:fits]
            word = word[fits:]
        yield word


def place_tags(
    tags: list[str], owners: Floats, marks: Floats, frame: tuple[float, float, float, float]
) -> Iterator[tuple[str, Floats, Floats]]:
    """Each tag, its point, and the nearest centre at which it touches no mark and no other tag.

    Points are rows of x and y. `frame` is left, top, right and bottom. A tag with no room is left
    out, so give the weightiest first.
    """
    turns = np.radians([225, 315, 45, 135, 270, 90, 180, 0, *np.arange(22.5, 360, 45)])
    offsets = np.concatenate(
        [reach * np.column_stack([np.cos(turns), np.sin(turns)]) for reach in range(20, 200, 9)]
    )
    centres, halves = marks, np.full_like(marks, _MARK_RADIUS)
    for tag, owner in zip(tags, owners, strict=True):
        half, tried = np.array([width(tag) / 2 + _TAG_GAP, LINE / 2]), owner + offsets
        is_free = (np.abs(tried[:, None] - centres) >= half + halves).any(axis=2).all(axis=1)
        is_free &= ((tried - half >= frame[:2]) & (tried + half <= frame[2:])).all(axis=1)
        if tag and is_free.any():
            centre = tried[is_free.argmax()]
            centres, halves = np.vstack([centres, centre]), np.vstack([halves, half])
            yield tag, owner, centre
