"""Other places that a table names in its titles, or in a column of an unusual name."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from vivarium_alzheimers.data.locations import country_key
from vivarium_alzheimers.data.places import Place, iso_code, parents_of
from vivarium_alzheimers.data.sources.forecasts.meaning.subgroups import Labels
from vivarium_alzheimers.data.sources.forecasts.meaning.unit_words import holds_units
from vivarium_alzheimers.data.sources.forecasts.meaning.variants import holds_variants
from vivarium_alzheimers.data.sources.forecasts.meaning.whose import WHOLE, OtherPlaceError, kind_of
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.whose import is_place
from vivarium_alzheimers.data.tabular.labels import fold, parse_sex, readings
from vivarium_alzheimers.data.tabular.rows import quote

_OF_PLACES = re.compile(
    r"countr|cntry|^ctry|^cou$|^iso|^geo|spatial|^adm(in)?\d|region|provinc|territor|^states?"
    r"|authority|^location|^loc(name|code)|^nations?$|municipal|^areaname"
)
#: Columns that hold countries without saying where people live.
_NOT_OF_RESIDENCE = re.compile(
    r"citizen|nationalit|birth|born|origin|destination|partner|ethnic|language|source|publish"
    r"|author(?!it)|agency|provider|note|comment|standard|model|parent|status|flag|freq|type|level"
)
_COVERAGE = re.compile(
    r"(?:coverage|country|geography|area|location|region) ?: *(.{2,80})"
    r"|(.{2,80}?),? (?:death rates|population size|life tables) \(.*",
    re.I,
)
_TOPIC = r"(populations?|projections?|forecasts?|estimates|mortality|rates?|life tables?)"
_AFTER_TOPIC = re.compile(
    rf"\b{_TOPIC}([ ,]+([\d–-]+|\([^()]*\)|by|age|groups?|and|sex|to))*([ ,:(–-]+(for|of|in))?"
    r"[ ,:(–-]+(the )?$",
    re.I,
)
_BEFORE_TOPIC = re.compile(rf"(['’]s)?[ ,:–-]+((projected|total|national|death) )*{_TOPIC}\b", re.I)
_NAME_ENDS = re.compile(r" ?($|[,:;.()]|[-–] |\d|(by|from|to|in|at|for)\b)", re.I)
#: After these words, a place may be the publisher's, or one that the figures only draw on.
_ASIDE = re.compile(
    r"\b(sources?|notes?|based on|using|uses|with|without|from(?! \d)|ex(cl|cept)\w*|incl\w*|like"
    r"|as|than|compared|standard\w*|assum\w*|borrow\w*|born|\w*migra\w*)\b"
    r"|\b(statistics|office|institute|bureau|university|ministry|department|bank)\b[^:;–]*$",
    re.I,
)
_SEPARATOR = re.compile(r"[,:;()]| [-–] | for | of (?=[A-Z])")
_ABBREVIATIONS = ("UK", "US", "USA")
_LONGEST_TITLE = 300
_LONGEST_NAME = 8


class _Mention(NamedTuple):
    text: str
    #: Whether the wording makes it the place that the figures are of.
    is_subject: bool
    is_aside: bool = False


def check_columns(request: Request, labels: Labels) -> bool:
    """Hold the columns that hold only places to the location, and say whether one names it."""
    place = request.place
    columns = {
        heading: texts
        for heading, each in labels.items()
        if not (kind_of(heading) or holds_units(heading))
        and not _NOT_OF_RESIDENCE.search(fold(heading))
        and (texts := [text for text in each if fold(text) not in WHOLE])
    }
    for heading, texts in columns.items():
        if _is_of_places(heading) and request.is_chosen(heading):
            return True
        if all(_names_ours(heading, text, place) for text in texts):
            return True
    for heading, texts in columns.items():
        text = next(each for each in texts if not _names_ours(heading, each, place))
        if request.is_chosen(heading) or not any(map(str.isalpha, text)):
            continue
        is_of_places = _is_of_places(heading)
        is_named = all(_country(each, is_of_places) for each in texts)
        is_a_part = is_of_places and place.is_country and len(text) > 3 and parents_of(text)
        is_foreign = is_named and _is_foreign(text, place) and not holds_variants(heading)
        if is_foreign or is_a_part:
            raise _other_place(request, f"its column {heading} holds", heading, text)
        is_code = len(text) == len("USA") and not holds_variants(heading) and _country(text, True)
        if is_of_places or is_named or (len(texts) == 1 and is_code and text != "PER"):
            _warn(request, f"its column {heading} holds", text)
    return False


def check_titles(request: Request, titles: list[str], cover: list[str]) -> None:
    """For a table with no column of places, hold its titles and cover sheet to the location."""
    place = request.place
    titles = [line[:_LONGEST_TITLE].replace("_", " ").strip() for line in titles]
    stated = [m[1] or m[2] for line in titles + cover if (m := _COVERAGE.fullmatch(line.strip()))]
    covered = [text for line in stated for text in (line, *_pieces(line)) if _is_name(text, place)]
    mentions = [_Mention(text, is_subject=True) for text in covered]
    mentions += [mention for line in titles for mention in _mentions(line, place)]
    ours = [each for each in mentions if is_place(each.text, place.name)]
    if any(not each.is_aside for each in ours):
        return
    others = [each for each in mentions if each not in ours]
    for text, is_subject, _ in others:
        is_unrelated = text in covered and _family(place).isdisjoint(_countries_of(text))
        if is_unrelated or (is_subject and _country(text) and _is_foreign(text, place)):
            raise _other_place(request, "it says that it covers", "location", text)
    if others:
        _warn(request, "it names", others[0].text)


def _mentions(line: str, place: Place) -> Iterator[_Mention]:
    """The longest names first, so that `New Mexico` is not Mexico."""
    words, end = list(re.finditer(r"[^\W\d]+", line)), 0
    for position, word in enumerate(words):
        if word.start() < end:
            continue
        for last in reversed(words[position : position + _LONGEST_NAME]):
            text = line[word.start() : last.end()]
            ends_a_country = word[0][0].isupper() and fold(last[0]) in _words_of_countries()
            may_be_a_name = last is word or ends_a_country or fold(text) == fold(place.name)
            if (may_be_a_name or parents_of(text)) and _is_name(text, place):
                before, after, end = line[: word.start()], line[last.end() :], last.end()
                is_aside = bool(_ASIDE.search(before))
                follows = bool(_AFTER_TOPIC.search(before) and _NAME_ENDS.match(after))
                leads = bool(not before and _BEFORE_TOPIC.match(after))
                # Many parts of countries have names that are also words, such as Central.
                is_plain = follows and bool(re.search(r"\b(for|of|in) $", before))
                if (
                    _country(text)
                    or is_place(text, place.name)
                    or is_plain
                    or text in _pieces(line)
                ):
                    yield _Mention(text, (follows or leads) and not is_aside, is_aside)
                break


@cache
def _words_of_countries() -> set[str]:
    """Looking a name up is slow when it fails, so most runs of words are ruled out by these."""
    import pycountry

    names = " ".join(country.name for country in pycountry.countries)
    return {*map(fold, re.findall(r"\w+", names)), "coast"}


def _pieces(line: str) -> list[str]:
    return [piece.strip(" .") for piece in _SEPARATOR.split(line)]


def _is_name(text: str, place: Place) -> bool:
    """Whether it is the name, not the code, of the location, a country or a part of one."""
    if len(text) <= len("USA") and text not in _ABBREVIATIONS:
        return text == place.name or (text.isupper() and is_place(text, place.name))
    return not parse_sex(text) and bool(_countries_of(text) or is_place(text, place.name))


def _is_of_places(heading: str) -> bool:
    return bool(_OF_PLACES.search(fold(heading)))


def _names_ours(heading: str, text: str, place: Place) -> bool:
    return (_is_of_places(heading) or _is_name(text, place)) and is_place(text, place.name)


def _country(text: str, may_be_code: bool = False) -> str | None:
    """The ISO code of the country that it names. Elsewhere `PER` and `NR` are seldom countries."""
    for each in readings(text):
        is_code = len(each) <= len("USA") and each not in _ABBREVIATIONS
        if (may_be_code or not is_code) and not each.isdigit() and (code := iso_code(each)):
            return code
    return None


def _countries_of(text: str) -> set[str]:
    return {*filter(None, [_country(text)]), *parents_of(text)}


def _family(place: Place) -> set[str]:
    return _countries_of(place.name) | _countries_of(place.lender or place.name)


def _is_foreign(text: str, place: Place) -> bool:
    """Whether the country is surely not the place, its parent, or a namesake of a part of it."""
    is_located = bool(country_key(place.name) or parents_of(place.name))
    return is_located and _family(place).isdisjoint({_country(text, True), *parents_of(text)})


def _other_place(request: Request, claim: str, heading: str, text: str) -> OtherPlaceError:
    name = request.place.name
    return OtherPlaceError(
        f"{request.path}: {claim} {quote(text)}, not {name}. Give {name}'s file, or change "
        f"artifact.location. If it is meant for {name}, {request.how_to_choose(heading, text)}."
    )


def _warn(request: Request, claim: str, text: str) -> None:
    request.tell(
        f"{claim} {quote(text)}, but it was read as the figures of {request.place.name}.",
        warning=True,
    )
