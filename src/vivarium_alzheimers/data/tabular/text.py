"""From the bytes of a text file to cells: encodings, delimiters and aligned columns."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, pairwise

from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.support.errors import InputError

Rows = Iterator[tuple[int, Sequence[str]]]

SAVE_AS = "Save it as CSV or .xlsx."
_DELIMITERS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_GAP = re.compile(r"\s{2,}|\t")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_RULE = re.compile(r"[-=_+|\s]*")
#: Eurostat's TSV files join their labels with commas, and put flags such as `p` after values.
_EUROSTAT_HEADER = re.compile(r"[\w,]+\\time(_period)?\s*\t", re.I)
_EUROSTAT_FLAG = re.compile(r" [a-z]{1,3}(?=\s|$)")


def split_text(
    name: str, content: bytes, score: Callable[[Sequence[str]], int], row: int | None = None
) -> tuple[list[Sequence[str]], Rows]:
    """The rows down to the header, which is `row` or the likeliest, and the numbered rows below."""
    lines = _lines(name, content)
    top = list(islice(lines, (row or 0) + limits.HEADER_ROWS)) or [""]
    positions = [min(row, len(top)) - 1] if row else range(len(top))
    if _EUROSTAT_HEADER.match(top[0]):
        top, lines = [*map(_untangle, top)], map(_untangle, lines)
    # Each line is split alone, so that a stray quote in a title cannot swallow the header.
    splits = {
        mark: [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in top]
        for mark in _DELIMITERS
    }
    position, delimiter = max(
        ((position, mark) for position in positions for mark in _DELIMITERS),
        key=lambda choice: score(splits[choice[1]][choice[0]]),
    )
    header = splits[delimiter][position]
    others = [n for n in positions if not len(splits[delimiter][n]) == len(header) > 2]
    spaced = (choice for choice in _aligned_headers(top) if choice[0] in others)
    aligned = max(spaced, key=lambda choice: score(choice[1]), default=None)
    if aligned and score(aligned[1]) > score(header):
        position, header = aligned
        below = enumerate(chain(top[position + 1 :], lines), position + 2)
        return [*([line] for line in top[:position]), header], _aligned(name, below, len(header))
    rows = _delimited(name, chain(top[position + 1 :], lines), delimiter, position + 2)
    return list(splits[delimiter][: position + 1]), rows


def _untangle(line: str) -> str:
    labels, _, values = line.partition("\t")
    return "\t".join([*labels.partition("\\")[0].split(","), _EUROSTAT_FLAG.sub("", values)])


def _delimited(name: str, lines: Iterable[str], delimiter: str, first: int) -> Rows:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = first
    try:
        for cells in reader:
            yield number, cells
            number = first + reader.line_num
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number}: a quotation mark is misplaced or never closed. Mend that "
            "row, or export the table again."
        ) from error


def _at_spaces(line: str) -> tuple[list[str], list[str]]:
    """A line split at its wide gaps, and at every space outside quotes."""
    at_gaps = [cell.strip('"') for cell in _GAP.split(line.strip())]
    return at_gaps, [quoted or bare for quoted, bare in _WORD.findall(line)]


def _aligned_headers(top: list[str]) -> Iterator[tuple[int, list[str]]]:
    """The lines that split as the next one does, where that ends in a number."""
    filled = [(position, line) for position, line in enumerate(top) if not _RULE.fullmatch(line)]
    for (position, line), (_, below) in pairwise(filled):
        widths = [len(cells) for cells in _at_spaces(below) if not cells[-1][-1:].isalpha()]
        yield from ((position, cells) for cells in _at_spaces(line) if len(cells) in widths)


def _is_data(at_gaps: list[str], words: list[str]) -> bool:
    """Whether a line's words are its cells. A footnote, or `25 to 29`, can have as many."""
    if len(at_gaps) == 1:
        return sum(word[:1].isalpha() for word in words) < len(words) - 1
    return not any(re.search(r"[A-Za-z] | [-A-Za-z]", cell) for cell in at_gaps)


def _aligned(name: str, lines: Iterable[tuple[int, str]], width: int) -> Rows:
    for number, line in lines:
        if _RULE.fullmatch(line):
            continue
        at_gaps, words = _at_spaces(line)
        if len(at_gaps) == width:
            yield number, at_gaps
        elif len(words) == width and _is_data(at_gaps, words):
            yield number, words
        elif len(at_gaps) == 1:
            yield number, at_gaps
        else:
            raise InputError(
                f"{name}, row {number}: it has {len(at_gaps)} cells, and the header names "
                f"{width}. Fill every cell, with two spaces or more between cells. Or save the "
                "table as CSV."
            )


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
        raise InputError(f"{name} is not a table of text. {SAVE_AS}")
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
