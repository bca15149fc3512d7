"""The commands that write one table without simulating: `mslt` and `expected`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    pass

from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.cli.options import out_file, read_specification, set_option, spec_argument


@click.command()
@spec_argument
@out_file
@click.option("--draws", metavar="all|N,N…", help="Default: the specification's draw.")
@set_option
def mslt(spec: Path, out: Path, draws: str | None, assignments: tuple[str, ...]) -> None:
    """Count tests and needless treatments among people without the disease."""
    from vivarium_alzheimers.mslt.table import parse_draws, tabulate_specification
    from vivarium_alzheimers.results.export import check_table_name, write_table

    check_table_name(out)
    specification = read_specification(spec, assignments)
    table, notices = tabulate_specification(specification, parse_draws(draws))
    if not specification.settings.scenario.tests:
        notices.append("The baseline has no tests. Try --set intervention.scenario=bbbm_testing.")
    write_table(table, out)
    notify(notices)
    click.echo(f"Wrote {out}")


@click.command()
@spec_argument
@out_file
@set_option
def expected(spec: Path, out: Path, assignments: tuple[str, ...]) -> None:
    """Solve the baseline without noise, in real people."""
    import pandas as pd

    from vivarium_alzheimers.data.specified import load_specified
    from vivarium_alzheimers.results.expected import expected_tables
    from vivarium_alzheimers.results.export import check_table_name, write_table

    check_table_name(out)
    specification = read_specification(spec, assignments)
    loaded = load_specified(specification)
    tables = expected_tables(loaded.draws[0], specification.settings)
    write_table(pd.concat(tables.values(), ignore_index=True), out)
    notify(loaded.notices)
    click.echo(f"Wrote the baseline for {loaded.draws[0].location} to {out}")
