"""A table's rows, and the numbers, ids and years in their cells."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import FIRST_YEAR, LAST_YEAR, parse_year, whole_number
from vivarium_alzheimers.data.tabular.numbers import NumberFormat
from vivarium_alzheimers.data.tabular.sheets import Cell, Cells, Sheet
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


def quoted(texts: Iterable[object]) -> str:
    """The first few of some cells, each in quotes."""
    return listing(map(quote, texts))


def cell_text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else repr(cell).removesuffix(".0")


@dataclass(eq=False)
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
        return cell_text(self.cell(column))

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


def titles(sheet: Sheet) -> list[str]:
    lines = (" ".join(filter(None, map(cell_text, cells))) for cells in sheet.above)
    return list(filter(None, lines))


def rows_of(sheet: Sheet, table: Table, numbers: Sequence[str]) -> Iterator[Row]:
    """A sheet's data rows. Its footnotes and its decimal mark are left in `table`."""
    last_wanted = max(table.positions.values())
    width = max(position for position, cell in enumerate(sheet.header) if cell_text(cell)) + 1
    for line, cells in sheet.rows:
        row = Row(table, line, cells)
        if line > limits.ROWS:
            raise row.error(
                f"the table is over the limit of {limits.ROWS:,} rows. {limits.SMALLER}"
            )
        within = cells if sheet.is_text else cells[: last_wanted + 1]
        filled = [cell for cell in within if not isinstance(cell, str) or cell.strip()]
        if len(filled) < 2:
            table.notes.extend(map(cell_text, filled))
            continue
        if cells[:width] == sheet.header[:width]:
            continue
        # A number split at its comma may spill into an unused column, and leave only blanks over.
        spilt = len(cells) > len(sheet.header) and last_wanted + 1 < width
        if sheet.is_text and (spilt or any(map(cell_text, cells[width:]))):
            raise row.error(
                f"it has {len(cells)} cells, and the header names {width}. Put quotes around "
                "any number or name that contains the delimiter, or save the table as .xlsx."
            )
        if table.number_format.mark is None:
            for cell in map(row.cell, numbers):
                if isinstance(cell, str):
                    table.number_format.learn(cell, line)
        yield row
