"""A user's own forecast of population or all-cause mortality, checked for its scale."""

from dataclasses import replace

import numpy as np

from vivarium_alzheimers.data.places import Place
from vivarium_alzheimers.data.sources import scale
from vivarium_alzheimers.data.sources.forecasts import netcdf, size
from vivarium_alzheimers.data.sources.forecasts.meaning.rates import HIGHEST_RATE
from vivarium_alzheimers.data.sources.forecasts.meaning.units import FACTORS
from vivarium_alzheimers.data.sources.forecasts.meaning.whose import OtherPlaceError
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.forecasts.table import Found, read_table
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Mask
from vivarium_alzheimers.support.errors import InputError

_LOWEST_RATE_AT_95 = 0.01
_MOST_IN_A_GROUP = 1e9
#: Adults of one sex in one year, and how many times as many another year may have.
_FEWEST_PEOPLE = 100
_LARGEST_GROWTH = 500
_PER_PERSON = "Give deaths per person-year, such as 0.05"
_PEOPLE = "Give numbers of people"


def read_forecast(request: Request) -> Yearly:
    """People, or deaths per person-year, from a NetCDF file or a table."""
    found = _read_own_or_borrowed(request)
    table, locate, quantity = found.table, found.locate, request.quantity
    if request.is_count and found.is_united_nations and not found.is_unit_stated:
        table = size.from_un_layout(table, request)
    if found.unit_in_doubt:
        size.settle_unit(table, request, found.unit_in_doubt)

    def refuse(wrong: Mask, reason: str) -> None:
        if wrong.any():
            year, sex, group = np.argwhere(wrong)[0].tolist()
            raise InputError(
                f"{locate(year, sex, group)}: the {quantity.replace('_', ' ')} for "
                f"{grid.describe_cell(sex, group)} in {table.years[year]} is "
                f"{table.values[year, sex, group]:g}, {reason}."
            )

    values, oldest = table.values, grid.AGE_STARTS.max() == grid.AGE_STARTS
    refuse(~np.isfinite(values), "a missing value. Fill it in, or leave out that year")
    if quantity == "population":
        impossible = (values < 0) | (values > _MOST_IN_A_GROUP)
        refuse(impossible, f"which is impossible. {_PEOPLE}, or set artifact.population_unit")
        totals = values.sum(axis=-1, keepdims=True)
        too_few = totals < max(_FEWEST_PEOPLE, totals.max() / _LARGEST_GROWTH)
        refuse(
            too_few | (not request.unit and size.is_in_thousands(table, request.place)),
            f"far too few for {request.place.name}. {_PEOPLE}, not thousands, millions or shares, "
            "or set artifact.population_unit. For a part of a country, set artifact.location to "
            "its own name",
        )
        refuse(scale.out_of_line(values) & ~oldest, f"{scale.OUT_OF_LINE}. {_PEOPLE}")
        size.check_size(table, request, found.is_unit_stated)
        return table
    refuse(values <= 0, f"which is impossible. {_PER_PERSON}, not logarithms or zeros")
    refuse(
        values > HIGHEST_RATE,
        f"far too high. {_PER_PERSON}, not counts, percentages or rates per 1,000 or 100,000",
    )
    refuse(oldest & (values < _LOWEST_RATE_AT_95), f"far too low. {_PER_PERSON}")
    refuse(scale.out_of_line(values), f"{scale.OUT_OF_LINE}. {_PER_PERSON}")
    if (values[..., -1] == 1).all():
        refuse(
            oldest & (values == 1), f"as in a life table's probabilities (qx). {_PER_PERSON} (mx)"
        )
    size.check_mortality(table, request)
    return table


def _read_own_or_borrowed(request: Request) -> Found:
    """A place that borrows a country's rates takes them from a file that lacks its own."""
    try:
        return _read(request)
    except OtherPlaceError as error:
        if request.is_count or (lender := request.place.lender) is None:
            raise
        try:
            found = _read(replace(request, place=Place(lender)))
        except OtherPlaceError:
            raise error from None
    request.tell(f"it has no rates for {request.place.name}, so those of {lender} are borrowed.")
    return found


def _read(request: Request) -> Found:
    if not netcdf.is_netcdf(request.path):
        return read_table(request)
    table, locate = netcdf.read_netcdf(request)
    if request.unit in (None, "people"):
        return Found(table, locate, is_unit_stated=bool(request.unit))
    request.tell(f"read the population in {request.unit}, as artifact.population_unit says.")
    return Found(Yearly(table.years, table.values * FACTORS[request.unit]), locate, True)
