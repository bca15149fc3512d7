"""The one error that users' mistakes raise."""

from collections.abc import Iterable
from difflib import get_close_matches

NOT_A_LIST, NO_SUCH_DRAW, DAMAGED = "not_a_list", "no_such_draw", "damaged"
COUNTED_TWICE = "counted_twice"


class InputError(ValueError):
    """A mistake in a setting or a file. Its message names the cause and the mend."""

    def __init__(self, message: str, kind: str = "") -> None:
        """`kind` is for code that adds advice of its own, which never looks at the words."""
        super().__init__(message)
        self.kind = kind


def nearest(word: object, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` most resembles, ignoring case, if any comes close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(str(word)[:200].casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def did_you_mean(word: object, choices: Iterable[str], cutoff: float = 0.6) -> str:
    """A sentence to append to a message, or nothing if no choice comes close."""
    match = nearest(word, choices, cutoff)
    return f" Did you mean '{match}'?" if match else ""
