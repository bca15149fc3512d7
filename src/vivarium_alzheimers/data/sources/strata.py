"""Which sex and age group a row is about, from its names, its ids or both."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from vivarium_alzheimers.data.sources import gbd_ids
from vivarium_alzheimers.data.tabular.labels import ALL_AGES, Ages, parse_ages, parse_sex
from vivarium_alzheimers.data.tabular.rows import Row, listing

T = TypeVar("T")
#: Names the place in a file that holds a year, sex and age group, given their positions.
Locate = Callable[[int, int, int], str]

GROUPS = tuple(gbd_ids.AGE_GROUPS.values())
COLUMNS = {
    "location": ("location_name", "country", "country_name"),
    "location_id": (),
    "sex": ("sex_name", "gender"),
    "sex_id": (),
    "age": ("age_name", "age_group", "age_group_name", "agegrp", "ages", "age_band"),
    "age_id": ("age_group_id",),
    "year": ("year_id", "time"),
}
#: Values that agree this closely are one value, saved twice with different rounding.
SAME_VALUE = 1e-6


def identify(
    row: Row, column: str, by_id: Mapping[int, T], by_name: Callable[[str], T | None]
) -> T | None:
    """What a column and its `_id` twin say. The id stands in for a name in another language."""
    named, row_id = by_name(row.text(column)), row.id(f"{column}_id")
    if row_id is None or row_id not in by_id:
        return named
    if named is not None and named != by_id[row_id]:
        raise row.refuse(
            column, f"disagrees with its id, {row_id}, which means {by_id[row_id]}. Mend one."
        )
    return by_id[row_id]


def sex_of(row: Row) -> str:
    if (sex := identify(row, "sex", gbd_ids.SEXES, parse_sex)) is None:
        raise row.refuse(
            "sex" if row.has("sex") else "sex_id",
            "is not recognised. Write Female or Male, or 2 or 1 in a column named sex_id.",
        )
    return sex


def ages_of(row: Row) -> Ages | None:
    """The row's ages, or None for an id that is not one of the model's groups."""
    ages = identify(row, "age", gbd_ids.AGE_GROUPS, parse_ages)
    if ages is None and row.id("age_id") is None:
        raise row.refuse("age", "is not recognised. Write age groups like 80-84 and 95+.")
    return ages


def describe_overlap(group: Ages, rows: Iterable[tuple[Ages | None, Row]]) -> str:
    """A sentence on the rows that cover part of a missing group, or more than it."""
    near = {
        ages: row
        for ages, row in rows
        if ages and ages.start < group.end and group.start < ages.end and ages != ALL_AGES
    }
    if not near:
        return ""
    closest = sorted(near, key=lambda ages: (ages.end - ages.start, ages.start))
    return f" The overlapping {listing(closest)} (see {near[closest[0]]}) cannot stand in for it."
