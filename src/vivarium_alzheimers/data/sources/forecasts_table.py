"""A forecast saved as a plain table of sex, age group, year and value."""

import math
import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from vivarium_alzheimers.data.sources import strata
from vivarium_alzheimers.data.tabular.labels import ALL_AGES, BOTH_SEXES, Ages, fold, whole_number
from vivarium_alzheimers.data.tabular.table import Layout, Row, quote, read_rows
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.errors import InputError

_COUNT_NAMES = ("population", "pop", "count", "people", "persons")
_RATE_NAMES = ("rate", "mx", "acmr", "mortality", "mortality_rate", "death_rate")
#: A closed group that ends at this age or later leaves nobody out.
_OLDEST = 110
_LONGEST_PERIOD = 10
#: A group and the sum of its parts may differ by this share, or by a person a part, from rounding.
_ROUNDING = 1e-3
_SCALED = re.compile(r"\b(thousands?|millions?)\b(?! sep)|['’(]000|\b1,?000s|\bx ?1[, ]?000", re.I)


def _layout(is_count: bool) -> Layout:
    names = _COUNT_NAMES if is_count else (*_RATE_NAMES, "all_cause_mortality")
    return Layout(
        columns={
            **strata.COLUMNS,
            **dict.fromkeys(("age_start", "age_end", "year_start", "year_end"), ()),
            "unit": ("units",),
            "value": ("val", *names),
        },
        required=(
            ("sex", "sex_id"),
            ("age", "age_id", "age_start"),
            ("year", "year_start"),
            ("value",),
        ),
        numbers=("value",),
        advice=(
            "Save one row for each sex, age group and year, with the columns sex, age_group, year "
            f"and value, in {'people' if is_count else 'deaths per person-year'}."
        ),
    )


def read_table(
    path: Path, is_count: bool, location: str, location_id: int | None
) -> tuple[Yearly, strata.Locate]:
    """Finer age groups are summed if the values are counts. Rates must match the model's groups."""
    place = strata.LocationFilter(location, location_id, has_gbd_ids=False)
    rows = [row for row in read_rows(path, _layout(is_count)) if place.keeps(row)]
    if not rows:
        raise place.not_found(path)
    if is_count:
        _refuse_scaled_units(rows)
    found = _by_year_and_sex(rows)
    if not found:
        raise InputError(
            f"{path} has no rows by sex and age for {location}. Give Female and Male separately, "
            "in five-year age groups."
        )
    years = sorted({year for year, _ in found})
    values = np.zeros((len(years), *grid.SHAPE))
    first_rows = {}
    for position, sex, group in np.ndindex(values.shape):
        year, ages = years[position], strata.GROUPS[group]
        held = found[year, grid.SEXES[sex]]
        if not (parts := _cover(ages, held, is_count)):
            raise InputError(
                f"{path} has no value for {grid.describe_cell(sex, group)} in {year}."
                f"{strata.describe_overlap(ages, held.items())} Give Female and Male in every "
                "five-year group from 25-29 to 90-94, and 95+. "
                + ("Finer groups must leave no gap." if is_count else "Rates cannot be summed.")
            )
        values[position, sex, group] = math.fsum(row.number("value") for row in parts)
        first_rows[position, sex, group] = parts[0]
    return Yearly(np.array(years), values), lambda *cell: str(first_rows[cell])


def _refuse_scaled_units(rows: list[Row]) -> None:
    notes = {row.table.name: row.table.notes for row in rows}
    statements = [(name, note) for name, lines in notes.items() for note in lines]
    units = {row.text("unit"): row for row in reversed(rows)}
    statements += [(str(row), unit) for unit, row in units.items()]
    for where, statement in statements:
        if match := _SCALED.search(statement):
            raise InputError(
                f"{where}: the words {quote(statement[max(match.start() - 30, 0) :].strip())} say "
                "that the population is scaled. Give numbers of people, and remove those words."
            )


def _by_year_and_sex(rows: list[Row]) -> dict[tuple[int, str], dict[Ages, Row]]:
    found: dict[tuple[int, str], dict[Ages, Row]] = defaultdict(dict)
    for row in rows:
        is_total = (
            not (row.text("sex") or row.text("sex_id")) and fold(str(row.cells[0])) == "total"
        )
        if is_total or (sex := strata.sex_of(row)) == BOTH_SEXES:
            continue
        ages = _ages(row)
        if ages is None or ages == ALL_AGES or ages.end <= grid.FIRST_AGE:
            continue
        for year in _years(row):
            first = found[year, sex].setdefault(ages, row)
            if first is not row and not math.isclose(
                first.number("value"), row.number("value"), rel_tol=strata.SAME_VALUE
            ):
                raise row.refuse(
                    "value",
                    f"conflicts with {quote(first.text('value'))} in {first}. Both are for {sex}, "
                    f"age {ages} in {year}. Keep one scenario, variant or draw of each location.",
                )
    return found


def _ages(row: Row) -> Ages | None:
    if not row.has("age_start") or row.has("age") or row.has("age_id"):
        return strata.ages_of(row)
    if not row.has("age_end"):
        raise row.error("age_start needs a column age_end. Add it, or label groups like 80-84.")
    start, end = whole_number(row.text("age_start")), whole_number(row.text("age_end"))
    if start == 0 or re.fullmatch(r"0[.,]\d+", row.text("age_start")):
        return None
    if start is None:
        raise row.refuse("age_start", "is not a whole number of years. Give one such as 80.")
    if fold(row.text("age_end")) in ("", "inf"):
        return Ages(start, math.inf)
    if end is None or end < start:
        raise row.refuse("age_end", f"does not end a group that starts at {start}. Mend it.")
    is_inclusive = end == start or (start % grid.GROUP_WIDTH, (end + 1) % grid.GROUP_WIDTH) == (
        0,
        0,
    )
    return Ages(start, end + is_inclusive)


def _years(row: Row) -> range:
    """As in an artifact, a period holds from `year_start` up to, but not including, `year_end`."""
    if row.has("year") or not row.has("year_end"):
        year = row.year("year" if row.has("year") else "year_start")
        return range(year, year + 1)
    start, end = row.year("year_start"), row.year("year_end")
    if not start <= end <= start + _LONGEST_PERIOD:
        raise row.refuse(
            "year_end", f"must be within {_LONGEST_PERIOD} years after {start}. Give single years."
        )
    return range(start, max(end, start + 1))


def _cover(group: Ages, held: dict[Ages, Row], is_count: bool) -> list[Row]:
    """The rows that together make up a group exactly, or none."""
    inside = sorted(ages for ages in held if group.start <= ages.start and ages.end <= group.end)
    if not inside:
        return []
    end = max(ages.end for ages in inside)
    if end < min(group.end, _OLDEST):
        return []
    whole = held.get(Ages(group.start, end))
    # For each age, some finer rows that reach it from the group's start without a gap.
    paths: dict[float, tuple[Row, ...]] = {group.start: ()}
    for ages in inside if is_count else ():
        if ages.start in paths and held[ages] is not whole:
            paths.setdefault(ages.end, (*paths[ages.start], held[ages]))
    parts = list(paths.get(end, ()))
    if whole and parts:
        total = math.fsum(row.number("value") for row in parts)
        if not math.isclose(whole.number("value"), total, rel_tol=_ROUNDING, abs_tol=len(parts)):
            raise whole.refuse(
                "value",
                f"conflicts with the finer age groups from row {parts[0].line}, which add up to "
                f"{total:g}. Keep one set of age groups.",
            )
    return [whole] if whole else parts
