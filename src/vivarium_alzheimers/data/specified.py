"""The artifact that a specification points to, for its own location or another."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from vivarium_alzheimers.data.artifact.load import Loaded, load_inputs, open_checked
from vivarium_alzheimers.data.artifact.staleness import build_command, build_values
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.data.groups import group_of, members_of
from vivarium_alzheimers.data.locations import canonical_name, file_stem, require_country
from vivarium_alzheimers.settings.specification import ARTIFACT_PATH, Specification
from vivarium_alzheimers.support.errors import InputError


def at_location(specification: Specification, name: str) -> Specification:
    """For another location, whose artifact lies beside this one's unless a path was given."""
    located = specification.changed({"artifact.location": name})
    if specification.holds_to_location:
        path = specification.artifact_path.with_name(_file_name(located))
        located = located.changed({ARTIFACT_PATH: str(path)})
    return replace(located, holds_to_location=True)


def for_locations(
    specification: Specification, names: Sequence[str], out: Path | None
) -> list[Specification]:
    """One for each artifact to build. `out` is one artifact's file, or a folder for all."""
    asked = names or [specification.settings.artifact.location]
    if any(map(group_of, asked)):
        refuse_files_of_one_place(specification)
        names = [each.name for each in members_of(asked)]
    located = [at_location(specification, name) for name in names] or [specification]
    if out is not None and out.suffix in (".hdf", ".h5"):
        if len(located) > 1:
            raise InputError(f"Several locations need a folder for --out, not the file {out}.")
        return [located[0].changed({ARTIFACT_PATH: str(out)})]
    if out is not None or len(located) > 1:
        folder = out or specification.artifact_path.parent
        located = [
            each.changed({ARTIFACT_PATH: str(folder / _file_name(each))}) for each in located
        ]
    for each in located:
        build = each.settings.artifact
        if build.source == "builtin" and not (build.population and build.all_cause_mortality):
            require_country(canonical_name(build.location))
    return list({each.artifact_path: each for each in located}.values())


def refuse_files_of_one_place(specification: Specification) -> None:
    own = ("population", "all_cause_mortality", "location_id", "rates_from")
    stated = [f"artifact.{x}" for x in own if getattr(specification.settings.artifact, x)]
    for key in stated + [ARTIFACT_PATH] * (not specification.holds_to_location):
        raise InputError(
            f"{key} is for one place, so it cannot serve a group of countries. Leave it out. To "
            "give one country its own data, build its artifact first, and the group will use it."
        )


def open_artifact(specification: Specification) -> Store:
    path, spec = specification.artifact_path, str(specification.path)
    if not path.exists():
        unknown = {} if specification.knows_location else {"artifact.location": "COUNTRY"}
        command = build_command(spec, build_values(specification.settings) | unknown, path)
        raise InputError(
            f"There is no artifact at {path}. Build it with `{command}`, or those of a whole "
            "study with `alzsim prepare`."
        )
    return open_checked(path, specification.settings, specification.stated_build(), spec)


def load_specified(specification: Specification, draws: Sequence[int] | None = None) -> Loaded:
    """The checked inputs of these draws, or of the specification's own."""
    draws = [specification.settings.input_data.draw] if draws is None else draws
    return load_inputs(open_artifact(specification), specification.settings, draws)


def _file_name(specification: Specification) -> str:
    return f"{file_stem(canonical_name(specification.settings.artifact.location))}.hdf"
