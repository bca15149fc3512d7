"""Stored JSON with a `format_version`, and the refusal of a version that is still to come."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from vivarium_alzheimers.support.errors import DAMAGED, InputError
from vivarium_alzheimers.support.files import write_text

Record = TypeVar("Record")
_DAMAGE = (ValueError, KeyError, TypeError, AttributeError, RecursionError)


def from_a_later_release(origin: object) -> InputError:
    return InputError(f"{origin} was written by a later release. Upgrade vivarium-alzheimers.")


@dataclass(frozen=True)
class JsonFormat(Generic[Record]):
    """It writes `version`, and reads that or any earlier one."""

    version: int
    #: From the other fields. It raises a ValueError, KeyError or TypeError if they are wrong.
    build: Callable[[dict[str, Any]], Record]
    #: What to do about a damaged file.
    mend: str = "Restore it, or use another folder."

    def text(self, fields: Mapping[str, Any]) -> str:
        return json.dumps({"format_version": self.version, **fields}, indent=1, default=str)

    def write(self, path: Path, fields: Mapping[str, Any]) -> None:
        write_text(path, self.text(fields))

    def parse(self, text: str | bytes, origin: object) -> Record:
        try:
            fields = json.loads(text)
            if fields.pop("format_version") <= self.version:
                return self.build(fields)
        except _DAMAGE:
            words = f"{origin} is damaged, or was not written by alzsim. {self.mend}"
            raise InputError(words, DAMAGED) from None
        raise from_a_later_release(origin)

    def read(self, path: Path) -> Record | None:
        """None if there is no such file."""
        return self.parse(path.read_bytes(), path) if path.is_file() else None
