"""What a population is counted in, by its table's titles, headings and columns."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from vivarium_alzheimers.data.sources.forecasts.cells import Cell, shape_of_row
from vivarium_alzheimers.data.sources.forecasts.headings import remark_of, short_name
from vivarium_alzheimers.data.sources.forecasts.meaning.unit_words import (
    POWER_COLUMNS,
    factor_of,
    factors_in,
    hints_at_a_unit,
    holds_units,
)
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.forecasts.shape import Shape
from vivarium_alzheimers.data.tabular.labels import fold, readings
from vivarium_alzheimers.data.tabular.rows import Row, quote
from vivarium_alzheimers.support.errors import InputError

FACTORS = {"people": 1, "thousands": 1_000, "millions": 1_000_000}
STATE_THE_UNIT = "Set artifact.population_unit to people, thousands or millions"
_MENTION = re.compile(r"\b(thousands?|millions?)\b(?! sep)|['’(]000|\b1,?000s|\bx ?1[, ]?000", re.I)
_SHARE = re.compile(r"pc|%|percent(age)?\b.*|per cent.*", re.I)


@lru_cache(maxsize=4096)
def _said_by(heading: str, text: str) -> frozenset[int] | None:
    """The factors that a cell states, or None if it may give a unit that is not understood."""
    if not holds_units(heading):
        if not re.search(r"[A-Za-z]{3}|人", text):
            return frozenset()
        return factors_in(text) or (None if hints_at_a_unit(text) else frozenset())
    name, code = short_name(heading), readings(text)[:2][-1]
    if name in POWER_COLUMNS and re.fullmatch(r"\d", code):
        return frozenset({10 ** int(code)})
    if fold(text) == "units" or (text == "1" and not name.startswith("unit")):
        return frozenset({1})
    # In `PSN: Persons`, the name explains the code.
    factor = factor_of(text) or factor_of(text.partition(":")[2] or text)
    return frozenset({factor} - {1}) if factor else factors_in(text) or None


@dataclass
class Units:
    """The factor that turns each cell of a population into people."""

    request: Request
    #: Whether the file, or the user, has said what the unit is.
    is_stated: bool = False
    #: Where the file may give a unit that is not understood, and in what words.
    doubt: str | None = None
    _of_tables: dict[Shape, dict[int, str]] = field(default_factory=dict)
    _unclear: dict[Shape, str] = field(default_factory=dict)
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
            self._of_tables[shape] = self._of_table(shape)
        found, doubts = dict(self._of_tables[shape]), {}
        for heading in shape.labels:
            text = shape.label(row, heading)
            if holds_units(heading) and any(map(_SHARE.fullmatch, readings(text))):
                raise row.error(f"the {heading} {quote(text)} is a share. Give numbers of people.")
            if (factors := _said_by(heading, self._without_place(text))) is None:
                doubts[heading] = text
            elif factors:
                found |= dict.fromkeys(factors, f"{heading} {quote(text)}")
        for heading, text in doubts.items():
            if max(found, default=1) == 1 or (holds_units(heading) and hints_at_a_unit(text)):
                self.doubt = self.doubt or f"the {heading} {quote(text)}"
        if max(found, default=1) == 1:
            self.doubt = self.doubt or self._unclear.get(shape)
        if len(found) > 1:
            raise row.error(
                f"{' and '.join(found.values())} disagree about the unit. {STATE_THE_UNIT}."
            )
        if not found:
            _refuse_doubts(str(row), [text for h, text in doubts.items() if holds_units(h)])
            return 1
        self.is_stated = True
        return self._announced(*found.popitem())

    def _of_table(self, shape: Shape) -> dict[int, str]:
        found = {factor: quote(text) for text in shape.statements for factor in factors_in(text)}
        unclear = [text for text in shape.statements if hints_at_a_unit(self._without_place(text))]
        if "value" in shape.values:
            (heading,) = shape.value_headings
            factor = factor_of(self._without_place(remark_of(heading)), in_heading=True)
            if factor is None:
                unclear.append(heading)
            elif factor > 1:
                found[factor] = quote(heading)
        if unclear and not found:
            self._unclear[shape] = quote(unclear[0])
        return found

    def _without_place(self, text: str) -> str:
        """A place may be called Thousand Oaks, and a `unit` may be an administrative one."""
        return text.replace(self.request.place.name, "")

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
        for line in filter(factors_in, cover):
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
