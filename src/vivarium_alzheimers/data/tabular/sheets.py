"""From a file to rows of cells: encodings, delimiters, workbooks and zips."""

import codecs
import csv
import io
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path, PurePosixPath
from typing import Any

from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.support.errors import InputError

#: A workbook's numbers stay numbers, so that their decimal mark is never in doubt.
Cell = str | float
Cells = Sequence[Cell]
#: How much a row looks like the header.
Score = Callable[[Cells], int]

_DELIMITERS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TABLE_SUFFIXES = (".csv", ".tsv")
_SAVE_AS = "Save it as CSV or .xlsx."


@dataclass(frozen=True)
class Sheet:
    """A text file or a worksheet, split at the row that looks most like the header."""

    name: str
    above: list[Cells]
    header: Cells
    rows: Iterator[tuple[int, Cells]]
    is_text: bool
    #: Workbooks and zips also hold notes and citations.
    may_be_notes: bool


def read_sheets(path: Path, score: Score) -> Iterator[Sheet]:
    """Every sheet in a file, whose kind is told from its content. Read each before the next."""
    try:
        limits.check_size(str(path), path.stat().st_size, limits.FILE_BYTES)
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    if content.startswith(_OLD_EXCEL):
        raise InputError(f"{path} is an old .xls workbook, or has a password. {_SAVE_AS}")
    if not content.startswith(_ZIP):
        yield _text_sheet(str(path), content, score, may_be_notes=False)
        return
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            is_workbook = "xl/workbook.xml" in archive.namelist()
            _check_archive(
                path, archive, limits.FILE_BYTES if is_workbook else limits.UNPACKED_BYTES
            )
            if is_workbook:
                yield from _worksheets(path, content, score)
            else:
                yield from _zipped_sheets(path, archive, score)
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


def _zipped_sheets(path: Path, archive: zipfile.ZipFile, score: Score) -> Iterator[Sheet]:
    for member in archive.infolist():
        inner = PurePosixPath(member.filename)
        suffix = inner.suffix.lower()
        if inner.name.startswith(".") or suffix not in (*_TABLE_SUFFIXES, ".txt"):
            continue
        name = f"{path} ({inner})"
        limits.check_size(name, member.file_size, limits.FILE_BYTES)
        with archive.open(member) as file:
            content = file.read(member.file_size)
        yield _text_sheet(name, content, score, may_be_notes=suffix not in _TABLE_SUFFIXES)


def _encoding(name: str, content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:1000]
    if start.count(0) > len(start) / 4:
        if not start[::2].count(0):
            return "utf-16-le"
        if not start[1::2].count(0):
            return "utf-16-be"
    if b"\0" in start:
        raise InputError(f"{name} is not a table of text. {_SAVE_AS}")
    with suppress(UnicodeDecodeError):
        content.decode("utf-8")
        return "utf-8"
    # Digits and English labels are the same in every Windows code page, so taking the wrong one
    # can leave a name unrecognised but cannot change a value.
    return "cp1252"


def _lines(name: str, content: bytes) -> Iterator[str]:
    text = io.TextIOWrapper(io.BytesIO(content), _encoding(name, content), errors="replace")
    for number, line in enumerate(iter(lambda: text.readline(limits.LINE_CHARACTERS + 1), ""), 1):
        if len(line) > limits.LINE_CHARACTERS:
            raise InputError(
                f"{name}, row {number}: the line is over the limit of {limits.LINE_CHARACTERS:,} "
                "characters. Save a table with one row for each value."
            )
        yield line


def _text_sheet(name: str, content: bytes, score: Score, may_be_notes: bool) -> Sheet:
    lines = _lines(name, content)
    top = list(islice(lines, limits.HEADER_ROWS)) or [""]
    # Each line is split alone, so that a stray quote in a title cannot swallow the header.
    splits = {
        mark: [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in top]
        for mark in _DELIMITERS
    }
    position, delimiter = max(
        ((position, mark) for position in range(len(top)) for mark in _DELIMITERS),
        key=lambda choice: score(splits[choice[1]][choice[0]]),
    )

    def rows() -> Iterator[tuple[int, Cells]]:
        below = chain(top[position + 1 :], lines)
        reader = csv.reader(below, delimiter=delimiter, skipinitialspace=True, strict=True)
        number = position + 2
        try:
            for cells in reader:
                yield number, cells
                number = position + 2 + reader.line_num
        except csv.Error as error:
            raise InputError(
                f"{name}, row {number}: a quotation mark is misplaced or never closed. Mend that "
                "row, or export the table again."
            ) from error

    split = splits[delimiter]
    return Sheet(name, list(split[:position]), split[position], rows(), True, may_be_notes)


def _worksheets(path: Path, content: bytes, score: Score) -> Iterator[Sheet]:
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
            rows = _worksheet_rows(name, worksheet)
            top = list(islice(rows, limits.HEADER_ROWS)) or [[]]
            scores = [score(cells) for cells in top]
            position = scores.index(max(scores))
            below = enumerate(chain(top[position + 1 :], rows), position + 2)
            yield Sheet(name, top[:position], top[position], below, False, True)


def _worksheet_rows(name: str, worksheet: Any) -> Iterator[Cells]:
    # Some programs record too small a size, at which openpyxl would stop.
    worksheet.reset_dimensions()
    try:
        for values in worksheet.iter_rows(max_col=limits.SHEET_COLUMNS, values_only=True):
            yield [
                "" if value is None else float(value) if type(value) in (int, float) else str(value)
                for value in values
            ]
    except Exception as error:
        raise _damaged(name) from error
