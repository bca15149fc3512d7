"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from vivarium_alzheimers.settings.specification import Specification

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


def read_specification(spec: Path, assignments: tuple[str, ...]) -> "Specification":
    from vivarium_alzheimers.settings.specification import Specification

    return Specification.read(spec, assignments)
