"""Whether a location is a country or a region, and so which built-in figures it may have."""

import gettext
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from vivarium_alzheimers.data.countries import find_country
from vivarium_alzheimers.data.locations import (
    FOR_A_REGION,
    canonical_name,
    country_key,
    require_country,
    same_location,
)
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.settings.blocks.sources import Sources
from vivarium_alzheimers.support.errors import InputError

#: The European Union's codes, where they are not ISO's.
_EU_CODES = {"el": "GRC", "uk": "GBR"}


@dataclass(frozen=True)
class Place:
    """The place that an artifact is for."""

    name: str
    stated_id: int | None = None
    #: The country whose rates it borrows.
    lender: str | None = None
    #: Whether it takes population or mortality from the country of its name.
    needs_country: bool = True

    def __str__(self) -> str:
        return f"{self.name} (id {self.stated_id})" if self.is_namesake else self.name

    @property
    def is_namesake(self) -> bool:
        """Whether it has a country's name without being that country, like Georgia the state."""
        if self.stated_id is not None:
            return not is_id_of(self.name, self.stated_id)
        if self.lender is None or country_key(self.name) is None:
            return False
        return iso_code(self.lender) in parents_of(self.name)

    @property
    def is_country(self) -> bool:
        return country_key(self.name) is not None and not self.is_namesake


def place_of(build: Sources) -> Place:
    name = canonical_name(build.location)
    lender = canonical_name(build.rates_from) if build.rates_from else None
    has_own = bool(build.population and (build.all_cause_mortality or lender))
    place = Place(name, build.location_id, lender, needs_country=not has_own)
    if lender == name and not place.is_namesake:
        return place_of(build.model_copy(update={"rates_from": None}))
    return place


def check_place(build: Sources) -> None:
    """Refuse settings that leave the place without a population or without mortality."""
    place = place_of(build)
    if place.lender and build.source == "builtin":
        require_country(place.lender, "Set artifact.rates_from to a country.")
    if not place.needs_country:
        return
    if build.population:
        missing = (
            "It has a population but no mortality: set artifact.all_cause_mortality to a file, or "
            "artifact.rates_from to a country whose rates it may borrow."
        )
    elif build.all_cause_mortality or place.lender:
        missing = "It has no population: set artifact.population to a file."
    else:
        missing = FOR_A_REGION
    if place.is_namesake:
        raise InputError(
            f"{place} is not the country {place.name}, whose id in GBD is "
            f"{gbd_id(place.name)}, so it cannot have that country's demography. {missing}"
        )
    if place.lender:
        raise InputError(f"{place} borrows only its rates from {place.lender}. {missing}")
    if build.source == "builtin":
        require_country(place.name, missing)


def gbd_id(name: str) -> int | None:
    country = find_country(name)
    return country.location_id if country else None


def is_id_of(name: str, location_id: int) -> bool:
    """False if the name is a country's, and the id is neither GBD's nor ISO's for it."""
    if gbd_id(name) in (None, location_id):
        return True
    return iso_code(str(location_id)) == iso_code(name)


@cache
def iso_code(text: str) -> str | None:
    """The three-letter code of a country or territory, from its name or any of its ISO codes."""
    import pycountry

    if text.casefold() in _EU_CODES:
        return _EU_CODES[text.casefold()]
    if text.isdigit():
        text = text.zfill(3)
    elif country := find_country(text):
        return country.iso3
    try:
        return str(pycountry.countries.lookup(text).alpha_3)
    except LookupError:
        return None


def parents_of(text: str) -> frozenset[str]:
    """The codes of the countries that have a subdivision of this name or ISO code."""
    return frozenset(country for country, _ in _subdivisions().get(_key(text), ()))


def names_place(text: str, name: str) -> bool:
    """Whether a name or an ISO code stands for the place."""
    if same_location(text, name):
        return True
    if code := iso_code(text):
        return code == iso_code(name)
    if fold(text) in _translations(name):
        return True
    found = _subdivisions()
    return not found.get(_key(text), set()).isdisjoint(found.get(_key(name), ()))


@cache
def _translations(name: str) -> set[str]:
    """A country's folded names in the languages whose headings are read."""
    import pycountry

    if (country := pycountry.countries.get(alpha_3=iso_code(name) or "")) is None:
        return set()
    books = (
        gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [each], fallback=True)
        for each in ("de", "es", "fr", "pt", "pt_BR")
    )
    return {fold(book.gettext(country.name)) for book in books}


def _key(text: str) -> str:
    return text.upper() if re.fullmatch(r"[A-Za-z]{2}-\w{1,3}", text) else fold(text)


@cache
def _subdivisions() -> dict[str, set[tuple[str, str]]]:
    """Each subdivision's country and code, by its name and by its code."""
    import pycountry

    codes = {country.alpha_2: country.alpha_3 for country in pycountry.countries}
    found = defaultdict(set)
    for unit in pycountry.subdivisions:
        for key in (unit.code, fold(unit.name.partition(" [")[0])):
            found[key].add((codes[unit.country_code], unit.code))
    return dict(found)
