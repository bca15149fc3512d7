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
        [_capitalised(each.words) for each in ordered if each.weight == weight]
        for weight in (Weight.WARNING, Weight.NOTE, Weight.PASSED)
    )
    return Sorted(warnings, notes, " ".join(passed))


def _capitalised(words: str) -> str:
    """A key or a file's name stays as it is typed."""
    is_name = not words.partition(" ")[0].rstrip(",:").replace("'", "").isalpha()
    return words if is_name else words[0].upper() + words[1:]
