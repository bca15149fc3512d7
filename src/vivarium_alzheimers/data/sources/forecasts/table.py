"""A forecast saved as a table, long or wide."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.data.sources import strata
from vivarium_alzheimers.data.sources.forecasts import groups
from vivarium_alzheimers.data.sources.forecasts.cells import Cell, Stratum, shape_of_row
from vivarium_alzheimers.data.sources.forecasts.choosing import choose
from vivarium_alzheimers.data.sources.forecasts.finding import Finder
from vivarium_alzheimers.data.sources.forecasts.meaning import mentions, rates, subgroups, units
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.forecasts.shape import Shape
from vivarium_alzheimers.data.tabular.labels import Ages
from vivarium_alzheimers.data.tabular.rows import listing, quote
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.errors import InputError

Held = dict[tuple[int, str], dict[Ages, Cell]]


@dataclass(frozen=True)
class Found:
    """A file's values, before their scale is checked."""

    table: Yearly
    locate: strata.Locate
    is_unit_stated: bool = False
    #: Whether the columns are those of the UN's files, which count in thousands.
    is_united_nations: bool = False
    #: The words that may give a unit, but are not understood.
    unit_in_doubt: str | None = None


def read_table(request: Request) -> Found:
    """Finer age groups are summed if they hold people, and joined in a life table if rates."""
    finder = Finder(request)
    cells = choose(finder.rows(), request)
    shapes = list(dict.fromkeys(shape_of_row(cell.row) for cell in cells.values()))
    _check_labels(cells, shapes, finder)
    if finder.unread:
        request.tell(
            f"read the sheets {listing(quote(shape.title) for shape in shapes)}, and not "
            f"{listing(map(quote, finder.unread))}. {request.select_key} chooses otherwise."
        )
    held = _by_year_and_sex(cells, request)
    years = sorted({year for year, _ in held})
    values, first_cells = np.zeros((len(years), *grid.SHAPE)), {}
    people = units.Units(request)
    divisors = {} if request.is_count else _divisors(held, request)
    for position, sex, group in np.ndindex(values.shape):
        whole, parts = _cover(held, years[position], sex, group, request)
        first = first_cells[position, sex, group] = (whole or parts)[0][1]
        if request.is_count:
            values[position, sex, group] = groups.headcount(whole, parts, people.people)
            continue
        divisor = divisors[first.row.table.name]
        values[position, sex, group] = groups.death_rate(
            strata.GROUPS[group], whole or parts, divisor
        )
        if not whole:
            request.tell("joined finer age groups through the life table that their rates imply.")
    if request.is_count:
        people.check_notes(shapes, finder.cover)
    return Found(
        Yearly(np.array(years), values),
        lambda *where: str(first_cells[where].row),
        people.is_stated,
        all(shape.is_united_nations for shape in shapes),
        people.doubt,
    )


def _check_labels(cells: dict[Stratum, Cell], shapes: list[Shape], finder: Finder) -> None:
    """What was read must be of the place, of everyone in it, and of all causes."""
    request = finder.request
    labels = subgroups.labels_in([*{id(cell.row): cell.row for cell in cells.values()}.values()])
    if not finder.is_named and not mentions.check_columns(request, labels):
        for shape in shapes:
            titles = [*shape.notes[: shape.title_lines], shape.title]
            mentions.check_titles(request, titles, finder.cover)
    if not request.is_count:
        subgroups.check_cause(labels, request)
    subgroups.name_lone_labels(labels, request)


def _by_year_and_sex(cells: dict[Stratum, Cell], request: Request) -> Held:
    """The years that are needed, less any that the file lists and leaves blank."""
    years = {stratum.year for stratum, cell in cells.items() if not cell.is_blank}
    if not years:
        raise InputError(
            f"{request.path} has no rows by sex and age for {request.place.name}. Give Female and "
            "Male separately, in five-year age groups."
        )
    first = max((year for year in years if year <= request.first_year), default=0)
    top = max((stratum.ages for stratum in cells), key=lambda ages: ages[::-1])
    is_open = top.start >= groups.CENTENARIAN and (top.end == top.start + 1 or not request.is_count)
    if is_open and top.end < math.inf:
        request.tell(f"took its oldest age, {top}, to mean {top.start:g} and over.")
    held: Held = defaultdict(dict)
    for (year, sex, ages), cell in cells.items():
        if year in years and year >= first:
            held[year, sex][Ages(top.start, math.inf) if is_open and ages == top else ages] = cell
    return held


def _divisors(held: Held, request: Request) -> dict[str, int]:
    """By table. The groups below 95 decide, since rates among the very old are erratic."""
    highest: dict[str, tuple[float, Cell]] = {}
    for by_age in held.values():
        for ages, cell in by_age.items():
            name = cell.row.table.name
            is_telling = ages.start in grid.AGE_STARTS[-3:-1] and not cell.is_blank
            rate = cell.number if is_telling else 0
            if name not in highest or rate > highest[name][0]:
                highest[name] = rate, cell
    return {name: rates.rate_divisor(c.row, rate, request) for name, (rate, c) in highest.items()}


def _cover(
    held: Held, year: int, sex: int, group: int, request: Request
) -> tuple[groups.Parts, groups.Parts]:
    ages, by_age = strata.GROUPS[group], held[year, grid.SEXES[sex]]
    whole, parts = groups.cover(ages, by_age)
    if not whole and not parts:
        overlap = strata.describe_overlap(ages, ((each, by_age[each].row) for each in by_age))
        raise InputError(
            f"{request.path} has no value for {grid.describe_cell(sex, group)} in {year}.{overlap} "
            "Give Female and Male in every five-year group from 25-29 to 90-94, and 95+. Finer "
            "groups must leave no gap."
        )
    if not request.is_count and not whole and all(_is_one(cell) for _, cell in parts[-1:]):
        _refuse_probabilities(held, parts[-1][0])
    return whole, parts


def _is_one(cell: Cell) -> bool:
    return not cell.is_blank and cell.number == 1


def _refuse_probabilities(held: Held, ages: Ages) -> None:
    cells = [by_age[ages] for by_age in held.values() if ages in by_age]
    if ages.end == math.inf and all(map(_is_one, cells)):
        raise cells[0].row.refuse(
            cells[0].column,
            f"is 1 at age {ages} in every year, as in a life table's probabilities (qx). Give "
            "deaths per person-year (mx).",
        )
