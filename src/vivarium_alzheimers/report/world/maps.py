"""A map of one figure for each country, in Natural Earth's outlines."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Any

import numpy as np

from vivarium_alzheimers.data.groups import Member
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.support.formats import number, three_digits

#: Light to dark, so that the order survives printing in grey.
_SHADES = ("#f6efb4", "#a8dab5", "#4db3c0", "#2b76b4", "#22307e")
#: The map's own units: a thousand span the equator.
_MARGIN, _NARROWEST, _WIDEST_SHAPE, _DOTS_ACROSS = 12, 120, 1.5, 260


@dataclass(frozen=True)
class Area:
    iso3: str
    words: str
    colour: str
    #: Where a small country's dot is.
    dot: tuple[float, float] | None


@dataclass(frozen=True)
class Map:
    title: str
    areas: list[Area]
    #: Each shade's range of values.
    key: dict[str, str]
    #: Left, top, width and height.
    view: tuple[float, float, float, float]

    @property
    def radius(self) -> float:
        return round(self.view[2] / _DOTS_ACROSS + 0.6, 1)


@cache
def outlines() -> dict[str, dict[str, Any]]:
    """By ISO code: an SVG `path`, the `box` around its largest part, and whether it is `small`."""
    return dict(json.loads(files(__package__).joinpath("outlines.json").read_text("utf-8")))


def map_of(title: str, values: Mapping[Member, float]) -> Map:
    """Each shade holds about as many countries as the next."""
    shown = {member: three_digits(value) for member, value in values.items()}
    low, high = min(shown.values()), max(shown.values())
    cuts = np.quantile([*shown.values()], np.arange(1, len(_SHADES)) / len(_SHADES))
    inner = sorted(x for x in {float(f"{cut:.2g}") for cut in cuts} if low < x < high)
    shades = [_SHADES[round(x)] for x in np.linspace(len(_SHADES) - 1, 0, len(inner) + 1)][::-1]
    areas = []
    for member, value in shown.items():
        outline = outlines()[member.iso3]
        left, top, right, bottom = outline["box"]
        dot = round((left + right) / 2, 1), round((top + bottom) / 2, 1)
        colour = shades[np.searchsorted(inner, value, side="right")]
        words = f"{readable_name(member.name)}: {number(value)}"
        areas.append(Area(member.iso3, words, colour, dot if outline["small"] else None))
    spans = (" to ".join(dict.fromkeys(map(number, x))) for x in pairwise([low, *inner, high]))
    return Map(title, areas, dict(zip(shades, spans, strict=True)), _view([*values]))


def _view(members: Sequence[Member]) -> tuple[float, float, float, float]:
    boxes = np.array([outlines()[each.iso3]["box"] for each in members])
    low, high = boxes[:, :2].min(axis=0) - _MARGIN, boxes[:, 2:].max(axis=0) + _MARGIN
    width, height = high - low
    width = max(width, _NARROWEST, _WIDEST_SHAPE * height)
    height = max(height, width / 3)
    left, top = (low + high - (width, height)) / 2
    return round(left), round(top), round(width), round(height)
