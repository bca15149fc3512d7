"""What users are told beside their results. Code looks at a notice's kind and weight alone."""

from collections.abc import Iterable
from enum import IntEnum

_WARNING = "Warning: "


class Weight(IntEnum):
    #: A check that passed.
    PASSED = 0
    NOTE = 1
    #: The figures may mislead someone who has not read it.
    WARNING = 2


class Notice(str):
    """A sentence in plain words. It is text too, as `Summary.notices` promises."""

    kind: str = "other"
    weight: Weight = Weight.NOTE
    #: The settings that it is about, as dotted keys.
    keys: tuple[str, ...] = ()

    @property
    def words(self) -> str:
        """The sentence alone, for a page that shows weight in its own way."""
        return self.removeprefix(_WARNING)


def note(kind: str, words: str, *keys: str) -> Notice:
    return notice_of(kind, Weight.NOTE, words, keys)


def warning(kind: str, words: str, *keys: str) -> Notice:
    return notice_of(kind, Weight.WARNING, _WARNING + words, keys)


def passed(kind: str, words: str) -> Notice:
    return notice_of(kind, Weight.PASSED, words, ())


def stored(text: str) -> Notice:
    """A notice from a record, which keeps only its text. A warning's begins with that word."""
    if isinstance(text, Notice):
        return text
    return notice_of(
        "stored", Weight.WARNING if text.startswith(_WARNING) else Weight.NOTE, text, ()
    )


def in_order(notices: Iterable[str]) -> list[Notice]:
    """Each once, the weightiest first."""
    return sorted(map(stored, dict.fromkeys(notices)), key=lambda each: -each.weight)


def notice_of(kind: str, weight: Weight, text: str, keys: tuple[str, ...]) -> Notice:
    notice = Notice(text)
    notice.kind, notice.weight, notice.keys = kind, weight, keys
    return notice
