"""Kinds of file that agencies publish, each read with no layout."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from tests.data.sources.forecasts.made_up import ONTARIO, YEARS, canada, parts, uns, wide, write
from tests.data.sources.forecasts.reader import RATES, read_and_tell
from tests.data.sources.samples import AGE_IDS, LABELS
from vivarium_alzheimers.support.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(table, quantity="population", title="", **options):
        return read_and_tell(write(tmp_path, table, title), quantity, **options)

    return read


def survival(age):
    """Under the hazard 0.045 exp(0.095 (age - 82.5))."""
    return np.exp(-0.045 / 0.095 * np.exp(0.095 * (age - 82.5)))


def central_rate(start, end):
    return (survival(start) - survival(end)) / quad(survival, start, end)[0]


def life_table(width, last, per, is_closed=True, heading="value"):
    dying = {x: 1 - survival(x + width) / survival(x) for x in range(0, last + 1, width)}
    dying |= {last: 1} if is_closed else {}
    rows = [(y, s, x, per * q) for y in YEARS for s in "FM" for x, q in dying.items()]
    return pd.DataFrame(rows, columns=["year", "sex", "age", heading])


@pytest.mark.parametrize(
    ("table", "error_at_95"),
    [
        (life_table(1, 110, 1), 0.002),
        (life_table(1, 110, 100, heading="rate"), 0.002),
        (life_table(1, 100, 100_000), 0.01),
        (life_table(1, 119, 1, is_closed=False, heading="qx"), 0.005),
        (life_table(1, 99, 1000, False, "risk_of_dying"), 0.01),
        (life_table(1, 99, 1000, False, "Sterbewahrscheinlichkeit"), 0.01),
        (life_table(1, 104, 1e5, False, "Quotient de mortalité pour 100 000"), 0.01),
        (life_table(1, 100, 1, False, "q_x"), 0.01),
        (life_table(1, 100, 1, False, "q"), 0.01),
        (life_table(1, 100, 1000).replace({"value": {1000: 999.99}}), 0.01),
        (life_table(1, 100, 1000, False, "Riesgo de muerte").assign(Vivos=range(808)), 0.01),
        (life_table(5, 100, 1000), 0.01),
        (life_table(5, 100, 1, is_closed=False), 0.01),
        (life_table(5, 95, 1, heading="nqx"), 0.15),
    ],
)
def test_probabilities_on_any_scale(read, table, error_at_95):
    """Even deaths within a year err by m (m - 0.095) / 12. Early tops lean on a general pattern."""
    found, said = read(table, RATES)
    error = 0.002
    assert_allclose(
        found.values[0, 0, :-1], [central_rate(x, x + 5) for x in range(25, 95, 5)], error
    )
    assert found.values[0, 0, -1] == pytest.approx(central_rate(95, 130), rel=error_at_95)
    assert "as probabilities of dying" in said


def test_single_ages_that_could_be_either_are_not_read_as_rates_in_silence(read):
    table = life_table(1, 100, 1, is_closed=False)
    assert "Warning: f.csv: nothing says whether" in read(table, RATES).said
    table["value"] *= 1000
    assert "by 1,000" in read(table, RATES, layout={"kind": "probabilities"}).said
    table["value"] /= 1000
    assert "nothing says" not in read(table, RATES, layout={"kind": "rates"}).said
    assert "f.csv: nothing says" in read(table.replace({"age": {100: "100+"}}), RATES).said


@pytest.mark.parametrize(
    ("rate", "other"),
    [
        ("Tasa de mortalidad", "Riesgo de muerte"),
        ("nMx - age-specific death rate", "nqx - probability of dying"),
    ],
)
def test_a_life_tables_rates_are_taken_from_among_its_functions(read, rate, other):
    table = pd.concat([canada(RATES, 900, kind=other), canada(RATES, 1000, kind=rate)])
    for each in (table, wide(table, "kind").reset_index()):
        assert_allclose(read(each, RATES).table.values, uns(RATES))


@pytest.mark.parametrize(
    ("column", "shares"),
    [
        ("marital_status", {"single": 0.25, "married": 0.5, "widowed": 0.25}),
        ("country_of_birth", {"Canada": 0.83, "All other countries": 0.17}),
        ("lugar", {"Canada": 0.8, "Extranjero": 0.2}),
        ("education", {"low": 0.2, "medium": 0.45, "high": 0.35}),
        ("born", {"here": 0.5, "abroad": 0.5}),
        ("area", {"Urban": 0.8, "Rural": 0.2}),
        ("status", {"total_single": 0.3, "total_married": 0.5, "total_widowed": 0.2}),
        ("Province", {"Ontario": 0.4, "Quebec": 0.25, "Others": 0.35}),
        ("lugar de nacimiento", {"1": 0.9, "2": 0.1}),
    ],
)
def test_parts_with_no_total_are_summed(read, column, shares):
    found, said = read(parts(column, **shares))
    assert_allclose(found.values, uns())
    assert f"added up the parts of {column}" in said


def test_a_total_under_any_name_is_known_by_its_values(read):
    found, said = read(parts("herkomst", a=0.85, b=0.15, alt=1))
    assert_allclose(found.values, uns())
    assert "took herkomst 'alt', which is the sum of the others" in said


def test_sexes_that_are_numbers_must_be_stated(read):
    """Here 2 is both sexes, which have lower mortality than men, as women do."""
    table = pd.concat([canada(RATES), canada(RATES, 0.8).query("sex == 'Male'").assign(sex="2")])
    table = table.replace({"sex": {"Female": "0", "Male": "1"}})
    with pytest.raises(InputError, match="which of '0', '1', '2' is female"):
        read(table, RATES)
    assert_allclose(read(table, RATES, layout={"female": 0, "male": 1}).table.values, uns(RATES))


NAMED_LIKE_THE_WHOLE = {
    "a column": lambda x: wide(parts("x", **{"Urban population": x, "Rural": 1 - x}), "x"),
    "a label": lambda x: parts("who", **{"All nationals": x, "Foreigners": 1 - x}),
    "the country": lambda x: parts("place", Canada=x, Elsewhere=1 - x),
    "a sheet": lambda x: {
        "Natives": ("", canada(factor=x)),
        "Immigrants": ("", canada(factor=1 - x)),
    },
}


@pytest.mark.parametrize("kind", NAMED_LIKE_THE_WHOLE)
def test_a_part_named_like_the_whole_is_summed_or_else_offered(read, kind):
    def table(share):
        made = NAMED_LIKE_THE_WHOLE[kind](share)
        return made.reset_index() if kind == "a column" else made

    assert_allclose(read(table(0.83)).table.values, uns())
    found, said = read(table(0.95))
    assert_allclose(found.values, 0.95 * uns())
    heading = re.search(r'Warning: .* 5% more .* add "(\w+)"', said)[1]
    assert_allclose(read(table(0.95), layout={"sum": heading}).table.values, uns())


def test_a_part_with_a_gap_is_offered_and_serial_numbers_are_no_part(read):
    table = NAMED_LIKE_THE_WHOLE["a column"](0.83).reset_index()
    table.loc[14, "Rural"] = None
    assert "Warning: f.csv: it has 83% of the UN's total, and more values" in read(table).said
    found, said = read(canada(factor=0.96e-3, id=range(120)), title="Thousands")
    assert_allclose(found.values, 0.96 * uns())
    assert "Warning" not in said


def test_the_parts_of_a_low_total_are_not_offered_as_more_people(read):
    found, said = read(wide(parts("x", population=0.9, urban=0.6, rural=0.3), "x").reset_index())
    assert_allclose(found.values, 0.9 * uns())
    assert "Warning" not in said


def test_a_regions_other_columns_are_offered_unless_they_are_its_parts_or_bounds(read):
    def said(**shares):
        return read(wide(parts("x", **shares), "x").reset_index(), unit="people", **ONTARIO).said

    assert "25% more under headings" in said(population=0.4, rural=0.1)
    assert said(population=0.4, urban=0.3, rural=0.1) == ""
    assert said(population=0.4, lower=0.38, upper=0.43) == ""


def test_a_life_tables_probabilities_are_taken_from_among_its_functions(read):
    table = life_table(1, 110, 1).assign(Element="Death probability between age x and x+1 (qx)")
    others = table.assign(Element="Life expectancy (in years) at age x (ex)", value=20)
    found = read(pd.concat([others, table]), RATES).table
    assert found.values[0, 0, 11] == pytest.approx(central_rate(80, 85), rel=0.002)


def test_equal_values_are_a_repeat_unless_the_uns_total_needs_them_all(read):
    assert_allclose(read(parts("list", a=1, b=1)).table.values, uns())
    found, said = read(parts("born", here=0.1, abroad=0.1), unit="people", **ONTARIO)
    assert_allclose(found.values, 0.1 * uns())
    assert said.startswith("Warning: f.csv: it has 100% more under born than was read")


def test_parts_with_a_column_each(read):
    table = parts("status", single=0.3, married=0.5, widowed=0.2)
    by_sex = wide(table, "status", "sex")
    by_sex.columns = [" ".join(each) for each in by_sex]
    with_total = wide(pd.concat([table, canada(status="total")]), "status")
    for each in (wide(table, "status"), by_sex, with_total):
        assert_allclose(read(each.reset_index()).table.values, uns())
    layout = {"value": ["single", "married", "total"], "sum": "headings"}
    with pytest.raises(InputError, match="counts people twice: 'total'"):
        read(with_total.reset_index(), layout=layout)
    with pytest.raises(InputError, match=r"300% of the UN's.*add \"headings\".*under `value`"):
        read(wide(parts("case", low=0.9, medium=1, high=1.1), "case").reset_index())


def test_a_whole_beside_one_of_its_parts_is_not_summed_in_silence(read):
    table = parts("who", residents=1, foreigners=0.12)
    assert "Check them: 'residents' alone is nearer" in read(table).said
    with pytest.raises(InputError, match='add "headings" to'):
        read(wide(table, "who").reset_index())


def test_parts_in_two_columns_within_variants_and_in_thousands(read):
    table = parts("status", a=0.3, b=0.7)
    table = pd.concat(
        table.assign(born=x, value=table.value * s) for x, s in (("x", 0.6), ("y", 0.4))
    )
    table = pd.concat(
        table.assign(Variant=x, value=table.value * s)
        for x, s in (("High", 2e-3), ("Medium", 1e-3))
    )
    assert_allclose(read(table, title="In thousands").table.values, uns())


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (parts("case", a=1, b=1.05), {}),
        (parts("status", a=0.3, b=0.2), {}),
        (parts("born", here=0.85, abroad=0.15, eu=0.05, elsewhere=0.1), {}),
        (parts("status", a=0.3, b=0.7), ONTARIO),
    ],
)
def test_parts_that_may_not_be_the_whole_are_offered_both_ways(read, table, options):
    with pytest.raises(InputError, match=r"population_layout\.sum.*population_select"):
        read(table, **options)


def translated(table, headings, sexes, ages="{}-{}", top="{}+"):
    labels = {x: ages.format(int(x[:2]), int(x[:2]) + 4, int(x[:2]) + 5) for x in LABELS}
    table = table.replace({"age": labels | {"95+": top.format(95)}})
    table = table.replace({"sex": dict(zip(("Female", "Male"), sexes.split(), strict=True))})
    return table.set_axis(headings.split(";"), axis="columns")


@pytest.mark.parametrize(
    ("headings", "sexes", "ages", "top"),
    [
        ("year;sex;age;number_of_people", "female male", "{}-{}", "{}+"),
        ("Année;Sexe;Groupe d'âge;Effectif", "F H", "De {} à {} ans", "{} ans ou plus"),
        ("Año;Sexo;Edad;Total", "Mujeres Hombres", "De {} a {} años", "{} y más años"),
        ("Periodo;Sexo;Grupo de edad;Población", "M H", "{}-{}", "{} y más"),
        ("Jahr;Geschlecht;Altersgruppe;Bevölkerung", "w m", "{0} bis unter {2}", "{} und älter"),
        ("Ano;Sexo;Faixa etária;População", "Feminino Masculino", "{} a {} anos", "{} ou mais"),
        ("Rok;Płeć;Wiek;Ludność", "Kobiety Mężczyźni", "{}-{} lat", "{} lat i więcej"),
        ("Time;Sex;AgeGrpStart;Value", "Female Male", "{}", "{}"),
    ],
)
def test_headings_and_labels_in_other_words(read, headings, sexes, ages, top):
    table = translated(canada(), headings, sexes, ages, top)
    assert_allclose(read(table.to_csv(index=False, sep=";", decimal=",")).table.values, uns())
    _, sex, age, value = table
    by_sex = table.pivot_table(value, [table.columns[0], age], sex, sort=False).reset_index()
    assert_allclose(read(by_sex).table.values, uns())


@pytest.mark.parametrize(
    ("heading", "per"),
    [
        ("deaths_per_1000_people", 1_000),
        ("Taux de mortalité (‰)", 1_000),
        ("Tasa de mortalidad por mil", 1_000),
        ("Gestorbene je 100.000 Einwohner", 100_000),
        ("Taxa de mortalidade", 1),
        ("Óbitos por 100 mil habitantes", 100_000),
        ("deaths_per_100k", 100_000),
    ],
)
def test_rates_under_other_headings(read, heading, per):
    found, said = read(canada(RATES, per).rename(columns={"value": heading}), RATES)
    assert_allclose(found.values, uns(RATES))
    assert "Warning" not in said


def test_counts_of_deaths_are_not_taken_for_rates(read):
    table = canada(RATES).assign(value=lambda rates: rates.value * canada().value)
    with pytest.raises(InputError, match="far too high"):
        read(table.rename(columns={"value": "deaths"}), RATES)


def of_sex(sex):
    return wide(canada().query("sex == @sex").drop(columns="sex"), "year").reset_index()


SHAPES = {
    "a sheet for each sex": lambda: {
        "M": ("Proyecciones de población: mujeres", of_sex("Female")),
        "H": ("Proyecciones de población: hombres", of_sex("Male")),
    },
    "a letter in each sheet's name": lambda: {
        "popM": ("", of_sex("Female")),
        "popH": ("", of_sex("Male")),
    },
    "variants in French": lambda: parts("hypothèse", basse=0.9, centrale=1, haute=1.1),
    "a sheet for each year": lambda: {
        str(year): ("Population", wide(canada(years=[year]), "sex").droplevel(0).reset_index())
        for year in YEARS
    },
    "a section for each sex": lambda: "".join(
        f"{title}\n{of_sex(sex).to_csv(index=False)}\n"
        for title, sex in (("Männer", "Male"), ("Frauen", "Female"))
    ),
    "a date in Spanish": lambda: canada().assign(
        year=lambda x: x.year.map("1 de enero de {}".format)
    ),
    "a country's name in German": lambda: canada(Land="Kanada"),
    "ages by name and by code": lambda: (
        canada().rename(columns={"age": "Groups"}).assign(Code=lambda x: "Y" + x.Groups)
    ),
    "merged cells": lambda: canada().assign(
        year=lambda table: table.year.astype(str).mask(table.year.duplicated(), ""),
        sex=lambda table: table.sex.mask(table.age != "25-29", ""),
    ),
    "no heading over the ages": lambda: (
        wide(canada(), "year").reset_index().rename(columns={"age": ""})
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_other_shapes(read, shape):
    assert_allclose(read(SHAPES[shape]()).table.values, uns())


@pytest.mark.parametrize("quantity", ["population", RATES])
@pytest.mark.parametrize("top", [85, 90])
@pytest.mark.parametrize("options", [{}, ONTARIO])
def test_a_top_group_is_split_by_the_uns_pattern(read, quantity, top, options):
    """The UN's own figures, joined and scaled, come back scaled."""
    table = canada(deaths=canada().value * canada(RATES).value)
    table["age"] = table.age.where(table.age < str(top), f"{top}+")
    table = table.groupby(["year", "sex", "age"], as_index=False).sum()
    table["value"] = 1.1 * (table.pop("deaths") / table.value if quantity == RATES else table.value)
    found, said = read(table, quantity, **options)
    assert_allclose(found.values, 1.1 * uns(quantity))
    assert f"split its top group, {top}+, by the UN's pattern for Canada" in said


