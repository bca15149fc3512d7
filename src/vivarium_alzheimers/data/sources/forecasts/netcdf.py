"""Forecasts in the NetCDF layout of IHME's Future Health Scenarios."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from vivarium_alzheimers.data.sources import gbd_ids, strata
from vivarium_alzheimers.data.sources.forecasts.request import OtherPlaceError, Request
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import FIRST_YEAR, LAST_YEAR, fold, whole_number
from vivarium_alzheimers.data.tabular.rows import listing
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.errors import InputError

_VARIABLE = "variable"
_AXES = ("year_id", "sex_id", "age_group_id")
#: The labels to take along each dimension, and what each means.
_Choices = dict[str, dict[Any, Any]]
_USUAL: _Choices = {
    "scenario": {0: "the reference scenario"},
    "acause": {"_all": "all causes"},
    "statistic": {"mean": "the mean"},
}


def read_netcdf(request: Request) -> tuple[Yearly, strata.Locate]:
    """The reference scenario's mean over draws. Only that part of the file is loaded."""
    path, layout = request.path, request.layout
    if others := sorted(layout.stated().keys() - {"keep", "unit", "per"}):
        raise InputError(f"{path} is NetCDF, so {request.key}.{others[0]} cannot apply. Remove it.")
    try:
        # xarray loads every coordinate as it opens a file, so look at their lengths first.
        with netCDF4.Dataset(path) as file:
            sizes = {name: len(dimension) for name, dimension in file.dimensions.items()}
        for name in (each for each in sizes if sizes[each] > limits.NETCDF_DIMENSION):
            raise InputError(
                f"{path}: the dimension {name} has {sizes[name]:,} entries, over the limit of "
                f"{limits.NETCDF_DIMENSION:,}. {limits.SMALLER}"
            )
        with xr.open_dataset(path, decode_times=False, decode_timedelta=False) as dataset:
            array = _select(request, _variable(request, dataset))
            table = _load(path, array)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(
            f"{path} cannot be read as NetCDF: it is damaged, cut short or another kind of HDF "
            "file. Copy it again, or give a table of sex, age group, year and value."
        ) from error
    values = table.values * (layout.unit or 1) / (layout.per or 1)
    return Yearly(table.years, values), lambda *_: f"{path}, variable '{array.name}'"


def _variable(request: Request, dataset: xr.Dataset) -> xr.DataArray:
    names = (*["population"] * request.is_count, "value", "draws")
    held = {str(name).casefold(): name for name in dataset.data_vars}
    chosen = [name.casefold() for name in request.chosen.get(_VARIABLE, ())]
    for name in chosen or (*names, "__xarray_dataarray_variable__"):
        if name in held:
            return dataset[held[name]]
    raise InputError(
        f"{request.path} has no variable named {' or '.join(chosen or names)}; its variables are: "
        f"{listing(dataset.data_vars)}. Give the file of {request.quantity.replace('_', ' ')}, or "
        f"{request.how_to_choose(_VARIABLE, 'NAME')}."
    )


def _labels(path: Path, array: xr.DataArray, name: str) -> list[int | str]:
    if name not in array.coords or array[name].dims not in ((), (name,)):
        raise InputError(
            f"{path}: '{array.name}' has no coordinate {name}; it has: {listing(array.coords)}. "
            f"It needs labelled dimensions {', '.join(_AXES)}, as in IHME's forecasts."
        )
    values = np.atleast_1d(array[name].to_numpy()).astype(str).tolist()
    labels = [text if (number := whole_number(text)) is None else number for text in values]
    if len(set(labels)) < len(labels):
        raise InputError(f"{path}: the coordinate {name} repeats a label. Keep one of each.")
    return labels


def _choices(request: Request, array: xr.DataArray) -> _Choices:
    """The labels to take along each dimension but the years and the draws."""
    path, place = request.path, request.place
    present = {fold(str(name)): str(name) for name in (*array.dims, *array.coords)}
    choices = {name: choice for name, choice in _USUAL.items() if name in present.values()}
    chosen = {fold(name): x for name, x in request.chosen.items() if name != _VARIABLE}
    for name, values in chosen.items():
        if name not in present or present[name] in _AXES or len(values) > 1:
            raise InputError(
                f"{path}: {request.select_key} can give one label for each of "
                f"{listing(each for each in present.values() if each not in _AXES)}. Change it."
            )
        labels = {str(label).casefold(): label for label in _labels(path, array, present[name])}
        choices[present[name]] = {labels.get(values[0].casefold(), values[0]): request.select_key}
    if "scenario" in choices and "scenario" not in chosen:
        scenarios = _labels(path, array, "scenario")
        if len(scenarios) == 1 and scenarios != [0]:
            choices["scenario"] = {scenarios[0]: "the only one"}
            request.tell(f"took its only scenario, {scenarios[0]}.")
        elif len(scenarios) > 1 and 0 in scenarios:
            request.tell(f"took scenario 0, the reference. {request.select_key} chooses otherwise.")
    if "location_id" in present.values() and "location_id" not in choices:
        wanted_id = gbd_ids.find_location_id(place.name, place.stated_id)
        if wanted_id is None or (place.is_namesake and not place.stated_id):
            raise OtherPlaceError(*gbd_ids.unknown_location_id(path, place.name).args)
        choices["location_id"] = {wanted_id: place.name}
    sex_ids = {sex: sex_id for sex_id, sex in gbd_ids.SEXES.items()}
    sexes = {sex_ids[sex]: sex for sex in grid.SEXES}
    return choices | {"sex_id": sexes, "age_group_id": gbd_ids.AGE_GROUPS}


def _select(request: Request, array: xr.DataArray) -> xr.DataArray:
    """The location's values for the model's sexes and ages, not yet loaded."""
    path = request.path
    for name, wanted in _choices(request, array).items():
        labels, is_place = _labels(path, array, name), name == "location_id"
        for label in (each for each in wanted if each not in labels):
            mend = "set artifact.location_id" if is_place else request.how_to_choose(name, "X")
            raise (OtherPlaceError if is_place else InputError)(
                f"{path} has no {name} {label} ({wanted[label]}), only {listing(labels)}. Use a "
                f"file that has it{f', or {mend}' * (name not in _AXES)}."
            )
        array = array.isel({name: [*map(labels.index, wanted)]}, missing_dims="ignore")
    for dimension, size in array.sizes.items():
        if size == 0 or (size > 1 and dimension not in (*_AXES, "draw")):
            raise InputError(
                f"{path}: '{array.name}' has {size} entries along {dimension}. Save a file with "
                f"the one that you mean, or {request.how_to_choose(str(dimension), 'LABEL')}."
            )
    return array


def _load(path: Path, array: xr.DataArray) -> Yearly:
    years = _labels(path, array, "year_id")
    if not all(isinstance(year, int) and FIRST_YEAR <= year <= LAST_YEAR for year in years):
        raise InputError(f"{path}: year_id holds {listing(years)}. Give calendar years.")
    if array.size > limits.NETCDF_VALUES:
        raise InputError(
            f"{path} has {array.size:,} values for one location, over the limit of "
            f"{limits.NETCDF_VALUES:,}. Save the mean over draws instead."
        )
    array = array.load() if "year_id" in array.dims else array.load().expand_dims("year_id")
    values = array.transpose(*_AXES, ...).to_numpy().reshape(len(years), *grid.SHAPE, -1)
    order = np.argsort(years)
    return Yearly(np.array(years)[order], values.mean(axis=-1, dtype=np.float64)[order])
