"""Notices as a reader meets them: the weighty ones first, and passed checks in one line."""

from collections.abc import Iterable
from dataclasses import dataclass

from vivarium_alzheimers.support.notices import Weight, in_order


@dataclass(frozen=True)
class Sorted:
    warnings: list[str]
    notes: list[str]
    passed: str


def by_weight(notices: Iterable[str]) -> Sorted:
    ordered = in_order(notices)
    warnings, notes, passed = (
        [each.words[:1].upper() + each.words[1:] for each in ordered if each.weight == weight]
        for weight in (Weight.WARNING, Weight.NOTE, Weight.PASSED)
    )
    return Sorted(warnings, notes, " ".join(passed))
