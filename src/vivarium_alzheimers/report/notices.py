"""Notices as a reader meets them: the weighty ones first, and passed checks in one line."""

from collections.abc import Iterable
from dataclasses import dataclass

from vivarium_alzheimers.support.notices import Notice, Weight, in_order, warning

#: With fewer, a 95% interval is little more than their range, and too narrow.
ENOUGH_DRAWS = 20


@dataclass(frozen=True)
class Sorted:
    warnings: list[str]
    notes: list[str]
    passed: str


def by_weight(notices: Iterable[str]) -> Sorted:
    ordered = in_order(notices)
    warnings, notes, passed = (
        [each.words for each in ordered if each.weight == weight]
        for weight in (Weight.WARNING, Weight.NOTE, Weight.PASSED)
    )
    return Sorted(warnings, notes, " ".join(passed))


def few_draws(count: int) -> list[Notice]:
    """A warning, where there are intervals and too few draws behind them."""
    words = (
        f"The 95% intervals come from only {count} draws of the inputs, so they are too narrow. "
        f"Use {ENOUGH_DRAWS} or more before quoting them."
    )
    return [warning("few_draws", words, "artifact.draws")] if 1 < count < ENOUGH_DRAWS else []
