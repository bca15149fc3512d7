"""Finding the results in a folder written by `run`, `sweep`, `simulate run` or psimulate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from vivarium_alzheimers import results
from vivarium_alzheimers.data.artifact.load import load_location
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.results import folder
from vivarium_alzheimers.results.component_list import describe_listing, settled
from vivarium_alzheimers.results.record import RunRecord, read_record, read_result
from vivarium_alzheimers.results.variants import JOB_COLUMNS
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.specification import DRAW, SCENARIO, SEED
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.settings.yaml_files import read_yaml
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import digest
from vivarium_alzheimers.support.notices import Notice, note

#: Stock observers write these without listing them in the record.
_SUMMARISED = {
    results.PERSON_TIME,
    results.TRANSITION_COUNT,
    results.DEATHS,
    results.YLLS,
    results.YLDS,
}


@dataclass(frozen=True)
class Simulation:
    files: dict[str, Path]
    record: RunRecord
    #: The stored one, if it is there.
    life_table: Path | None
    #: Whether the record itself lists them, as it does from version 2.
    lists_components: bool

    @cached_property
    def job(self) -> tuple[str, int, int]:
        """Its scenario, draw and seed."""
        stated = keypaths.flatten(self.record.configuration)
        return stated[SCENARIO], stated[DRAW] or 0, stated[SEED]


@dataclass(frozen=True)
class Origin:
    """A case that `run` or `sweep` planned, or one simulation that came about otherwise."""

    #: The folder that holds `results`.
    root: Path
    record: RunRecord
    #: What the folder kept of it.
    specification: dict[str, Any]
    simulations: list[Simulation]
    planned: folder.PlannedCase | None = None


def find_results(root: Path) -> tuple[list[Origin], list[Notice]]:
    """What has finished, oldest folder first, and a notice if some simulations have not."""
    if not root.is_dir():
        raise InputError(f"There is no folder {root}.")
    found, notices = list[Origin](), list[Notice]()
    for each in _roots(root):
        found += _origins(each, notices)
    if not found:
        raise InputError(
            f"{root} holds no finished simulation. Give the output folder of alzsim run, alzsim "
            "sweep, simulate run or psimulate."
        )
    everything = {each for origin in found for each in origin.record.components or ()}
    for number, origin in enumerate(found):
        if listed := origin.record.components:
            record = replace(origin.record, components=settled(listed, everything))
            found[number] = replace(origin, record=record)
    return found, notices


def _roots(root: Path) -> list[Path]:
    """`simulate run` and psimulate write under `<out>/<artifact>/<time>/`."""
    for depth in ("", "*/", "*/*/"):
        places = [path for path in root.glob(depth + folder.RESULTS) if path.is_dir()]
        if roots := {path.parent for path in (*places, *root.glob(depth + folder.MANIFEST))}:
            return sorted(roots, key=lambda path: (path.name, path))
    return [root.parent] if root.name == folder.RESULTS else []


def _origins(root: Path, notices: list[Notice]) -> Iterator[Origin]:
    manifest, stored = folder.read_manifest(root), _stored_specification(root)
    tasks = dict(_tasks(root / folder.RESULTS))
    finished = dict(_finished(root, tasks, manifest, stored))
    planned = len(manifest.jobs) if manifest else max(len(tasks), _psimulate_jobs(root), 1)
    if len(finished) < planned:
        words = (
            f"Incomplete: {len(finished)} of the {planned} simulations in {root.resolve().name} "
            "have finished. Differences use only the draws and seeds that both scenarios have."
        )
        notices.append(note("incomplete", words))
    for case in manifest.cases if manifest else ():
        simulations = [finished.pop(job) for job in case.jobs if job in finished]
        if simulations or any(
            folder.solution_path(root, x).exists() for x in case.solutions.values()
        ):
            yield Origin(root, case.record, stored, simulations, case)
    yield from (Origin(root, each.record, stored, [each]) for each in finished.values())


def _finished(
    root: Path,
    tasks: dict[str, dict[str, Path]],
    manifest: folder.Manifest | None,
    stored: dict[str, Any],
) -> Iterator[tuple[str, Simulation]]:
    recorded = manifest is not None or any(results.RUN_RECORD in files for files in tasks.values())
    # A user's own table may be written in some scenarios only, so it is never waited for.
    expected = _SUMMARISED & {name for files in tasks.values() for name in files}
    for task, files in tasks.items():
        if results.MODEL_SCALE not in files or (recorded and results.RUN_RECORD not in files):
            continue
        record = read_record(files[results.RUN_RECORD]) if recorded else _infer(root, files)
        lists_components = record.components is not None
        if not lists_components and stored.get("components"):
            record = replace(record, components=describe_listing(stored["components"]))
        if set(files) >= {*record.tables, *expected}:
            name = manifest.jobs.get(task, {}).get("life_table") if manifest else None
            path = root / folder.LIFE_TABLES / f"{name}.parquet"
            life_table = path if name and path.is_file() else None
            yield task, Simulation(files, record, life_table, lists_components)


def _stored_specification(root: Path) -> dict[str, Any]:
    try:
        return read_yaml(root / folder.SPECIFICATION)
    except InputError:
        return {}


def _tasks(place: Path) -> Iterator[tuple[str, dict[str, Path]]]:
    if single := {file.stem: file for file in place.glob("*.parquet")}:
        yield "", single
    tasks: dict[str, dict[str, Path]] = {}
    for file in sorted(place.glob("*/[!.]*.parquet")):
        tasks.setdefault(file.stem, {})[file.parent.name] = file
    yield from tasks.items()


def _psimulate_jobs(root: Path) -> int:
    """psimulate lists its draws and seeds in one file, and its expanded branches in another."""
    try:
        keyspace = read_yaml(root / "keyspace.yaml")
        branches = yaml.safe_load((root / "branches.yaml").read_bytes())
        return math.prod(map(len, (keyspace["input_draw"], keyspace["random_seed"], branches)))
    except (OSError, ValueError, KeyError, TypeError, yaml.YAMLError):
        return len(list(root.glob("metadata/*.json")))


def _infer(root: Path, files: dict[str, Path]) -> RunRecord:
    """For results whose `run_record` was not kept: psimulate's columns and stored specification."""
    stored = root / folder.SPECIFICATION
    row = read_result(files[results.MODEL_SCALE]).to_dict("records")[0]
    configuration = read_yaml(stored).get("configuration", {}) if stored.is_file() else {}
    if set(row) - {*results.LABELS, *JOB_COLUMNS.values(), "value"} or "input_draw" not in row:
        raise InputError(
            f"{root} has no '{results.RUN_RECORD}' table, so the settings behind its results are "
            "unknown. Copy that table too."
        )
    for key, column in JOB_COLUMNS.items():
        if column in row:
            configuration = keypaths.merge(configuration, keypaths.nest(key, row[column]))
    settings = parse_settings(configuration)
    path = root / (settings.input_data.artifact_path or "unknown")
    location, sha256 = path.stem, ""
    if path.is_file():
        location = load_location(Store(path))
        sha256 = digest(path) if stored.is_file() else ""
    notice = f"These results have no {results.RUN_RECORD}, so their settings are not confirmed."
    return RunRecord(location, sha256, settings.model_dump(mode="json"), None, [], [notice], {})
