"""Opening and writing HDF artifacts."""

import json
import os
import re
import time
import uuid
import warnings
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tables
from tables.nodes import filenode
from vivarium.artifact import Artifact, EntityKey

from vivarium_alzheimers.support.errors import InputError

REBUILD = "alzsim build-artifact SPEC"
_KEYSPACE = "metadata.keyspace"
#: What HDF5 says of a file that another process has locked, and PyTables of one that this one has.
_IN_USE = ("resource temporarily unavailable", "already opened", "getlasterror() = 33")
_SCRATCH = re.compile(r"\.partial-(?:(\d{1,9})-)?[0-9a-f]{32}(-indexed)?\.hdf")
_LONGEST_WRITE_SECONDS = 3600


class ArtifactUnavailableError(InputError):
    """The file cannot be opened just now, which says nothing against its content."""


@lru_cache(maxsize=2)
def _already_read(_path: Path, *_version: int) -> dict[str, Any]:
    """One version of a file's values by key, so that a process's next run need not read them."""
    return {}


def _read(path: Path, key: str) -> Any:
    """What `Artifact.load` gives. That opens each table three times, and may write to the file."""
    where = EntityKey(key).path
    with pd.HDFStore(path, mode="r") as file:
        node: Any = file.get_node(where)  # type: ignore[operator]
        if isinstance(node, tables.EArray):
            with filenode.open_node(node) as document:
                return json.load(document)
        table: Any = file.select(where)
        is_only_labels = node._v_attrs.metadata.get("is_empty")
        return table.set_index(list(table.columns)) if is_only_labels else table


class Store:
    """An artifact open for reading. Any fault in the file becomes an `InputError`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise InputError(f"There is no artifact at {path}. Build it with `{REBUILD}`.")
        try:
            status = path.stat()
            self._values = _already_read(
                path.resolve(), status.st_ino, status.st_ctime_ns, status.st_size
            )
            self._keys = [str(key) for key in self._value(_KEYSPACE)]
        except Exception as error:
            raise self._fault(error, "it is not a readable Vivarium artifact") from error

    @property
    def keys(self) -> list[str]:
        return self._keys

    def load(self, key: str) -> Any:
        if key not in self._keys:
            raise InputError(
                f"The artifact {self.path} lacks the key '{key}'. Add it, or rebuild the "
                f"artifact with `{REBUILD}`."
            )
        try:
            return self._value(key)
        except Exception as error:
            raise self._fault(error, f"its key '{key}' cannot be read") from error

    def _value(self, key: str) -> Any:
        if key not in self._values:
            self._values[key] = _read(self.path, key)
        return self._values[key]

    def _fault(self, error: Exception, reason: str) -> InputError:
        if any(words in str(error).lower() for words in _IN_USE):
            return ArtifactUnavailableError(
                f"The artifact {self.path} is open for writing elsewhere, such as in a notebook. "
                "Close it there, or restart that notebook's kernel, and try again."
            )
        if isinstance(error, PermissionError):
            return ArtifactUnavailableError(
                f"You have no permission to read the artifact {self.path}. Ask its owner for it."
            )
        return InputError(f"Cannot use {self.path}: {reason}. Rebuild it with `{REBUILD}`.")


def write_artifact(path: Path, content: dict[str, Any]) -> bool:
    """Write the file unless it already holds this content, and say whether it was written."""
    _remove_leftovers(path.parent)
    if holds(path, content):
        return False
    name = f".partial-{os.getpid()}-{uuid.uuid4().hex}"
    indexed, scratch = path.with_name(f"{name}-indexed.hdf"), path.with_name(f"{name}.hdf")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _write(indexed, scratch, content)
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        for file in (indexed, scratch):
            with suppress(OSError):
                file.unlink()
    return True


def _write(indexed: Path, scratch: Path, content: dict[str, Any]) -> None:
    """HDF5 may say nothing of a full disk, so the file is read back before it is trusted."""
    failure = OSError("the disk is full, or the folder cannot be written to")
    with warnings.catch_warnings(action="ignore"):
        try:
            artifact = Artifact(indexed)
            for key, value in content.items():
                artifact.write(key, value)
            # A copy leaves out the search indexes, which take longer to open than the tables.
            tables.copy_file(str(indexed), str(scratch), propindexes=False)
        except Exception as error:  # Reading what was lost fails in many ways.
            raise failure from error
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        if not holds(scratch, content):
            raise failure


def _remove_leftovers(folder: Path) -> None:
    """The scratch files of builds that were killed: their process is gone, or they are old."""
    import psutil

    with suppress(OSError):
        for file in folder.glob(".partial-*.hdf"):
            if match := _SCRATCH.fullmatch(file.name):
                is_dead = match[1] and not psutil.pid_exists(int(match[1]))
                if is_dead or time.time() - file.stat().st_mtime > _LONGEST_WRITE_SECONDS:
                    file.unlink(missing_ok=True)


def holds(path: Path, content: dict[str, Any]) -> bool:
    """Whether the file has just this content, to within the rounding of different processors."""
    try:
        store = Store(path)
        if set(store.keys) - {_KEYSPACE} != set(content):
            return False
        return all(_same(store.load(key), value) for key, value in content.items())
    except ArtifactUnavailableError:
        raise
    except InputError:
        return False


def _same(stored: Any, value: Any) -> bool:
    if not isinstance(value, pd.DataFrame) or not isinstance(stored, pd.DataFrame):
        return type(stored) is type(value) and stored == value
    return (
        list(stored.columns) == list(value.columns)
        and list(stored.index.names) == list(value.index.names)
        and stored.index.to_list() == value.index.to_list()
        and np.allclose(
            stored.to_numpy(float), value.to_numpy(float), rtol=1e-10, atol=0, equal_nan=True
        )
    )
