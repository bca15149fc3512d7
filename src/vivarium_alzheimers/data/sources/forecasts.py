"""A user's own forecast of population or all-cause mortality, checked for its scale."""

from pathlib import Path
from typing import Literal

import numpy as np

from vivarium_alzheimers.data.sources import builtin_demography, fhs, scale
from vivarium_alzheimers.data.sources.forecasts_table import read_table
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Mask
from vivarium_alzheimers.support.errors import InputError

_HIGHEST_RATE = 3
_LOWEST_RATE_AT_95 = 0.01
_MOST_IN_A_GROUP = 1e9
#: Adults of one sex in one year, and how many times as many another year may have.
_FEWEST_PEOPLE = 100
_LARGEST_GROWTH = 500
#: No country has this many thousands of people.
_MOST_THOUSANDS = 2e6
_PER_PERSON = "Give deaths per person-year, such as 0.05"
_PEOPLE = "Give numbers of people"


def read_forecast(
    path: Path,
    quantity: Literal["population", "all_cause_mortality"],
    *,
    location: str,
    location_id: int | None,
) -> Yearly:
    """People, or deaths per person-year, from a NetCDF file or a table."""
    read = fhs.read_netcdf if fhs.is_netcdf(path) else read_table
    table, locate = read(path, quantity == "population", location, location_id)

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
        refuse((values < 0) | (values > _MOST_IN_A_GROUP), f"which is impossible. {_PEOPLE}")
        totals = values.sum(axis=-1, keepdims=True)
        too_few = totals < max(_FEWEST_PEOPLE, totals.max() / _LARGEST_GROWTH)
        refuse(
            too_few | _is_in_thousands(table, location),
            f"far too few for {location}. {_PEOPLE}, not thousands, millions or shares. For a "
            "part of a country, set artifact.location to its own name",
        )
        refuse(scale.out_of_line(values) & ~oldest, f"{scale.OUT_OF_LINE}. {_PEOPLE}")
        return table
    refuse(values <= 0, f"which is impossible. {_PER_PERSON}, not logarithms or zeros")
    refuse(
        values > _HIGHEST_RATE,
        f"far too high. {_PER_PERSON}, not counts, percentages or rates per 1,000 or 100,000",
    )
    refuse(oldest & (values < _LOWEST_RATE_AT_95), f"far too low. {_PER_PERSON}")
    refuse(scale.out_of_line(values), f"{scale.OUT_OF_LINE}. {_PER_PERSON}")
    if (values[..., -1] == 1).all():
        refuse(
            oldest & (values == 1), f"as in a life table's probabilities (qx). {_PER_PERSON} (mx)"
        )
    return table


def _is_in_thousands(table: Yearly, location: str) -> bool:
    """Whether most groups are close to a thousandth of the UN's figures for the country."""
    if table.values[0].sum() > _MOST_THOUSANDS:
        return False
    try:
        reference, _ = builtin_demography.load_demography(location)
    except InputError:
        return False
    ratio = 1000 * table.values / reference.at(table.years)
    return bool(np.mean((ratio > 2 / 3) & (ratio < 3 / 2)) > 0.6)
