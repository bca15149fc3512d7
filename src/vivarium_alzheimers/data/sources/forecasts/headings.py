"""What a column's heading says: `geo`, `OBS_VALUE`, `PopMale`, `2050`, `POP_80`."""

import re
from functools import lru_cache
from typing import NamedTuple

from vivarium_alzheimers.data.sources import strata
from vivarium_alzheimers.data.tabular.labels import (
    FIRST_YEAR,
    LAST_YEAR,
    Ages,
    fold,
    parse_ages,
    parse_sex,
    parse_year,
)

_COUNTS = ("population", "pop", "count", "people", "persons")
_RATES = ("rate", "mx", "acmr", "mortality", "mortality_rate", "death_rate", "all_cause_mortality")
_PLAIN_NAMES = {
    **strata.COLUMNS,
    **dict.fromkeys(("age_start", "age_end", "year_start", "year_end"), ()),
}
#: Names that serve where a table has none of the plain ones, the likelier first.
_OTHER_NAMES = {
    "sex": ("sex_at_birth", "sex_code", "sexe", "sexo", "geschlecht"),
    "age": ("age_groups", "age_class", "age_range", "age_last_birthday", "single_age", "age_code"),
    "year": (
        "time_period",
        "ref_date",
        "calendar_year",
        "reference_period",
        "period",
        "yr",
        "date",
    ),
}
_OTHER_COUNTS = ("obs_value", "projected_population", "number", "number_of_persons", "popestimate")
_OTHER_RATES = ("obs_value", "nmx", "central_death_rate", "death_rates", "mortality_rates")
#: Words beside a name that say only what its values are in, as in `Population (thousands)`.
_REMARK = re.compile(r"\(.*|\[.*|,.*|\*|\b(in|per) .*|[ _](thousands|millions|000s)$", re.I)
_COUNT_WORDS = r"pop(ulation|est(imate)?)?|count|number|value"
_RATE_WORDS = r"n?mx|(death|mortality) ?rates?|rates?|mortality|value"
_SEX_WORD = r"females?|males?|wom[ae]n|m[ae]n"
_PERIOD = re.compile(r"(\d{4}) ?(?:[-–/]|to) ?(\d{4})")
_DATED = re.compile(
    r"(?:mid[- ]?|(?:\d\d?[ .]*)?[a-z]{3,9}\.? (?:\d\d?,? )?|\d\d?[./]\d\d?[./]|[xy]r? ?)?"
    r"(\d{4})(?:-\d\d-\d\d(?: 00:00:00)?|\+| ?\[yr\d{4}\])?"
)
_LONGEST_HEADING = 100
LONGEST_PERIOD = 10


class Facets(NamedTuple):
    """The sex, ages and years that a column of values is about, as far as its heading says."""

    sex: str | None = None
    age: Ages | None = None
    year: range | None = None

    @property
    def stated(self) -> frozenset[str]:
        return frozenset(name for name in self._fields if getattr(self, name) is not None)


@lru_cache(maxsize=2)
def _names(is_count: bool) -> dict[str, tuple[str, int]]:
    plain = _PLAIN_NAMES | {"value": ("val", *(_COUNTS if is_count else _RATES))}
    other = _OTHER_NAMES | {"value": _OTHER_COUNTS if is_count else _OTHER_RATES}
    return {
        fold(name): (role, rank) for role in other for rank, name in enumerate(other[role], 1)
    } | {fold(name): (role, 0) for role, more in plain.items() for name in (role, *more)}


def short_name(heading: str) -> str:
    """A folded heading without its description: `geo` of `geo: Geopolitical entity`."""
    return fold(_REMARK.sub("", heading[:_LONGEST_HEADING].partition(":")[0]))


def remark_of(heading: str) -> str:
    """What a heading adds to its name: `(hundreds)` of `Population (hundreds)`."""
    name, _, description = heading.partition(":")
    is_sdmx = fold(name) == "obsvalue"
    remark = match[0] if (match := _REMARK.search(name)) else ""
    return remark if is_sdmx else f"{remark} {description}".strip()


@lru_cache(maxsize=4096)
def role_of(heading: str, is_count: bool) -> tuple[str, int] | None:
    """A column's part in the table, and the rank of its claim to it. The best rank is 0."""
    names = _names(is_count)
    if fold(heading) in names:
        return names[fold(heading)]
    role, rank = names.get(short_name(heading), ("", 0))
    is_one_sex = role == "value" and re.search(rf"\b({_SEX_WORD})\b", heading, re.I)
    return (role, rank + len(names)) if role and not is_one_sex else None


@lru_cache(maxsize=4096)
def years_in(text: str, allow_periods: bool) -> range | None:
    """The year of `2050`, `mid-2050` or `2050-07-01`, or the years of `2045-2050` but its last."""
    if (year := parse_year(text)) is not None:
        return range(year, year + 1)
    if match := _DATED.fullmatch(text.casefold()):
        years = range(int(match[1]), int(match[1]) + 1)
    elif allow_periods and (match := _PERIOD.fullmatch(text)):
        years = range(int(match[1]), int(match[2]))
    else:
        return None
    is_possible = FIRST_YEAR <= years.start <= LAST_YEAR and 0 < len(years) <= LONGEST_PERIOD
    return years if is_possible else None


@lru_cache(maxsize=4096)
def facets_of(heading: str, is_count: bool) -> Facets:
    """Nothing is stated unless every word of the heading is understood."""
    if len(heading) > _LONGEST_HEADING:
        return Facets()
    if years := years_in(heading, False) if heading[:1].isdigit() else None:
        return Facets(year=years)
    text = re.sub(r"\((in )?(thousands|millions|'?000s?)\)|\[yr\d{4}\]", "", heading, flags=re.I)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|[(),:]", " ", text).casefold()
    text = re.sub(r"(?<=\d)_(?=\d\d\d?(?!\d))", "-", text).replace("_", " ")
    words = _COUNT_WORDS if is_count else _RATE_WORDS
    text = re.sub(rf"\b({words})(\b|(?={_SEX_WORD}))|^x ", " ", text)
    sex = None
    if match := re.search(rf"\b({_SEX_WORD}|f|m)\b", text):
        sex, text = parse_sex(match[0]), text.replace(match[0], " ", 1)
    if match := re.search(r"(mid[- ]*|yr? )?(?<!\d)\d{4}( ?([-–/]|to) ?\d{4})?(?!\d)", text):
        if not (years := years_in(re.sub(r"^\D+", "", match[0]), not is_count)):
            return Facets()
        text = text.replace(match[0], " ", 1)
    if not fold(text):
        return Facets(sex, None, years)
    ages = parse_ages(text.strip(" .")) if re.search(r"\d", text) else None
    return Facets(sex, ages, years) if ages else Facets()


def sex_in(text: str) -> str | None:
    """The sex that a title names, if it names just one."""
    words = re.findall(rf"(?<![a-z])({_SEX_WORD}|both|sexes)(?![a-z])", text.casefold())
    sexes = {parse_sex(word) for word in words}
    return sexes.pop() if len(sexes) == 1 else None
