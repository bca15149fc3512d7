from math import inf

import pytest

from vivarium_alzheimers.data.tabular.labels import parse_ages, parse_sex, parse_year, whole_number

SPELLINGS = {
    (80, 85): [
        *("80-84", "80 to 84", "80-84 years", "80–84", "80 — 84 Yrs", "80_to_84"),
        *("Aged 80-84", "Y80-84", "80\u00a0to\u00a084 years old", "[80, 85)"),
    ],
    (95, inf): ["95+", "95 plus", "95+ years", "95_plus", "95 years and over", "≥95", ">= 95"],
    (82, 83): ["82", "82.0", "82 years"],
    (0, 5): ["<5 years", "Under 5", "0-4"],
    (0, inf): ["All ages", "Age-standardized", "Total"],
    None: ["", "old", "84-80", "80 84", ">95", "80-84-89", "80.5", "-80", "80-"],
}


@pytest.mark.parametrize(
    ("label", "ages"), [(label, ages) for ages, labels in SPELLINGS.items() for label in labels]
)
def test_age_labels(label, ages):
    assert parse_ages(label) == ages


@pytest.mark.parametrize(
    "label",
    ["Early Neonatal", "0-6 days", "12-23 months", "5-Sep", "Oct-14", "2024-05-09 00:00:00"],
)
def test_infants_and_labels_turned_into_dates_fall_below_the_model(label):
    assert parse_ages(label).end <= 25


def test_sexes():
    labels = ["F", " women", "MALE", "Both sexes", "1", "x"]
    assert [*map(parse_sex, labels)] == ["Female", "Female", "Male", "Both", None, None]


def test_a_thousands_separator_is_not_a_zero_fraction():
    assert [*map(whole_number, ["2019.0", "2019,00", "2,000", "2019.5"])] == [
        2019,
        2019,
        None,
        None,
    ]


def test_years_formatted_as_numbers():
    assert {*map(parse_year, ["2030", "2,030", "2.030", "2 030,00", "2.030E+03"])} == {2030}
    assert {*map(parse_year, ["30", "2030.5", "2030-2035", "2.0305", "2.0305E+03"])} == {None}
