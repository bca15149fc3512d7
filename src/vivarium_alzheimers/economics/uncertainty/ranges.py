"""A ranges file: how unsure each assumption is."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np
from pydantic import ValidationError

from vivarium_alzheimers.economics.uncertainty.distributions import (
    DISTRIBUTIONS,
    Quantiles,
    uniform,
)
from vivarium_alzheimers.results.variants import as_text
from vivarium_alzheimers.settings.blocks.disease import BbbmDwell
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError, did_you_mean

MOST_RANGES = 200
_DWELL = "alzheimers.bbbm_dwell"
_FIELDS = ("distribution", "interval", "relative", "choices")
_FORMS = "[LOW, HIGH], {distribution: gamma, interval: [LOW, HIGH]} or {choices: [A, B]}"


@dataclass(frozen=True)
class Interval:
    key: str
    ends: tuple[float, float]
    distribution: str
    quantiles: Quantiles
    #: Whether its values multiply the one in force.
    relative: bool = False

    def at(self, shares: Floats, whole: bool) -> list[Any]:
        """For a key that takes whole numbers, each in a uniform range is as likely as the next."""
        if not whole or self.relative:
            return [float(value) for value in self.quantiles(shares)]
        low, high = self.ends
        widened = uniform(low - 0.5, high + 0.5)
        values = (widened if self.distribution == "uniform" else self.quantiles)(shares)
        return [round(value) for value in values]

    def label(self, value: Any) -> str:
        return f"{'×' * self.relative}{value:g}"

    cell = label

    def __str__(self) -> str:
        kind = "uniform" if self.distribution == "uniform" else f"{self.distribution}, 95%"
        return f"{' to '.join(map(self.label, self.ends))} ({kind})"


@dataclass(frozen=True)
class Choices:
    key: str
    #: The alternatives, which are equally likely.
    ends: tuple[Any, ...]
    relative: bool = False

    def at(self, shares: Floats, whole: bool) -> list[Any]:
        return [self.ends[place] for place in positions(shares, len(self.ends))]

    def label(self, value: Any) -> str:
        """For readers. A dwell is told by its mean, if that tells it from the others."""
        means = [_mean_dwell(each) if self.key == _DWELL else "" for each in self.ends]
        mean = means[self.ends.index(value)]
        if means.count(mean) > 1 or not mean:
            return f"{mean} ({self.cell(value)})" if mean else self.cell(value)
        return mean

    def cell(self, value: Any) -> str:
        """For tables: every part of the value."""
        if isinstance(value, Mapping):
            return " ".join(as_text(each) for each in value.values())
        return as_text(value)

    def __str__(self) -> str:
        return " or ".join(map(self.label, self.ends))


Range = Interval | Choices


@dataclass(frozen=True)
class Swing:
    """One bar of a tornado: net benefit at each end of a range, in the central draw."""

    range: Range
    net_benefit: list[float]
    #: With nothing changed.
    middle: float

    @property
    def width(self) -> float:
        return max(self.net_benefit) - min(self.net_benefit)


def positions(shares: Floats, count: int) -> list[int]:
    """One of `count` equally likely alternatives for each share from 0 to 1."""
    return [int(place) for place in np.minimum(shares * count, count - 1)]


def parse_ranges(content: Mapping[str, Any], origin: str) -> list[Range]:
    """In order of key, so that the order of a file's lines does not change the samples."""
    ranges = []
    for key, stated in sorted(_leaves(content), key=lambda leaf: leaf[0]):
        try:
            ranges.append(_parse(key, stated))
        except ValueError as error:
            raise InputError(f"In {origin}, the range of {key} cannot be used: {error}.") from None
    if not 0 < len(ranges) <= MOST_RANGES:
        raise InputError(f"{origin} should give 1 to {MOST_RANGES} keys a range: {_FORMS}.")
    for one, other in permutations(ranges, 2):
        if is_within(one.key, other.key):
            raise InputError(f"In {origin}, {one.key} and {other.key} overlap. Keep one of them.")
    return ranges


def _mean_dwell(value: Any) -> str:
    """Nothing for a dwell that is not stated in full."""
    with suppress(ValidationError):
        dwell = BbbmDwell.model_validate(value)
        if dwell.model_fields_set == set(BbbmDwell.model_fields):
            return f"mean {dwell.mean:.3g} years"
    return ""


def _leaves(tree: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tree.items():
        if isinstance(value, Mapping) and value and not value.keys() & _FIELDS:
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def _parse(key: str, stated: Any) -> Range:
    fields = stated if isinstance(stated, Mapping) else {"interval": stated}
    if unknown := [name for name in fields if name not in _FIELDS]:
        hint = did_you_mean(unknown[0], _FIELDS) or f" Write {_FORMS}"
        raise ValueError(f"'{unknown[0]}' is no part of a range.{hint}".rstrip("?"))
    if "choices" in fields:
        choices = fields["choices"]
        if len(fields) > 1 or not isinstance(choices, list | tuple) or len(choices) < 2:
            raise ValueError("choices should stand alone, and list two or more values")
        return Choices(key, tuple(choices))
    low, high = _ends(fields.get("interval"))
    name, relative = fields.get("distribution", "uniform"), fields.get("relative", False)
    if not isinstance(name, str) or name not in DISTRIBUTIONS:
        raise ValueError(f"its distribution should be one of {', '.join(DISTRIBUTIONS)}")
    if not isinstance(relative, bool):
        raise ValueError("relative should be true or false")
    return Interval(key, (low, high), name, DISTRIBUTIONS[name](low, high), relative)


def _ends(interval: Any) -> tuple[float, float]:
    """YAML reads 1e5 as text."""
    try:
        if not isinstance(interval, list | tuple) or bool in map(type, interval):
            raise TypeError
        low, high = map(float, interval)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"it should be {_FORMS}") from None
    if not -np.inf < low < high < np.inf:
        raise ValueError("its ends should be two different numbers, the smaller first")
    return low, high
