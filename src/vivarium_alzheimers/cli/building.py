"""The commands that build artifacts: `init`, `build-artifact` and `prepare`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from vivarium_alzheimers.data.choosing import Choice
    from vivarium_alzheimers.runner.study_folder import StudyFolder
    from vivarium_alzheimers.settings.specification import Specification

from vivarium_alzheimers.cli.messages import notify, progress
from vivarium_alzheimers.cli.options import PATH, read_specification, set_option, spec_argument


@click.command()
@click.argument("folder", type=PATH, metavar="DIR")
def init(folder: Path) -> None:
    """Write the specifications and the USA's artifacts into a new folder."""
    from vivarium_alzheimers.runner.starter import copy_specifications

    spec = copy_specifications(folder)
    # `simulate run` builds nothing, so model_spec.yaml needs its artifact too.
    for each in (spec.with_name("model_spec.yaml"), spec):
        build_artifact_of(read_specification(each, ()))
    command = shlex.join(["alzsim", "run", str(spec), "--out", str(folder / "results")])
    click.echo(f"Now run: {command}")


@click.command("build-artifact")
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
    from vivarium_alzheimers.data.specified import for_locations

    for specification in for_locations(read_specification(spec, assignments), locations, out):
        build_artifact_of(specification)


@click.command()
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
    from vivarium_alzheimers.data.specified import for_locations
    from vivarium_alzheimers.runner.psimulate import psimulate_warnings
    from vivarium_alzheimers.runner.starter import write_branches

    located = for_locations(
        read_specification(spec, assignments), locations or list(study_locations()), out
    )
    for specification in located:
        build_artifact_of(specification)
    path = located[0].artifact_path.with_name("scenarios.yaml")
    if write_branches(located[0], [each.artifact_path for each in located], path):
        click.echo(f"Wrote the branches file {path}")
    else:
        notify([f"{path} differs from a new one, and was kept. Delete it to have it written."])
    notify(psimulate_warnings(path))


def planned_folder(
    choice: "Choice", out: Path, method: str, replace: bool, to_value: bool = False
) -> "StudyFolder":
    """`out` with a checked plan, its artifact built. A refusal leaves no new file in `out`."""
    from vivarium_alzheimers.results.folder import INPUTS
    from vivarium_alzheimers.results.ownership import remove
    from vivarium_alzheimers.runner.output_folder import refuse_if_foreign
    from vivarium_alzheimers.runner.planning import plan_run
    from vivarium_alzheimers.runner.study_folder import StudyFolder

    refuse_if_foreign(out, to_value)
    notify(choice.notices)
    specification = choice.built_in(out / INPUTS) if choice.needs_another else choice.specification
    if is_new := not specification.artifact_path.exists():
        build_artifact_of(specification)
    try:
        folder = StudyFolder(out, plan_run(specification, method, to_value), replace)
        folder.missing()
    except BaseException:
        if choice.needs_another and is_new:
            remove(out.resolve(), [specification.artifact_path])
        raise
    return folder


def build_artifact_of(specification: "Specification") -> None:
    from vivarium_alzheimers.data import build

    path = specification.artifact_path
    built = build.build_artifact(specification.settings, path, progress("calibrating"))
    click.echo(f"{'Built' if built.changed else 'Already up to date:'} {path} ({built.location})")
    for account in built.accounts:
        click.echo(account)
    notify(built.notices)