@pytest.mark.parametrize("top", [">84", "85-99", "85-120"])
def test_other_labels_of_a_top_group(read, top):
    table = canada().assign(age=lambda x: x.age.where(x.age < "85", top))
    table = table.groupby(["year", "sex", "age"], as_index=False).sum()
    assert_allclose(read(table).table.values, uns())


@pytest.mark.parametrize("quantity", ["population", RATES])
def test_a_table_cut_off_at_85_to_89_is_not_taken_as_open_in_silence(read, quantity):
    table = canada(quantity).query("age < '90'").assign(age=lambda x: x.age.str[:2])
    assert "Warning: f.csv: its last value is low for 85+" in read(table, quantity).said


def test_a_last_single_age_is_open_only_if_it_holds_more_than_a_year(read):
    def people(last):
        rows = [(2025, s, x, last if x == 90 else 1e5) for s in "FM" for x in range(91)]
        return pd.DataFrame(rows, columns=["year", "sex", "age", "value"])

    bounds = people(4e5).assign(age=lambda table: table.age.map(lambda x: f"{x}-{x + 1}"))
    for table in (people(4e5), bounds):
        assert read(table).table.values[0, 0, -2:].sum() == pytest.approx(4e5)
    with pytest.raises(InputError, match="no value for Female, age 90 to 94"):
        read(people(9e4))


