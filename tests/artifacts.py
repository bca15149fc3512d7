"""The committed artifact, and copies of it with some keys changed."""

import shutil
from pathlib import Path

from vivarium.artifact import Artifact

from vivarium_alzheimers.data.artifact.store import Store

COMMITTED = Path(__file__).parent.parent / "artifacts" / "united_states_of_america.hdf"


class Edited(Store):
    """The committed artifact as if some keys differed, which is quicker than writing a file.

    Each change is a new value, or a function of a copy of the old one. None removes the key.
    """

    def __init__(self, changes):
        super().__init__(COMMITTED)
        self.changes = changes

    @property
    def keys(self):
        removed = {key for key, change in self.changes.items() if change is None}
        return sorted({*super().keys, *self.changes} - removed)

    def load(self, key):
        if key not in self.changes:
            return super().load(key)
        change = self.changes[key]
        return change(super().load(key).copy()) if callable(change) else change


def edited_copy(path, changes):
    """A real file with those changes."""
    shutil.copy(COMMITTED, path)
    artifact, edited = Artifact(path), Edited(changes)
    for key, change in changes.items():
        if key in artifact:
            artifact.remove(key)
        if change is not None:
            artifact.write(key, edited.load(key))
    return path


def where(table, **levels):
    """Which rows have these index values."""
    return (table.index.to_frame()[list(levels)] == list(levels.values())).all(axis=1).to_numpy()


def set_to(value, **levels):
    """A change that sets every column of those rows."""

    def change(table):
        table[where(table, **levels)] = value
        return table

    return change


def without(**levels):
    """A change that drops those rows."""
    return lambda table: table[~where(table, **levels)]
