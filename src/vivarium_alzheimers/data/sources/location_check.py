"""Picking one place's rows by the columns `location` and `location_id`."""

from dataclasses import dataclass, field

from vivarium_alzheimers.data.locations import FOR_A_REGION, country_key
from vivarium_alzheimers.data.places import Place, gbd_id, is_id_of, names_place, parents_of
from vivarium_alzheimers.data.sources import gbd_ids
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import readings
from vivarium_alzheimers.data.tabular.rows import Row, listing, quote
from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.notices import note


def is_place(text: str, name: str) -> bool:
    """Whether a cell names the place. `Georgia (US state)` is not the country."""
    whole, *parts = readings(text)
    if names_place(whole, name):
        return True
    is_coded = ":" in whole or any(part.isdigit() or part.isupper() for part in parts)
    others = [part for part in parts if not part.isdigit() and not names_place(part, name)]
    is_named = len(others) < sum(not part.isdigit() for part in parts)
    return is_coded and is_named and not any(map(country_key, others))


def check_count(places: int, row: Row) -> None:
    if places == limits.LOCATIONS:
        raise row.error(f"the table is over the limit of {places:,} locations. {limits.SMALLER}")


@dataclass
class LocationFilter:
    """Picks one location's rows. A table with no location column is taken to be about it."""

    place: Place
    #: Whether an id that stands beside a name is GBD's. A national table may have its own.
    has_gbd_ids: bool
    #: The first row of another place that has the country's name.
    namesake: Row | None = None
    _verdicts: dict[tuple[str, str], bool] = field(default_factory=dict)
    _first_with_id: Row | None = None

    def keeps(self, row: Row) -> bool:
        if not row.has("location") and not row.has("location_id"):
            return True
        key = row.text("location"), row.text("location_id")
        if not any(key) and (row.text("sex") or row.text("sex_id")):
            raise row.error("the location is empty. Fill it in on every row.")
        if key not in self._verdicts:
            check_count(len(self._verdicts), row)
            self._verdicts[key] = self._judge(row)
        return self._verdicts[key]

    def _judge(self, row: Row) -> bool:
        location, stated_id = self.place.name, self.place.stated_id
        name, row_id = row.text("location"), row.id("location_id")
        wanted_id = gbd_ids.find_location_id(location, stated_id, self.has_gbd_ids)
        if self.place.is_namesake and not stated_id:
            wanted_id = None
        if not row.has("location"):
            if wanted_id is None:
                raise gbd_ids.unknown_location_id(row.table.name, location)
            return row_id == wanted_id
        if row_id is None:
            return is_place(name, location)
        if row_id == wanted_id and (self.has_gbd_ids or stated_id):
            is_its_namesake = stated_id and parents_of(name) and not is_id_of(name, row_id)
            if country_key(name) and not is_place(name, location) and not is_its_namesake:
                raise row.error(
                    f"location {row_id} is {quote(name)}, not {location}. Make "
                    "artifact.location and artifact.location_id agree with the file."
                )
            return self._is_the_only(row)
        if stated_id or not is_place(name, location):
            return False
        if self.place.is_namesake and row_id == gbd_id(location):
            return False
        may_be_another = self.has_gbd_ids or parents_of(location)
        if self.place.needs_country and may_be_another and not is_id_of(location, row_id):
            self.namesake = self.namesake or row
            return False
        return self._is_the_only(row)

    def _is_the_only(self, row: Row) -> bool:
        first = self._first_with_id = self._first_with_id or row
        if first.id("location_id") != row.id("location_id"):
            raise row.error(
                f"two places are called {quote(row.text('location'))}, with the ids "
                f"{first.id('location_id')} and {row.id('location_id')}. Set "
                "artifact.location_id to the one that you mean."
            )
        return True

    @property
    def has_met_ids(self) -> bool:
        return any(row_id for _, row_id in self._verdicts)

    def notices(self) -> list[str]:
        if self.namesake is None:
            return []
        words = (
            f"Two places are called {self.place.name} in the data. The country was "
            f"read, and not id {self.namesake.id('location_id')}; artifact.location_id chooses."
        )
        return [note("file_reading", words, "artifact.location_id")]

    def not_found(self, files: object) -> InputError:
        location, stated_id = self.place.name, self.place.stated_id
        if row := self.namesake:
            return row.error(
                f"this {location} has the id {row.id('location_id')}, so it is not the country, "
                f"whose id is {gbd_id(location)}, and cannot have the country's demography. For "
                f"the country, export id {gbd_id(location)}. For this place, set "
                f"artifact.location_id to {row.id('location_id')}. {FOR_A_REGION}"
            )
        wanted = location + (f" (id {stated_id})" if stated_id else "")
        held = listing(
            " ".join(filter(None, (name and quote(name), row_id and f"id {row_id}")))
            for name, row_id in self._verdicts
        )
        hint = "" if stated_id else did_you_mean(location, [name for name, _ in self._verdicts])
        return InputError(
            f"{files}: there are no rows for {wanted}, only for {held}.{hint} "
            "Export that location, or change artifact.location or artifact.location_id."
        )
