"""Array access to Vivarium's state table.

Each call to the table costs about as much as a component's arithmetic, and most of its rows are
the dead. So the living rows are read once a step, and components save their changes back to it.
Where no outside component could have changed them, they are carried over and not even read.
"""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.population import SimulantData

from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.results.tables import categorical
from vivarium_alzheimers.settings.timeline import Step, Timeline
from vivarium_alzheimers.support.arrays import Ints

#: A NumPy type, or the categories of a categorical column.
Kind = type | tuple[str, ...]


@contextmanager
def _plain_labels() -> Iterator[None]:
    """Keep pandas from making each list of column names into an Arrow array, which is slow.

    pandas 4 will drop this option. No result depends on it.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The 'future.infer_string' option is deprecated")
        with pd.option_context("future.infer_string", False):
            yield


class StateTable:
    #: Those who were alive and in the country at the start of the current step, and its entrants.
    living: People

    def __init__(self, builder: Builder, timeline: Timeline, step: Callable[[], Step]) -> None:
        self._view = builder.population.get_view()
        self._timeline, self._step = timeline, step
        self._owners: dict[str, Component] = {}
        self._dtypes: dict[str, Any] = {}
        self._rows_seen = 0
        #: Whether every value in the table is one that was written from here.
        self.is_only_ours = False
        #: Each column's values for those who have been added since the living were last read.
        self._added: dict[str, list[NDArray[Any]]] = defaultdict(list)

    def register(
        self,
        builder: Builder,
        owner: Component,
        initializer: Callable[[SimulantData], None],
        columns: Mapping[str, Kind],
        requires: Sequence[str] = (),
    ) -> None:
        builder.population.register_initializer(initializer, list(columns), list(requires))
        for name, kind in columns.items():
            self._owners[name] = owner
            self._dtypes[name] = (
                pd.CategoricalDtype(list(kind)) if isinstance(kind, tuple) else kind
            )

    @_plain_labels()
    def initialize(self, new: SimulantData, values: Mapping[str, Any]) -> None:
        """Give new simulants one owner's columns. A value may be one number for all."""
        columns = {
            name: self._as_column(name, np.full(len(new.index), value))
            for name, value in values.items()
        }
        for name, column in columns.items():
            self._added[name].append(getattr(column, "codes", column).copy())
        owner = self._owners[next(iter(values))]
        owner.population_view.initialize(pd.DataFrame(columns, index=new.index, copy=False))

    def read_living(self, row_count: int) -> None:
        ids: Ints = np.arange(self._rows_seen, row_count)
        staying = np.flatnonzero(self.living.present) if self._rows_seen else None
        if staying is not None:
            ids = np.concatenate([self.living.ids[staying], ids])
        if staying is not None and self.is_only_ours:
            arrays = {
                name: np.concatenate([self.living[name][staying], *self._added[name]])
                for name in self._owners
            }
            self.living = People(ids, arrays, self._step(), self._timeline)
        else:
            self.living = self._read(pd.Index(ids), list(self._owners))
        self._rows_seen = row_count
        self._added.clear()

    def read(self, index: "pd.Index[int]", columns: Sequence[str]) -> People:
        """Any simulants, at any time: for the sources and modifiers of pipelines."""
        if self._rows_seen and len(self.living.ids):
            ids = index.to_numpy()
            rows = np.minimum(self.living.ids.searchsorted(ids), len(self.living.ids) - 1)
            if np.array_equal(self.living.ids[rows], ids):
                arrays = {name: self.living[name][rows] for name in columns}
                return People(ids, arrays, self._step(), self._timeline)
        return self._read(index, columns)

    def read_everyone(self) -> People | None:
        """All who have lived through a step, the dead included. Before the first, nobody."""
        if not self._rows_seen:
            return None
        return self._read(pd.RangeIndex(self._rows_seen), list(self._owners))

    def has_stepped(self, index: "pd.Index[int]") -> bool:
        """Whether any of these has lived through a step. The others' columns may not exist yet."""
        return bool((index < self._rows_seen).any())

    @_plain_labels()
    def save(self) -> None:
        """Write what has changed among the living, each column through its owner's view."""
        changed: dict[Component, list[str]] = {}
        for name in sorted(self.living.unsaved):
            changed.setdefault(self._owners[name], []).append(name)
        for owner, names in changed.items():
            owner.population_view.update(names, partial(self._with_living, names))
        self.living.unsaved.clear()

    def _with_living(self, names: list[str], table: pd.DataFrame) -> pd.DataFrame:
        # Replacing whole columns is several times faster than an update of chosen rows.
        columns = {}
        for name in names:
            values = _as_array(table[name]).copy()
            values[self.living.ids] = self.living[name]
            columns[name] = self._as_column(name, values)
        return pd.DataFrame(columns, index=table.index, copy=False)

    @_plain_labels()
    def _read(self, index: "pd.Index[int]", columns: Sequence[str]) -> People:
        table = self._view.get(index, list(columns), include_untracked=True)
        arrays = {name: _as_array(table[name]) for name in columns}
        return People(index.to_numpy(), arrays, self._step(), self._timeline)

    def _as_column(self, name: str, values: NDArray[Any]) -> Any:
        dtype = self._dtypes[name]
        if isinstance(dtype, pd.CategoricalDtype):
            return categorical(values, dtype)
        return values.astype(dtype, copy=False)


def _as_array(column: "pd.Series[Any]") -> NDArray[Any]:
    values = column.array
    return values.codes if isinstance(values, pd.Categorical) else column.to_numpy()
