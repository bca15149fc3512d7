"""What a table's titles and labels say of its place, cause, unit and variant."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.data.sources.forecasts.made_up import ONTARIO, YEARS, canada, uns
from tests.data.sources.forecasts.reader import RATES, read_and_tell
from vivarium_alzheimers.support.errors import InputError


@pytest.fixture
def read(tmp_path):
    """Gives each year's ratio to Canada's figures, and the notices."""

    def read(table, quantity="population", title="", note="", **options):
        path = tmp_path / "f.csv"
        path.write_text(f'"{title}"\n{table.to_csv(index=False)}"{note}"\n', encoding="utf-8")
        found, said = read_and_tell(path, quantity, **options)
        expected = uns(quantity, found.years)
        return (found.values / expected).mean(axis=(1, 2)).round(6).tolist(), said

    return read


@pytest.mark.parametrize(
    ("heading", "label"),
    [
        *((each, "Austria") for each in ("Country/Region", "Countries", "ADM0_NAME", "whoname")),
        *((each, "AUT") for each in ("ISO3 Alpha-code", "COU", "SpatialDim")),
        ("geo\\TIME_PERIOD", "AT"),
        ("Province/Territory", "Ontario"),
    ],
)
def test_another_place_in_any_column_is_refused_unless_chosen(read, heading, label):
    table = canada(**{heading: label})
    with pytest.raises(InputError, match=rf"{label}.*Canada"):
        read(table)
    assert read(table, select=[f"{heading}={label}"]) == ([1] * 4, "")


@pytest.mark.parametrize(
    "columns",
    [
        {"unit": "NR", "freq": "A", "citizen": "TOTAL", "OBS_STATUS": "BE"},
        {"measure": "PER", "race": "ALL", "Source": "France", "Variant": "EST"},
        {"Country/Region": "Canada", "Country of birth": "Total", "upper": range(120)},
        {"citizenship": "France"},
    ],
)
def test_labels_that_only_look_like_another_place(read, columns):
    assert "Warning" not in read(canada(**columns))[1]


def test_a_regions_parent_in_a_column_is_only_a_warning(read):
    assert "Warning" in read(canada(Countries="Canada"), unit="people", **ONTARIO)[1]
    table = canada(**{"Countries": "Canada", "Province/Territory": "Ontario"})
    assert "Warning" not in read(table, unit="people", **ONTARIO)[1]


@pytest.mark.parametrize(
    "title",
    [
        "Population projections for Austria 2020-2050",
        "Projected population of Austria by age and sex",
        "Austria population projection",
        "POPULATION BY AGE AND SEX, AUSTRIA, 2020-2050",
        "Table 2: Population from 2020 to 2050. Population in the United Kingdom",
        "Population of the USA",
        "Population of South Korea",
    ],
)
def test_a_title_of_another_country_is_refused_unless_overruled(read, title):
    with pytest.raises(InputError, match=r"covers '.*', not Canada.*location="):
        read(canada(), title=title)
    assert read(canada(), title=title, select=["location=Canada"])[1] == ""


@pytest.mark.parametrize(
    ("title", "options", "is_warned"),
    [
        ("Prepared by Statistics Austria", {}, True),
        ("United States Census Bureau projections", {}, True),
        ("Population, assuming the mortality of Japan", {}, True),
        (f"Population {'(a) ' * 60}x Austria", {}, True),
        ("Population of Canada", ONTARIO, True),
        ("Population of New Mexico", {"location": "Mexico"}, True),
        ("Population of Ontario, Canada", ONTARIO, False),
        ("Population of Canada, with the fertility of France", {}, False),
        ("World Population Prospects: Central projection, Male and Female", {}, False),
    ],
)
def test_a_title_that_may_only_mention_a_place(read, title, options, is_warned):
    assert ("it names" in read(canada(), title=title, **options)[1]) == is_warned


@pytest.mark.parametrize(
    "columns",
    [{"cause": "All cancers"}, {"cause_id": 543}, {"icd10": "I"}, {"Cause": "Stroke (total)"}],
)
def test_one_cause_is_refused(read, columns):
    with pytest.raises(InputError, match="not of all causes"):
        read(canada(RATES, **columns), RATES)


@pytest.mark.parametrize(
    "columns",
    [
        {"cause": "All causes of death (A00-Y89)"},
        {"cause_id": 294, "cause_name": "Всего"},
        {"acause": "_all"},
        {"icd10": "A-R_V-Y"},
    ],
)
def test_all_causes_are_read(read, columns):
    assert read(canada(RATES, **columns), RATES) == ([1] * 4, "")


def test_all_causes_are_picked_from_several(read):
    table = pd.concat([canada(RATES, 0.1, cause_id=543), canada(RATES, cause_id=294)])
    assert read(table, RATES)[0] == [1] * 4


@pytest.mark.parametrize("columns", [{"Area": "Urban"}, {"citizen": "NAT"}, {"race": 2}])
def test_a_lone_label_is_named(read, columns):
    ((heading, label),) = columns.items()
    assert f"has {heading} '{label}'" in read(canada(Country="Canada", **columns))[1]


@pytest.mark.parametrize("options", [{}, ONTARIO])
def test_mortality_far_from_the_uns_gets_a_warning_with_the_ratio(read, options):
    assert "0.35 times the UN's for Canada" in read(canada(RATES, 0.35), RATES, **options)[1]
    assert read(canada(RATES, 1.2), RATES, **options)[1] == ""


def with_unit(where, words, factor=1):
    table = canada(factor=1 / factor)
    return {
        "heading": {"table": table.rename(columns={"value": f"Population ({words})"})},
        "column": {"table": table.assign(Unit=words)},
        "label": {"table": table.assign(Measure=words)},
        "title": {"table": table, "title": words},
    }[where]


@pytest.mark.parametrize(
    ("where", "words", "factor"),
    [
        ("heading", "hundreds", 100),
        ("heading", "k", 1_000),
        ("heading", "mid-year, persons", 1),
        ("heading", "1 July", 1),
        ("column", "10,000 persons", 10_000),
        ("column", "lakh", 100_000),
        ("column", "Thousands (000s)", 1_000),
        ("column", "万人", 10_000),
        ("column", "Number of persons", 1),
        ("label", "Population in hundreds", 100),
        ("title", "(10,000 persons)", 10_000),
        ("title", "Unit: ten thousand persons", 10_000),
        ("title", "Population in hundreds at 1 July", 100),
        ("title", "Población proyectada (miles de personas)", 1_000),
        ("title", "Miles de personas", 1_000),
        ("title", "Prognoza ludności w tys.", 1_000),
        ("title", "Bevölkerung in 1 000", 1_000),
        ("title", "Population (1 000 persons)", 1_000),
        ("title", "População residente, em milhares", 1_000),
        ("title", "População (mil pessoas)", 1_000),
        ("title", "Mil. obyvatel", 1),
        ("heading", "en milliers d'habitants", 1_000),
        ("title", "Rounded to the nearest 100 persons", 1),
        ("title", "Projection (1000 draws). Source: Miles, J.", 1),
        ("title", "Population 100+ is included (10)", 1),
    ],
)
def test_a_regions_unit_is_converted(read, where, words, factor):
    ratios, said = read(**with_unit(where, words, factor), **ONTARIO)
    assert ratios == [1] * 4
    assert f"by {factor:,}," in said if factor > 1 else "multiplied" not in said


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("heading", "dozens"),
        ("heading", "m"),
        ("column", "wan"),
        ("label", "Lakhs of adults"),
        ("title", "Unit: wan"),
        ("title", "Population in hundreds of adults"),
        ("title", "Population (k)"),
        ("title", "Population in mil."),
    ],
)
def test_a_unit_that_is_not_understood_is_people_only_if_the_user_or_the_un_agrees(
    read, where, words
):
    for factor, options in ((1, ONTARIO), (12, {})):
        with pytest.raises(InputError, match="population_unit"):
            read(**with_unit(where, words, factor), **options)
    assert read(**with_unit(where, words), unit="people", **ONTARIO)[0] == [1] * 4
    assert "agrees with the UN's" in read(**with_unit(where, words))[1]


@pytest.mark.parametrize(
    "words",
    [
        {"title": "Probability of dying (qx)"},
        {"title": "Mortality rates (qx)"},
        {"title": "Death probabilities, derived from mx"},
        {"note": "Values are probabilities of death"},
    ],
)
def test_words_mark_probabilities_unless_the_column_is_mx(read, words):
    yearly = canada(RATES).assign(value=lambda table: table.value / (1 + table.value / 2))
    ratios, said = read(yearly, RATES, **words)
    assert ratios == [1] * 4
    assert "probabilities of dying within a year" in said
    assert read(canada(RATES).rename(columns={"value": "mx"}), RATES, **words)[0] == [1] * 4


@pytest.mark.parametrize(
    ("words", "is_warned"),
    [
        ("Death rates derived from probabilities of dying (qx)", False),
        ("qx converted to rates", False),
        ("Source: life tables (qx)", True),
    ],
)
def test_rates_made_from_probabilities_are_read(read, words, is_warned):
    assert ("Warning" in read(canada(RATES), RATES, title=words)[1]) == is_warned


@pytest.mark.parametrize("shared", [0, 1])
def test_variants_that_follow_the_past(read, shared):
    def variants(**factors):
        later = (canada(factor=f, years=YEARS[2:], Variant=name) for name, f in factors.items())
        return pd.concat([canada(years=YEARS[: 2 + shared], Variant="Baseline"), *later])

    with pytest.raises(InputError, match=r"are 'High', 'Low'.*population_select.*Variant=High"):
        read(variants(High=1.1, Low=0.9))
    ratios, said = read(variants(High=1.1, Low=0.9), select=["Variant=High"])
    assert_allclose(ratios, [1, 1, 1.1, 1.1])
    assert "'High', 'Baseline'" in said
    assert_allclose(read(variants(High=1.1, Medium=1.05))[0], [1, 1, 1.05, 1.05])


@pytest.mark.parametrize("factor", [1_000, 1_000_000])
def test_mil_is_a_thousand_or_a_million_as_the_uns_total_shows(read, factor):
    assert read(**with_unit("heading", "mil", factor))[0] == [1] * 4
    assert "Warning" in read(**with_unit("title", "Mil. people"), **ONTARIO)[1]


def test_a_share_or_two_units_are_refused(read):
    with pytest.raises(InputError, match="is a share"):
        read(canada(Unit="Percent"))
    with pytest.raises(InputError, match="disagree about the unit"):
        read(canada(Unit="Thousands"), title="Population (millions)")
    with pytest.raises(InputError, match="mixes the Unit 'persons', the Unit 'hundreds'"):
        read(canada(Unit=["persons"] * 60 + ["hundreds"] * 60), **ONTARIO)


def test_a_region_borrows_its_lenders_rates_from_a_file_but_not_its_people(read):
    ratios, said = read(canada(RATES, country="Canada"), RATES, **ONTARIO)
    assert ratios == [1] * 4
    assert "no rates for Ontario, so Canada's are borrowed" in said
    with pytest.raises(InputError, match="no rows for Ontario"):
        read(canada(country="Canada"), **ONTARIO)
    with pytest.raises(InputError, match="no rows for Ontario"):
        read(canada(RATES, country="France"), RATES, **ONTARIO)
