"""Running totals of one result, and the base of the observers that keep them."""

from abc import abstractmethod
from typing import Any

import numpy as np
import pandas as pd
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.engine.framework.results import Observer

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.run import get_run
from vivarium_alzheimers.components.observers.publishing import publish
from vivarium_alzheimers.components.observers.strata import Strata, read_strata
from vivarium_alzheimers.components.treatment import Treatment
from vivarium_alzheimers.model.exposure import CELLS_PER_YEAR, Exposure
from vivarium_alzheimers.model.treatment import TREATMENT_STATES
from vivarium_alzheimers.results.tables import ResultTable, grid_strata
from vivarium_alzheimers.support.arrays import Floats, Ints

#: A name or a position, or a position for each person.
SubEntity = str | int | Ints


class Tally:
    """Totals by sub-entity, treatment state at the step's start, year, sex and age group."""

    def __init__(self, table: ResultTable, years: Ints, strata: Strata) -> None:
        self.table, self.strata = table, strata.names
        self.by_treatment = strata.need_treatment
        treatment = {col.TREATMENT: TREATMENT_STATES} if self.by_treatment else {}
        self.axes: dict[str, Any] = treatment | grid_strata(years)
        self.cell_count = len(years) * CELLS_PER_YEAR
        self.totals = np.zeros((len(table.sub_entities), *map(len, self.axes.values())))
        self.kept_entities = strata.kept(table.category, list(table.sub_entities))
        self.kept = [strata.kept(name, list(labels)) for name, labels in self.axes.items()]

    def count(
        self,
        people: People,
        rows: Ints,
        time: Floats | float,
        sub_entity: SubEntity = 0,
        amounts: Floats | None = None,
    ) -> None:
        """Add events at their times."""
        self._add(people, rows, sub_entity, people.cells_at(rows, time), amounts)

    def accrue(
        self,
        people: People,
        rows: Ints,
        spell: Exposure,
        sub_entity: SubEntity = 0,
        weights: Floats | None = None,
    ) -> None:
        """Add person-time, or its product with `weights`."""
        amounts = spell.years if weights is None else spell.years * weights
        self._add(people, rows, sub_entity, spell.cells, amounts)

    def _add(
        self, people: People, rows: Ints, layer: SubEntity, cells: Ints, amounts: Floats | None
    ) -> None:
        if not len(rows):
            return
        layers = np.asarray(
            self.table.position(layer) if isinstance(layer, str) else layer, np.intp
        )
        if self.by_treatment:
            layers = layers * len(TREATMENT_STATES) + people.before[col.TREATMENT][rows]
        totals, offset = self.totals.reshape(-1), layers * self.cell_count
        if layers.ndim:
            cells = cells + offset
        else:
            totals = totals[offset:]
        sums = np.bincount(cells.ravel(), None if amounts is None else amounts.ravel())
        totals[: len(sums)] += sums

    def frame(self) -> pd.DataFrame:
        """An excluded category is left out of the sums too, where it is not a stratum."""
        keep = np.zeros(self.totals.shape, dtype=bool)
        keep[np.ix_(self.kept_entities, *self.kept)] = True
        unused = tuple(axis for axis, name in enumerate(self.axes, 1) if name not in self.strata)
        strata = {name: labels for name, labels in self.axes.items() if name in self.strata}
        frame = self.table.frame((self.totals * keep).sum(axis=unused), strata)
        shown = np.ravel(keep.any(axis=unused))
        return frame if shown.all() else frame[shown].reset_index(drop=True)


class TallyObserver(Observer):
    #: The observer's key under `stratification`.
    key: str

    @property
    def name(self) -> str:
        return f"alzheimers_observer.{self.key}"

    def get_configuration_name(self) -> str:
        return self.key

    def setup(self, builder: Builder) -> None:
        self.run = get_run(builder)
        has_treatment = bool(builder.components.get_components_by_type(Treatment))
        self.strata = read_strata(builder, self.key, has_treatment)

    def tally(self, builder: Builder, table: ResultTable) -> Tally:
        tally = Tally(table, self.run.timeline.years, self.strata)
        publish(builder, table.name, tally.frame)
        self.run.record.tables.append(table.name)
        return tally

    def on_collect_metrics(self, event: Event) -> None:
        self.observe(self.run.table.living)

    @abstractmethod
    def observe(self, people: People) -> None:
        """Add the step that has just ended."""
