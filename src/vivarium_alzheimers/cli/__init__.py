"""The `alzsim` command: arguments in, messages out.

Each command imports what it needs, so that `--help` is instant.
"""

from typing import Any

import click

from vivarium_alzheimers import __version__
from vivarium_alzheimers.cli import (
    building,
    evaluating,
    exploring,
    locations,
    outlook,
    reporting,
    running,
    tables,
)
from vivarium_alzheimers.cli.messages import write_any_character
from vivarium_alzheimers.support.errors import InputError


class Commands(click.Group):
    """Shows a user's mistake as one message, and lists the commands in the order of use."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        write_any_character()
        return super().main(*args, **kwargs)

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


for command in (
    building.init,
    running.run,
    evaluating.evaluate,
    outlook.outlook,
    exploring.explore,
    running.sweep,
    reporting.report,
    building.build_artifact,
    building.prepare,
    locations.locations,
    tables.mslt,
    tables.expected,
):
    main.add_command(command)
