"""The `alzsim` command: arguments in, messages out.

Each command imports what it needs, so that `--help` is instant.
"""

import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from vivarium_alzheimers import __version__
from vivarium_alzheimers.errors import InputError

if TYPE_CHECKING:
    from vivarium_alzheimers.specification import Specification

PATH = click.Path(path_type=Path)
spec_argument = click.argument("spec", type=PATH)
set_option = click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change a key under `configuration`, such as testing.sensitivity=0.8. Repeatable.",
)
out_folder = click.option("--out", type=PATH, required=True, metavar="DIR", help="Output folder.")
out_file = click.option(
    "--out", type=PATH, required=True, metavar="FILE", help="A .csv or .parquet file."
)


class Commands(click.Group):
    """Shows a user's mistake as one message, and lists the commands in the order of use."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from error
        except OSError as error:
            if error.filename is None:
                raise
            raise click.ClickException(f"Cannot use {error.filename}: {error.strerror}.") from error

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=Commands)
@click.version_option(__version__, prog_name="alzsim")
def main() -> None:
    """Forecast Alzheimer's disease, and what blood tests and early treatment would change."""


@main.command()
@click.argument("folder", type=PATH, metavar="DIR")
def init(folder: Path) -> None:
    """Write the specifications and the USA artifact into a new folder."""
    from vivarium_alzheimers.study.starter import copy_specifications

    spec = copy_specifications(folder)
    _build(_read(spec, ()))
    command = shlex.join(["alzsim", "run", str(spec), "--out", str(folder / "results")])
    click.echo(f"Now run: {command}")


@main.command()
@spec_argument
@out_folder
@click.option("--location", metavar="NAME", help="Another country than the specification's.")
@set_option
def run(spec: Path, out: Path, location: str | None, assignments: tuple[str, ...]) -> None:
    """Simulate every scenario for one location and draw, and report."""
    from vivarium_alzheimers.study.folder import StudyFolder
    from vivarium_alzheimers.study.planning import plan_run
    from vivarium_alzheimers.study.running import run_here

    specification = _read(spec, assignments)
    if location is not None:
        specification = specification.at_location(location)
    if not specification.artifact_path.exists():
        _build(specification)
    folder = StudyFolder(out, plan_run(specification))
    _notify(folder.plan.notices)
    with folder.writing() as missing:
        _say_what_is_done(len(missing), len(folder.plan.jobs), out)
        run_here(folder, missing)
        _report(out, shown=folder.plan.notices)


@main.command()
@spec_argument
@click.argument("branches", type=PATH)
@out_folder
@click.option("--workers", type=click.IntRange(1, 10_000), help="Default: one for each core here.")
@click.option("--scheduler", metavar="ADDRESS", help="Use a Dask scheduler that is running.")
@click.option("--slurm", is_flag=True, help="Start the workers as Slurm jobs.")
@click.option("--partition", help="With --slurm: the partition.")
@click.option("--account", help="With --slurm: the account to charge.")
@click.option("--memory", default="4GB", show_default=True, help="With --slurm: for each worker.")
@click.option("--walltime", default="04:00:00", show_default=True, help="With --slurm.")
@click.option("--dry-run", is_flag=True, help="Check and list the jobs, and run none.")
@set_option
def sweep(
    spec: Path,
    branches: Path,
    out: Path,
    workers: int | None,
    scheduler: str | None,
    slurm: bool,
    dry_run: bool,
    assignments: tuple[str, ...],
    **slurm_options: Any,
) -> None:
    """Run draws × seeds × locations × scenarios on Dask. Run again, it resumes."""
    from vivarium_alzheimers.study.branches import read_branches
    from vivarium_alzheimers.study.cluster import Slurm, connect
    from vivarium_alzheimers.study.folder import StudyFolder
    from vivarium_alzheimers.study.planning import plan_sweep
    from vivarium_alzheimers.study.running import run_on

    if scheduler and (slurm or workers):
        raise InputError("--scheduler brings its own workers, so leave out --workers and --slurm.")
    if not slurm and (slurm_options["partition"] or slurm_options["account"]):
        raise InputError("--partition and --account need --slurm.")
    request = Slurm(**slurm_options) if slurm else None
    plan = plan_sweep(_read(spec, assignments), read_branches(branches), branches)
    folder = StudyFolder(out, plan)
    _notify(plan.notices)
    if dry_run:
        to_do = {job.id for job in folder.missing()}
        for job in plan.jobs:
            click.echo(f"{'to do' if job.id in to_do else 'done ':<5}  {job}")
        click.echo(f"{len(to_do)} of {len(plan.jobs)} jobs to do.")
        if request:
            click.echo(f"\nEach worker's Slurm script:\n\n{request.job_script()}")
        return
    with folder.writing() as missing:
        _say_what_is_done(len(missing), len(plan.jobs), out)
        failures = {}
        if missing:
            with connect(len(missing), workers, scheduler, request) as client:
                failures = run_on(client, folder, missing)
        if len(failures) < len(plan.jobs):
            _report(out, shown=plan.notices)
    if failures:
        listed = "".join(f"\n{job}\n    {cause}" for job, cause in failures.items())
        raise InputError(
            f"{len(failures)} of {len(plan.jobs)} jobs failed. Run the sweep again to retry them."
            f"{listed}"
        )


