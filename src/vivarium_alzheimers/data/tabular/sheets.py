"""From a file to rows of cells: text, workbooks and zips."""

import gzip
import io
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any

from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.text import SAVE_AS, split_text
from vivarium_alzheimers.support.errors import InputError

#: A workbook's numbers stay numbers, so that their decimal mark is never in doubt.
Cell = str | float
Cells = Sequence[Cell]
#: How much a row looks like the header.
Score = Callable[[Cells], int]

_ZIP, _GZIP, _OLD_EXCEL = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_TABLE_SUFFIXES = (".csv", ".tsv")


@dataclass(frozen=True)
class Sheet:
    """A text file or a worksheet, split at the row that looks most like the header."""

    name: str
    #: Its name within a workbook or a zip.
    title: str
    above: list[Cells]
    header: Cells
    rows: Iterator[tuple[int, Cells]]
    is_text: bool
    #: Workbooks and zips also hold notes and citations.
    may_be_notes: bool


@dataclass(frozen=True)
class Header:
    """Which row is the header: the one of this number, or else the first with the best score."""

    score: Score
    row: int | None = None


def read_sheets(path: Path, header: Header) -> Iterator[Sheet]:
    """Every sheet in a file, whose kind is told from its content. Read each before the next."""
    try:
        limits.check_size(str(path), path.stat().st_size, limits.FILE_BYTES)
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    if content.startswith(_GZIP):
        content = _gunzip(path, content)
    if content.startswith(_OLD_EXCEL):
        raise InputError(f"{path} is an old .xls workbook, or has a password. {SAVE_AS}")
    if not content.startswith(_ZIP):
        yield _text_sheet(str(path), "", content, header, may_be_notes=False)
        return
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            is_workbook = "xl/workbook.xml" in archive.namelist()
            _check_archive(
                path, archive, limits.FILE_BYTES if is_workbook else limits.UNPACKED_BYTES
            )
            if is_workbook:
                yield from _worksheets(path, content, header)
            else:
                yield from _zipped_sheets(path, archive, header)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise _damaged(path) from error


def _damaged(name: object) -> InputError:
    return InputError(f"{name} is damaged or cut short. Download or save it again.")


def _check_archive(path: Path, archive: zipfile.ZipFile, limit: int) -> None:
    members = archive.infolist()
    if len(members) > limits.ZIP_MEMBERS:
        raise InputError(
            f"{path} holds {len(members):,} files, over the limit of {limits.ZIP_MEMBERS:,}. "
            "Unpack it, and name the tables that you need."
        )
    limits.check_size(f"{path}, once unpacked,", sum(each.file_size for each in members), limit)
    # Python bounds the unpacked size only for these two methods.
    usual = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if any(each.flag_bits & 1 or each.compress_type not in usual for each in members):
        raise InputError(f"{path} has a password or an unusual compression. Unpack it first.")


def _zipped_sheets(path: Path, archive: zipfile.ZipFile, header: Header) -> Iterator[Sheet]:
    for member in archive.infolist():
        inner = PurePosixPath(member.filename)
        suffix = inner.suffix.lower()
        if inner.name.startswith(".") or suffix not in (*_TABLE_SUFFIXES, ".txt"):
            continue
        name = f"{path} ({inner})"
        limits.check_size(name, member.file_size, limits.FILE_BYTES)
        with archive.open(member) as file:
            content = file.read(member.file_size)
        may_be_notes = suffix not in _TABLE_SUFFIXES or "metadata" in inner.name.lower()
        yield _text_sheet(name, str(inner), content, header, may_be_notes)


def _text_sheet(name: str, title: str, content: bytes, header: Header, may_be_notes: bool) -> Sheet:
    top, rows = split_text(name, content, header.score, header.row)
    return Sheet(name, title, list(top[:-1]), top[-1], rows, True, may_be_notes)


def _gunzip(path: Path, content: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(content)) as file:
            unpacked = file.read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise _damaged(path) from error
    if len(unpacked) > limits.FILE_BYTES:
        raise InputError(
            f"{path}, once unpacked, is over the limit of "
            f"{limits.FILE_BYTES / limits.MEGABYTE:,.0f} MB. {limits.SMALLER}"
        )
    return unpacked


def _worksheets(path: Path, content: bytes, header: Header) -> Iterator[Sheet]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
    except Exception as error:
        raise _damaged(path) from error
    with closing(book):
        for worksheet in book.worksheets:
            name = f"{path} (sheet '{worksheet.title}')"
            # Some programs record too small a size, at which openpyxl would stop.
            worksheet.reset_dimensions()
            rows = _worksheet_rows(name, worksheet, 1, limits.SHEET_COLUMNS)
            top = [*map(_trimmed, islice(rows, (header.row or 0) + limits.HEADER_ROWS))] or [[]]
            scores = [header.score(cells) for cells in top]
            position = min(header.row, len(top)) - 1 if header.row else scores.index(max(scores))
            first = position + 2
            below = enumerate(_worksheet_rows(name, worksheet, first, max(map(len, top))), first)
            yield Sheet(name, worksheet.title, top[:position], top[position], below, False, True)


def _trimmed(cells: Cells) -> Cells:
    return cells[: max((i for i, cell in enumerate(cells, 1) if cell != ""), default=0)]


def _worksheet_rows(name: str, worksheet: Any, first: int, width: int) -> Iterator[Cells]:
    try:
        for values in worksheet.iter_rows(min_row=first, max_col=width, values_only=True):
            yield [
                "" if value is None else float(value) if type(value) in (int, float) else str(value)
                for value in values
            ]
    except Exception as error:
        raise _damaged(name) from error
