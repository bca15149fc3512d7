"""The ways in which people save one table. Each takes a path with no suffix, and the rows."""

import csv
import io
import zipfile

import openpyxl


def as_text(rows, delimiter=",", number=repr, **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **options).writerows(
        [number(cell) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def save(path, rows, encoding="utf-8", above="", **options):
    path = path.with_suffix(".csv")
    path.write_bytes((above + as_text(rows, **options)).encode(encoding))
    return path


def save_workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "See the next sheet"])
    sheet = book.create_sheet("Data")
    for row in [["A title"], [], *rows]:
        sheet.append([None, *row])
    book.save(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx")


def save_zip(path, rows):
    with zipfile.ZipFile(path.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("citation.txt", "Please cite, with the year.")
        archive.writestr("__MACOSX/._part-1.csv", b"\0\5\x16\7")
        archive.writestr("part-1.csv", as_text(rows[: len(rows) // 2]))
        archive.writestr("more/part-2.CSV", as_text([rows[0], *rows[len(rows) // 2 :]]))
    return path.with_suffix(".zip")


def grouped(thousands, decimal):
    return lambda value: f"{value:,}".translate({ord(","): thousands, ord("."): decimal})


def _retyped(rows, change):
    return [[change(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]


def _typeset(rows):
    return _retyped(rows, lambda text: text.replace("-", "–").replace("'", "’"))


def _saver(change=list, **options):
    return lambda path, rows: save(path, change(rows), **options)


SAVERS = {
    "byte-order mark": _saver(encoding="utf-8-sig"),
    "UTF-16 with tabs": _saver(encoding="utf-16", delimiter="\t"),
    "UTF-16 with no mark": _saver(encoding="utf-16-be"),
    "Windows code page": _saver(_typeset, encoding="cp1252"),
    "old Mac line ends": _saver(lineterminator="\r"),
    "decimal commas": _saver(delimiter=";", number=grouped("", ",")),
    "thousands commas": _saver(number=grouped(",", ".")),
    "thousands points": _saver(delimiter=";", number=grouped(".", ",")),
    "thousands spaces": _saver(delimiter=";", number=grouped("\u202f", ",")),
    "all quoted": _saver(quoting=csv.QUOTE_ALL),
    "capitals and spaces": _saver(lambda rows: _retyped(rows, lambda text: f" {text.upper()} ")),
    "columns reversed": _saver(lambda rows: [row[::-1] for row in rows]),
    "rows reversed": _saver(lambda rows: [rows[0], *rows[:0:-1]]),
    "empty rows": _saver(lambda rows: [each for row in rows for each in (row, [], ["", " "])]),
    "title and footnote": _saver(lambda rows: [*rows, ["Source: us"]], above='"By sex; age\n\n'),
    "pasted twice": _saver(lambda rows: rows + rows),
    "workbook": save_workbook,
    "zip": save_zip,
}
