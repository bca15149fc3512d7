"""Notices as a reader meets them: the weighty ones first, and passed checks in one line."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from vivarium_alzheimers.economics.words.keys import key_name
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.notices import Weight, in_order

KEY = re.compile(rf"`?\b((?:{'|'.join(Settings.model_fields)})(?:\.[a-z]\w*)+)`?")
#: A key in brackets is only a pointer.
POINTER = re.compile(rf" \({KEY.pattern}\)")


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


def in_plain_words(text: str) -> str:
    """With each setting's name in place of its key. What has no name, such as a file, stays."""
    text = POINTER.sub(lambda x: x[0] if key_name(x[1]) == x[1] else "", text)
    return KEY.sub(lambda x: x[0] if key_name(x[1]) == x[1] else f"“{key_name(x[1])}”", text)


def _capitalised(words: str) -> str:
    """A key or a file's name stays as it is typed."""
    is_name = not words.partition(" ")[0].rstrip(",:").replace("'", "").isalpha()
    return words if is_name else words[0].upper() + words[1:]
