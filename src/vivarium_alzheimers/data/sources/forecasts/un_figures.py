"""The UN's figures as evidence: for a file's size, and for the ages within its top group."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.data.places import Place, parents_of
from vivarium_alzheimers.data.sources import builtin_demography
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

#: Agencies' figures for the present are within these factors of the UN's.
FAR, _FAR_IN_MORTALITY = 1.25, 1.5
#: How much nearer the UN's total a sum must be to count as evidence, and to overrule a name.
NOTICEABLE, DECISIVE = 0.03, 0.1
_PRESENT = 2025


class Reference(NamedTuple):
    name: str
    population: Yearly
    mortality: Yearly


def reference(place: Place) -> Reference | None:
    """The figures of the place if it is a country, or else of its lender or its one parent."""
    parents = parents_of(place.name)
    name = place.name if place.is_country else place.lender
    if name := name or (min(parents) if len(parents) == 1 else None):
        with suppress(InputError):
            return Reference(readable_name(name), *builtin_demography.load_demography(name))
    return None


def nearest_year(years: Iterable[int]) -> int:
    """The year nearest the present, where forecasts agree best."""
    return int(min(years, key=lambda year: (abs(year - _PRESENT), year)))


def adults(table: Yearly, place: Place) -> tuple[int, float, float]:
    """A year, the table's total in it, and that over the UN's, which is NaN for a region."""
    year, found = nearest_year(table.years), reference(place) if place.is_country else None
    total = float(table.at(year).sum())
    return year, total, total / float(found.population.at(year).sum() if found else np.nan)


def agrees(ratio: float, far: float = FAR) -> bool:
    return 1 / far < ratio < far


def fill_top(
    values: Floats, first: int, whole: float | None, when: tuple[int, int], request: Request
) -> None:
    """Give one year and sex its groups from `first` on, in the proportions of the UN's.

    They add up to `whole` if it is people, and average to it over the UN's people if it is a
    rate. Without it, the rates go on from the group before.
    """
    year, sex = when
    label = f"{grid.AGE_STARTS[first]}+"
    if (found := reference(request.place)) is None:
        raise InputError(
            f"{request.path} ends with the group {label}, and the model needs groups up to 95+. "
            "Add them, or set artifact.rates_from to a country whose pattern can split it."
        )
    people, rates = found.population.at(year)[sex], found.mortality.at(year)[sex]
    if whole is None:
        values[first:] = rates[first:] * values[first - 1] / rates[first - 1]
    elif request.is_count:
        values[first:] = whole * people[first:] / people[first:].sum()
    else:
        values[first:] = whole * rates[first:] / np.average(rates[first:], weights=people[first:])
    what = f"gave ages {label} their rates" if whole is None else f"split its top group, {label},"
    own = people if request.is_count else rates
    is_short = values[first] * own[first - 1] * FAR < values[first - 1] * own[first]
    request.tell(f"{what} by the UN's pattern for {found.name}.")
    if is_short and request.layout.open_age != request.stated.open_age:
        request.warn(f"its last value is low for {label}. Check that it covers everyone older.")


def check_size(table: Yearly, request: Request) -> None:
    """Rates are compared on the UN's population, and a region's with its country's."""
    year, total, ratio = adults(table, request.place)
    if request.is_count and ratio > 0 and not agrees(ratio):
        request.warn(
            f"it has {total:,.0f} people aged 25 and over in {year}, which is "
            f"{ratio:.3g} times the UN's {total / ratio:,.0f} for {request.place.name}. Check "
            "its place and its unit. For a part of a country, set artifact.location to its own "
            "name, and artifact.rates_from to the country."
        )
    if not request.is_count and (found := reference(request.place)):
        people = found.population.at(year)
        ratio = float((people * table.at(year)).sum() / (people * found.mortality.at(year)).sum())
        if not agrees(ratio, _FAR_IN_MORTALITY):
            request.warn(
                f"its mortality at ages 25 and over in {year} is {ratio:.3g} times the UN's for "
                f"{found.name}. Check its place and its unit, and that it is of all causes."
            )
