"""`metadata.build`: what an artifact was built with, and whether that still suits a run."""

import shlex
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from vivarium_alzheimers.data import keys
from vivarium_alzheimers.data.locations import canonical_name, same_location
from vivarium_alzheimers.errors import InputError
from vivarium_alzheimers.files import digest
from vivarium_alzheimers.model.parameters import ArtifactBuild, Settings

FORMAT_VERSION = 1
FILE_KEYS = ("gbd_results", "population", "all_cause_mortality")
Files = dict[str, list[dict[str, str]]]


class _File(BaseModel):
    path: str
    sha256: str


class _Record(BaseModel):
    """The shape of `metadata.build`."""

    format_version: Annotated[int, Field(ge=1, le=FORMAT_VERSION)]
    settings: dict[str, Any]
    model: dict[str, Any]
    sources: dict[str, str]
    files: dict[str, list[_File]]
    notices: list[str]


def _paths(build: ArtifactBuild, key: str) -> list[Path]:
    value = getattr(build, key) or ()
    return [Path(name) for name in ([value] if isinstance(value, str) else value)]


def absolute_sources(build: ArtifactBuild, folder: Path) -> ArtifactBuild:
    """The same settings, with relative paths of source files taken from `folder`."""
    changes: dict[str, Any] = {}
    for key in FILE_KEYS:
        if paths := tuple(
            str((folder / path.expanduser()).resolve()) for path in _paths(build, key)
        ):
            changes[key] = paths[0] if isinstance(getattr(build, key), str) else paths
    return build.model_copy(update=changes)


def describe_files(build: ArtifactBuild) -> Files:
    """The path and digest of each of the user's source files."""
    files: Files = {}
    for key in FILE_KEYS:
        for path in _paths(build, key):
            if not path.is_file():
                raise InputError(f"artifact.{key} names {path}, which is not a file.")
            files.setdefault(key, []).append({"path": str(path), "sha256": _digest(path)})
    return files


def _digest(path: Path) -> str:
    try:
        return digest(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def _model_settings(settings: Settings) -> dict[str, Any]:
    """What `B` and `p_all` depend on outside the `artifact` block."""
    dwell = settings.alzheimers.bbbm_dwell.model_dump()
    return {
        "time.start.year": settings.time.start.year,
        "alzheimers.mci_years": settings.alzheimers.mci_years,
        **{f"alzheimers.bbbm_dwell.{name}": value for name, value in dwell.items()},
    }


def build_record(
    settings: Settings, origins: dict[str, str], files: Files, notices: list[str]
) -> dict[str, Any]:
    table = {name: each.key for name, each in keys.TABLES.items()}
    derived = f"Derived from the tables above, by {settings.artifact.entrance.replace('_', '-')}"
    if settings.artifact.entrance == "calibrated":
        derived = "Calibrated to the tables above"
    sources = {
        table["population"]: origins["population"],
        table["acmr"]: origins["all_cause_mortality"],
        **{table[name]: origins["dementia"] for name in ("prevalence", "incidence", "csmr", "emr")},
        table["dementia_weight"]: origins["disability_weight"],
        **{
            table[name]: derived
            for name in ("entrance", "all_state_prevalence", "bbbm_share", "mci_share")
        },
        table["mci_rate"]: "The setting alzheimers.mci_years",
        keys.LIFE_EXPECTANCY: "GBD 2019 reference life table",
        **dict.fromkeys(
            (table["mci_weight"], keys.CSF_RATE, keys.PET_RATE, keys.RELATIVE_RISK),
            "IHME's research notes",
        ),
    }
    build = settings.artifact.model_dump(mode="json", exclude=set(FILE_KEYS))
    return {
        "format_version": FORMAT_VERSION,
        "settings": build | {"location": canonical_name(settings.artifact.location)},
        "model": _model_settings(settings),
        "sources": sources,
        "files": files,
        "notices": notices,
    }


def check_format(record: Any, path: Path) -> None:
    version = record.get("format_version") if isinstance(record, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade vivarium-alzheimers."
        )
    try:
        _Record.model_validate(record)
    except ValidationError:
        raise InputError(
            f"The key '{keys.BUILD}' of {path} is damaged. Rebuild the artifact."
        ) from None


def refuse_if_stale(
    record: dict[str, Any], path: Path, settings: Settings, stated: Collection[str], rebuild: str
) -> None:
    """`stated` names the `artifact` keys that must match, and `rebuild` is the command to offer."""
    differences = _changed_files(record["files"], settings.artifact, stated)
    if not settings.alzheimers.dementia_only:
        differences += [
            f"it was built with {key} = {record['model'].get(key)}, not {wanted}"
            for key, wanted in _model_settings(settings).items()
            if record["model"].get(key) != wanted
        ]
    for key in sorted(set(stated) - {"draws", *FILE_KEYS}):
        built = record["settings"].get(key, ArtifactBuild.model_fields[key].default)
        wanted = getattr(settings.artifact, key)
        if not (same_location(built, wanted) if key == "location" else built == wanted):
            differences.append(f"it was built with artifact.{key} = {built}, not {wanted}")
    if differences:
        raise InputError(
            f"The artifact {path} does not suit this run: {'; '.join(differences)}. Point "
            "input_data.artifact_path at a new file, or rebuild this one with "
            f"`{rebuild} --out {shlex.quote(str(path))}`."
        )


def _changed_files(built: Files, build: ArtifactBuild, stated: Collection[str]) -> list[str]:
    """A source file that is absent, as on a colleague's machine, is compared by name alone."""
    changes = []
    for key in FILE_KEYS:
        before = built.get(key, [])
        paths = _paths(build, key) if key in stated else [Path(file["path"]) for file in before]
        names = [Path(file["path"]).name for file in before]
        if len(paths) != len(before):
            changes.append(f"it was built with artifact.{key} = {', '.join(names) or None}")
            continue
        digests = [file["sha256"] for file in before]
        for path in paths:
            mark, unmatched = (_digest(path), digests) if path.is_file() else (path.name, names)
            if mark in unmatched:
                unmatched.remove(mark)
            else:
                changes.append(f"{path} is not the file from which it was built, or has changed")
    return changes
