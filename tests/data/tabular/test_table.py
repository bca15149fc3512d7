import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.data.tabular.savers import SAVERS, save, save_workbook, save_zip
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.table import Columns, read_rows
from vivarium_alzheimers.support.errors import InputError

WANTED = Columns({"name": (), "value": ("val",)}, (("name",), ("value",)), ("value",), "Do this.")
ROWS = [["name", "value"], ["a-b", 1234.0], ["c, d", 1.234], ["é's", 1234567.5]]


def read(path):
    return {fold(row.text("name")): row.number("value") for row in list(read_rows(path, WANTED))}


@pytest.mark.parametrize("way", SAVERS)
def test_every_way_of_saving_gives_the_same_rows(tmp_path, way):
    assert read(SAVERS[way](tmp_path / "t", ROWS)) == {"ab": 1234, "cd": 1.234, "es": 1234567.5}


def test_a_workbooks_numbers_are_never_ambiguous(tmp_path):
    assert read(save_workbook(tmp_path / "t", [ROWS[0], ["a", 1.234]])) == {"a": 1.234}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no row that names the columns name, value.*Do this"),
        (b"name,value\n", "no data rows"),
        (b"title\nname,amount\na,1\n", "row 2: the header has no column for value.*'amount'"),
        (b"name,val,Value\na,1,2\n", "both 'val' and 'Value'"),
        (b"title\n\nname,value\n\na,x\n", "row 5: the value 'x' is not a number"),
        (b'name,value\n"a\nb",1\nc,-1\n', "row 4: the value '-1'"),
        (b"name,value,note\na,,b\n", "row 2: the value is empty"),
        (b'name,value\na,"1,234"\n', "row 2: the value '1,234' could mean"),
        (b"name,value\na,1,234\n", "row 2: it has 3 cells"),
        (b"name,value,\na,1,234,\n", "row 2: it has 4 cells"),
        (b"name,value,note\na,1,234,\n", "row 2: it has 4 cells"),
        (b'name,value\na,1\n"b,2\nc,3\n', "row 3: a quotation mark"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"\x1f\x8b\x08\0\0\0abcdefgh", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table of text"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_mistakes_name_the_file_and_the_row(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(InputError, match=rf"t\.csv.*{message}"):
        read(tmp_path / "t.csv")


def test_rows_of_workbooks_and_zips_are_named_as_the_user_sees_them(tmp_path):
    rows = [*ROWS, ["e", "x"]]
    with pytest.raises(InputError, match=r"t\.xlsx \(sheet 'Data'\), row 7"):
        read(save_workbook(tmp_path / "t", rows))
    with pytest.raises(InputError, match=r"t\.zip \(more/part-2\.CSV\), row 4"):
        read(save_zip(tmp_path / "t", rows))


def test_a_zipped_table_with_no_header_is_not_passed_over(tmp_path):
    path = save_zip(tmp_path / "t", ROWS)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("part-3.csv", "f,2\n")
    with pytest.raises(InputError, match=r"part-3\.csv"):
        read(path)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        read(tmp_path / "absent.csv")


@pytest.mark.parametrize(
    ("limit", "value", "saver"),
    [
        ("FILE_BYTES", 10, save),
        ("FILE_BYTES", 10_000, save_workbook),
        ("UNPACKED_BYTES", 10, save_zip),
        ("ZIP_MEMBERS", 3, save_zip),
        ("ROWS", 3, save),
        ("ROWS", 3, save_workbook),
        ("LINE_CHARACTERS", 11, save),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, value, saver):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="over the limit"):
        read(saver(tmp_path / "t", ROWS))


@pytest.mark.parametrize("saver", [save, save_zip, save_workbook])
def test_damage_anywhere_never_gives_another_kind_of_error(tmp_path, saver):
    path = saver(tmp_path / "t", ROWS)
    whole = path.read_bytes()

    @settings(derandomize=True, database=None, deadline=None, max_examples=60)
    @given(st.integers(0, len(whole)), st.binary(max_size=4))
    def check(position, patch):
        path.write_bytes(whole[:position] + patch + whole[position + 2 :])
        with suppress(InputError):
            read(path)

    check()
