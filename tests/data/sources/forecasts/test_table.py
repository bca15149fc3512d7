import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.data.sources.forecasts.reader import read_file
from tests.data.sources.samples import MORTALITY, PEOPLE, STARTS, YEARS, forecast, tabulate
from tests.data.tabular.savers import SAVERS, save
from vivarium_alzheimers.support.errors import InputError

RATES = "all_cause_mortality"


@pytest.fixture
def read(tmp_path):
    def read(rows, quantity="population", without=(), above="", location="Canada"):
        path = save(tmp_path / "forecast", tabulate(rows, without), above=above)
        return read_file(path, quantity, location=location, location_id=None)

    return read


def assert_is(table, values):
    assert table.years.tolist() == YEARS
    assert_allclose(table.values, [values, 2 * values, 3 * values])


def split(rows, label, *parts):
    """The rows, with one age group shared equally between finer ones."""
    return [row for row in rows if row["age_group"] != label] + [
        row | {"age_group": part, "value": row["value"] / len(parts)}
        for row in rows
        if row["age_group"] == label
        for part in parts
    ]


@pytest.mark.parametrize("way", SAVERS)
@pytest.mark.parametrize(("quantity", "values"), [("population", PEOPLE), (RATES, MORTALITY)])
def test_every_way_of_saving(tmp_path, way, quantity, values):
    path = SAVERS[way](tmp_path / "forecast", tabulate(forecast(values)))
    assert_is(read_file(path, quantity, location="Canada", location_id=None), values)


def test_finer_groups_are_summed_and_totals_are_not(read):
    rows = split(forecast(PEOPLE), "95+", "95-99", "100-104", "105+")
    rows = split(rows, "80-84", "80", "81", "82", "83", "84")
    rows += split(forecast(PEOPLE), "30-34", "30-32", "33-34")[-12:]
    for aggregate in ({"sex": "Both"}, {"age_group": "Total"}, {"age_group": "0-4"}):
        rows += forecast(PEOPLE * 9, **aggregate)
    rows += forecast(np.full((2, 15), 7.0), age_group="65+")
    assert_is(read(rows), PEOPLE)


@pytest.mark.parametrize(("width", "last"), [(5, 125), (4, "")])
def test_ages_as_two_columns(read, width, last):
    rows = [
        row | {"age_start": start, "age_end": start + width if start < 95 else last}
        for row, start in zip(forecast(MORTALITY), [*STARTS] * 6, strict=True)
    ]
    assert_is(read(rows, RATES, without="age_group"), MORTALITY)


def test_one_location_is_picked_by_name_not_by_a_national_id(read):
    rows = forecast(PEOPLE, location="United States", location_id=1)
    rows += forecast(PEOPLE * 2, location="Elsewhere", location_id=102)
    assert_is(read(rows, location="USA"), PEOPLE)


def rescaled(values, factor, start, stop):
    rows = forecast(values)
    for row in rows[start:stop]:
        row["value"] *= factor
    return rows


MISTAKES = {
    "row 3: .*the age groups beside it": (rescaled(MORTALITY, 1000, 1, 2), RATES),
    "row 8: .*the age groups beside it": (rescaled(PEOPLE, 0.001, 6, 7),),
    "row 32: .*in 2030.*far too few": (rescaled(PEOPLE, 0.001, 30, 60),),
    "row 2: the location is empty": (forecast(PEOPLE, location=""),),
    "no value for Male, age 95 plus in 2050": (forecast(PEOPLE)[:-1],),
    "no value for Male, age 25 to 29 in 2050": (forecast(PEOPLE)[:-15],),
    "no rows by sex and age": (forecast(PEOPLE, sex="Both"),),
    "overlapping 95-99.*leave no gap": (split(forecast(PEOPLE), "95+", "95-99"),),
    "overlapping 80-82, 82-84": (split(forecast(PEOPLE), "80-84", "80-82", "82-84"),),
    "row 16: .*conflicts with the finer": (
        forecast(PEOPLE) + split(forecast(PEOPLE * 2), "95+", "95-99", "100+")[-12:],
    ),
    r"row 92: .*conflicts with .*row 2\.": (forecast(PEOPLE) + forecast(PEOPLE + 5),),
    "row 2: the sex '1' is not recognised": (forecast(PEOPLE, sex=1),),
    "no rows for Canada, only for 'Japan'": (forecast(PEOPLE, location="Japan"),),
    "row 2: .*far too few": (forecast(PEOPLE / 1e6),),
    "row 2: .*impossible.*population_unit": (forecast(PEOPLE, unit="Thousands"),),
    r"row 5: .*far too high.*per 1,000": (forecast(MORTALITY * 1000), RATES),
    "row 2: .*far too high": (forecast(PEOPLE), RATES),
    "row 16: .*far too low": (forecast(MORTALITY / 1000), RATES),
    "row 2: .*impossible": (forecast(MORTALITY * 0), RATES),
    "row 30: .*too high a probability": (
        [row | {"value": min(row["value"] * 5, 1)} for row in forecast(MORTALITY)],
        RATES,
    ),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_mistakes(read, message):
    with pytest.raises(InputError, match=rf"forecast\.csv.*{message}"):
        read(*MISTAKES[message])


def test_a_title_that_says_thousands(read):
    assert_is(read(forecast(PEOPLE / 1000), above="Population (thousands)\n"), PEOPLE)


def test_the_uns_own_tables(shared_data):
    for quantity, name in (("population", "population"), (RATES, "mortality_rate")):
        path = shared_data / "wpp" / f"{name}.csv"
        found = read_file(path, quantity, location="Taiwan", location_id=None)
        when = "year == 2032" if quantity == "population" else "year_start == 2030"
        rows = pd.read_csv(path).query("location.str.contains('Taiwan') and age_start >= 25")
        expected = rows.query(when).pivot(index="sex", columns="age_start", values="value")
        assert_allclose(found.at(2032), expected)


def test_a_countrys_population_in_thousands_is_told_from_a_small_place(shared_data, read):
    table = pd.read_csv(shared_data / "wpp" / "population.csv")
    table = table.query("location == 'Japan' and year == 2030").drop(columns="location")
    rows = table.assign(value=table["value"] / 1000).to_dict("records")
    with pytest.raises(InputError, match=r"far too few for Japan.*not thousands"):
        read(rows, location="Japan")
    assert read(rows, location="A town in Japan").years.tolist() == [2030]
