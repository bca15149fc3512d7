"""Telling the user what they should know."""

from collections.abc import Callable, Iterable
from typing import Any

import click


def notify(notices: Iterable[str]) -> None:
    for notice in notices:
        click.echo(notice if notice.startswith("Warning") else f"Note: {notice}", err=True)


def progress(label: str) -> Callable[[list[Any]], Iterable[Any]]:
    """A bar over draws, which a terminal shows and a log does not."""
    from tqdm import tqdm

    return lambda draws: tqdm(draws, desc=label, unit="draw", leave=False, disable=None)
