"""Making the model's age groups from finer ones."""

import math
from collections.abc import Callable

from vivarium_alzheimers.data.sources.forecasts.cells import Cell
from vivarium_alzheimers.data.tabular.labels import Ages

#: A closed group that ends at this age or later leaves nobody out.
_OLDEST = 110
#: From this age, a table's last single year stands for all older ones, and rates may be blank.
CENTENARIAN = 100
#: A group and the sum of its parts may differ by this share, or by a person a part, from rounding.
_ROUNDING = 1e-3
Parts = list[tuple[Ages, Cell]]


def cover(group: Ages, held: dict[Ages, Cell], oldest: float = _OLDEST) -> tuple[Parts, Parts]:
    """The group itself if it is held, and finer groups that make it up exactly, if any do."""
    inside = sorted(ages for ages in held if group.start <= ages.start and ages.end <= group.end)
    end = max((ages.end for ages in inside), default=0)
    if end < min(group.end, oldest):
        return [], []
    whole = Ages(group.start, end)
    # For each age, the finest groups that reach it from the group's start without a gap.
    paths: dict[float, Parts] = {group.start: []}
    for ages in inside:
        if ages.start in paths and ages != whole:
            path = [*paths[ages.start], (ages, held[ages])]
            paths[ages.end] = max(paths.get(ages.end, []), path, key=len)
    return [(whole, held[whole])] if whole in held else [], paths.get(end, [])


def headcount(whole: Parts, parts: Parts, people: Callable[[Cell], float]) -> float:
    """A group's own value, which its parts must add up to, or else their sum."""
    total = math.fsum(people(cell) for _, cell in parts)
    if not whole:
        return total
    cell = whole[0][1]
    own = people(cell)
    unit = own / cell.number if own else 1
    if parts and not math.isclose(own, total, rel_tol=_ROUNDING, abs_tol=len(parts) * unit):
        raise cell.row.refuse(
            cell.column,
            f"conflicts with the finer age groups from row {parts[0][1].row.line}, which add up "
            f"to {total / unit:g}. Keep one set of age groups.",
        )
    return own


def life_table_rate(widths: list[float], rates: list[float]) -> float:
    """Deaths over person-years, for people who pass through groups of constant hazard.

    Of `l` who enter a group of `n` years, `l exp(-m n)` leave it, after `l (1 - exp(-m n)) / m`
    person-years. If the last group is open, the result is one over the life expectancy.
    """
    alive, person_years = 1.0, 0.0
    for width, rate in zip(widths, rates, strict=True):
        if rate == 0:
            person_years += alive * width
            continue
        deaths = -alive * math.expm1(-rate * width)
        person_years += deaths / rate
        alive -= deaths
    return (1 - alive) / person_years


def death_rate(group: Ages, parts: Parts, divisor: int) -> float:
    """Where nobody very old was seen to die, the last rate above zero holds from there on."""
    if len(parts) == 1:
        return parts[0][1].number / divisor
    widths = [ages.end - ages.start for ages, _ in parts]
    rates: list[float] = []
    for ages, cell in parts:
        is_unseen = ages.start >= CENTENARIAN and cell.is_blank
        rates.append(rates[-1] if is_unseen else cell.number / divisor)
    if group.end == math.inf:
        while len(rates) > 1 and rates[-1] == 0:
            rates.pop()
        widths = [*widths[: len(rates) - 1], math.inf]
    return life_table_rate(widths, rates)
