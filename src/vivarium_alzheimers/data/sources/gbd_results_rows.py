"""Picking one location's dementia rows out of GBD Results Tool exports."""

import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.places import Place
from vivarium_alzheimers.data.sources import gbd_ids, strata
from vivarium_alzheimers.data.sources.location_check import LocationFilter
from vivarium_alzheimers.data.tabular.labels import BOTH_SEXES, Ages, fold, whole_number
from vivarium_alzheimers.data.tabular.rows import Row, listing, quote, quoted
from vivarium_alzheimers.data.tabular.table import Columns, read_rows
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

CAUSE = "Alzheimer's disease and other dementias"
_CAUSE_NAMES = (fold(CAUSE), fold(CAUSE.replace("'s", "")))
_MEASURE_NAMES = {
    "Deaths": ("Death",),
    "DALYs": ("DALY", "DALYs (Disability-Adjusted Life Years)"),
    "YLDs": ("YLD", "YLDs (Years Lived with Disability)"),
    "YLLs": ("YLL", "YLLs (Years of Life Lost)"),
    "Prevalence": (),
    "Incidence": (),
}
_MEASURES = {fold(each): name for name, more in _MEASURE_NAMES.items() for each in (name, *more)}
_METRICS = {fold(name): name for name in gbd_ids.METRICS.values()}
_VALUES = ("val", "lower", "upper")
_WANTED = Columns(
    columns={
        **strata.COLUMNS,
        **{name: (f"{name}_name",) for name in ("measure", "metric", "cause", "rei")},
        **{f"{name}_id": () for name in ("measure", "metric", "cause", "rei")},
        "population_group": ("population_group_name",),
        "population_group_id": (),
        "val": ("value",),
        "lower": (),
        "upper": (),
    },
    required=(
        *(
            (name, f"{name}_id")
            for name in ("measure", "location", "sex", "age", "cause", "metric")
        ),
        *((name,) for name in ("year", *_VALUES)),
    ),
    numbers=_VALUES,
    advice="Export 'Cause of death or injury' from the GBD Results Tool, and keep every column.",
)


@dataclass(frozen=True)
class Series:
    """One measure in one metric, by sex and age group. Groups with no row hold zero."""

    central: Floats
    lower: Floats
    upper: Floats
    rows: dict[tuple[int, int], Row]


@dataclass(frozen=True)
class Export:
    """The dementia rows of one location and year, by measure and metric."""

    files: str
    location: str
    year: int
    other_years: list[int]
    rows: dict[tuple[str, str], list[Row]]
    notices: list[str]

    def metrics(self, measure: str) -> list[str]:
        """The usable metrics in which a measure was exported, the better one first."""
        return [metric for metric in ("Rate", "Number") if (measure, metric) in self.rows]

    def error(self, fault: str, mend: str) -> InputError:
        if self.other_years:
            mend += f" Or set artifact.gbd_year to another year: {listing(self.other_years)}."
        return InputError(f"{self.files}: for {self.location} in {self.year}, {fault} {mend}")

    def cells(self, measure: str, metric: str) -> dict[tuple[int, int], Row]:
        """The row of each sex and age group of the model that has one."""
        cells: dict[tuple[int, int], Row] = {}
        for row in self.rows.get((measure, metric), ()):
            sex, ages = strata.sex_of(row), strata.ages_of(row)
            if sex != BOTH_SEXES and ages in strata.GROUPS:
                cell = grid.SEXES.index(sex), strata.GROUPS.index(ages)
                _check_same(cells.setdefault(cell, row), row, measure, cell)
        return cells

    def series(self, measure: str, metric: str) -> Series:
        cells = self.cells(measure, metric)
        values = np.zeros((len(_VALUES), *grid.SHAPE))
        for sex, group in np.ndindex(grid.SHAPE):
            if (sex, group) in cells:
                values[:, sex, group] = _values(cells[sex, group])
            elif grid.AGE_STARTS[group] >= keys.DEMENTIA_FROM_AGE:
                raise self._hole(measure, metric, grid.SEXES[sex], strata.GROUPS[group])
        return Series(values[0], values[1], values[2], cells)

    def _hole(self, measure: str, metric: str, sex: str, ages: Ages) -> InputError:
        rows = [row for row in self.rows[measure, metric] if strata.sex_of(row) == sex]
        fault = f"there is no {measure} ({metric}) for {sex}"
        if not rows:
            return self.error(f"{fault}.", "Export the sexes Male and Female.")
        overlap = strata.describe_overlap(ages, ((strata.ages_of(row), row) for row in rows))
        return self.error(
            f"{fault}, age {ages}.{overlap}",
            "Export every five-year age group from 40-44 to 90-94, and 95+.",
        )


