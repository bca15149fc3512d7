"""Numbers, lists and paragraphs as readers see them."""

import math
import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

MINUS = "\N{MINUS SIGN}"
#: Each size, in a word and in short.
SIZES = (
    (1e12, "trillion", "tn"),
    (1e9, "billion", "bn"),
    (1e6, "million", "M"),
    (1e3, "thousand", "k"),
)
#: Of a line in a terminal.
WIDTH = 100
_ONLY_ROUNDING = 1e-4


def three_digits(value: float) -> float:
    """Three significant digits, which is already more than the inputs can bear."""
    return float(f"{value:.3g}")


def number(value: float) -> str:
    """Such as 1,230,000."""
    rounded = round(three_digits(value), 6)
    size = abs(rounded)
    digits = f"{size:,.0f}" if size >= 100 else np.format_float_positional(size, trim="-")
    return MINUS * (rounded < 0) + digits


def amount(value: float, unit: str = "") -> str:
    """Such as $1.23 million. Nothing for NaN."""
    if not math.isfinite(value):
        return ""
    rounded = three_digits(abs(value)) if abs(value) >= _ONLY_ROUNDING else 0.0
    size, word = next(((x, f" {y}") for x, y, _ in SIZES if rounded >= x >= 1e6), (1, ""))
    return f"{MINUS * bool(value < 0 < rounded)}{unit}{number(rounded / size)}{word}"


def short(value: float) -> str:
    """Such as 2.5M. It is not rounded, since an axis may have a tick at 1,125."""
    size, suffix = next(((x, y) for x, _, y in SIZES if abs(value) >= x), (1, ""))
    rounded = round(value / size, 9)
    return f"{MINUS * bool(rounded < 0)}{abs(rounded):g}{suffix}"


def percent(share: float) -> str:
    """With every digit that was stated: 99.8%."""
    return f"{100 * share:.6g}%"


def counted(count: float, noun: str) -> str:
    """Such as 1 year, or 1.5 years."""
    return f"{count:,g} {noun}{'s' * (count != 1)}"


def listed(words: Sequence[str], last: str = "and") -> str:
    """Such as a, b and c."""
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def paragraphs(texts: Iterable[str]) -> str:
    """Wrapped for a terminal. Empty ones are left out."""
    return "\n\n".join(textwrap.fill(text, WIDTH) for text in texts if text)
