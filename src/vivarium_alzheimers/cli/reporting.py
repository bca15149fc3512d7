"""The `report` command, and the headline tables that other commands print."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    pass

from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.cli.options import PATH


@click.command()
@click.argument("folder", type=PATH, metavar="DIR")
def report(folder: Path) -> None:
    """Summarise the output of run, sweep, simulate run or psimulate."""
    show_report(folder)


def show_report(folder: Path, shown: Iterable[str] = ()) -> None:
    from vivarium_alzheimers.report.page import PAGE, SUMMARY, write_report

    reported = write_report(folder)
    for table in reported.headlines:
        click.echo(f"\n{table}")
    click.echo()
    notify(notice for notice in reported.notices if notice not in shown)
    click.echo(f"Wrote {folder / SUMMARY} and {folder / PAGE}")
