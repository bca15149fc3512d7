"""The many spellings of column names, sexes, age groups and years."""

import re
import unicodedata
from functools import lru_cache
from math import inf
from typing import NamedTuple

FIRST_YEAR, LAST_YEAR = 1900, 2200
BOTH_SEXES = "Both"
_SEXES = {
    **dict.fromkeys(("female", "females", "f", "woman", "women"), "Female"),
    **dict.fromkeys(("male", "males", "m", "man", "men"), "Male"),
    **dict.fromkeys(("both", "bothsexes", "total", "t", "all", "persons", "allsexes"), BOTH_SEXES),
    **dict.fromkeys(("totalgender", "totalsex", "allgenders", "allpersons", "people"), BOTH_SEXES),
}


class Ages(NamedTuple):
    """The ages from `start` up to, but not including, `end`."""

    start: float
    end: float

    def __str__(self) -> str:
        if self.end == inf:
            return f"{self.start:g}+"
        return f"{self.start:g}" + f"-{self.end - 1:g}" * (self.end > self.start + 1)


ALL_AGES = Ages(0, inf)
_INFANTS = Ages(0, 1)
_AGGREGATE = re.compile(
    r"all(ages?)?|t|total(all)?(ages?)?|agestandardi[sz]ed|(median|average|mean)age|999"
)
_UNDER_TWO = re.compile(r"neonatal|birth|\d ?(days?|weeks?|months?)\b")
#: A spreadsheet makes dates of labels such as 5-9 and 10-14, but of none that starts after 12.
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?/\d\d?/\d{2,4}"
    r"|(\d\d?[- ])?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(-\d\d?)?"
)
_FILLER = re.compile(
    r"(?<![a-z])(years?|yrs?|y|old|of|aged?s?|ans?|a[ñn]os?|de|von|jahren?|jahr)(?![a-z])|\.$"
)
_RANGE = re.compile(r"(\d{1,3})(?:-+|to?|[aà]|bis)(\d{1,3})")
_HALF_OPEN = re.compile(r"\[(\d{1,3}),(\d{1,3})\)")
_OPEN = re.compile(
    r"(\d{1,3})(?:and|or|&|et|ou?|e|und|oder|u\.)?"
    r"(?:\+|plus|over|older|above|more|up|m[aá]s|mais|mehr|älter)|(?:>=|≥|ge|ab)(\d{1,3})"
)
_UNDER = re.compile(r"(?:<|under|lessthan|lt|moins|menos|unter)(\d{1,3})")
_CODE_AND_NAME = re.compile(r"([^:]+):(.+)|(.+?)[(\[](.+)[)\]]|(\d+) (\D+)")
_LONGEST_LABEL = 200


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """The letters and digits alone, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


@lru_cache(maxsize=4096)
def whole_number(text: str) -> int | None:
    """An id, an age or a year, which a spreadsheet may have formatted as a number."""
    if match := re.fullmatch(r"\s*(\d{1,9})(?:[.,]0{1,2})?\s*", text):
        return int(match[1])
    if re.fullmatch(r"\s*\d(?:[.,]\d+)?[eE]\+?0?\d\s*", text):
        value = float(text.replace(",", "."))
        return int(value) if value.is_integer() else None
    return None


@lru_cache(maxsize=4096)
def parse_year(text: str) -> int | None:
    """A calendar year, with or without a thousands separator."""
    year = whole_number(re.sub(r"^([12])[,.\s'](\d{3})(?![\deE])", r"\1\2", text))
    return year if year is not None and FIRST_YEAR <= year <= LAST_YEAR else None


def readings(text: str) -> list[str]:
    """A label, then its parts if it joins a code to a name: `SE: Sweden`, `Sweden [SE]`."""
    match = _CODE_AND_NAME.fullmatch(text) if len(text) <= _LONGEST_LABEL else None
    return [text, *(part.strip() for part in match.groups() if part)] if match else [text]


@lru_cache(maxsize=4096)
def parse_sex(text: str) -> str | None:
    return next(filter(None, (_SEXES.get(fold(each)) for each in readings(text))), None)


@lru_cache(maxsize=4096)
def parse_ages(text: str) -> Ages | None:
    """The ages that a label such as `80-84`, `80 to 84 years`, `Y_GE95` or `82` covers."""
    code, colon, _ = text.partition(":")
    return _ages(text) or (_ages(code) if colon and code[:1].isalpha() else None)


def _ages(text: str) -> Ages | None:
    label = unicodedata.normalize("NFKC", text).casefold().replace("_", " ").strip()
    label = re.sub("[‐-―−~]", "-", label)
    if _AGGREGATE.fullmatch(fold(label)):
        return ALL_AGES
    if _UNDER_TWO.search(label) or _DATE.fullmatch(label):
        return _INFANTS
    label = _FILLER.sub(" ", label)
    if (age := whole_number(label)) is not None:
        return Ages(age, age + 1)
    label = "".join(label.split())
    if (match := _RANGE.fullmatch(label)) and int(match[1]) <= int(match[2]):
        return Ages(int(match[1]), int(match[2]) + 1)
    if (match := _HALF_OPEN.fullmatch(label)) and int(match[1]) < int(match[2]):
        return Ages(int(match[1]), int(match[2]))
    if match := _OPEN.fullmatch(label):
        return Ages(int(match[1] or match[2]), inf)
    if match := re.fullmatch(r">(\d\d?[49])", label):
        return Ages(int(match[1]) + 1, inf)
    if match := _UNDER.fullmatch(label):
        return Ages(0, int(match[1]))
    return None
