"""Stored solutions: named arrays in one versioned `.npz` file."""

import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.files import replacing
from vivarium_alzheimers.support.versioned import from_a_later_release

#: Version 1 has a member for each name. Version 2 has an index, and equal arrays only once.
FORMAT_VERSION = 2
#: Arrays by name, and the facts beside them.
Stored = tuple[dict[str, Floats], dict[str, Any]]
_VERSION, _INDEX = "format_version", "index"
#: zipfile raises a RuntimeError where damage reads as a password or an unknown compression.
_DAMAGE = (OSError, ValueError, KeyError, TypeError, EOFError, RuntimeError, BadZipFile, zlib.error)


def write_arrays(
    path: Path, arrays: Mapping[str, Floats], facts: Mapping[str, Any], compresses: bool = False
) -> None:
    members: dict[str, Any] = {}
    by_content: dict[tuple[Any, ...], str] = {}
    names = {}
    for name, values in arrays.items():
        names[name] = by_content.setdefault((values.shape, values.tobytes()), str(len(by_content)))
        members[names[name]] = values
    members |= {_VERSION: FORMAT_VERSION, _INDEX: json.dumps({"names": names, **facts}).encode()}
    with replacing(path) as scratch, scratch.open("wb") as file:
        (np.savez_compressed if compresses else np.savez)(file, **members)


def read_arrays(path: Path, facts_only: bool = False) -> Stored | None:
    """Nothing if the file is missing or damaged, even in arrays that are not asked for."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            if stored.zip.testzip():
                return None
            version = int(stored[_VERSION])
            if version == 1:
                return {x: stored[x] for x in stored.files if x != _VERSION and not facts_only}, {}
            if version == FORMAT_VERSION:
                facts = json.loads(stored[_INDEX].item())
                if not {*facts["names"].values()} <= {*stored.files}:
                    return None
                names = {} if facts_only else facts.pop("names")
                members = {member: stored[member] for member in set(names.values())}
                return {name: members[member] for name, member in names.items()}, facts
    except _DAMAGE:
        return None
    raise from_a_later_release(path)
