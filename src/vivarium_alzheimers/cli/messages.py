"""Telling the user what they should know, in whatever encoding their terminal has."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

import click

from vivarium_alzheimers.support.notices import Weight, in_order

_PLAIN = {"≥": ">=", "≤": "<=", "≈": "~", "→": "->", "±": "+/-", "×": "x", "£": "GBP ", "€": "EUR "}
_PLAIN |= dict.fromkeys("−–—", "-") | dict.fromkeys("‘’", "'") | dict.fromkeys("“”", '"')


def notify(notices: Iterable[str]) -> None:
    """The weightiest first. One command says nothing twice."""
    context = click.get_current_context(silent=True)
    said = context.meta.setdefault(__name__, set()) if context else set()
    for notice in in_order(each for each in notices if each not in said):
        click.echo(notice if notice.weight == Weight.WARNING else f"Note: {notice}", err=True)
        said.add(notice)


def progress(label: str) -> Callable[[list[Any]], Iterable[Any]]:
    """A bar over draws, which a terminal shows and a log does not."""
    from tqdm import tqdm

    return lambda draws: tqdm(draws, desc=label, unit="draw", leave=False, disable=None)


def write_any_character() -> None:
    """Where the output's encoding lacks a character, as a Windows pipe's may, write its like."""
    codecs.register_error(__name__, _plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=__name__)


def _plainly(error: UnicodeError) -> tuple[bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = (
        _PLAIN.get(x) or unicodedata.normalize("NFKD", x).encode("ascii", "ignore").decode() or "?"
        for x in error.object[error.start : error.end]
    )
    return "".join(letters).encode("ascii"), error.end
