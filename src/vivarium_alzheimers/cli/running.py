"""The commands that run a study: `run` and `sweep`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from vivarium_alzheimers.cli import options
from vivarium_alzheimers.cli.building import planned_folder
from vivarium_alzheimers.cli.cluster_options import cluster_options
from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.cli.reporting import show_report
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS

if TYPE_CHECKING:
    from vivarium_alzheimers.runner.study_folder import StudyFolder
    from vivarium_alzheimers.runner.where import Where


@click.command()
@options.spec_argument
@options.out_folder
@options.locations_option
@options.method_option
@options.replace_option
@cluster_options
@options.set_option
def run(
    spec: Path,
    out: Path,
    locations: tuple[str, ...],
    method: str,
    replace: bool,
    where: "Where",
    assignments: tuple[str, ...],
) -> None:
    """Solve and simulate every scenario for one location, or solve a group, and report."""
    from vivarium_alzheimers.cli import groups
    from vivarium_alzheimers.data.choosing import choose_artifact
    from vivarium_alzheimers.runner.planning import refuse_method
    from vivarium_alzheimers.runner.running import run_jobs

    specification = options.read_specification(spec, assignments)
    if group := groups.asked_for(specification, locations, method):
        groups.run_group(out, specification, group, where, replace)
        return
    location = next(iter(locations), None)
    if not where.is_default:
        notify(["One location runs in this process. Workers are for groups, and for sweep."])
    refuse_method(specification, specification.scenarios_to_run, method)
    folder = planned_folder(choose_artifact(specification, location), out, method, replace)
    notify(folder.plan.notices)
    with folder.writing() as missing:
        _say_what_is_done(folder, missing)
        run_jobs(folder, missing)
        show_report(out, method)


@click.command()
@options.spec_argument
@click.argument("branches", type=options.PATH)
@options.out_folder
@options.method_option
@options.replace_option
@cluster_options
@click.option("--dry-run", is_flag=True, help="Check and list the jobs, and run none.")
@options.set_option
def sweep(
    spec: Path,
    branches: Path,
    out: Path,
    method: str,
    replace: bool,
    where: "Where",
    dry_run: bool,
    assignments: tuple[str, ...],
) -> None:
    """Run draws × seeds × locations × scenarios on Dask. Run again, it resumes."""
    from vivarium_alzheimers.runner.planning import plan_sweep
    from vivarium_alzheimers.runner.psimulate import psimulate_warnings
    from vivarium_alzheimers.runner.running import run_on_workers
    from vivarium_alzheimers.runner.study_folder import StudyFolder
    from vivarium_alzheimers.settings.branches import read_branches

    specification = options.read_specification(spec, assignments)
    plan = plan_sweep(specification, read_branches(branches), branches, method)
    folder = StudyFolder(out, plan, replace)
    notify(plan.notices)
    if dry_run:
        notify(psimulate_warnings(branches))
        _list_jobs(folder)
        if where.slurm:
            click.echo(f"\nEach worker's Slurm script:\n\n{where.slurm.job_script()}")
        return
    with folder.writing() as missing:
        _say_what_is_done(folder, missing)
        failures = run_on_workers(where, folder, missing)
        if len(failures) < len(plan.wanted):
            show_report(out, method)
    if failures:
        listed = "".join(f"\n{job}\n    {cause}" for job, cause in failures.items())
        planned = plan.jobs if failures.keys() <= set(plan.jobs) else plan.wanted
        raise InputError(
            f"{len(failures)} of {len(planned)} jobs failed. Run the sweep again to retry them."
            f"{listed}"
        )


def _list_jobs(folder: "StudyFolder") -> None:
    """Print each job. Beside simulations, the far quicker solutions are only counted."""
    plan, to_do = folder.plan, set(folder.missing())
    listed = plan.jobs if plan.jobs and plan.method != EQUATIONS else plan.solving_jobs
    for job in listed:
        click.echo(f"{'to do' if job in to_do else 'done ':<5}  {job}")
    if others := set(plan.wanted) - set(listed):
        click.echo(f"Draws of the equations to solve: {len(others & to_do)}, out of {len(others)}.")
    click.echo(f"{len(to_do & set(listed))} of {len(listed)} jobs to do.")


def _say_what_is_done(folder: "StudyFolder", missing: Sequence[object]) -> None:
    plan = folder.plan
    done = set(plan.wanted).difference(missing)
    for kind, jobs in (("solutions", plan.solving_jobs), ("simulations", plan.jobs)):
        if count := len(done.intersection(jobs)):
            click.echo(f"{count} of {len(jobs)} {kind} are already in {folder.root}.")
