"""Forecasts in the NetCDF layout of IHME's Future Health Scenarios."""

from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr

from vivarium_alzheimers.data.sources import gbd_ids, strata
from vivarium_alzheimers.data.sources.forecasts.request import OtherPlaceError, Request
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import fold, parse_year, whole_number
from vivarium_alzheimers.data.tabular.rows import listing
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.errors import InputError

_VARIABLE = "variable"
_AXES = ("year_id", "sex_id", "age_group_id")
#: The labels to take along each dimension, unless the user chooses, and what each means.
_USUAL: dict[str, dict[str, object]] = {
    "scenario": {"0": "the reference scenario"},
    "acause": {"_all": "all causes"},
    "statistic": {"mean": "the mean"},
}
_STRATA: dict[str, dict[str, object]] = {
    "sex_id": {"2": "Female", "1": "Male"},
    "age_group_id": {str(age_id): ages for age_id, ages in gbd_ids.AGE_GROUPS.items()},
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


def _labels(path: Path, array: xr.DataArray, name: str) -> list[str]:
    if name not in array.coords or array[name].dims not in ((), (name,)):
        raise InputError(
            f"{path}: '{array.name}' has no coordinate {name}; it has: {listing(array.coords)}. "
            f"It needs labelled dimensions {', '.join(_AXES)}, as in IHME's forecasts."
        )
    values = np.atleast_1d(array[name].to_numpy()).astype(str).tolist()
    labels = [x.casefold() if whole_number(x) is None else str(whole_number(x)) for x in values]
    if len(set(labels)) < len(labels):
        raise InputError(f"{path}: the coordinate {name} repeats a label. Keep one of each.")
    return labels


def _select(request: Request, array: xr.DataArray) -> xr.DataArray:
    """The location's values for the model's sexes and ages, not yet loaded."""
    path, place = request.path, request.place
    free = {fold(str(x)): str(x) for x in (*array.dims, *array.coords) if x not in _AXES}
    choices: dict[str, dict[str, object]] = {}
    for name, (first, *more) in (x for x in request.chosen.items() if x[0] != _VARIABLE):
        if more or fold(name) not in free:
            keys = f"{request.select_key} can give one label for each of {listing(free.values())}"
            raise InputError(f"{path}: {keys}. Change it.")
        choices[free[fold(name)]] = {first.casefold(): request.select_key}
    if "scenario" in free.values() and "scenario" not in choices:
        if len(scenarios := _labels(path, array, "scenario")) > 1:
            request.tell(f"took scenario 0, the reference. {request.select_key} chooses otherwise.")
        elif scenarios not in ([], ["0"]):
            choices["scenario"] = {scenarios[0]: "the only one"}
            request.tell(f"took its only scenario, {scenarios[0]}.")
    if "location_id" in free.values() and "location_id" not in choices:
        wanted_id = gbd_ids.find_location_id(place.name, place.stated_id)
        if wanted_id is None or (place.is_namesake and not place.stated_id):
            raise OtherPlaceError(*gbd_ids.unknown_location_id(path, place.name).args)
        choices["location_id"] = {str(wanted_id): place.name}
    usual = {name: _USUAL[name] for name in free.values() if name in _USUAL}
    for name, wanted in (usual | choices | _STRATA).items():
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
    if not all(map(parse_year, years)):
        raise InputError(f"{path}: year_id holds {listing(years)}. Give calendar years.")
    if array.size > limits.NETCDF_VALUES:
        raise InputError(
            f"{path} has {array.size:,} values for one location, over the limit of "
            f"{limits.NETCDF_VALUES:,}. Save the mean over draws instead."
        )
    array = array.load() if "year_id" in array.dims else array.load().expand_dims("year_id")
    values = array.transpose(*_AXES, ...).to_numpy().reshape(len(years), *grid.SHAPE, -1)
    order = np.argsort(years)
    return Yearly(
        np.array([*map(parse_year, years)])[order], values.mean(axis=-1, dtype=np.float64)[order]
    )
