"""Finding the simulations in a folder written by `run`, `sweep`, `simulate run` or psimulate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from vivarium_alzheimers import results
from vivarium_alzheimers.data.artifact.load import load_location
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.results import folder
from vivarium_alzheimers.results.record import RunRecord, read_record, read_result
from vivarium_alzheimers.results.variants import JOB_COLUMNS
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.settings.yaml_files import read_yaml
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import digest

#: `simulate run` and psimulate write under `<out>/<artifact>/<time>/`.
_PLACES = (folder.RESULTS, f"*/{folder.RESULTS}", f"*/*/{folder.RESULTS}")


@dataclass(frozen=True)
class Simulation:
    #: The folder that holds `results`.
    root: Path
    files: dict[str, Path]
    record: RunRecord
    life_table: Path | None

    def setting(self, key: str) -> Any:
        value: Any = self.record.configuration
        for part in key.split("."):
            value = value[part]
        return value


@dataclass
class Found:
    simulations: list[Simulation] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def find_simulations(root: Path) -> Found:
    """The finished simulations, oldest folder first, and a notice if some are not."""
    if not root.is_dir():
        raise InputError(f"There is no folder {root}.")
    found = Found()
    places = [root / folder.RESULTS] if (root / folder.MANIFEST).is_file() else _places(root)
    for place in places:
        _collect(place, found)
    if not found.simulations:
        raise InputError(
            f"{root} holds no finished simulation. Give the output folder of alzsim run, alzsim "
            "sweep, simulate run or psimulate."
        )
    return found


def _places(root: Path) -> list[Path]:
    for pattern in _PLACES:
        if places := [path for path in root.glob(pattern) if path.is_dir()]:
            return sorted(places, key=lambda path: (path.parent.name, path))
    return [root] if root.name == folder.RESULTS else []


def _collect(place: Path, found: Found) -> None:
    root, manifest = place.parent, folder.read_manifest(place.parent)
    tasks = dict(_tasks(place))
    recorded = manifest is not None or any(results.RUN_RECORD in files for files in tasks.values())
    all_tables = {name for files in tasks.values() for name in files}
    finished = 0
    for task, files in tasks.items():
        if results.MODEL_SCALE not in files or (recorded and results.RUN_RECORD not in files):
            continue
        record = read_record(files[results.RUN_RECORD]) if recorded else _infer(root, files)
        if set(files) >= {*record.tables, *all_tables}:
            name = manifest and manifest["jobs"].get(task, {}).get("life_table")
            life_table = root / folder.LIFE_TABLES / f"{name}.parquet" if name else None
            found.simulations.append(Simulation(root, files, record, life_table))
            finished += 1
    planned = len(manifest["jobs"]) if manifest else max(len(tasks), _psimulate_jobs(root), 1)
    if finished < planned:
        found.notices.append(
            f"Incomplete: {finished} of the {planned} simulations in {root.resolve().name} have "
            "finished. Differences use only the draws and seeds that both scenarios have."
        )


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
