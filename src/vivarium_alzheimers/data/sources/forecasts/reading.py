"""A user's own forecast of population or all-cause mortality, checked for its scale."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from vivarium_alzheimers.data.places import Place
from vivarium_alzheimers.data.sources import scale, strata
from vivarium_alzheimers.data.sources.forecasts import un_figures
from vivarium_alzheimers.data.sources.forecasts.cells import cells_in
from vivarium_alzheimers.data.sources.forecasts.groups import tabulate
from vivarium_alzheimers.data.sources.forecasts.guess.proposal import propose
from vivarium_alzheimers.data.sources.forecasts.request import OtherPlaceError, Request
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Mask
from vivarium_alzheimers.support.errors import COUNTED_TWICE, InputError

_NETCDF = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_HIGHEST_RATE, _LOWEST_RATE_AT_95 = 3, 0.01
#: No group has this many people, and no country this many times the UN's.
_MOST_IN_A_GROUP, _IMPOSSIBLE = 1e9, 100
#: Adults of one sex in one year, and how many times as many another year may have.
_FEWEST_PEOPLE, _LARGEST_GROWTH = 100, 500


class Forecast(NamedTuple):
    table: Yearly
    #: The layout that it was read by, and that as YAML under the total. NetCDF has neither.
    layout: dict[str, Any]
    account: str


def read_forecast(request: Request) -> Forecast:
    """People, or deaths per person-year. A file that lacks a region may have its lender's rates."""
    try:
        return _read(request)
    except OtherPlaceError as error:
        if request.is_count or (lender := request.place.lender) is None:
            raise
        try:
            found = _read(replace(request, place=Place(lender)))
        except OtherPlaceError:
            raise error from None
    request.tell(f"it has no rates for {request.place.name}, so {lender}'s are borrowed.")
    return found


def _read(request: Request) -> Forecast:
    start = b""
    with suppress(OSError), request.path.open("rb") as file:
        start = file.read(4)
    if start in _NETCDF:
        from vivarium_alzheimers.data.sources.forecasts.netcdf import read_netcdf

        return Forecast(_checked(*read_netcdf(request), request), {}, "")
    try:
        table = _read_table(request)
    except InputError as error:
        if isinstance(error, OtherPlaceError) or not request.layout.stated():
            raise
        raise InputError(
            f"{error}\nThe layout so far, to finish and put under `artifact`:\n{request.as_yaml()}"
        ) from None
    year, total, ratio = un_figures.adults(table, request.place)
    read = f"{total:,.0f} people aged 25 and over"
    if not request.is_count:
        rate = table.at(year)[0, grid.AGE_STARTS == 80].item()
        read = f"{1000 * rate:.1f} deaths a year in 1,000 women aged 80 to 84"
    size = f" ({ratio:.0%} of the UN's)" if request.is_count and ratio > 0 else ""
    account = f"Read {request.path.name} as {read} in {year}{size}, by this layout:\n"
    return Forecast(table, request.layout.stated(), account + request.as_yaml())


def _read_table(request: Request) -> Yearly:
    """What was taken for the whole by its name may be a part, so the sum is tried as well."""
    table = _checked(*tabulate(cells_in(propose(request), request), request), request)
    _, total, ratio = un_figures.adults(table, request.place)
    if request.stated.sum or not request.is_count or ratio > 1 - un_figures.NOTICEABLE:
        return table
    for heading in sorted({*request.left_out} - {*(request.layout.sum or ())}):
        summed = {"sum": (*(request.layout.sum or ()), heading)}
        trial = replace(request, stated=request.stated.model_copy(update=summed), notices=[])
        mend = f'If they are other people, add "{heading}" to {request.key}.sum.'
        try:
            more = un_figures.adults(wider := _read_table(trial), request.place)[1] / total - 1
        except InputError as error:
            if ratio > 0 and error.kind != COUNTED_TWICE:
                request.warn(f"it has {ratio:.0%} of the UN's total, and more values. {mend}")
            continue
        gain = 1 - ratio - abs(ratio * (1 + more) - 1) if ratio > 0 else more
        if gain > un_figures.DECISIVE and un_figures.agrees(ratio * (1 + more)):
            request.layout, request.notices[:] = trial.layout, trial.notices
            request.warn(f"what seemed the whole is {ratio:.0%} of the UN's. Check the sum.")
            return wider
        if un_figures.NOTICEABLE < gain < 1.01 and not trial.may_count_twice:
            request.warn(f"it has {more:.0%} more under {heading} than was read. {mend}")
    return table


def _checked(table: Yearly, locate: strata.Locate, request: Request) -> Yearly:
    values, oldest = table.values, grid.AGE_STARTS.max() == grid.AGE_STARTS
    mend = f"Set {request.key}.per and .kind, or give deaths per person-year"
    if request.is_count:
        mend = "Give numbers of people, or set artifact.population_unit"

    def refuse(wrong: Mask, reason: str) -> None:
        if wrong.any():
            year, sex, group = np.argwhere(wrong)[0].tolist()
            raise InputError(
                f"{locate(year, sex, group)}: the {request.quantity.replace('_', ' ')} for "
                f"{grid.describe_cell(sex, group)} in {table.years[year]} is "
                f"{values[year, sex, group]:g}, {reason}."
            )

    refuse(~np.isfinite(values), "a missing value. Fill it in, or leave out that year")
    if request.is_count:
        totals = values.sum(axis=-1, keepdims=True)
        ratio = 1 if request.stated.unit else un_figures.adults(table, request.place)[2]
        is_vast = (values > _MOST_IN_A_GROUP) | (ratio > _IMPOSSIBLE)
        refuse((values < 0) | is_vast, f"which is impossible. {mend}")
        too_few = totals < max(_FEWEST_PEOPLE, totals.max() / _LARGEST_GROWTH)
        refuse(
            too_few | un_figures.agrees(1000 * ratio, 1.5),
            f"far too few for {request.place.name}. Give numbers of people, not thousands or "
            "shares, or set artifact.population_unit. For a part of a country, set "
            "artifact.location to its own name",
        )
    else:
        refuse(values <= 0, f"which is impossible. {mend}, not logarithms or zeros")
        refuse(values > _HIGHEST_RATE, f"far too high. {mend}, not counts or rates per 1,000")
        refuse(oldest & (values[..., -1] == 1).all(), f"as in probabilities of dying. {mend}")
        refuse(oldest & (values < _LOWEST_RATE_AT_95), f"far too low. {mend}")
    refuse(scale.out_of_line(values) & ~(oldest & request.is_count), f"{scale.OUT_OF_LINE}. {mend}")
    un_figures.check_size(table, request)
    return table
