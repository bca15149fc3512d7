"""One made-up forecast, in the shapes that agencies use. Each must give the same table."""

import numpy as np
import pandas as pd
import pytest

from tests.data.sources.forecasts.reader import read_and_tell
from vivarium_alzheimers.support.errors import InputError

YEARS = [2025, 2030]


def people(year, sex, age):
    return 1000 * (300 - 2 * age) + 10_000 * (sex == "Male") + 1000 * (year - 2025)


LONG = pd.DataFrame(
    [(y, s, a, people(y, s, a)) for y in YEARS for s in ("Female", "Male") for a in range(101)],
    columns=["year", "sex", "age", "population"],
)
GROUPS = [*(range(age, age + 5) for age in range(25, 95, 5)), range(95, 101)]
WANTED = [
    [[sum(people(y, s, a) for a in g) for g in GROUPS] for s in ("Female", "Male")] for y in YEARS
]
NAMED = LONG.assign(age=LONG.age.astype(str).replace("100", "100+"))


def wide(column, table=NAMED, name=str):
    index = [each for each in ("year", "sex", "age") if each != column]
    pivoted = table.pivot_table("population", index, column, sort=False).astype(int)
    return pivoted.rename(columns=name).reset_index()


def sdmx():
    table = pd.DataFrame(
        {
            "projection": "BSL",
            "unit": "PER",
            "sex": LONG.sex.str[0],
            "age": LONG.age.map(lambda age: {0: "Y_LT1", 100: "Y_GE100"}.get(age, f"Y{age}")),
            "geo": "CA",
            "TIME_PERIOD": LONG.year,
            "OBS_VALUE": LONG.population,
        }
    )
    labels = [name for name in table if name not in ("sex", "OBS_VALUE")]
    totals = table.groupby(labels, as_index=False).OBS_VALUE.sum().assign(sex="T")
    return pd.concat([table, totals, table.assign(geo="FR", OBS_VALUE=7)])


def with_variants(*names):
    return pd.concat(
        NAMED.assign(Variant=x, population=NAMED.population * n) for n, x in enumerate(names, 1)
    )


SHAPES = {
    "sexes in columns": lambda: wide("sex", name="Pop{}".format).to_csv(index=False),
    "years in columns": lambda: wide("year").to_csv(index=False),
    "ages in columns": lambda: wide("age", LONG, "POP_{}".format).to_csv(index=False),
    "aligned with spaces": lambda: (
        "Canada, Population size\n\n" + wide("sex").to_string(index=False)
    ),
    "codes and totals": lambda: sdmx().to_csv(index=False),
    "a unit column": lambda: NAMED.assign(
        population=NAMED.population / 1000, unit="Thousands"
    ).to_csv(index=False),
    "a central variant": lambda: with_variants("Medium", "High", "Low").to_csv(index=False),
}


def read(tmp_path, text, **options):
    (tmp_path / "people.csv").write_text(text)
    return read_and_tell(tmp_path / "people.csv", **options)


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape(tmp_path, shape):
    table, said = read(tmp_path, SHAPES[shape]())
    np.testing.assert_allclose(table.at(np.array(YEARS)), WANTED)
    assert {"a unit column": "by 1,000", "a central variant": "Medium"}.get(shape, "") in said


def test_variants_with_no_central_one_are_listed_with_the_key_that_chooses(tmp_path):
    text = with_variants("Alpha", "Beta").to_csv(index=False)
    with pytest.raises(InputError, match=r"(?s)Alpha.*Beta.*population_select"):
        read(tmp_path, text)
    table, _ = read(tmp_path, text, select=["Variant=Beta"])
    np.testing.assert_allclose(table.at(np.array(YEARS)), 2 * np.array(WANTED))


@pytest.mark.parametrize("column", ["country", "Region", "geo", "Area", "location_name"])
def test_another_place_in_a_column_of_any_usual_name(tmp_path, column):
    with pytest.raises(InputError, match="France"):
        read(tmp_path, NAMED.assign(**{column: "France"}).to_csv(index=False))
