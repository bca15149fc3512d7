"""Holding a population, or its mortality, against the UN's for the same place."""

import math

import numpy as np

from vivarium_alzheimers.data.places import Place
from vivarium_alzheimers.data.sources import builtin_demography
from vivarium_alzheimers.data.sources.forecasts.meaning.units import STATE_THE_UNIT
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.errors import InputError

#: No country has this many thousands of people.
_MOST_THOUSANDS = 2e6
#: Agencies' figures for the present differ from the UN's by less than this factor.
_FAR = 1.25
#: Their death rates differ more, since many countries' are modelled.
_FAR_IN_MORTALITY = 1.5
#: A unit that makes a population this many times the UN's cannot be right.
_IMPOSSIBLE = 100
_PRESENT = 2025
#: A place with fewer adults than this, and fractions of people, may be counted in thousands.
_SMALL_PLACE = 50_000


def _demography(place: Place) -> tuple[Yearly, Yearly] | None:
    if not place.is_country:
        return None
    try:
        return builtin_demography.load_demography(place.name)
    except InputError:
        return None


def _reference(place: Place) -> Yearly | None:
    return found[0] if (found := _demography(place)) else None


def _nearest_year(table: Yearly) -> int:
    """The year nearest the present, where forecasts agree best."""
    return int(table.years[np.abs(table.years - _PRESENT).argmin()])


def _against_the_un(table: Yearly, place: Place) -> tuple[int, float, float] | None:
    """A year, and the table's total and the UN's in it."""
    if (reference := _reference(place)) is None:
        return None
    year = _nearest_year(table)
    return year, float(table.at(year).sum()), float(reference.at(year).sum())


def _times(ratio: float) -> str:
    return f"{np.format_float_positional(ratio, 3, fractional=False, trim='-')} times"


def _has_fractions(table: Yearly) -> bool:
    return not np.allclose(table.values, np.round(table.values), rtol=0, atol=1e-6)


def from_un_layout(table: Yearly, request: Request) -> Yearly:
    """The UN's files count in thousands, but a user may have multiplied them out already."""
    if compared := _against_the_un(table, request.place):
        _, total, expected = compared
        if total > expected / math.sqrt(1_000):
            return table
    elif not _has_fractions(table):
        raise InputError(
            f"{request.path} has the columns of the UN's files, which count in thousands, but "
            f"whole numbers, as if of people. {STATE_THE_UNIT}."
        )
    request.tell("multiplied the population by 1,000, as the UN's files count in thousands.")
    return Yearly(table.years, 1_000 * table.values)


def is_in_thousands(table: Yearly, place: Place) -> bool:
    """Whether most groups are close to a thousandth of the UN's figures for the country."""
    if table.values[0].sum() > _MOST_THOUSANDS or (reference := _reference(place)) is None:
        return False
    ratio = 1000 * table.values / reference.at(table.years)
    return bool(np.mean((ratio > 2 / 3) & (ratio < 3 / 2)) > 0.6)


def settle_unit(table: Yearly, request: Request, words: str) -> None:
    """Words that are not understood are passed over only if the UN's total agrees."""
    compared = _against_the_un(table, request.place)
    if compared is None or not 1 / _FAR < compared[1] / compared[2] < _FAR:
        raise InputError(
            f"{request.path}: {words} may give a unit, but not one that is understood. "
            f"{STATE_THE_UNIT}, or give numbers of people and remove those words."
        )
    request.tell(f"took no unit from {words}, as the population agrees with the UN's without it.")


def check_mortality(table: Yearly, request: Request) -> None:
    """Both sets of rates are applied to the UN's population. A region is held to its lender's."""
    place = request.place
    country = Place(place.lender) if place.lender and not place.is_country else place
    if (found := _demography(country)) is None:
        return
    year = _nearest_year(table)
    people, expected = (each.at(year) for each in found)
    ratio = float((people * table.at(year)).sum() / (people * expected).sum())
    if not 1 / _FAR_IN_MORTALITY < ratio < _FAR_IN_MORTALITY:
        request.tell(
            f"its mortality at ages 25 and over in {year} is {_times(ratio)} the UN's for "
            f"{country.name}. Check its place and its unit, and that it is of all causes.",
            warning=True,
        )


def check_size(table: Yearly, request: Request, is_unit_stated: bool) -> None:
    name = request.place.name
    if (compared := _against_the_un(table, request.place)) is None:
        total = table.values[0].sum()
        if not is_unit_stated and total < _SMALL_PLACE and _has_fractions(table):
            request.tell(
                f"it gives {name} only {total:,.0f} people aged 25 and over, with fractions, as "
                f"if in thousands. {STATE_THE_UNIT}.",
                warning=True,
            )
        return
    year, total, expected = compared
    ratio = total / expected
    comparison = (
        f"it has {total:,.0f} people aged 25 and over in {year}, which is "
        f"{_times(ratio)} the UN's {expected:,.0f} for {name}."
    )
    if is_unit_stated and ratio > _IMPOSSIBLE and not request.unit:
        raise InputError(
            f"{request.path}: in the unit that it states, {comparison} {STATE_THE_UNIT}."
        )
    if not 1 / _FAR < ratio < _FAR:
        request.tell(
            f"{comparison} Check its place and its unit. For a part of a country, set "
            "artifact.location to its own name, and artifact.rates_from to the country.",
            warning=True,
        )
