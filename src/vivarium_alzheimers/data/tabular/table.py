"""Finding a table's columns by name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.rows import (
    Row,
    Table,
    cell_text,
    quote,
    quoted,
    rows_of,
    titles,
)
from vivarium_alzheimers.data.tabular.sheets import Cells, Header, Sheet, read_sheets
from vivarium_alzheimers.support.errors import InputError


@dataclass(frozen=True)
class Columns:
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
        return [self._by_spelling.get(fold(cell_text(cell))) for cell in header]

    def missing(self, header: Cells) -> list[str]:
        found = set(self.recognise(header))
        return [group[0] for group in self.required if found.isdisjoint(group)]


def read_rows(path: Path, wanted: Columns) -> Iterator[Row]:
    """The rows of every table in a text file, workbook or zip, one at a time."""
    faults, found = [], False
    for sheet in read_sheets(path, Header(lambda cells: -len(wanted.missing(cells)))):
        if missing := wanted.missing(sheet.header):
            fault = _no_header(sheet, missing, len(wanted.required), wanted.advice)
            faults.append((len(missing), fault))
            if not sheet.may_be_notes or len(missing) == 1:
                raise InputError(fault)
            continue
        table = Table(sheet.name, _positions(sheet, wanted), titles(sheet))
        for row in rows_of(sheet, table, wanted.numbers):
            found = True
            yield row
    if not found:
        raise InputError(min(faults)[1] if faults else f"{path} has no data rows. {wanted.advice}")


def _no_header(sheet: Sheet, missing: list[str], wanted: int, advice: str) -> str:
    if len(missing) == wanted:
        return (
            f"{sheet.name} has no row that names the columns {', '.join(missing)} among its first "
            f"{limits.HEADER_ROWS}. {advice}"
        )
    names = quoted(text for cell in sheet.header if (text := cell_text(cell)))
    return (
        f"{sheet.name}, row {len(sheet.above) + 1}: the header has no column for "
        f"{', '.join(missing)}. It has {names}. {advice}"
    )


def _positions(sheet: Sheet, wanted: Columns) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, name in enumerate(wanted.recognise(sheet.header)):
        if name in positions:
            both = " and ".join(
                quote(cell_text(sheet.header[x])) for x in (positions[name], position)
            )
            raise InputError(
                f"{sheet.name}, row {len(sheet.above) + 1}: both {both} could be the {name} "
                "column. Remove or rename one."
            )
        if name:
            positions[name] = position
    return positions
