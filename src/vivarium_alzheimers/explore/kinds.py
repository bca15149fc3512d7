"""The kinds of control: how a setting's value becomes the text in some boxes, and back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vivarium_alzheimers.settings.blocks.disease import BbbmDwell
from vivarium_alzheimers.settings.blocks.kinds import Knots
from vivarium_alzheimers.support.errors import InputError


@dataclass(frozen=True)
class Numbers:
    """One box, or one for each of `parts`."""

    parts: tuple[str, ...] = ("",)
    step: float = 1
    percent: bool = False
    #: Whether empty boxes stand for `empty`, which leaves the value to the model.
    optional: bool = False
    empty: Any = None

    def show(self, value: Any) -> list[str]:
        if value is None or isinstance(value, str):
            return [""] * len(self.parts)
        values = value if len(self.parts) > 1 else [value]
        return [f"{each * (100 if self.percent else 1):.12g}" for each in values]

    def read(self, texts: Sequence[str], before: Any) -> Any:
        if self.optional and not any(texts):
            return self.empty
        if self.optional and not all(texts):
            raise InputError("Fill in every box, or leave them all empty.")
        values = [_number(text) for text in texts]
        if self.percent and not all(0 <= value <= 100 for value in values):
            raise InputError("Enter a percentage from 0 to 100.")
        values = [_tidy(value / (100 if self.percent else 1)) for value in values]
        return values if len(self.parts) > 1 else values[0]

    def describe(self, value: Any) -> str:
        """What follows from the value that the boxes do not show."""
        return ""


@dataclass(frozen=True)
class Peak(Numbers):
    """A curve's highest level. The rest of the curve moves in proportion."""

    step: float = 5
    percent: bool = True

    def show(self, value: Knots) -> list[str]:
        return super().show(max(level for _, level in value))

    def read(self, texts: Sequence[str], before: Knots) -> list[list[float]]:
        wanted, peak = super().read(texts, before), max(level for _, level in before)
        return [[year, _tidy(wanted * (level / peak if peak else 1))] for year, level in before]

    def describe(self, value: Knots) -> str:
        return ", ".join(f"{level * 100:.3g}% in {math.floor(year)}" for year, level in value) + "."


@dataclass(frozen=True)
class MeanDwell(Numbers):
    """A dwell's mean. Its distribution and shape stay, so its scale moves in proportion."""

    step: float = 0.25

    def show(self, value: BbbmDwell) -> list[str]:
        return [f"{value.mean:.3g}"]

    def read(self, texts: Sequence[str], before: BbbmDwell) -> dict[str, Any]:
        scale = before.scale * super().read(texts, before) / before.mean
        return before.model_dump() | {"scale": _tidy(scale)}

    def describe(self, value: BbbmDwell) -> str:
        return f"{value.distribution.capitalize()} distribution, with shape {value.shape:g}."


@dataclass(frozen=True)
class Choice:
    """A list to choose from: each value and its label. The empty value stands for null."""

    options: Mapping[str, str]
    parts: tuple[str, ...] = ("",)

    def show(self, value: str | None) -> list[str]:
        return [value or ""]

    def read(self, texts: Sequence[str], before: Any) -> str | None:
        if texts[0] not in self.options:
            raise InputError("Choose one from the list.")
        return texts[0] or None

    def describe(self, value: Any) -> str:
        return ""


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise InputError("Enter a number.") from None
    if not math.isfinite(number):
        raise InputError("Enter a number.")
    return number


def _tidy(number: float) -> float:
    """So that 99.8% is written as 0.998, and 70 as a whole number."""
    rounded = float(f"{number:.12g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded
