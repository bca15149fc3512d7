"""Forecasts in the NetCDF layout of IHME's Future Health Scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from vivarium_alzheimers.data.sources import gbd_ids, strata
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import FIRST_YEAR, LAST_YEAR, whole_number
from vivarium_alzheimers.data.tabular.table import listing
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

_SIGNATURES = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_AXES = ("year_id", "sex_id", "age_group_id")
#: What to take along each dimension that a file may have besides, and what that label means.
_CHOICES: dict[str, tuple[int | str, str]] = {
    "scenario": (0, "the reference scenario"),
    "acause": ("_all", "all causes"),
    "statistic": ("mean", "the mean"),
}


def is_netcdf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) in _SIGNATURES
    except OSError:
        return False


def read_netcdf(
    path: Path, is_count: bool, location: str, location_id: int | None
) -> tuple[Yearly, strata.Locate]:
    """The reference scenario's mean over draws. Only that part of the file is loaded."""
    import xarray as xr

    try:
        _check_dimensions(path)
        with xr.open_dataset(
            path, engine="netcdf4", decode_times=False, decode_timedelta=False
        ) as dataset:
            array = _select(path, _variable(path, dataset, is_count), location, location_id)
            table = _load(path, array)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(
            f"{path} cannot be read as NetCDF: it is damaged, cut short or another kind of HDF "
            "file. Copy it again, or give a table of sex, age group, year and value."
        ) from error
    return table, lambda *_: f"{path}, variable '{array.name}'"


def _check_dimensions(path: Path) -> None:
    """xarray loads every coordinate as it opens a file, so look at their lengths first."""
    import netCDF4

    with netCDF4.Dataset(path) as file:
        for name, dimension in file.dimensions.items():
            if len(dimension) > limits.NETCDF_DIMENSION:
                raise InputError(
                    f"{path}: the dimension {name} has {len(dimension):,} entries, over the limit "
                    f"of {limits.NETCDF_DIMENSION:,}. {limits.SMALLER}"
                )


def _variable(path: Path, dataset: xr.Dataset, is_count: bool) -> xr.DataArray:
    names = ("population", "value") if is_count else ("value",)
    for name in (*names, "__xarray_dataarray_variable__"):
        if name in dataset.data_vars:
            return dataset[name]
    raise InputError(
        f"{path} has no variable named {' or '.join(names)}; its variables are: "
        f"{listing(dataset.data_vars)}. Give the file of "
        f"{'population' if is_count else 'all-cause mortality'}, or rename the variable."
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


def _positions(
    path: Path, array: xr.DataArray, name: str, wanted: Sequence[tuple[int | str, object]]
) -> list[int]:
    labels = _labels(path, array, name)
    for label, meaning in wanted:
        if label not in labels:
            raise InputError(
                f"{path} has no {name} {label} ({meaning}), only {listing(labels)}. Use a file "
                f"that has it{', or set artifact.location_id' * (name == 'location_id')}."
            )
    return [labels.index(label) for label, _ in wanted]


def _select(
    path: Path, array: xr.DataArray, location: str, location_id: int | None
) -> xr.DataArray:
    """The location's values for the model's sexes and ages, not yet loaded."""
    present = {*array.dims, *array.coords}
    choices = {name: choice for name, choice in _CHOICES.items() if name in present}
    if "location_id" in present:
        if (wanted_id := gbd_ids.find_location_id(location, location_id)) is None:
            raise gbd_ids.unknown_location_id(path, location)
        choices["location_id"] = (wanted_id, location)
    for name, choice in choices.items():
        (position,) = _positions(path, array, name, [choice])
        array = array.isel({name: position}, missing_dims="ignore")
    sex_ids = {sex: sex_id for sex_id, sex in gbd_ids.SEXES.items()}
    array = array.isel(
        sex_id=_positions(path, array, "sex_id", [(sex_ids[sex], sex) for sex in grid.SEXES]),
        age_group_id=_positions(path, array, "age_group_id", [*gbd_ids.AGE_GROUPS.items()]),
    )
    for dimension, size in array.sizes.items():
        if size == 0 or (size > 1 and dimension not in (*_AXES, "draw")):
            raise InputError(
                f"{path}: '{array.name}' has {size} entries along {dimension}. Save a file with "
                "the one that you mean."
            )
    return array


def _load(path: Path, array: xr.DataArray) -> Yearly:
    years = _labels(path, array, "year_id")
    if not all(isinstance(year, int) and FIRST_YEAR <= year <= LAST_YEAR for year in years):
        raise InputError(
            f"{path}: year_id holds {listing(years)}. Give calendar years from {FIRST_YEAR} to "
            f"{LAST_YEAR}."
        )
    if array.size > limits.NETCDF_VALUES:
        raise InputError(
            f"{path} has {array.size:,} values for one location, over the limit of "
            f"{limits.NETCDF_VALUES:,}. Save the mean over draws instead."
        )
    array = array.load()
    if "year_id" not in array.dims:
        array = array.expand_dims("year_id")
    values = array.transpose(*_AXES, ...).to_numpy().reshape(len(years), *grid.SHAPE, -1)
    order = np.argsort(years)
    return Yearly(np.array(years)[order], values.mean(axis=-1, dtype=np.float64)[order])
