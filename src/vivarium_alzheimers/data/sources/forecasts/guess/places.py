"""Which rows are the location's, by a table's columns of places."""

import re
from functools import lru_cache

from vivarium_alzheimers.data.locations import FOR_A_REGION, country_key
from vivarium_alzheimers.data.places import iso_code, parents_of
from vivarium_alzheimers.data.sources.forecasts.headings import short_name
from vivarium_alzheimers.data.sources.forecasts.request import OtherPlaceError, Request, is_among
from vivarium_alzheimers.data.sources.forecasts.table import Shape, label, shape_of
from vivarium_alzheimers.data.sources.location_check import LocationFilter, check_count, is_place
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.rows import Row, quoted
from vivarium_alzheimers.support.errors import InputError, did_you_mean

_KINDS = {
    "country": r"(country(orarea|area|territory)?|cntry|nation|iso(a|alpha|3166)?[23]?c?|m49)"
    r"(name|code|iso[23]?|label)?|locid|land|pays|pais",
    "part": r"(state|province|county|district|canton|prefecture)(name|code)?|stname",
    "place": r"(location|loc|geo|geography|geographic(al)?(area)?|geopoliticalentity|region"
    r"|(ref(erence)?)?area|territory|place|entity|economy|jurisdiction|nuts\d?)(name|code|label)?",
    #: These name a place only if what they hold is known to be one.
    "doubtful": r"name|code|popname",
}
_NUMBERED_BY_ISO = re.compile(r"locid|refarea|(country|location)code|iso.*|m49.*")
#: Columns that hold countries without saying where people live.
NOT_OF_RESIDENCE = re.compile(
    r"citizen|nationalit|nacional|birth|born|naiss|nacim|nascim|geburt|orig|destination|partner"
    r"|ethnic|language|source|publish|author(?!it)|agency|provider|note|comment|standard|model"
    r"|parent|status|flag|freq|type|level|nativ|staatsang"
)
WHOLE = ("", "t", "total", "all", "national", "allareas", "allregions", "wholecountry")


@lru_cache(maxsize=4096)
def kind_of(heading: str) -> str | None:
    """Eurostat heads its last column of labels `geo\\TIME_PERIOD`."""
    name = short_name(heading.partition("\\")[0])
    return next((kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, name)), None)


