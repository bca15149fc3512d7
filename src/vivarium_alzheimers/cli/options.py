"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from vivarium_alzheimers.support.methods import BOTH, METHODS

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
location_option = click.option(
    "--location", metavar="NAME", help="Another country than the specification's."
)
locations_option = click.option(
    "--location",
    "locations",
    multiple=True,
    metavar="NAME",
    help="Another country, or a group such as World: see `alzsim locations`. Repeatable.",
)
draws_option = click.option(
    "--draws", metavar="all|N,N…", help="Default: the specification's draw."
)
replace_option = click.option(
    "--replace", is_flag=True, help="First remove what an earlier run wrote in DIR, and only that."
)
method_option = click.option(
    "--method",
    type=click.Choice(METHODS),
    default=BOTH,
    show_default=True,
    help="The equations have no noise and give intervals. The simulation checks them.",
)


def read_specification(spec: Path, assignments: tuple[str, ...]) -> "Specification":
    from vivarium_alzheimers.settings.specification import Specification

    return Specification.read(spec, assignments)