def read_export(paths: list[Path], wanted: Place, year: int | None) -> Export:
    files, location = listing(paths), wanted.name
    place = LocationFilter(wanted, has_gbd_ids=True)
    by_year: dict[int, dict[tuple[str, str], list[Row]]] = defaultdict(lambda: defaultdict(list))
    causes: dict[str, None] = {}
    partial: Row | None = None
    has_dementia = has_location = False
    for row in (row for path in paths for row in read_rows(path, _WANTED)):
        _find_bare_ids(row)
        if not _is_dementia(row):
            causes[row.text("cause") or row.text("cause_id")] = None
        elif _is_partial(row):
            partial = partial or row
        else:
            has_dementia = True
            if place.keeps(row):
                has_location = True
                if measure := strata.identify(row, "measure", gbd_ids.MEASURES, _measure):
                    by_year[row.year("year")][measure, _metric(row)].append(row)
    if partial and not has_location:
        raise partial.error(
            "this is only the part of dementia due to a risk factor, or in one population group. "
            "Export 'Cause of death or injury' for the whole population."
        )
    if not has_dementia:
        raise InputError(
            f"{files}: there are no rows for the cause '{CAUSE}' (id {gbd_ids.DEMENTIA}), only for "
            f"{quoted(causes)}. Export that cause."
        )
    if not has_location:
        raise place.not_found(files)
    if not by_year:
        raise InputError(
            f"{files}: no measure for {location} is recognised. Export Prevalence, Incidence, "
            "Deaths and YLDs, in English or with ids."
        )
    year = year or max(by_year)
    if year not in by_year:
        raise InputError(
            f"{files}: artifact.gbd_year is {year}, but the years for {location} are "
            f"{listing(sorted(by_year, reverse=True))}. Export that year, or choose one of these."
        )
    others = sorted(set(by_year) - {year}, reverse=True)
    return Export(files, location, year, others, dict(by_year[year]), place.notices())


def _find_bare_ids(row: Row) -> None:
    """An export of ids alone may have them under `cause`, `sex` and so on, with no `_id`."""
    if not row.has("cause_id") and row.text("cause").isdigit():
        for name in ("measure", "location", "sex", "age", "cause", "metric", "population_group"):
            if row.text(name).isdigit() and not row.has(f"{name}_id"):
                row.table.positions[f"{name}_id"] = row.table.positions.pop(name)


def _is_dementia(row: Row) -> bool:
    if row.has("cause_id"):
        return whole_number(row.text("cause_id")) == gbd_ids.DEMENTIA
    return fold(row.text("cause")) in _CAUSE_NAMES


def _is_partial(row: Row) -> bool:
    whole = fold(row.text("population_group")) in ("", "allpopulation")
    if (group := row.id("population_group_id")) is not None:
        whole = group == gbd_ids.WHOLE_POPULATION
    return bool(row.text("rei") or row.text("rei_id")) or not whole


def _measure(name: str) -> str | None:
    return _MEASURES.get(fold(name))


def _metric(row: Row) -> str:
    metric = strata.identify(row, "metric", gbd_ids.METRICS, lambda name: _METRICS.get(fold(name)))
    if metric is None:
        column = "metric" if row.has("metric") else "metric_id"
        raise row.refuse(column, "is not recognised. Export Rate or Number.")
    return metric


def _values(row: Row) -> tuple[float, float, float]:
    central, lower, upper = map(row.number, _VALUES)
    if not lower <= central <= upper:
        raise row.error(
            f"the value {central:g} is not between its lower bound, {lower:g}, and its upper "
            f"bound, {upper:g}. Export the table again, and leave its numbers as they are."
        )
    return central, lower, upper


def _check_same(first: Row, row: Row, measure: str, cell: tuple[int, int]) -> None:
    for column in _VALUES if row is not first else ():
        if not math.isclose(first.number(column), row.number(column), rel_tol=strata.SAME_VALUE):
            raise row.refuse(
                column,
                f"conflicts with {quote(first.text(column))} in {first}. Both are {measure} for "
                f"{grid.describe_cell(*cell)}. Keep one GBD release and one place of that name.",
            )
