"""From cells to the model's age groups, in people or in deaths per person-year."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from vivarium_alzheimers.data.sources import strata
from vivarium_alzheimers.data.sources.forecasts import un_figures
from vivarium_alzheimers.data.sources.forecasts.cells import Cell
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.tabular.labels import Ages
from vivarium_alzheimers.data.tabular.rows import quote
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.errors import InputError

#: A closed group that ends at this age or later leaves nobody out.
_OLDEST = 110
#: From this age, rates may be blank, where nobody was seen to die.
CENTENARIAN = 100
#: An open group that starts younger says too little about dementia's ages to be split.
YOUNGEST_TOP = 80
#: A group and the sum of its parts may differ by this share, or by a unit a part, from rounding.
_ROUNDING = 1e-3
#: The yearly rise in the logarithm of mortality in old age.
_RISE = 0.09
ByAge = dict[Ages, list[Cell]]
#: The cells to add up, by year and sex, then ages, then the labels of their part.
Held = dict[tuple[int, str], dict[Ages, dict[tuple[str, ...], Cell]]]


class Conflict(NamedTuple):
    first: Cell
    second: Cell

    def refuse(self, mend: str) -> Exception:
        first, (year, sex, ages, row, column) = self
        return row.refuse(
            column,
            f"conflicts with {quote(first.row.text(first.column))} in {first.row}. Both are for "
            f"{sex}, age {ages} in {year}. {mend}",
        )


def gather(cells: list[Cell], request: Request) -> Held | Conflict:
    """One cell for each part of each stratum. A value may be repeated, but not contradicted."""
    held: Held = defaultdict(lambda: defaultdict(dict))
    for cell in cells:
        parts = held[cell.year, cell.sex][cell.ages]
        part = tuple(map(cell.label, request.layout.sum or ()))
        if (first := parts.setdefault(part, cell)) is cell or cell.is_blank:
            continue
        if first.is_blank:
            parts[part] = cell
        elif not math.isclose(first.number, cell.number, rel_tol=strata.SAME_VALUE):
            return Conflict(first, cell)
    return held


def tabulate(cells: list[Cell], request: Request) -> tuple[Yearly, strata.Locate]:
    """Finer age groups are summed if they hold people, and joined in a life table if not."""
    if isinstance(held := gather(cells, request), Conflict):
        raise held.refuse("Keep one of them.")
    years = sorted({cell.year for cell in cells if not cell.is_blank})
    years = years[max(sum(year <= request.first_year for year in years) - 1, 0) :]
    values, rows = np.zeros((len(years), *grid.SHAPE)), np.empty((len(years), *grid.SHAPE), object)
    join = _headcount if request.is_count else _death_rate
    for position, sex in np.ndindex(values.shape[:2]):
        year = years[position]
        by_age = {ages: [*parts.values()] for ages, parts in held[year, grid.SEXES[sex]].items()}
        by_age, closing = _without_closing(by_age, request)
        top = max(by_age, default=Ages(0, 0))
        for group, ages in enumerate(strata.GROUPS):
            whole, parts = cover(ages, by_age, min(closing, _OLDEST))
            is_within_top = top == (ages.start, math.inf)
            if whole or parts:
                rows[position, sex, group] = by_age[(whole or parts)[0]][0].row
                values[position, sex, group] = join(whole, parts, by_age, request)
            elif ages.start >= YOUNGEST_TOP and (is_within_top or ages.start == closing):
                rows[position, sex, group:] = by_age[top][0].row
                value = join([top], [], by_age, request) if is_within_top else None
                un_figures.fill_top(values[position, sex], group, value, (year, sex), request)
                break
            else:
                overlap = strata.describe_overlap(ages, ((x, by_age[x][0].row) for x in by_age))
                raise InputError(
                    f"{request.path} has no value for {grid.describe_cell(sex, group)} in {year}."
                    f"{overlap} Give both sexes in five-year groups from 25-29 to an open one, "
                    "such as 95+. Finer groups must leave no gap."
                )
    return Yearly(np.array(years), values), lambda *where: str(rows[where])


def cover(group: Ages, held: Iterable[Ages], oldest: float) -> tuple[list[Ages], list[Ages]]:
    """The group itself if it is held, and finer groups that make it up exactly, if any do."""
    inside = sorted(ages for ages in held if group.start <= ages.start and ages.end <= group.end)
    end = max((ages.end for ages in inside), default=0)
    if end < (oldest if group.end == math.inf else group.end):
        return [], []
    whole = Ages(group.start, end)
    # For each age, the finest groups that reach it from the group's start without a gap.
    paths: dict[float, list[Ages]] = {group.start: []}
    for ages in inside:
        if ages.start in paths and ages != whole:
            paths[ages.end] = max(paths.get(ages.end, []), [*paths[ages.start], ages], key=len)
    return [whole] * (whole in inside), paths.get(end, [])


def _headcount(whole: list[Ages], parts: list[Ages], by_age: ByAge, request: Request) -> float:
    """A group's own value, which its finer groups must add up to, or else their sum."""
    own, total = (math.fsum(x.number for a in each for x in by_age[a]) for each in (whole, parts))
    if whole and parts and not math.isclose(own, total, rel_tol=_ROUNDING, abs_tol=len(parts)):
        cell = by_age[whole[0]][0]
        raise cell.row.refuse(
            cell.column,
            f"conflicts with the finer age groups from row {by_age[parts[0]][0].row.line}, which "
            f"add up to {total:g}. Keep one set of age groups.",
        )
    return (own if whole else total) * (request.layout.unit or 1)


