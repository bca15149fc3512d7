"""Whose figures a table holds, by its columns of places."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from vivarium_alzheimers.data.locations import FOR_A_REGION, country_key
from vivarium_alzheimers.data.places import iso_code, parents_of
from vivarium_alzheimers.data.sources.forecasts.cells import shape_of_row
from vivarium_alzheimers.data.sources.forecasts.headings import short_name
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.forecasts.shape import Shape
from vivarium_alzheimers.data.sources.whose import LocationFilter, is_place, too_many_places
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.rows import Row, listing, quote
from vivarium_alzheimers.support.errors import InputError, did_you_mean

_KINDS = {
    "country": re.compile(
        r"(country(orarea|area|territory)?|cntry|nation|iso(a|alpha|3166)?[23]?c?|m49)"
        r"(name|code|iso[23]?|label)?|locid|land|pays|pais"
    ),
    "part": re.compile(r"(state|province|county|district|canton|prefecture)(name|code)?|stname"),
    "place": re.compile(
        r"(location|loc|geo|geography|geographic(al)?(area)?|geopoliticalentity|ref(erence)?area"
        r"|area|region|territory|place|entity|economy|jurisdiction|nuts\d?)(name|code|label)?"
    ),
    #: These name a place only if what they hold is known to be one.
    "doubtful": re.compile(r"name|code|popname"),
}
_NUMBERED_BY_ISO = re.compile(r"locid|refarea|(country|location)code|iso.*|m49.*")
WHOLE = ("", "t", "total", "all", "national", "allareas", "allregions", "wholecountry")
Verdict = Literal["ours", "unnamed", "foreign"]


class OtherPlaceError(InputError):
    """The file holds no figures for the place."""


@lru_cache(maxsize=4096)
def kind_of(heading: str) -> str | None:
    """Eurostat heads its last column of labels `geo\\TIME_PERIOD`."""
    name = short_name(heading.partition("\\")[0])
    return next((kind for kind, pattern in _KINDS.items() if pattern.fullmatch(name)), None)


@dataclass
class Places:
    """Sorts rows by place. A row is the location's if any of its columns of places says so."""

    request: Request
    _verdicts: dict[tuple[Shape, tuple[str, ...]], Verdict] = field(default_factory=dict)
    _columns: dict[Shape, list[str]] = field(default_factory=dict)
    #: Each other place that was met, with its column.
    _others: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._by_location = LocationFilter(self.request.place, has_gbd_ids=False)
        chosen = [choice.partition("=")[0] for choice in self.request.select]
        self.is_chosen = any(kind_of(name) or fold(name) == "locationid" for name in chosen)

    def judge(self, row: Row) -> Verdict:
        shape = shape_of_row(row)
        if self.is_chosen:
            return "ours"
        if shape not in self._columns:
            self._columns[shape] = [heading for heading in shape.labels if kind_of(heading)]
        texts = tuple(shape.label(row, heading) for heading in self._columns[shape])
        is_kept = self._by_location.keeps(row)
        key = shape, (row.text("location_id"), *texts)
        if key not in self._verdicts:
            if len(self._verdicts) == limits.LOCATIONS:
                raise too_many_places(row)
            named = dict(filter(_names_a_place, zip(self._columns[shape], texts, strict=True)))
            self._verdicts[key] = self._judge(row, named, is_kept)
        return self._verdicts[key]

    def _judge(self, row: Row, named: dict[str, str], is_kept: bool) -> Verdict:
        place, has_location = self.request.place, row.has("location") or row.has("location_id")
        ours = [heading for heading, text in named.items() if _is_ours(heading, text, place.name)]
        is_by_id = row.text("location_id") and (place.stated_id or self._by_location.namesake)
        if not (is_kept and has_location) and (not ours or is_by_id):
            self._others.update({text: heading for heading, text in list(named.items())[:1]})
            return "foreign" if named or has_location else "unnamed"
        for heading, text in named.items():
            if (
                heading not in ours
                and place.is_country
                and iso_code(place.name) in parents_of(text)
            ):
                self._others[text] = heading
                return "foreign"
        if place.is_country and place.needs_country and _is_namesake(row, named, place.name):
            raise row.error(
                f"this {place.name} is part of another country, so it cannot have the demography "
                f"of the country {place.name}. {FOR_A_REGION}"
            )
        return "ours"

    def pick(self, ours: list[Row], unnamed: list[Row]) -> list[Row]:
        """The location's rows. A total beside a country's parts is the country's."""
        for notice in self._by_location.notices():
            self.request.tell(notice)
        place = self.request.place
        with_places = {shape for (shape, _), said in self._verdicts.items() if said != "unnamed"}
        is_whole = place.is_country and not ours and not any(map(country_key, self._others))
        rows = ours + [row for row in unnamed if is_whole or row.table not in with_places]
        if not rows:
            raise self._not_found()
        if self._others:
            what = f"the rows for {place.name}" if ours else f"the totals as {place.name}'s"
            self.request.tell(
                f"read {what}, and not those for {listing(map(quote, self._others))}."
            )
        return rows

    def _not_found(self) -> InputError:
        request, name = self.request, self.request.place.name
        if self._by_location.namesake:
            return self._by_location.not_found(request.path)
        if not self._others or (request.place.stated_id and self._by_location.has_met_ids):
            return OtherPlaceError(*self._by_location.not_found(request.path).args)
        text, heading = next(iter(self._others.items()))
        return OtherPlaceError(
            f"{request.path}: there are no rows for {name}, only for "
            f"{listing(map(quote, self._others))}.{did_you_mean(name, self._others)} Give "
            f"{name}'s file, or change artifact.location. If those rows are meant for {name}, "
            f"{request.how_to_choose(heading, text)}."
        )


def _names_a_place(cell: tuple[str, str]) -> bool:
    heading, text = cell
    if fold(text) in WHOLE:
        return False
    if text.isdigit():
        return bool(_NUMBERED_BY_ISO.fullmatch(short_name(heading)) and iso_code(text))
    return kind_of(heading) != "doubtful" or _is_known(text)


def _is_known(text: str) -> bool:
    """Whether it is the name, not the code, of a country or a part of one."""
    return len(text) > len("USA") and bool(country_key(text) or parents_of(text))


def _is_ours(heading: str, text: str, name: str) -> bool:
    """In a column of states, `CA` is California and not Canada."""
    if kind_of(heading) == "part" and len(text) <= len("USA"):
        return fold(text) == fold(name)
    return is_place(text, name)


def _is_namesake(row: Row, named: dict[str, str], name: str) -> bool:
    """Whether the row puts a subdivision of this name within another country."""
    shape, parents = shape_of_row(row), parents_of(name) - {iso_code(name)}
    parts = (shape.label(row, heading) for heading in shape.labels if kind_of(heading) == "part")
    is_a_part = any(fold(text).strip("0") not in WHOLE for text in parts)
    return bool(parents) and (
        is_a_part or any(iso_code(text) in parents for text in named.values())
    )
