"""Drawing the report's charts, as SVG images that go inside the page."""

import base64
import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.support.arrays import Floats, Ints

#: Okabe and Ito's colours, which stay distinct for colour-blind readers.
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#555555"
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "vivarium-alzheimers",
    "text.parse_math": False,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
}
_LONGEST_LABEL = 34


@dataclass(frozen=True)
class Line:
    label: str
    #: By draw and year. More than one draw gives a 95% band.
    draws: Floats
    colour: str
    style: str = "-"


@dataclass(frozen=True)
class Chart:
    title: str
    #: A `data:` URL.
    image: str


def over_time(title: str, years: Ints, lines: Sequence[Line]) -> Chart:
    with _drawing(height=3.1) as (axes, image):
        axes.figure.subplots_adjust(left=0.13, right=0.96, top=0.97, bottom=0.25)
        for line in lines:
            mean, lower, upper = spread(line.draws)
            style = line.style if len(years) > 1 else "o"
            axes.plot(years, mean, style, color=line.colour, label=line.label, lw=1.6, ms=3)
            if len(line.draws) > 1:
                axes.fill_between(years, lower, upper, color=line.colour, alpha=0.18, lw=0)
        axes.set_ylim(bottom=min(0, axes.dataLim.ymin * 1.05))
        axes.yaxis.set_major_formatter(FuncFormatter(_short))
        axes.xaxis.set_major_locator(
            MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
        axes.ticklabel_format(axis="x", useOffset=False)
        axes.legend(loc="upper center", bbox_to_anchor=(0.45, -0.11), ncols=2, frameon=False)
    return Chart(title, _data_url(image))


def ranking(title: str, values: dict[str, Floats]) -> Chart:
    """A bar for each label's mean over draws, largest first, with its 95% interval."""
    labels = sorted(values, key=lambda label: values[label].mean())
    with _drawing(height=0.7 + 0.26 * len(labels)) as (axes, image):
        axes.figure.set_layout_engine("constrained")  # type: ignore[union-attr]
        for row, label in enumerate(labels):
            mean, lower, upper = spread(values[label])
            axes.barh(row, mean, color=BLUE, alpha=0.75, height=0.65)
            axes.plot([lower, upper], [row, row], color="black", lw=1)
        axes.set_yticks(range(len(labels)), [_shortened(label) for label in labels], fontsize=9)
        axes.xaxis.set_major_formatter(FuncFormatter(_short))
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.grid(axis="y", visible=False)
    return Chart(title, _data_url(image))


@contextmanager
def _drawing(height: float) -> Iterator[tuple[Axes, io.BytesIO]]:
    """The image is filled in when the block ends."""
    # Vivarium makes NumPy raise on the NaN arithmetic that Matplotlib does as a matter of course.
    with matplotlib.rc_context(_STYLE), np.errstate(all="ignore"), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The browser supplies the font.
        figure, image = Figure(figsize=(4.6, height)), io.BytesIO()
        yield figure.subplots(), image
        figure.savefig(
            image, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )


def _data_url(image: io.BytesIO) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"


def _shortened(label: str) -> str:
    """The middle goes, since variants differ at the end. SVG cannot hold control characters."""
    label, half = "".join(c if c.isprintable() else " " for c in label), _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[:half]}…{label[1 - half :]}"


def _short(value: float, _position: int) -> str:
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"
