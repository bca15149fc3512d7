"""A command's output folder: it has one writer, and loses a run only once a new result has come."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import ClassVar, Generic, TypeVar

import yaml

from vivarium_alzheimers.results import folder, ownership
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import LOCK, locked, write_text

Task = TypeVar("Task")
#: Another program's output, or a user's own, in a folder with no record.
_OF_A_RUN = (
    *(folder.RESULTS, folder.LIFE_TABLES, folder.SPECIFICATION),
    f"{folder.ECONOMICS}/{folder.QUESTION}",
)
_KINDS = {folder.MANIFEST: "that is not of a group", folder.GROUP: "of a group of countries"}


def refuse_if_foreign(root: Path, evaluates: bool) -> None:
    """Refuse a folder with files in the way that the product did not write, even to replace."""
    if root.exists() and not root.is_dir():
        raise InputError(f"The output folder {root} is a file. Choose another --out.")
    names = [*_OF_A_RUN, *ownership.report_names(evaluates=True)]
    if not _records_in(root) and (found := [x for x in names if (root / x).exists()]):
        raise InputError(
            f"{root} already holds another run, or files of your own: {', '.join(found)}. "
            "--replace removes only what alzsim run, sweep or evaluate wrote, so choose another "
            "--out."
        )
    ownership.refuse_to_overwrite(root, ownership.report_names(evaluates))


class OutputFolder(ABC, Generic[Task]):
    """Store each result within `writing()`, and call `begin()` just before."""

    #: The file in which this kind of folder records its plan.
    RECORD: ClassVar[str]

    def __init__(
        self, root: Path, specification: Specification, evaluates: bool, replace: bool
    ) -> None:
        self.root, self.specification = root, specification
        self.evaluates, self.replace, self._has_begun = evaluates, replace, False

    def missing(self) -> list[Task]:
        """The tasks that are still to do. Refuses a folder that holds anything else."""
        refuse_if_foreign(self.root, self.evaluates)
        records = _records_in(self.root)
        ownership.refuse_to_overwrite(self.root, {self.RECORD} - records)
        for other in () if self.replace else records - {self.RECORD}:
            raise self.another_run(f"a run {_KINDS[other]}")
        return self._missing()

    @contextmanager
    def writing(self) -> Iterator[list[Task]]:
        """Lock the folder, and give the tasks still to do."""
        if not (self.root / LOCK).exists():
            self.missing()  # A refusal leaves nothing behind, not even the lock's file.
        with locked(self.root):
            missing = self.missing()
            # Until a result comes, the last run and the last evaluation's question both stand.
            if not (missing and (self.replace or self.evaluates)):
                self.begin()
            yield missing

    def begin(self) -> None:
        """Record the plan, once. To replace an earlier run, remove its files first."""
        if self._has_begun:
            return
        others = _records_in(self.root) - {self.RECORD}
        if self.replace:
            ownership.clear_study(self.root, self._needed())
        self._record()
        ownership.remove(self.root, (self.root / name for name in others))
        resolved = yaml.safe_dump(self.specification.resolved(), sort_keys=False)
        write_text(self.root / folder.SPECIFICATION, resolved)
        self._has_begun = True

    def another_run(self, described: str) -> InputError:
        return InputError(
            f"{self.root} already holds {described}. Choose another --out, or add --replace to "
            "remove what that run wrote."
        )

    @abstractmethod
    def _missing(self) -> list[Task]:
        """Unless replacing, it raises `another_run` for results that are no part of the plan."""

    @abstractmethod
    def _needed(self) -> Collection[Path]:
        """The files, as resolved paths, that stay when an earlier run is replaced."""

    @abstractmethod
    def _record(self) -> None:
        """Write `RECORD`, and bring the files that are there into line with it."""


def _records_in(root: Path) -> set[str]:
    is_ours = folder.read_manifest(root) is not None, ownership.holds_a_group(root)
    return {name for name, is_there in zip(_KINDS, is_ours, strict=True) if is_there}
