"""Other places that a table names in its titles, or in a column of an unusual name."""

import re
from collections.abc import Iterator

from vivarium_alzheimers.data.places import iso_code, parents_of
from vivarium_alzheimers.data.sources.forecasts.guess import places
from vivarium_alzheimers.data.sources.forecasts.request import OtherPlaceError, Request
from vivarium_alzheimers.data.sources.location_check import is_place
from vivarium_alzheimers.data.tabular.labels import fold, parse_sex
from vivarium_alzheimers.data.tabular.rows import quote

_OF_PLACES = r"countr|ctry|^cou$|^iso|^geo|spatial|^adm(in)?\d|region|provinc|territor|^state|^loc"
COVERAGE = re.compile(r"\s*(coverage|country|geography|area|location|region) ?:", re.I)
_TOPIC = r"population|projection|forecast|estimate|mortality|rate|life table"
#: Where a name, here §, stands as the subject of a title.
_APART = rf"(?i)(^|[,:(–-]|\b(for|of|in)( the)?) *§ *($|[,:;.()\d–-]|by|to|from)|^§\W+({_TOPIC})"
#: After these words, a place may be the publisher's, or one that the figures only draw on.
_ASIDE = re.compile(
    r"(?i)\b(sources?|notes?|based|using|with|without|from(?! \d)|ex(cl|cept)\w*|incl\w*|like|as"
    r"|than|compared|standard\w*|assum\w*|born|\w*migra\w*|statistics|office|institute|bureau)\b"
)
_LONGEST_TITLE, _LONGEST_NAME = 300, 6


def check_mentions(labels: dict[str, list[str]], titles: list[str], request: Request) -> None:
    """Refuse a table that is plainly another place's, and warn of one that may be."""
    name = request.place.name
    # Each place that is named, with its column, and whether the figures seem to be its own.
    found: list[tuple[bool, str, str]] = []
    for heading, (text, *others) in labels.items():
        if others or places.kind_of(heading) or places.NOT_OF_RESIDENCE.search(fold(heading)):
            continue
        is_code = re.search(_OF_PLACES, fold(heading)) and text[:1].isalpha()
        is_name = _is_name(text, name) and (iso_code(text) or is_place(text, name))
        found += [(True, heading, text)] * bool((is_code and _countries_of(text)) or is_name)
    for line in titles:
        found += _mentions(line[:_LONGEST_TITLE].replace("_", " "), name)
    others_found = [each for each in found if not is_place(each[2], name)]
    if not others_found or any(each[0] for each in found if each not in others_found):
        return
    is_subject, heading, text = max(others_found, key=lambda each: each[0])
    family = _countries_of(name) | _countries_of(request.place.lender or name)
    is_within = request.place.is_country and heading != "location" and not iso_code(text)
    is_foreign = is_within or (_countries_of(name) and family.isdisjoint(_countries_of(text)))
    if is_subject and is_foreign and not request.is_chosen(heading):
        raise OtherPlaceError(
            f"{request.path}: it says that it covers {quote(text)}, not {name}. Give {name}'s "
            f"file, or change artifact.location. If it is meant for {name}, "
            f"{request.how_to_choose(heading, text)}."
        )
    if not (request.select and request.is_chosen(heading)):
        request.warn(f"it names {quote(text)}, but was read as {name}'s.")


def _mentions(line: str, name: str) -> Iterator[tuple[bool, str, str]]:
    """The longest names come first, so that `New Mexico` is not Mexico."""
    words, end = [x for x in re.finditer(r"[^\W\d]+", line) if x[0][0].isupper()], 0
    for position, word in enumerate(words):
        for last in reversed(words[position : position + _LONGEST_NAME]):
            if word.start() >= end and _is_name(text := line[word.start() : last.end()], name):
                end, before = last.end(), line[: word.start()]
                is_apart = re.search(_APART, f"{before}§{line[end:]}")
                is_titled = is_apart and iso_code(text) and re.search(_TOPIC, line, re.I)
                is_subject = is_titled or is_place(text, name) or COVERAGE.match(line)
                # Many parts of countries have names that are also words, such as Central.
                if iso_code(text) or is_subject or (is_apart and before):
                    yield bool(is_subject and not _ASIDE.search(before)), "location", text


def _is_name(text: str, name: str) -> bool:
    """Whether it is the name, not the code, of the location, a country or a part of one."""
    if len(text) <= len("USA") and text not in ("UK", "US", "USA"):
        return text == name or (text.isupper() and is_place(text, name))
    is_word = not (parse_sex(text) or text.isdigit())
    return is_word and bool(_countries_of(text) or is_place(text, name))


def _countries_of(text: str) -> set[str]:
    return {*filter(None, [iso_code(text)]), *parents_of(text)}
