"""The kinds of control: how a setting's value becomes the text in some boxes, and back."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vivarium_alzheimers.report.words.descriptions import curve
from vivarium_alzheimers.settings.blocks.disease import BbbmDwell
from vivarium_alzheimers.settings.blocks.kinds import Knots
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.formats import three_digits

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2},\d{3}")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?")


@dataclass(frozen=True)
class Numbers:
    """One box, or one for each of `parts`."""

    parts: tuple[str, ...] = ("",)
    step: float = 1
    percent: bool = False
    #: Whether empty boxes stand for `empty`, which leaves the value to the model.
    optional: bool = False
    empty: Any = None
    #: What an empty box means, where that is no number.
    grey: str = ""

    def show(self, value: Any) -> list[str]:
        if value is None or isinstance(value, str):
            return [""] * len(self.parts)
        values = value if len(self.parts) > 1 else [value]
        return [f"{each * (100 if self.percent else 1):.12g}" for each in values]

    def read(self, texts: Sequence[str], before: Any, usual: Sequence[float] = ()) -> Any:
        """An empty box beside a full one takes its `usual` value, if there is one."""
        values = [number(text) if text or not self.optional else None for text in texts]
        if any(texts) and usual:
            values = [x if y is None else y for x, y in zip(usual, values, strict=True)]
        known = [value for value in values if value is not None]
        if len(known) < len(values):
            return self.empty
        if self.percent and not all(0 <= value <= 100 for value in known):
            raise InputError("Enter a percentage from 0 to 100.")
        known = [_tidy(value / (100 if self.percent else 1)) for value in known]
        return known if len(self.parts) > 1 else known[0]

    def describe(self, value: Any) -> str:
        """What follows from the value that the boxes do not show."""
        return ""


@dataclass(frozen=True)
class Peak(Numbers):
    """A curve's highest level. The rest of the curve moves in proportion."""

    step: float = 5
    percent: bool = True

    def show(self, value: Knots | None) -> list[str]:
        return super().show(value and max(level for _, level in value))

    def read(self, texts: Sequence[str], before: Any, usual: Sequence[float] = ()) -> Any:
        wanted = super().read(texts, before)
        if wanted is None or before is None:
            return wanted
        peak = max(level for _, level in before)
        return [[year, _tidy(wanted * (level / peak if peak else 1))] for year, level in before]

    def describe(self, value: Knots | None) -> str:
        levels = [(year, three_digits(x) if self.percent else x) for year, x in value or ()]
        return f"{curve(levels, self.percent)}." if len({x for _, x in levels}) > 1 else ""


@dataclass(frozen=True)
class MeanDwell(Numbers):
    """A dwell's mean. Its distribution and shape stay, so its scale moves in proportion."""

    step: float = 0.25

    def show(self, value: BbbmDwell) -> list[str]:
        return [f"{value.mean:.3g}"]

    def read(self, texts: Sequence[str], before: Any, usual: Sequence[float] = ()) -> Any:
        if not 0.1 <= (mean := super().read(texts, before)) <= 40:
            raise InputError("Enter from 0.1 to 40 years.")
        return before.model_dump() | {"scale": _tidy(before.scale * mean / before.mean)}

    def describe(self, value: BbbmDwell) -> str:
        return f"{value.distribution.capitalize()} distribution, with shape {value.shape:g}."


@dataclass(frozen=True)
class Choice:
    """A list to choose from: each value and its label. The empty value stands for null."""

    options: Mapping[str, str]
    parts: tuple[str, ...] = ("",)

    def show(self, value: Any) -> list[str]:
        return [value or ""]

    def read(self, texts: Sequence[str], before: Any, usual: Sequence[float] = ()) -> str | None:
        if texts[0] not in self.options:
            raise InputError("Choose one from the list.")
        return texts[0] or None

    def describe(self, value: Any) -> str:
        return ""


@dataclass(frozen=True)
class Switch(Choice):
    """Its options are `on` and `off`."""

    def show(self, value: Any) -> list[str]:
        return ["on" if value else "off"]

    def read(self, texts: Sequence[str], before: Any, usual: Sequence[float] = ()) -> Any:
        return super().read(texts, before) == "on"


def number(text: str) -> float:
    """With a decimal point or a decimal comma. One such as 1,500 is refused: it could be either."""
    text = " ".join(text.split())
    if _EITHER_WAY.fullmatch(text):
        whole, decimal = text.replace(",", ""), float(text.replace(",", "."))
        raise InputError(f"{text} can be read in two ways. Enter {whole} or {decimal:g}.")
    plain = re.sub("[, ]", "", text) if _THOUSANDS.fullmatch(text) else text.replace(",", ".")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise InputError("Enter a number.")
    return float(plain)


def _tidy(value: float) -> float:
    """So that 99.8% is written as 0.998, and 70 as a whole number."""
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded
