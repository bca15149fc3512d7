"""What all charts share: their style, and being an SVG image with its numbers beside it."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from vivarium_alzheimers.results.export import as_csv

#: Okabe and Ito's colours, which stay distinct for colour-blind readers.
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#555555"
COLOURS = (BLUE, ORANGE, GREEN, RED, "#cc79a7", "#56b4e9")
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
class Chart:
    title: str
    #: Which method gave it, and what its marks mean.
    note: str
    svg: bytes
    numbers: pd.DataFrame

    @property
    def image(self) -> str:
        return _data_url("image/svg+xml", self.svg)

    @property
    def csv(self) -> str:
        return _data_url("text/csv;charset=utf-8", as_csv(self.numbers).encode())


@contextmanager
def drawing(
    height: float, width: float = 4.6, fitted: bool = True
) -> Iterator[tuple[Axes, io.BytesIO]]:
    """The image is filled in when the block ends."""
    # Vivarium makes NumPy raise on the NaN arithmetic that Matplotlib does as a matter of course.
    with matplotlib.rc_context(_STYLE), np.errstate(all="ignore"), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The browser supplies the font.
        figure, image = (
            Figure(figsize=(width, height), layout="constrained" if fitted else None),
            io.BytesIO(),
        )
        axes = figure.subplots()
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: short(value)))
        yield axes, image
        figure.savefig(
            image, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )


def short(value: float) -> str:
    """Such as 2.5M."""
    for size, suffix in ((1e12, "tn"), (1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{round(value, 9) + 0.0:g}"


def shortened(label: str, longest: int = _LONGEST_LABEL) -> str:
    """The middle goes, since variants differ at the end. SVG cannot hold control characters."""
    label, half = "".join(c if c.isprintable() else " " for c in label), longest // 2
    return label if len(label) <= longest else f"{label[:half]}…{label[1 - half :]}"


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
