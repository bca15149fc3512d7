"""The commands that run a study: `run` and `sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from vivarium_alzheimers.support.errors import InputError

if TYPE_CHECKING:
    pass

from vivarium_alzheimers.cli.building import build_artifact_of
from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.cli.options import (
    PATH,
    out_folder,
    read_specification,
    set_option,
    spec_argument,
)
from vivarium_alzheimers.cli.reporting import show_report


@click.command()
@spec_argument
@out_folder
@click.option("--location", metavar="NAME", help="Another country than the specification's.")
@set_option
def run(spec: Path, out: Path, location: str | None, assignments: tuple[str, ...]) -> None:
    """Simulate every scenario for one location and draw, and report."""
    from vivarium_alzheimers.data.specified import at_location
    from vivarium_alzheimers.runner.planning import plan_run
    from vivarium_alzheimers.runner.running import run_here
    from vivarium_alzheimers.runner.writing import StudyFolder

    specification = read_specification(spec, assignments)
    if location is not None:
        specification = at_location(specification, location)
    if not specification.artifact_path.exists():
        build_artifact_of(specification)
    folder = StudyFolder(out, plan_run(specification))
    notify(folder.plan.notices)
    with folder.writing() as missing:
        _say_what_is_done(len(missing), len(folder.plan.jobs), out)
        run_here(folder, missing)
        show_report(out, shown=folder.plan.notices)


@click.command()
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
    from vivarium_alzheimers.runner.cluster import Slurm, connect
    from vivarium_alzheimers.runner.planning import plan_sweep
    from vivarium_alzheimers.runner.running import run_on
    from vivarium_alzheimers.runner.writing import StudyFolder
    from vivarium_alzheimers.settings.branches import read_branches

    if scheduler and (slurm or workers):
        raise InputError("--scheduler brings its own workers, so leave out --workers and --slurm.")
    if not slurm and (slurm_options["partition"] or slurm_options["account"]):
        raise InputError("--partition and --account need --slurm.")
    request = Slurm(**slurm_options) if slurm else None
    plan = plan_sweep(read_specification(spec, assignments), read_branches(branches), branches)
    folder = StudyFolder(out, plan)
    notify(plan.notices)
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
            show_report(out, shown=plan.notices)
    if failures:
        listed = "".join(f"\n{job}\n    {cause}" for job, cause in failures.items())
        raise InputError(
            f"{len(failures)} of {len(plan.jobs)} jobs failed. Run the sweep again to retry them."
            f"{listed}"
        )


def _say_what_is_done(missing: int, planned: int, folder: Path) -> None:
    if missing < planned:
        click.echo(f"{planned - missing} of {planned} simulations are already in {folder}.")
