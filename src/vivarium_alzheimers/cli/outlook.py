"""The command for one person's outlook."""

from pathlib import Path

import click

from vivarium_alzheimers.cli import options
from vivarium_alzheimers.cli.messages import notify


@click.command()
@options.spec_argument
@click.option(
    "--stage",
    required=True,
    metavar="STAGE",
    help="bbbm, mci, dementia (at its onset), mild, or treated: all who start a drug that year.",
)
@click.option(
    "--age", "ages", type=int, multiple=True, metavar="N", help="Repeatable. Default: 55, 60 … 90."
)
@click.option("--year", type=int, metavar="N", help="Default: the first, or 2050 for treated.")
@click.option(
    "--out", type=options.PATH, metavar="FILE", help="A .csv or .parquet file for every measure."
)
@options.location_option
@click.option("--draws", metavar="all|N,N…", help="Those behind the intervals. Default: from 1 up.")
@options.set_option
def outlook(
    spec: Path,
    stage: str,
    ages: tuple[int, ...],
    year: int | None,
    out: Path | None,
    location: str | None,
    draws: str | None,
    assignments: tuple[str, ...],
) -> None:
    """Show what lies ahead of one person, with and without each scenario's drug."""
    from vivarium_alzheimers import study
    from vivarium_alzheimers.mslt.table import parse_draws
    from vivarium_alzheimers.results.export import check_table_name, write_table

    if out:
        check_table_name(out)
    specification = options.read_specification(spec, assignments)
    found = study.outlook(
        specification, None, location, parse_draws(draws), stage=stage, ages=ages or None, year=year
    )
    if out:
        write_table(found.totals, out)
    notify(found.notices)
    click.echo(f"{found}\n")
    click.echo(f"Wrote every measure to {out}" if out else "For every measure, add --out FILE.")
