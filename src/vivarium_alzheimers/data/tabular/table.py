"""Finding a table's columns by name, and reading its rows."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import (
    FIRST_YEAR,
    LAST_YEAR,
    fold,
    parse_year,
    whole_number,
)
from vivarium_alzheimers.data.tabular.numbers import NumberFormat
from vivarium_alzheimers.data.tabular.sheets import Cell, Cells, Sheet, read_sheets
from vivarium_alzheimers.support.errors import InputError

_MOST_LISTED = 12
_LONGEST_QUOTE = 60


def quote(text: object) -> str:
    """A cell as a message shows it: short, on one line, with nothing unprintable."""
    shown = "".join(c if c.isprintable() else " " for c in str(text)[: _LONGEST_QUOTE + 1])
    return f"'{shown[:_LONGEST_QUOTE]}{'…' * (len(shown) > _LONGEST_QUOTE)}'"


def listing(items: Iterable[object]) -> str:
    """The first few of some items, for a message."""
    words = list(dict.fromkeys(map(str, items)))
    more = f" and {len(words) - _MOST_LISTED} more" * (len(words) > _MOST_LISTED)
    return (", ".join(words[:_MOST_LISTED]) or "none") + more


def _text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else repr(cell).removesuffix(".0")


@dataclass(frozen=True)
class Layout:
    """The columns that a reader wants. Any other column is passed over."""

    #: Each column, with its other names.
    columns: Mapping[str, tuple[str, ...]]
    #: A table needs at least one column from each of these groups.
    required: tuple[tuple[str, ...], ...]
    numbers: tuple[str, ...]
    #: What to supply instead of a table that lacks a column.
    advice: str

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        return {fold(each): name for name, more in self.columns.items() for each in (name, *more)}

    def recognise(self, header: Cells) -> list[str | None]:
        return [self._by_spelling.get(fold(_text(cell))) for cell in header]

    def missing(self, header: Cells) -> list[str]:
        found = set(self.recognise(header))
        return [group[0] for group in self.required if found.isdisjoint(group)]


@dataclass
class Table:
    """What the rows of one sheet share."""

    name: str
    positions: dict[str, int]
    #: Titles and footnotes.
    notes: list[str]
    number_format: NumberFormat = field(default_factory=NumberFormat)


@dataclass(frozen=True, slots=True)
class Row:
    table: Table
    line: int
    cells: Cells

    def __str__(self) -> str:
        return f"{self.table.name}, row {self.line}"

    def has(self, column: str) -> bool:
        return column in self.table.positions

    def cell(self, column: str) -> Cell:
        position = self.table.positions.get(column, len(self.cells))
        return self.cells[position] if position < len(self.cells) else ""

    def text(self, column: str) -> str:
        """The cell without surrounding space. It is empty if the table lacks the column."""
        return _text(self.cell(column))

    def error(self, message: str) -> InputError:
        return InputError(f"{self}: {message}")

    def refuse(self, column: str, reason: str) -> InputError:
        text = self.text(column)
        return self.error(f"the {column} {quote(text) if text else 'is empty, and so'} {reason}")

    def number(self, column: str) -> float:
        """A number that is not negative. Ask only after the whole table has been read."""
        cell = self.cell(column)
        try:
            value = self.table.number_format.parse(cell) if isinstance(cell, str) else cell
        except ValueError as error:
            raise self.refuse(column, str(error)) from None
        if not 0 <= value < float("inf"):
            raise self.refuse(column, "is not a possible count or rate. Give one of 0 or more.")
        return value

    def id(self, column: str) -> int | None:
        """The whole number in a column of ids, or None if there is no such cell."""
        text = self.text(column)
        if (value := whole_number(text)) is None and text:
            raise self.refuse(column, "is not an id. Give a whole number.")
        return value

    def year(self, column: str) -> int:
        if (year := parse_year(self.text(column))) is None:
            raise self.refuse(
                column, f"is not a calendar year. Give one from {FIRST_YEAR} to {LAST_YEAR}."
            )
        return year


def read_rows(path: Path, layout: Layout) -> Iterator[Row]:
    """The rows of every table in a text file, workbook or zip, one at a time."""
    faults, found = [], False
    for sheet in read_sheets(path, lambda cells: -len(layout.missing(cells))):
        if missing := layout.missing(sheet.header):
            faults.append((len(missing), _no_header(sheet, missing, layout)))
            if not sheet.may_be_notes or len(missing) == 1:
                raise InputError(faults[-1][1])
            continue
        for row in _rows(sheet, layout):
            found = True
            yield row
    if not found:
        raise InputError(min(faults)[1] if faults else f"{path} has no data rows. {layout.advice}")


def _no_header(sheet: Sheet, missing: list[str], layout: Layout) -> str:
    if len(missing) == len(layout.required):
        return (
            f"{sheet.name} has no row that names the columns {', '.join(missing)} among its first "
            f"{limits.HEADER_ROWS}. {layout.advice}"
        )
    names = listing(quote(text) for cell in sheet.header if (text := _text(cell)))
    return (
        f"{sheet.name}, row {len(sheet.above) + 1}: the header has no column for "
        f"{', '.join(missing)}. It has {names}. {layout.advice}"
    )


def _positions(sheet: Sheet, layout: Layout) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, name in enumerate(layout.recognise(sheet.header)):
        if name in positions:
            raise InputError(
                f"{sheet.name}, row {len(sheet.above) + 1}: both "
                f"{quote(sheet.header[positions[name]])} and {quote(sheet.header[position])} "
                f"could be the {name} column. Remove or rename one."
            )
        if name:
            positions[name] = position
    return positions


def _rows(sheet: Sheet, layout: Layout) -> Iterator[Row]:
    notes = [" ".join(map(_text, cells)) for cells in sheet.above]
    table = Table(sheet.name, _positions(sheet, layout), notes)
    last_wanted = max(table.positions.values())
    width = max(position for position, cell in enumerate(sheet.header) if _text(cell)) + 1
    for line, cells in sheet.rows:
        row = Row(table, line, cells if sheet.is_text else cells[: last_wanted + 1])
        if line > limits.ROWS:
            raise row.error(
                f"the table is over the limit of {limits.ROWS:,} rows. {limits.SMALLER}"
            )
        filled = [cell for cell in row.cells if not isinstance(cell, str) or cell.strip()]
        if len(filled) < 2:
            notes.extend(map(_text, filled))
            continue
        if cells == sheet.header:
            continue
        # A number split at its comma may spill into an unused column, and leave only blanks over.
        spilt = len(cells) > len(sheet.header) and last_wanted + 1 < width
        if sheet.is_text and (spilt or any(map(_text, cells[width:]))):
            raise row.error(
                f"it has {len(cells)} cells, and the header names {width}. Put quotes around "
                "any number or name that contains the delimiter, or save the table as .xlsx."
            )
        if table.number_format.mark is None:
            for cell in map(row.cell, layout.numbers):
                if isinstance(cell, str):
                    table.number_format.learn(cell, line)
        yield row
