"""What a table's values are counted in, by its titles, its columns or its publisher's layout."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from vivarium_alzheimers.data.sources.forecasts.cells import Cell, shape_of_row
from vivarium_alzheimers.data.sources.forecasts.headings import short_name
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.forecasts.shape import Shape
from vivarium_alzheimers.data.tabular.labels import fold, readings
from vivarium_alzheimers.data.tabular.rows import Row, quote
from vivarium_alzheimers.support.errors import InputError

FACTORS = {"people": 1, "thousands": 1_000, "millions": 1_000_000}
HIGHEST_RATE = 3
STATE_THE_UNIT = "Set artifact.population_unit to people, thousands or millions"
_WORDS = r"(thousands?|millions?|milliers|tausend|1[, .]?000s?|['’]?000s?)"
#: Wordings that can only be a unit, unlike `5 million people` or `to the nearest thousand`.
_UNIT = re.compile(
    rf"(?:^|[(\[:;]|,(?= )|[-–](?= )|\b(?:in|en|x)\b|×|\bx(?=1)|population) ?{_WORDS}"
    r"(?= ?(?:$|[)\];:]|[.,](?!\d)|(?:of )?(?:persons?|people|inhabitants)\b))",
    re.I,
)
_MENTION = re.compile(r"\b(thousands?|millions?)\b(?! sep)|['’(]000|\b1,?000s|\bx ?1[, ]?000", re.I)
_UNIT_COLUMN = re.compile(r"units?(of)?(measure(ment)?)?|uom|scal(e|ing|ar)(factor)?|multiplier")
_POWER_COLUMNS = ("unitmult", "unitmultiplier", "scalarid", "powercode", "powercodecode")
_CODES = {"ths": 10**3, "thsper": 10**3, "k": 10**3, "mio": 10**6, "mioper": 10**6}
_CODES |= {"units": 1, "tens": 10, "hundreds": 100}
_SHARE = re.compile(r"pc|%|percent(age)?\b.*|per cent.*", re.I)
_PER = re.compile(r"\bper[ _](1[, .]?000|100[, .]?000|thousand)(?![,.]?\d)", re.I)
_PROBABILITY = re.compile(
    r"(?<![a-z])n?q\(?x\b|probabilit\w+ of d|death probabilit|probdeath", re.I
)


@lru_cache(maxsize=4096)
def _said_in(text: str) -> frozenset[int]:
    words = _UNIT.findall(text.replace("_", " ").strip())
    return frozenset(10**6 if word.casefold().startswith("million") else 10**3 for word in words)


@lru_cache(maxsize=4096)
def _said_by(heading: str, text: str) -> frozenset[int]:
    """The factors that a cell states. In a column that is not of units, only words count."""
    name, code = short_name(heading), readings(text)[:2][-1]
    if name in _POWER_COLUMNS and re.fullmatch(r"\d", code):
        return frozenset({10 ** int(code)})
    if name not in _POWER_COLUMNS and not _UNIT_COLUMN.fullmatch(name):
        return _said_in(text) if re.search(r"[A-Za-z]{3}", text) else frozenset()
    if re.fullmatch(r"1(,?000){0,2}", text) and not name.startswith("unit"):
        return frozenset({int(text.replace(",", ""))})
    coded = (_CODES[fold(each)] for each in readings(text) if fold(each) in _CODES)
    return _said_in(text) | frozenset(coded)


def statements(shape: Shape) -> list[str]:
    """What a table says of all its values."""
    headings = [shape.headings[shape.positions[column]] for column in shape.values]
    return [shape.title, *shape.notes, *headings]


@dataclass
class Units:
    """The factor that turns each cell of a population into people."""

    request: Request
    #: Whether the file, or the user, has said what the unit is.
    is_stated: bool = False
    _of_tables: dict[Shape, dict[int, str]] = field(default_factory=dict)
    _last: tuple[Row | None, int] = (None, 1)

    def people(self, cell: Cell) -> float:
        if cell.row is not self._last[0]:
            self._last = cell.row, self._factor(cell.row)
        return cell.number * self._last[1]

    def _factor(self, row: Row) -> int:
        if self.request.unit:
            self.is_stated = True
            return self._announced(FACTORS[self.request.unit], "artifact.population_unit")
        shape = shape_of_row(row)
        if shape not in self._of_tables:
            said = statements(shape)
            self._of_tables[shape] = {f: quote(text) for text in said for f in _said_in(text)}
        found, doubts = dict(self._of_tables[shape]), []
        for heading in shape.labels:
            text = shape.label(row, heading)
            found |= dict.fromkeys(_said_by(heading, text), f"{heading} {quote(text)}")
            if _UNIT_COLUMN.fullmatch(short_name(heading)):
                doubts.append(text)
                if any(map(_SHARE.fullmatch, readings(text))):
                    raise row.error(
                        f"the {heading} {quote(text)} is a share. Give numbers of people."
                    )
        if len(found) > 1:
            raise row.error(
                f"{' and '.join(found.values())} disagree about the unit. {STATE_THE_UNIT}."
            )
        if not found:
            _refuse_doubts(str(row), doubts)
            return 1
        self.is_stated = True
        return self._announced(*found.popitem())

    def _announced(self, factor: int, source: str) -> int:
        if factor != 1:
            self.request.tell(f"multiplied the population by {factor:,}, as {source} says.")
        return factor

    def check_notes(self, shapes: list[Shape], cover: list[str]) -> None:
        """Words that may or may not give a unit are never passed over."""
        if self.is_stated:
            return
        for shape in shapes:
            _refuse_doubts(shape.name, shape.notes)
        for line in filter(_said_in, cover):
            self.request.tell(
                f"another sheet says {quote(line)}, but the values were read as people. "
                f"{STATE_THE_UNIT}.",
                warning=True,
            )


def _refuse_doubts(where: str, texts: list[str]) -> None:
    for text in texts:
        if match := _MENTION.search(text):
            raise InputError(
                f"{where}: the words {quote(text[max(match.start() - 30, 0) :].strip())} may mean "
                f"that the population is scaled. {STATE_THE_UNIT}."
            )


def rate_divisor(row: Row, highest: float, request: Request) -> int:
    """1,000 or 100,000, where rates are too high to be per person and the table says so."""
    shape = shape_of_row(row)
    labels = [shape.label(row, heading) for heading in shape.labels]
    said = statements(shape)
    is_scaled = highest > HIGHEST_RATE
    # A plain table's title may well say which probabilities its rates were made from.
    for text in labels + said * (is_scaled or "value" not in shape.values):
        if _PROBABILITY.search(text) and not any("mx" in fold(name) for name in shape.values):
            raise row.error(
                f"{quote(text)} says that these are probabilities of dying (qx). Give deaths per "
                "person-year (mx), which are -ln(1 - qx) / n for a group of n years."
            )
    found = {fold(match[1]): text for text in labels + said if (match := _PER.search(text))}
    if not is_scaled or len(found) != 1:
        return 1
    words, text = found.popitem()
    divisor = 1_000 if words == "thousand" else int(words)
    request.tell(f"divided the rates by {divisor:,}, as {quote(text)} says.")
    return divisor