def _without_closing(by_age: ByAge, request: Request) -> tuple[ByAge, float]:
    """The groups below the age at which probabilities end, and that age.

    A life table ends with a probability of 1, which says nothing of how fast people die there.
    """
    if request.layout.kind in (None, "rates") or not by_age:
        return by_age, math.inf
    top, per = max(by_age), request.layout.per
    last = {ages: x for ages, (x,) in by_age.items() if ages.start >= CENTENARIAN or ages == top}
    ends = [x.start for x, cell in last.items() if cell.is_blank or is_certain(cell.number, per)]
    is_yearly = request.layout.kind != "probabilities" or Ages(70, 71) in by_age
    ends += [top.start] * (top.end == math.inf and (top.start >= CENTENARIAN or not is_yearly))
    closing = min(ends, default=top.end)
    return {ages: x for ages, x in by_age.items() if ages.end <= closing}, closing


def is_certain(value: float, per: int | None) -> bool:
    """Whether a probability is 1. Some life tables end with 0.99999."""
    return math.isclose(value, per or 1, rel_tol=2e-5)


def _rate_and_chance(cell: Cell, request: Request) -> tuple[float, float]:
    """A group's deaths per person-year, m, and the chance, q, of dying within its n years.

    Within one year deaths are spread evenly: m = q / (1 - q / 2). Over more, the mean hazard is
    h = -ln(1 - q) / n, and m is a little lower, since fewer live to meet its later, higher part.
    """
    value, width = cell.number / (request.layout.per or 1), cell.ages.end - cell.ages.start
    if request.layout.kind != "rates" and value >= 1:
        raise cell.row.refuse(cell.column, f"is too high a probability. Check {request.key}.per.")
    if request.layout.kind == "probabilities" and width < math.inf:
        hazard = -math.log1p(-value) / width
        rate = hazard / (1 + _RISE * hazard * width**2 / 12)
        return value / (1 - value / 2) if width == 1 else rate, value
    rate = value if request.layout.kind == "rates" else value / (1 - value / 2)
    return rate, -math.expm1(-rate * width) if rate else 0


def _death_rate(whole: list[Ages], parts: list[Ages], by_age: ByAge, request: Request) -> float:
    """Deaths over person-years in a life table. At 95+, that is one over the life expectancy.

    Where nobody very old was seen to die, the last rate above zero holds from there on.
    """
    groups, steps = whole or parts, list[tuple[float, float, float]]()
    for ages in groups:
        cell, width = by_age[ages][0], ages.end - ages.start
        if ages.start >= CENTENARIAN and cell.is_blank:
            steps.append((steps[-1][0], -math.expm1(-steps[-1][0] * width), width))
        else:
            steps.append((*_rate_and_chance(cell, request), width))
    if groups[0].start == grid.AGE_STARTS[-1]:
        last, middle = steps[-1][0], sum(groups[-1]) / 2
        for age in range(int(min(groups[-1].end, _OLDEST)), _OLDEST):
            request.tell(f"carried the rise of mortality on past {groups[-1].end:g}.")
            rate = last * math.exp(_RISE * (age + 0.5 - middle))
            steps.append((rate, -math.expm1(-rate), 1))
        while len(steps) > 1 and steps[-1][0] == 0:
            steps.pop()
        if request.layout.kind != "rates" and groups[-1].end < math.inf:
            steps.append((2, 1, 1))
        steps[-1] = (steps[-1][0], 1, steps[-1][2])
    if len(steps) == 1:
        return steps[0][0]
    request.tell("joined finer age groups through the life table that their rates imply.")
    alive, person_years = 1.0, 0.0
    for rate, chance, width in steps:
        person_years += alive * (chance / rate if rate else width)
        alive *= 1 - chance
    return (1 - alive) / person_years
