"""The `report` command, and the tables that other commands print."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.cli.options import PATH, method_option

if TYPE_CHECKING:
    from vivarium_alzheimers.economics.appraisal import Appraisal


@click.command()
@click.argument("folder", type=PATH, metavar="DIR")
@method_option
def report(folder: Path, method: str) -> None:
    """Summarise the output of run, sweep, simulate run or psimulate."""
    from vivarium_alzheimers.cli.groups import report_group
    from vivarium_alzheimers.runner.where import Where

    if not report_group(folder, method, Where()):
        show_report(folder, method)


def show_report(folder: Path, method: str, appraisals: Sequence["Appraisal"] = ()) -> None:
    """Write the report and print its tables. An earlier evaluation is brought up to date."""
    from vivarium_alzheimers.analysis.cases import read_cases
    from vivarium_alzheimers.economics.finished import appraise_again
    from vivarium_alzheimers.report.writing import write_report
    from vivarium_alzheimers.runner.running import store_for

    store = store_for(folder)
    if valued := appraisals or appraise_again(folder, store):
        # A valuation is always by today's code, and so must the summary beside it be.
        store.solve(x.case for x in read_cases(folder)[0] if x.case and x.earlier_solutions(store))
    reported = write_report(folder, method, valued)
    headlines = [] if appraisals else reported.headlines
    for table in (reported.opening, *headlines, *reported.evaluations):
        click.echo(f"\n{table}")
    click.echo()
    notify(reported.notices)
    *tables, page = (str(folder / name) for name in reported.written)
    click.echo(f"Wrote {', '.join(tables)} and {page}")
