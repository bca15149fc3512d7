"""Finding the rows of a file that are about the quantity and the place."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import islice

from vivarium_alzheimers.data.sources.forecasts.cells import shape_of_row
from vivarium_alzheimers.data.sources.forecasts.choosing import SHEET
from vivarium_alzheimers.data.sources.forecasts.headings import short_name
from vivarium_alzheimers.data.sources.forecasts.meaning import whose
from vivarium_alzheimers.data.sources.forecasts.meaning.variants import (
    holds_variants,
    leading_up_to,
)
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.forecasts.shape import AXES, Shape, score, shape_of
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import fold, readings
from vivarium_alzheimers.data.tabular.rows import Row, cell_text, listing, quote, rows_of
from vivarium_alzheimers.data.tabular.sheets import Sheet, read_sheets
from vivarium_alzheimers.data.tabular.table import no_header
from vivarium_alzheimers.support.errors import InputError

_POPULATION = re.compile(r"(?<![a-z])pop", re.I)
_MORTALITY = re.compile(r"mortality|death.?rate|(?<![a-z])mx|life.?table", re.I)
_OTHER_TOPIC = re.compile(r"birth|death|fertility|migra|border|expectancy|exposure", re.I)


@dataclass
class Finder:
    """Reads a file once, and keeps only the rows that may be needed."""

    request: Request
    #: The top lines of the sheets that hold no table.
    cover: list[str] = field(default_factory=list)
    #: The sheets that hold a table, but were not read.
    unread: list[str] = field(default_factory=list)
    is_named: bool = False
    _faults: list[tuple[int, str]] = field(default_factory=list)
    _off_topic: list[str] = field(default_factory=list)
    _offered: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))

    @property
    def advice(self) -> str:
        return (
            "Give the columns sex, age_group, year and value, in "
            f"{'people' if self.request.is_count else 'deaths per person-year'}. Sexes, ages or "
            "years may instead head the columns of values."
        )

    def rows(self) -> list[Row]:
        places = whose.Places(self.request)
        found: dict[str, list[Row]] = {"ours": [], "unnamed": []}
        passed_over: dict[str, list[Row]] = {"ours": [], "unnamed": []}
        is_empty = True
        for row, is_chosen in self._chosen_rows():
            is_empty &= not is_chosen
            if (verdict := places.judge(row)) != "foreign":
                (found if is_chosen else passed_over)[verdict].append(row)
        if is_empty:
            raise self._nothing()
        for kind, rows in found.items():
            rows += leading_up_to(rows, passed_over[kind], _variant, self.request.is_count)
        self.is_named = bool(found["ours"])
        return places.pick(found["ours"], found["unnamed"])

    def _chosen_rows(self) -> Iterator[tuple[Row, bool]]:
        """Rows of other variants come too, marked False, since they may hold the past."""
        choices = self.request.choices()
        sheets = choices.pop(SHEET, None)
        for sheet, shape in self._tables(sheets):
            columns = {name: self._column(shape, name) for name in choices}
            for row in rows_of(sheet, shape, list(shape.values)):
                unmet = []
                for name, heading in columns.items():
                    if heading is not None:
                        text = shape.label(row, heading)
                        if len(self._offered[heading]) < limits.LOCATIONS:
                            self._offered[heading][text] = None
                        if choices[name].isdisjoint(_spellings(text)):
                            unmet.append(heading)
                if all(map(holds_variants, unmet)):
                    yield row, not unmet

    def _column(self, shape: Shape, name: str) -> str | None:
        """The heading that the user means. `location` needs none: it overrules a title."""
        for spell in (fold, short_name):
            if found := [heading for heading in shape.labels if spell(heading) == name]:
                return found[0]
        if name == "location" and not any(map(whose.kind_of, shape.labels)):
            return None
        raise InputError(
            f"{shape.name} has no column {quote(name)} to choose by. {self.request.select_key} "
            f"can name: {listing([*shape.labels, *[SHEET] * bool(shape.title)])}."
        )

    def _tables(self, chosen: set[str] | None) -> Iterator[tuple[Sheet, Shape]]:
        """Sheets named for another quantity are read only if there is nothing else."""
        is_found = False
        for skips_topics in (chosen is None, False):
            for sheet in read_sheets(
                self.request.path, partial(score, is_count=self.request.is_count)
            ):
                if chosen is not None:
                    self._offered[SHEET][sheet.title] = None
                if skips_topics and self._is_off_topic(sheet.title):
                    self._off_topic.append(sheet.title)
                elif shape := self._shape(sheet, chosen):
                    is_found = True
                    yield sheet, shape
            if is_found or not self._off_topic:
                break
        self.unread += self._off_topic * skips_topics

    def _is_off_topic(self, title: str) -> bool:
        own, other = (_POPULATION, _MORTALITY)[:: 1 if self.request.is_count else -1]
        name = title.rpartition("/")[2]
        return not own.search(name) and bool(other.search(name) or _OTHER_TOPIC.search(name))

    def _shape(self, sheet: Sheet, chosen: set[str] | None) -> Shape | None:
        is_wanted = chosen is None or sheet.title.strip().casefold() in chosen
        if not is_wanted and score(sheet.header, self.request.is_count) >= -1:
            return None
        shape = shape_of(sheet, self.request.is_count)
        if not shape.missing:
            shape.notes += [line for line in self.cover if line.startswith(f"{sheet.title} ")]
            return shape if is_wanted else None
        fault = no_header(sheet, shape.missing, len(AXES) + 1, self.advice)
        if is_wanted:
            if not sheet.may_be_notes:
                raise InputError(fault)
            self._faults.append((len(shape.missing), fault))
        if len(shape.missing) == 1:
            self.unread.append(sheet.title)
        else:
            self.cover += _top_lines(sheet)
        return None

    def _nothing(self) -> InputError:
        request = self.request
        if self._offered and not self._faults:
            held = "; ".join(
                f"{heading} has {listing(map(quote, labels))}"
                for heading, labels in self._offered.items()
            )
            return InputError(
                f"{request.path}: nothing fits {request.select_key} "
                f"({listing(request.select)}). Choose again: {held}."
            )
        if self._faults:
            return InputError(min(self._faults)[1])
        return InputError(f"{request.path} has no data rows. {self.advice}")


def _variant(row: Row) -> str:
    shape = shape_of_row(row)
    return "|".join(shape.label(row, each) for each in shape.labels if holds_variants(each))


@lru_cache(maxsize=4096)
def _spellings(text: str) -> set[str]:
    """`Projection scenario M1: medium-growth` is chosen by all of it, either half, or `M1`."""
    found = readings(text)
    code = text.partition(":")[0].split()[-1:] if ":" in text else []
    return {each.casefold() for each in found + code}


def _top_lines(sheet: Sheet) -> list[str]:
    below = [] if sheet.is_text else [cells for _, cells in islice(sheet.rows, limits.HEADER_ROWS)]
    rows = [*sheet.above, sheet.header, *below]
    return [line for cells in rows if (line := " ".join(filter(None, map(cell_text, cells))))]
