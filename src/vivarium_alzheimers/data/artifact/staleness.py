"""Whether an artifact suits a run, and the command that would build one that does."""

import shlex
from collections.abc import Collection
from pathlib import Path
from typing import Any

import yaml

from vivarium_alzheimers.data.artifact.builtin import changed_parts
from vivarium_alzheimers.data.artifact.provenance import Files, model_settings, source_digest
from vivarium_alzheimers.data.locations import same_location
from vivarium_alzheimers.settings.blocks.artifact import ArtifactBuild
from vivarium_alzheimers.settings.blocks.sources import FILE_KEYS, source_paths
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import note

_COMPARED_APART = {"draws", "location", *FILE_KEYS}


class StaleArtifactError(InputError):
    """The artifact is of the right place, but was built from other settings or files."""


def refuse_if_stale(
    record: dict[str, Any], path: Path, settings: Settings, stated: Collection[str], spec: str
) -> None:
    """`stated` names the `artifact` keys that must match, and `spec` is the specification."""
    built, wanted = recorded_values(record), build_values(settings)
    differences = _changed_files(record["files"], settings.artifact, stated)
    compared = [] if settings.alzheimers.dementia_only else list(model_settings(settings))
    compared += [f"artifact.{k}" for k in sorted(set(stated) - _COMPARED_APART)]
    differences += [
        f"it was built with {key} = {built[key]}, not {wanted[key]}"
        for key in compared
        if built[key] != wanted[key] and not _is_layout_used(record, key, wanted[key])
    ]
    location = built["artifact.location"]
    if "location" in stated and not same_location(location, settings.artifact.location):
        raise InputError(
            f"The artifact {path} does not suit this run: it was built with artifact.location = "
            f"{location}, not {settings.artifact.location}. Point input_data.artifact_path at a "
            f"new file, and build it with `{build_command(spec, wanted, Path('NEW.hdf'))}`."
        )
    if differences:
        # What the run leaves unsaid, such as the user's own source files, stays as it was built.
        changed = [*model_settings(settings), *(f"artifact.{key}" for key in stated)]
        command = build_command(spec, built | {key: wanted[key] for key in changed}, path, built)
        raise StaleArtifactError(
            f"The artifact {path} does not suit this run: {'; '.join(differences)}. Point "
            f"input_data.artifact_path at a new file, or rebuild this one with `{command}`."
        )


def _is_layout_used(record: dict[str, Any], key: str, value: Any) -> bool:
    """Stating the layout that a build guessed changes nothing."""
    return value is not None and record.get("layouts", {}).get(key) == value


def unstated_notices(record: dict[str, Any], path: Path, settings: Settings) -> list[str]:
    """A run may leave `artifact` keys unsaid, but its user should know what was assumed."""
    built, wanted = recorded_values(record), build_values(settings)
    unstated = [
        f"artifact.{key} = {', '.join(Path(file['path']).name for file in files)}"
        for key, files in record["files"].items()
        if not wanted.get(f"artifact.{key}")
    ]
    for name in sorted(set(ArtifactBuild.model_fields) - _COMPARED_APART):
        key = f"artifact.{name}"
        if built[key] != wanted[key] and not _is_layout_used(record, key, wanted[key]):
            unstated.append(f"{key} = {built[key]}")
    notice = f"{path.name} was built with {'; '.join(unstated)}, which this run does not state."
    return [note("unstated_build", notice)] if unstated else []


def builtin_notices(record: dict[str, Any], path: Path, settings: Settings, spec: str) -> list[str]:
    """Whether the package's own figures have changed. A file with no digests cannot tell."""
    changed = changed_parts(record.get("builtin", {}))
    if not changed:
        return []
    built = recorded_values(record)
    command = build_command(spec, built, path, build_values(settings))
    words = (
        f"The built-in figures in {', '.join(changed)} have changed since {path.name} was built, "
        f"and this run still uses the earlier ones. Rebuild it with `{command}`."
    )
    return [note("older_figures", words)]


def build_values(settings: Settings) -> dict[str, Any]:
    """Everything that decides an artifact's content, by dotted key."""
    build = settings.artifact.model_dump(mode="json")
    return model_settings(settings) | {f"artifact.{key}": value for key, value in build.items()}


def build_command(
    spec: str, values: dict[str, Any], path: Path, before: dict[str, Any] | None = None
) -> str:
    """It spells out each value that is not the default, or not what it was `before`."""
    defaults = build_values(Settings())
    words = ["alzsim", "build-artifact", spec, "--location", values["artifact.location"]]
    for key, value in values.items():
        if key != "artifact.location" and not value == defaults[key] == (before or defaults)[key]:
            text = yaml.safe_dump([value], default_flow_style=True, width=float("inf"))
            words += ["--set", f"{key}={text.strip()[1:-1]}"]
    return shlex.join([*words, "--out", str(path)])


def recorded_values(record: dict[str, Any]) -> dict[str, Any]:
    """The `build_values` of an artifact. A key that is newer than the file has its default."""
    build = dict(record["settings"])
    for key, files in record["files"].items():
        paths = [file["path"] for file in files]
        build[key] = paths if key == "gbd_results" else paths[0]
    found = record["model"] | {f"artifact.{key}": value for key, value in build.items()}
    return {key: found.get(key, default) for key, default in build_values(Settings()).items()}


def _changed_files(built: Files, build: ArtifactBuild, stated: Collection[str]) -> list[str]:
    """A source file that is absent, as on a colleague's machine, is compared by name alone."""
    changes = []
    for key in FILE_KEYS:
        before = built.get(key, [])
        paths = (
            source_paths(build, key) if key in stated else [Path(file["path"]) for file in before]
        )
        names = [Path(file["path"]).name for file in before]
        if len(paths) != len(before):
            changes.append(f"it was built with artifact.{key} = {', '.join(names) or None}")
            continue
        digests = [file["sha256"] for file in before]
        for path in paths:
            mark, unmatched = (
                (source_digest(path), digests) if path.is_file() else (path.name, names)
            )
            if mark in unmatched:
                unmatched.remove(mark)
            else:
                changes.append(f"{path} is not the file from which it was built, or has changed")
    return changes