class Places:
    """A row is the location's if any of its columns of places says so, or the user chose it."""

    def __init__(self, request: Request) -> None:
        self.request, self.is_named = request, False
        self._verdicts: dict[tuple[Shape, tuple[str, ...]], str] = {}
        self._columns: dict[Shape, list[str]] = {}
        #: Each other place that was met, with its column.
        self._others: dict[str, str] = {}
        self._by_location = LocationFilter(request.place, has_gbd_ids=False)
        self._is_chosen = any(kind_of(x) or fold(x) == "locationid" for x in request.chosen)

    def verdict(self, row: Row) -> str:
        """Whether the row is `ours`, a `part` of ours, `unnamed` or `foreign`."""
        shape, summed = shape_of(row), self.request.stated.sum or ()
        if self._is_chosen:
            return "ours"
        if shape not in self._columns:
            headings = [x for x in shape.labels if not is_among(x, summed)]
            self._columns[shape] = [*filter(kind_of, headings)]
        if summed and not self._columns[shape]:
            return "unnamed"
        texts = tuple(label(row, heading) for heading in self._columns[shape])
        is_kept = self._by_location.keeps(row)
        if (key := (shape, (row.text("location_id"), *texts))) not in self._verdicts:
            check_count(len(self._verdicts), row)
            named = dict(filter(_names_a_place, zip(self._columns[shape], texts, strict=True)))
            self._verdicts[key] = self._judge(row, named, is_kept)
        return self._verdicts[key]

    def _judge(self, row: Row, named: dict[str, str], is_kept: bool) -> str:
        place, has_location = self.request.place, row.has("location") or row.has("location_id")
        ours = [heading for heading, text in named.items() if _is_ours(heading, text, place.name)]
        is_by_id = row.text("location_id") and (place.stated_id or self._by_location.namesake)
        parts = [x for x in named if x not in ours and iso_code(place.name) in parents_of(named[x])]
        is_ours = (is_kept and has_location) or (ours and not is_by_id)
        if is_ours and not (parts and place.is_country):
            if place.is_country and place.needs_country and _is_namesake(row, named, place.name):
                raise row.error(
                    f"this {place.name} is part of another country, so it cannot have the "
                    f"demography of the country {place.name}. {FOR_A_REGION}"
                )
            return "ours"
        if not named and not has_location:
            return "unnamed"
        self._others |= {named[heading]: heading for heading in (parts or [*named])[:1]}
        is_abroad = any(iso_code(x) for heading, x in named.items() if heading not in ours)
        is_possible = self.request.is_count and place.is_country and named and not is_by_id
        return "part" if is_possible and (parts or not is_abroad) else "foreign"

    def pick(self, rows: list[Row]) -> list[Row]:
        """The location's rows. A total beside a country's parts is its own; else they may sum."""
        request, place = self.request, self.request.place
        for notice in self._by_location.notices():
            request.tell(notice)
        verdicts = [self.verdict(row) for row in rows]
        self.is_named = "ours" in verdicts
        with_places = {shape for (shape, _), said in self._verdicts.items() if said != "unnamed"}
        is_total = place.is_country and not (self.is_named or any(map(country_key, self._others)))
        found = [
            row
            for row, said in zip(rows, verdicts, strict=True)
            if said == "ours" or (said == "unnamed" and (is_total or row.table not in with_places))
        ]
        is_within = "foreign" not in self._verdicts.values()
        if not found and len(self._others) > 1 and is_within and not request.stated.sum:
            self.is_named = True
            return rows
        if not found:
            raise self._not_found()
        if self._others:
            request.left_out += [*self._others.values()] * is_within
            what, others = "rows" if self.is_named else "totals", quoted(self._others)
            request.tell(f"read the {what} for {place.name}, and not those for {others}.")
        return found

    def _not_found(self) -> InputError:
        request, name, others = self.request, self.request.place.name, self._others
        if self._by_location.namesake:
            return self._by_location.not_found(request.path)
        if not others or (request.place.stated_id and self._by_location.has_met_ids):
            return OtherPlaceError(*self._by_location.not_found(request.path).args)
        text, heading = next(iter(others.items()))
        may_sum = request.is_count and len(others) > 1 and not any(map(iso_code, others))
        add = f' If they are its parts, add "{heading}" to {request.key}.sum.' * may_sum
        return OtherPlaceError(
            f"{request.path}: there are no rows for {name}, only for {quoted(others)}."
            f"{did_you_mean(name, others)} Give {name}'s file, or change artifact.location.{add} "
            f"If those rows are meant for {name}, {request.how_to_choose(heading, text)}."
        )


def _names_a_place(cell: tuple[str, str]) -> bool:
    heading, text = cell
    if text.isdigit():
        return bool(_NUMBERED_BY_ISO.fullmatch(short_name(heading)) and iso_code(text))
    is_known = len(text) > len("USA") and bool(country_key(text) or parents_of(text))
    return fold(text) not in WHOLE and (kind_of(heading) != "doubtful" or is_known)


def _is_ours(heading: str, text: str, name: str) -> bool:
    """In a column of states, `CA` is California and not Canada."""
    if kind_of(heading) == "part" and len(text) <= len("USA"):
        return fold(text) == fold(name)
    return is_place(text, name)


def _is_namesake(row: Row, named: dict[str, str], name: str) -> bool:
    """Whether the row puts a subdivision of this name within another country."""
    parents = parents_of(name) - {iso_code(name)}
    parts = (label(row, heading) for heading in shape_of(row).labels if kind_of(heading) == "part")
    is_a_part = any(fold(text).strip("0") not in WHOLE for text in parts)
    return bool(parents) and (is_a_part or any(iso_code(x) in parents for x in named.values()))