@main.command()
@click.argument("folder", type=PATH, metavar="DIR")
def report(folder: Path) -> None:
    """Summarise the output of run, sweep, simulate run or psimulate."""
    _report(folder)


@main.command("build-artifact")
@spec_argument
@click.option("--location", "locations", multiple=True, metavar="NAME", help="Repeatable.")
@click.option(
    "--out", type=PATH, metavar="PATH", help="An .hdf file for one location, or a folder."
)
@set_option
def build_artifact(
    spec: Path, locations: tuple[str, ...], out: Path | None, assignments: tuple[str, ...]
) -> None:
    """Build the input data for one location or several."""
    for specification in _read(spec, assignments).for_locations(locations, out):
        _build(specification)


@main.command()
@spec_argument
@click.option("--location", "locations", multiple=True, metavar="NAME", help="Default: all ten.")
@click.option(
    "--out", type=PATH, metavar="DIR", help="Default: the specification's artifact folder."
)
@set_option
def prepare(
    spec: Path, locations: tuple[str, ...], out: Path | None, assignments: tuple[str, ...]
) -> None:
    """Build a study's artifacts, and its branches file for sweep or psimulate."""
    from vivarium_alzheimers.data.locations import study_locations
    from vivarium_alzheimers.study.starter import write_branches

    located = _read(spec, assignments).for_locations(locations or list(study_locations()), out)
    for specification in located:
        _build(specification)
    path = located[0].artifact_path.with_name("scenarios.yaml")
    if write_branches(located[0], [each.artifact_path for each in located], path):
        click.echo(f"Wrote the branches file {path}")
    else:
        _notify([f"{path} differs from a new one, and was kept. Delete it to have it written."])


@main.command()
@spec_argument
@out_file
@click.option("--draws", metavar="all|N,N…", help="Default: the specification's draw.")
@set_option
def mslt(spec: Path, out: Path, draws: str | None, assignments: tuple[str, ...]) -> None:
    """Count tests and needless treatments among people without the disease."""
    from vivarium_alzheimers.export import check_table_name, write_table
    from vivarium_alzheimers.mslt.table import parse_draws, tabulate_specification

    check_table_name(out)
    specification = _read(spec, assignments)
    table, notices = tabulate_specification(specification, parse_draws(draws))
    if not specification.settings.scenario.tests:
        notices.append("The baseline has no tests. Try --set intervention.scenario=bbbm_testing.")
    write_table(table, out)
    _notify(notices)
    click.echo(f"Wrote {out}")


@main.command()
@spec_argument
@out_file
@set_option
def expected(spec: Path, out: Path, assignments: tuple[str, ...]) -> None:
    """Solve the baseline without noise, in real people."""
    import pandas as pd

    from vivarium_alzheimers.export import check_table_name, write_table
    from vivarium_alzheimers.study.expected import expected_tables

    check_table_name(out)
    specification = _read(spec, assignments)
    loaded = specification.load()
    tables = expected_tables(loaded.draws[0], specification.settings)
    write_table(pd.concat(tables.values(), ignore_index=True), out)
    _notify(loaded.notices)
    click.echo(f"Wrote the baseline for {loaded.draws[0].location} to {out}")


def _read(spec: Path, assignments: tuple[str, ...]) -> "Specification":
    from vivarium_alzheimers.specification import Specification

    return Specification.read(spec, assignments)


def _build(specification: "Specification") -> None:
    from tqdm import tqdm

    from vivarium_alzheimers.data import build

    path = specification.artifact_path
    built = build.build_artifact(
        specification.settings,
        path,
        lambda draws: tqdm(draws, desc="calibrating", unit="draw", leave=False, disable=None),
    )
    click.echo(f"{'Built' if built.changed else 'Already up to date:'} {path} ({built.location})")
    _notify(built.notices)


def _report(folder: Path, shown: Iterable[str] = ()) -> None:
    from vivarium_alzheimers.study.report import PAGE, SUMMARY, write_report

    reported = write_report(folder)
    for table in reported.headlines:
        click.echo(f"\n{table}")
    click.echo()
    _notify(notice for notice in reported.notices if notice not in shown)
    click.echo(f"Wrote {folder / SUMMARY} and {folder / PAGE}")


def _say_what_is_done(missing: int, planned: int, folder: Path) -> None:
    if missing < planned:
        click.echo(f"{planned - missing} of {planned} simulations are already in {folder}.")


def _notify(notices: Iterable[str]) -> None:
    for notice in notices:
        click.echo(notice if notice.startswith("Warning") else f"Note: {notice}", err=True)
