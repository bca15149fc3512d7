"""One case's results by either method, as an `xarray.Dataset` in real people.

Each measure is a variable by scenario, draw, year, sex and age group, less any stratum that a
simulation lacks. It is NaN where a scenario or draw has no such measure, and 0 in an excluded
category. The coordinate `share_of_year` turns person-years into people. A variable with a dot in
its name is no measure of the summaries.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.measures import Measures
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats

STRATA = ("year", "sex", "age_group")
#: Before the name of an outside observer's table.
OUTSIDE = "results."
#: Before a measure's name: its total over the run in each batch of simulants.
BATCHES = "batches."
#: Simulants per real person, summed over a draw's seeds, and over those that the baseline shares.
SCALE, PAIRED_SCALE = "simulants.per_person", "simulants.paired_per_person"
#: The treatments of just those seeds for which there is a difference from the baseline.
PAIRED_TREATMENTS = "paired.treatments"


def labelled(
    found: Mapping[str, Mapping[int, Measures]], span: Timeline, **attrs: Any
) -> xr.Dataset:
    """From measures by scenario and draw."""
    years, draws = span.years, sorted({draw for each in found.values() for draw in each})
    placed: dict[str, list[tuple[int, int, Floats]]] = {}
    for row, each in enumerate(found.values()):
        for draw, measures in each.items():
            for name, values in measures.items():
                placed.setdefault(name, []).append((row, draws.index(draw), values))
    variables = {
        name: _stacked(cells, (len(found), len(draws)), len(years))
        for name, cells in placed.items()
    }
    labels = years, list(grid.SEXES), list(grid.AGE_GROUPS)
    coords = {"scenario": list(found), "draw": draws} | dict(zip(STRATA, labels, strict=True))
    shares = "year", np.minimum(span.share_of_each_year(), 1)
    return xr.Dataset(variables, coords | {"share_of_year": shares}, attrs)


def scenarios_of(dataset: xr.Dataset) -> list[str]:
    """The baseline first."""
    return list(dataset.indexes["scenario"])


def measures_of(dataset: xr.Dataset) -> list[str]:
    """The names of the summaries' measures."""
    return [name for name in map(str, dataset.data_vars) if "." not in name]


def by_draw(dataset: xr.Dataset, scenario: str, name: str) -> dict[int, Floats]:
    """Each draw that has it, the central one too. A stratum that it lacks has a length of 1."""
    if name not in dataset.variables or scenario not in scenarios_of(dataset):
        return {}
    variable = dataset.variables[name]
    values = variable.values[scenarios_of(dataset).index(scenario)]
    if "batch" not in variable.dims:
        values = values.reshape(len(values), *(variable.sizes.get(x, 1) for x in STRATA))
    rows = zip(dataset.indexes["draw"].tolist(), values, strict=True)
    return {draw: row for draw, row in rows if not np.isnan(row.flat[0])}


def combined(datasets: Sequence[xr.Dataset]) -> xr.Dataset:
    """Along a first dimension: `location`, or `case` where a location has several variants.

    Excluded categories are dropped. The attributes are those that all share and netCDF can hold.
    """
    locations = [each.attrs["location"] for each in datasets]
    dim = "location" if len(set(locations)) == len(locations) else "case"
    parts = [_without_excluded(each).expand_dims(dim) for each in datasets]
    whole = parts[0]
    if len(parts) > 1:
        whole = xr.concat(parts, dim, "all", coords="different", compat="equals", join="outer")
    coords: dict[str, Any] = {"location": (dim, locations)}
    for name in datasets[0].attrs["variant"]:
        label = f"variant.{name}" if name in (*whole.variables, dim) else name
        coords[label] = dim, [each.attrs["variant"][name] for each in datasets]
    order = list(dict.fromkeys(name for each in datasets for name in scenarios_of(each)))
    whole = whole.assign_coords(coords)
    whole = whole if order == scenarios_of(whole) else whole.sel(scenario=order)
    first = datasets[0].attrs
    whole.attrs = {
        name: first[name]
        for name in ("method", "draws", "central_draw")
        if first[name] is not None and all(each.attrs[name] == first[name] for each in datasets)
    }
    return whole


def _without_excluded(dataset: xr.Dataset) -> xr.Dataset:
    for name, labels in dataset.attrs.get("excluded", {}).items():
        if (dim := name.removeprefix("event_")) in STRATA:
            dataset = dataset.isel({dim: ~dataset.indexes[dim].astype(str).isin(labels)})
    return dataset


def _stacked(
    cells: list[tuple[int, int, Floats]], size: tuple[int, int], years: int
) -> tuple[tuple[str, ...], Floats]:
    """By the strata that every scenario and draw has."""
    shape = tuple(map(min, zip(*(values.shape for _, _, values in cells), strict=True)))
    stack = np.full((*size, *shape), np.nan)
    for row, column, values in cells:
        finer = tuple(axis for axis, length in enumerate(shape) if values.shape[axis] > length)
        stack[row, column] = values.sum(finer, keepdims=True) if finer else values
    if len(shape) < len(STRATA):
        return ("scenario", "draw", "batch")[: stack.ndim], stack
    whole = dict(zip(STRATA, (years, *grid.SHAPE), strict=True))
    dims = [name for name, length in zip(STRATA, shape, strict=True) if length == whole[name]]
    return ("scenario", "draw", *dims), stack.reshape(*size, *(whole[name] for name in dims))