def export(
    measure=(1, "Deaths"), metrics=((1, "Number", 3e5), (3, "Rate", 1e5), (2, "Percent", 1))
):
    return pd.concat(
        canada(RATES, factor, measure_id=measure[0], measure_name=measure[1], cause_id=294)
        .assign(metric_id=metric, metric_name=name, location_id=101, age_id=AGE_IDS * 8)
        .assign(sex_id=lambda x: 1 + (x.sex == "Female"), upper=lambda x: 1.1 * x.value)
        .rename(columns={"value": "val"})
        for metric, name, factor in metrics
    )


@pytest.mark.parametrize(
    "change",
    [
        lambda table: table,
        lambda table: table.drop(columns=["sex", "age", "measure_name", "metric_name"]),
        lambda table: table.filter(regex="(?<!_id)$"),
        lambda table: table.filter(regex="_id|val|year").rename(columns=lambda x: x.split("_")[0]),
        lambda table: table.assign(sex="性", age="岁", measure_name="死亡", metric_name="率"),
    ],
)
def test_gbds_export_of_deaths(read, change):
    table = change(pd.concat([export((4, "YLLs"), [(3, "Rate", 2e6)]), export()]))
    assert_allclose(read(table, RATES).table.values, uns(RATES))


@pytest.mark.parametrize("table", [export((4, "YLLs")), export(metrics=[(1, "Number", 1e5)])])
def test_another_measure_of_gbds_is_refused(read, table):
    with pytest.raises(InputError, match="not of GBD's"):
        read(table, RATES)


def test_a_region_with_no_unit_is_given_its_total(read):
    table = canada(factor=3932 / uns(years=2025).sum())
    said = read(table, title="Népesség, ezer fő", **ONTARIO).said
    assert said.startswith("Warning: f.csv: it gives no unit, and was read as 3,932 people")
    assert read(table, unit="people", **ONTARIO).said == ""
    assert read(canada(factor=0.4), **ONTARIO).said.startswith("Warning: f.csv: it gives no unit")
