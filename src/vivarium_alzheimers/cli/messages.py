"""Telling the user what they should know."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    pass


def notify(notices: Iterable[str]) -> None:
    for notice in notices:
        click.echo(notice if notice.startswith("Warning") else f"Note: {notice}", err=True)
