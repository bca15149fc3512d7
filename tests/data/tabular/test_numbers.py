import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.data.tabular.savers import grouped
from vivarium_alzheimers.data.tabular.numbers import NumberFormat


def parse(text, *others):
    number_format = NumberFormat()
    for row, each in enumerate((*others, text), 2):
        number_format.learn(each, row)
    return number_format.parse(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12", 12),
        (" 0.125 ", 0.125),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("1 234", 1234),
        ("1'234.5", 1234.5),
        ("12,34,567", 1234567),
        ("1,5E-03", 0.0015),
        ("1.234e3", 1234),
        ("１２", 12),
        ("−1", -1),
    ],
)
def test_numbers_with_one_reading(text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    "text", ["", "n/a", "nan", "inf", "1e999", "5%", "12²", "1_000", "1,23,4", "12 34", "1.2.3"]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse(text)


def test_another_number_settles_an_ambiguous_one():
    assert parse("1,234", "0.5") == 1234
    assert parse("1,234", "0,5") == 1.234
    with pytest.raises(ValueError, match=r"could mean 1\.234 or 1234"):
        parse("1,234", "12", "5,678")


def test_two_decimal_marks_in_one_table_are_refused():
    with pytest.raises(ValueError, match=r"decimal point that '0\.5' in row 2"):
        parse("12,5", "0.5")


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(
    st.lists(st.integers(0, 10**9).map(lambda n: n / 1000), min_size=1, max_size=3),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
    st.booleans(),
)
def test_a_number_is_read_rightly_or_called_ambiguous(values, style, whole):
    values = [round(value) for value in values] if whole else values
    try:
        found = parse(*map(grouped(*style), values))
    except ValueError as error:
        assert "could mean" in str(error)
    else:
        assert found == values[0]
