"""The options that say where a command's tasks run."""

import functools
from collections.abc import Callable
from typing import Any

import click
from click.core import ParameterSource

from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import warning

_FOR_SLURM = ("partition", "account", "memory", "walltime")
_OPTIONS = (
    click.option(
        "--workers", type=click.IntRange(1, 10_000), help="Default: one for each core here."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Use a Dask scheduler that is running."),
    click.option("--slurm", is_flag=True, help="Start the workers as Slurm jobs."),
    click.option("--partition", help="With --slurm: the partition."),
    click.option("--account", help="With --slurm: the account to charge."),
    click.option(
        "--memory", default="4GB", show_default=True, help="With --slurm: for each worker."
    ),
    click.option(
        "--walltime", default="04:00:00", show_default=True, help="With --slurm: for each worker."
    ),
)


def cluster_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options to a command, which gets them as one argument, `where`."""

    @functools.wraps(command)
    def with_where(workers: int | None, scheduler: str | None, slurm: bool, **others: Any) -> None:
        from vivarium_alzheimers.runner.clusters.slurm_script import Slurm
        from vivarium_alzheimers.runner.where import Where

        request = {name: others.pop(name) for name in _FOR_SLURM}
        if scheduler and (slurm or workers):
            raise InputError(
                "--scheduler brings its own workers, so leave out --workers and --slurm."
            )
        if not slurm:
            _check_without_slurm()
        where = Where(workers, scheduler, Slurm(**request) if slurm else None)
        if not others.get("dry_run"):
            where.check()
        command(where=where, **others)

    decorated: Callable[..., None] = with_where
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def _check_without_slurm() -> None:
    source = click.get_current_context().get_parameter_source
    given = [name for name in _FOR_SLURM if source(name) is not ParameterSource.DEFAULT]
    if {"partition", "account"} & set(given):
        raise InputError("--partition and --account need --slurm.")
    for name in given:
        notify([warning("unused_setting", f"--{name} has no effect without --slurm.")])
