"""A chart as plain data. `svg.py` and `figure.py` draw it."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from vivarium_alzheimers.support.arrays import Floats

#: Okabe and Ito's colours, which stay distinct for colour-blind readers.
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#555555"
PINK, SKY, BLACK = "#cc79a7", "#56b4e9", "#000000"
COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, BLACK)
#: Lengths of ink and gap, in widths of the line.
Dash = tuple[float, ...]
DASHED, DOTTED, _PINNED = (4.0, 2.0), (1.0, 1.5), (6.0, 2.0, 1.0, 2.0)
#: So many lines can each have a style of their own.
MOST_LINES = 3 * len(COLOURS)

#: `columns` rise from `base`, and `bars` run across from it. A `rule` is a line through two points
#: that crosses the whole chart, and has no say in its extent.
Mark = Literal["line", "dots", "cloud", "crosses", "ring", "columns", "bars", "rule"]


@dataclass(frozen=True)
class Axis:
    label: str = ""
    kind: Literal["number", "year", "share"] = "number"
    #: For categories, which stand at 0, 1, 2 and so on.
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Series:
    #: Its entry in the key, if it has one.
    label: str
    x: Floats
    y: Floats
    colour: str = BLUE
    mark: Mark = "line"
    dash: Dash = ()
    #: The 95% interval: a line's band, or a bar's whisker.
    bounds: tuple[Floats, Floats] | None = None
    shows_bounds: bool = True
    base: Floats | float = 0.0
    #: A short text beside each point.
    tags: tuple[str, ...] = ()
    #: What `y` is, in the chart's numbers.
    statistic: str = "mean"
    #: The first columns of its rows in the chart's numbers.
    about: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Chart:
    title: str
    #: The place, and the scenario if there is only one.
    subject: str
    #: Which method gave it, and what its marks mean.
    note: str
    x: Axis
    y: Axis
    series: list[Series]
    #: Its numbers, where they are more than its series'.
    table: pd.DataFrame | None = None

    @property
    def name(self) -> str:
        """Its title, as suits a file."""
        return "_".join(re.findall(r"[a-z0-9]+", self.title.lower()))

    @property
    def numbers(self) -> pd.DataFrame:
        """Every row says what it is, so that the table stands alone."""
        if self.table is not None:
            return self.table
        return pd.concat(map(self._rows, self.series), ignore_index=True)

    def beside(self, other: Self, label: str) -> Self:
        """With the lines of other results on the same axis, broken and without their bands."""
        added = [
            replace(each, label=f"{each.label}, {label}", dash=_PINNED, shows_bounds=False)
            for each in other.series
            if each.mark == "line"
        ]
        return replace(self, series=[*self.series, *added])

    def _rows(self, series: Series) -> pd.DataFrame:
        across = (
            {"age_group": [self.x.names[int(x)].replace("–", " to ") for x in series.x]}
            if self.x.names
            else {"event_year": series.x.astype(int)}
        )
        lower, upper = series.bounds or (np.nan, np.nan)
        labels = series.about | {"series": series.label, "unit": self.y.label} | across
        return pd.DataFrame(labels | {series.statistic: series.y, "lower": lower, "upper": upper})


def style_of(position: int) -> tuple[str, Dash]:
    """A colour and a dash. No two of the first `MOST_LINES` are alike."""
    turn, colour = divmod(position, len(COLOURS))
    return COLOURS[colour], ((), DASHED, DOTTED)[turn % 3]
