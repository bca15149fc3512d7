"""What a heading or a label says of sex, age and year: `PopMale`, `mid-2050`, `POP_80`."""

import re
from functools import lru_cache
from typing import NamedTuple

from vivarium_alzheimers.data.tabular.labels import ALL_AGES, Ages, fold, parse_ages, parse_year
from vivarium_alzheimers.settings.blocks.layout import AXES, Layout

#: Words beside a name that say only what its values are in, as in `Population (thousands)`.
REMARK = re.compile(r"\(.*|\[.*|,.*|\*|\b(in|per) .*|[ _](thousands|millions|000s)$", re.I)
_PERIOD = re.compile(r"(\d{4}) ?(?:[-–/]|to) ?(\d{4})")
_DATED = re.compile(
    r"(?:mid[- ]?|(?:\d\d?\w{0,2}[ .]*(?:de )?)?[a-zäçéû]{3,9}\.? (?:\d\d?,? |de )?"
    r"|\d\d?[./]\d\d?[./]|[xy]r? ?)?"
    r"(\d{4})(?:-\d\d-\d\d(?: 00:00:00)?|\+| ?\[yr\d{4}\])?"
)
_YEAR_WITHIN = re.compile(r"(?:mid[- ]*|\byr? )?(?<!\d)(\d{4}( ?([-–/]|to) ?\d{4})?)(?!\d)")
_LONGEST = 100
LONGEST_PERIOD = 10


class Facets(NamedTuple):
    """What a column of values is about, as far as its heading says, and its other words."""

    sex: str | None = None
    age: Ages | None = None
    year: range | None = None
    rest: str = ""

    @property
    def axes(self) -> set[str]:
        return {axis for axis in AXES if getattr(self, axis) is not None}


@lru_cache(maxsize=4096)
def short_name(heading: str) -> str:
    """A folded heading without its description: `geo` of `geo: Geopolitical entity`."""
    return fold(REMARK.sub("", heading[:_LONGEST].partition(":")[0]))


@lru_cache(maxsize=4096)
def words_of(heading: str) -> str:
    """In lower case, with one space between words: `pop male 80-84` of `PopMale_80_84`."""
    text = re.sub(r"(?i)\[yr\d{4}\]|(?<=pop)(?=(fe)?male)", " ", heading[:_LONGEST])
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d_])(?=\d)|[(),:]", " ", text).casefold()
    return " ".join(re.sub(r"(?<=\d)_(?=\d\d\d?(?!\d))", "-", text).replace("_", " ").split())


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
    is_possible = parse_year(match[1]) and 0 < len(years) <= LONGEST_PERIOD
    return years if is_possible else None


@lru_cache(maxsize=4096)
def ages_in(label: str) -> Ages | None:
    """A label's ages, by its numbers if its words are unknown. With no number, it is a total."""
    if ages := parse_ages(label):
        return ages
    numbers = [int(each) for each in re.findall(r"\d+", label[:_LONGEST])]
    if not numbers:
        return ALL_AGES
    is_clear = len(numbers) < 3 and numbers[0] <= numbers[-1] and not re.search(r"\d[.,]\d", label)
    return Ages(numbers[0], numbers[-1] + 1) if is_clear else None


def sex_labels(layout: Layout) -> dict[str, str]:
    pairs = (("Female", layout.female), ("Male", layout.male))
    return {label: sex for sex, labels in pairs for label in labels or ()}


def facets_of(heading: str, layout: Layout, is_count: bool) -> Facets:
    if label := (layout.age_labels or {}).get(heading):
        return Facets(age=ages_in(label))
    if years := years_in(heading, False) if heading[:1].isdigit() else None:
        return Facets(year=years)
    text, sex = f" {words_of(heading)} ", None
    for label, its_sex in sorted(sex_labels(layout).items(), key=lambda each: -len(each[0])):
        if (word := rf"(?<!\w){re.escape(words_of(label))}(?!\w)") and re.search(word, text):
            sex, text = its_sex, re.sub(word, " ", text, count=1)
            break
    if (match := _YEAR_WITHIN.search(text)) and (years := years_in(match[1], not is_count)):
        text = text.replace(match[0], " ", 1)
    ages, rest = _ages_among(text.strip(" .-/"))
    return Facets(sex, ages, years, rest)


@lru_cache(maxsize=4096)
def _ages_among(text: str) -> tuple[Ages | None, str]:
    """The ages in the longest run of words that gives any, and the other words."""
    words = text.split()
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            run = " ".join(words[start : start + length])
            if re.search(r"\d", run) and "000" not in run and (ages := parse_ages(run)):
                return ages, " ".join(words[:start] + words[start + length :])
    return None, " ".join(words)
