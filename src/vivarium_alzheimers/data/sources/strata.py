"""Which location, sex and age group a row is about, from its names, its ids or both."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from vivarium_alzheimers.data.locations import country_key, same_location
from vivarium_alzheimers.data.sources import gbd_ids
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import ALL_AGES, Ages, parse_ages, parse_sex
from vivarium_alzheimers.data.tabular.table import Row, listing, quote
from vivarium_alzheimers.support.errors import InputError, did_you_mean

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


@dataclass
class LocationFilter:
    """Picks one location's rows. A table with no location column is taken to be about it."""

    location: str
    stated_id: int | None
    #: Whether an id that stands beside a name is GBD's. A national table may have its own.
    has_gbd_ids: bool
    _verdicts: dict[tuple[str, str], bool] = field(default_factory=dict)
    _first_with_id: Row | None = None

    def keeps(self, row: Row) -> bool:
        if not row.has("location") and not row.has("location_id"):
            return True
        key = row.text("location"), row.text("location_id")
        if not any(key) and (row.text("sex") or row.text("sex_id")):
            raise row.error("the location is empty. Fill it in on every row.")
        if key not in self._verdicts:
            if len(self._verdicts) == limits.LOCATIONS:
                raise row.error(
                    f"the table is over the limit of {limits.LOCATIONS:,} locations. "
                    f"{limits.SMALLER}"
                )
            self._verdicts[key] = self._judge(row)
        return self._verdicts[key]

    def _judge(self, row: Row) -> bool:
        name, row_id = row.text("location"), row.id("location_id")
        wanted_id = gbd_ids.find_location_id(self.location, self.stated_id)
        if not row.has("location"):
            if wanted_id is None:
                raise gbd_ids.unknown_location_id(row.table.name, self.location)
            return row_id == wanted_id
        if row_id is None:
            return same_location(name, self.location)
        if row_id == wanted_id and (self.has_gbd_ids or self.stated_id):
            if not same_location(name, self.location) and country_key(name):
                raise row.error(
                    f"location {row_id} is {quote(name)}, not {self.location}. Make "
                    "artifact.location and artifact.location_id agree with the file."
                )
            return True
        if self.stated_id or not same_location(name, self.location):
            return False
        first = self._first_with_id = self._first_with_id or row
        if first.id("location_id") != row_id:
            raise row.error(
                f"two places are called {quote(name)}, with the ids {first.id('location_id')} "
                f"and {row_id}. Set artifact.location_id to the one that you mean."
            )
        return True

    def not_found(self, files: object) -> InputError:
        wanted = self.location + (f" (id {self.stated_id})" if self.stated_id else "")
        held = listing(
            " ".join(filter(None, (name and quote(name), row_id and f"id {row_id}")))
            for name, row_id in self._verdicts
        )
        names = [name for name, _ in self._verdicts]
        hint = "" if self.stated_id else did_you_mean(self.location, names)
        return InputError(
            f"{files}: there are no rows for {wanted}, only for {held}.{hint} "
            "Export that location, or change artifact.location or artifact.location_id."
        )
