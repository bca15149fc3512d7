"""Running totals of one result."""

from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.observers.strata import Strata
from vivarium_alzheimers.components.severity import NO_DEMENTIA, SEVERITY_STATES, severity_at
from vivarium_alzheimers.model.exposure import CELLS_PER_YEAR, Exposure
from vivarium_alzheimers.model.treatment import TREATMENT_STATES
from vivarium_alzheimers.results.tables import ResultTable, grid_strata
from vivarium_alzheimers.support.arrays import Floats, Ints

#: A name or a position, or a position for each person.
SubEntity = str | int | Ints


class Tally:
    """Totals by sub-entity, year, sex and age group.

    If asked, by the treatment state at the step's start, and by the severity at each moment.
    """

    def __init__(self, table: ResultTable, years: Ints, strata: Strata) -> None:
        self.table, self.strata = table, strata.names
        self.by_treatment = strata.needs(col.TREATMENT)
        self.by_severity = strata.needs(col.SEVERITY)
        treatment = {col.TREATMENT: TREATMENT_STATES} if self.by_treatment else {}
        severity = {col.SEVERITY: SEVERITY_STATES} if self.by_severity else {}
        self.axes: dict[str, Any] = treatment | severity | grid_strata(years)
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
        if len(rows):
            severity = severity_at(people, rows, time) if self.by_severity else 0
            self._add(people, rows, sub_entity, severity, people.cells_at(rows, time), amounts)

    def spread(self, people: People, rows: Ints, time: float, amounts: Floats) -> None:
        """Add amounts by year and person, from the year of `time`, at the ages of that time."""
        severity = severity_at(people, rows, time) if self.by_severity else 0
        cells = people.cells_at(rows, time) + CELLS_PER_YEAR * np.arange(len(amounts))[:, None]
        self._add(people, rows, 0, severity, cells, amounts)

    def accrue(
        self,
        people: People,
        rows: Ints,
        spell: Exposure,
        sub_entity: SubEntity = 0,
        weights: Floats | None = None,
    ) -> None:
        """Add person-time, or its product with `weights`."""
        parts = _by_severity(people, rows, spell) if self.by_severity else {0: spell.years}
        for severity, years in parts.items():
            amounts = years if weights is None else years * weights
            self._add(people, rows, sub_entity, severity, spell.cells, amounts)

    def _add(
        self,
        people: People,
        rows: Ints,
        layer: SubEntity,
        severity: Ints | int,
        cells: Ints,
        amounts: Floats | None,
    ) -> None:
        if not len(rows):
            return
        layers = np.asarray(
            self.table.position(layer) if isinstance(layer, str) else layer, np.intp
        )
        if self.by_treatment:
            layers = layers * len(TREATMENT_STATES) + people.before[col.TREATMENT][rows]
        if self.by_severity:
            layers = layers * len(SEVERITY_STATES) + severity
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


def _by_severity(people: People, rows: Ints, spell: Exposure) -> dict[int, Floats]:
    """The years of each piece of time that are lived in each of `SEVERITY_STATES`."""
    starts = spell.start + spell.years.cumsum(axis=0) - spell.years
    before = [np.clip(people[x][rows] - starts, 0, spell.years) for x in col.SEVERITY_ONSETS]
    return {NO_DEMENTIA: before[0], **dict(enumerate(np.diff([*before, spell.years], axis=0)))}
