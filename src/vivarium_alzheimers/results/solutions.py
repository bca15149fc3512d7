"""Stored solutions of the equations: named arrays in one versioned `.npz` file."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

FORMAT_VERSION = 1
_VERSION = "format_version"


def pack(arrays: Mapping[str, Floats]) -> bytes:
    content = io.BytesIO()
    named: dict[str, Any] = {**arrays, _VERSION: FORMAT_VERSION}
    np.savez_compressed(content, **named)
    return content.getvalue()


def unpack(path: Path) -> dict[str, Floats] | None:
    """Nothing if the file is missing or damaged, since it can be solved again."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            arrays = dict(stored)
        version = int(arrays.pop(_VERSION))
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        return None
    if version > FORMAT_VERSION:
        raise InputError(f"{path} was written by a later release. Upgrade vivarium-alzheimers.")
    return arrays
