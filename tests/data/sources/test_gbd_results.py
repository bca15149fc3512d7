import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.data.sources.samples import PEOPLE, PREVALENCE, USUAL, export, tabulate
from tests.data.tabular.savers import SAVERS, save
from vivarium_alzheimers.data.places import Place
from vivarium_alzheimers.data.sources.gbd_results import read_gbd_results
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.support.errors import InputError

REQUIRED = USUAL[:3]
CASES = PREVALENCE > 0


def read_files(*paths, location="Canada", location_id=None, year=None, population=None):
    place = Place(location, location_id)
    return read_gbd_results(list(paths), place, year=year, population=population)


@pytest.fixture
def read(tmp_path):
    def read(rows, without=(), **options):
        return read_files(save(tmp_path / "gbd", tabulate(rows, without)), **options)

    return read


def assert_is_the_sample(found):
    assert_allclose(found.prevalence.central, PREVALENCE)
    assert_allclose(found.incidence.central, 0.2 * PREVALENCE)
    assert_allclose(found.csmr.central, 0.05 * PREVALENCE)
    assert_allclose(found.disability_weight.central, 0.25 * CASES)


def changed(rows, position, **changes):
    rows[position] |= changes
    return rows


@pytest.mark.parametrize("without", [(), "_id", "_name"])
def test_names_ids_or_both(read, without):
    found = read(export(), without)
    assert_is_the_sample(found)
    assert found.description == "GBD Results Tool export gbd.csv: cause 543, 2021"
    assert found.notices == ()


@pytest.mark.parametrize("way", SAVERS)
def test_every_way_of_saving(tmp_path, way):
    assert_is_the_sample(read_files(SAVERS[way](tmp_path / "gbd", tabulate(export(), "_id"))))


def test_ids_stand_in_for_names_in_another_language(read):
    names = ("measure", "location", "sex", "age", "cause", "metric")
    assert_is_the_sample(read(export(**{f"{name}_name": "中文" for name in names})))


def test_several_files_with_different_columns(tmp_path):
    first = save(tmp_path / "a", tabulate(export(USUAL[:2]), "_id"))
    second = save(tmp_path / "b", tabulate(export(USUAL[1:]), "_name"))
    found = read_files(first, second)
    assert_is_the_sample(found)
    assert "a.csv, b.csv" in found.description


@pytest.mark.parametrize("without", ["_id", "_name"])
def test_rows_about_anything_else_are_skipped(read, without):
    others = [
        *export(scale=2, cause_id=544, cause_name="Parkinson's disease", year=2023),
        *export(scale=2, location_id=102, location_name="United States of America", year=2023),
        *export(scale=2, sex_id=3, sex_name="Both"),
        *export(scale=2, age_id=22, age_name="All ages"),
        *export(scale=2, age_id=232, age_name="65-74 years"),
        *export(scale=2, metrics=["Percent"]),
        *export(scale=2, year=2019),
    ]
    assert_is_the_sample(read(others + export(), without))


def test_a_chosen_year(read):
    assert_is_the_sample(read(export(year=2019) + export(scale=2), year=2019))


def test_a_stated_id_tells_two_places_of_one_name_apart(read):
    rows = export(location_name="Georgia", location_id=35)
    rows += export(scale=2, location_name="Georgia", location_id=533)
    assert_is_the_sample(read(rows, location="Georgia", location_id=35))
    assert "The country was read, and not id 533" in read(rows, location="Georgia").notices[0]
    with pytest.raises(InputError, match="conflicts with"):
        read(rows, "_id", location="Georgia")


def test_numbers_alone_are_divided_by_the_population_of_their_year(read):
    found = read(export(metrics=["Number"]), population={2021: PEOPLE}.get)
    assert_is_the_sample(found)
    assert len(found.notices) == 1 and "not GBD's own" in found.notices[0]


def test_one_measure_in_both_metrics_gives_the_population_for_the_rest(read):
    assert_is_the_sample(read(export(metrics=["Number"]) + export(["Deaths"])))


def test_numbers_and_rates_rounded_to_whole_numbers_still_agree(read):
    rows = export(metrics=["Number", "Rate"])
    rows = [row | {name: round(row[name]) for name in ("val", "lower", "upper")} for row in rows]
    assert_allclose(read(rows).prevalence.central, PREVALENCE, atol=0.51e-5)


def test_spreads_come_from_the_bounds(read):
    rows = export(REQUIRED) + [row | {"upper": row["val"] * 16} for row in export(["YLDs"])]
    found = read(changed(rows, 0, lower=0, upper=rows[0]["val"] * 3))
    assert found.prevalence.log_sd[0, 3] == pytest.approx(math.log(3) / 1.96, rel=1e-4)
    assert_allclose(found.csmr.log_sd, CASES * math.log(4) / 3.92, rtol=1e-4)
    of_weight = math.sqrt(math.log(32) ** 2 - math.log(4) ** 2) / 3.92
    assert found.disability_weight.log_sd[1, 9] == pytest.approx(of_weight, rel=1e-4)


def test_ylds_are_dalys_minus_ylls(read):
    assert_is_the_sample(read(export([*REQUIRED, "DALYs", "YLLs"])))


@pytest.mark.parametrize(("more", "notice"), [([], "no YLDs"), (["DALYs"], "DALYs but no YLLs")])
def test_no_weight_gives_a_notice(read, more, notice):
    found = read(export([*REQUIRED, *more]))
    assert found.disability_weight is None
    assert notice in found.notices[0]


MISTAKES = {
    "row 7: .*the age groups beside it": changed(export(), 5, val=0.01, lower=0, upper=0.02),
    "no Rate or Number for Incidence or Deaths": export(["Prevalence"]),
    r"only Prevalence \(Percent\)": export(metrics=["Percent"]),
    r"in 2023.*gbd_year to another year: 2021": export() + export(["Deaths"], year=2023),
    "Export the sexes Male and Female": export(sex_id=3, sex_name="Both"),
    r"YLDs \(Rate\) for Male, age 95\+": export()[:-1],
    r"age 65-69\. The overlapping 65-74 \(see .*row 7\)": changed(
        export(), 5, age_id=232, age_name="65-74 years"
    ),
    r"row 98: the val .* conflicts with .*row 2\.": export() + export(["Prevalence"], scale=1.01),
    "row 13: Prevalence peaks.*too low": export(scale=1e-5),
    "row 37: Incidence peaks.*per 100,000": (
        export(["Prevalence"]) + export(["Incidence"], scale=0.01) + export(["Deaths"])
    ),
    "row 13: Prevalence peaks.*impossibly high": export(scale=10),
    "this Rate and its Number imply": (
        export(metrics=["Number"]) + export(USUAL[:2]) + export(["Deaths"], scale=10)
    ),
    "row 74: YLDs come to 2.5 per case": export(REQUIRED) + export(["YLDs"], scale=10),
    "YLDs come to 0.0025 per case": export(REQUIRED) + export(["YLDs"], scale=0.01),
    "DALYs minus YLLs come to -0.25": export([*REQUIRED, "DALYs"]) + export(["YLLs"], scale=2),
    "row 26: there is Incidence here": changed(export(), 0, val=0, lower=0, upper=0),
    "row 4: the value .* is not between": changed(export(), 2, upper=0),
    "row 4: the val 'n/a' is not a number": changed(export(), 2, val="n/a"),
    "row 4: the sex 'Male' disagrees with its id": changed(export(), 2, sex_name="Male"),
    "row 4: the age 'old' is not recognised": changed(export(), 2, age_name="old", age_id=""),
    "row 4: the year '21' is not": changed(export(), 2, year=21),
    "only for 'Stroke'": export(cause_id=494, cause_name="Stroke"),
    "no rows for Canada, only for 'Japan' id 67": export(location_id=67, location_name="Japan"),
    "location 101 is 'Japan', not Canada": export(location_name="Japan"),
    "row 2: this is only the part of dementia due to a risk": export(rei_name="Smoking"),
    "no measure for Canada is recognised": export(measure_id=99, measure_name="Other"),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_mistakes(read, message):
    with pytest.raises(InputError, match=rf"gbd\.csv.*{message}"):
        read(MISTAKES[message])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"year": 2019}, "gbd_year is 2019, but the years for Canada are 2021"),
        ({"location": "Alberta", "without": "_name"}, "Set artifact.location_id"),
        ({"location": "USA", "location_id": 101}, "GBD's id for Canada"),
        ({"without": ("upper", "lower")}, "no column for lower, upper"),
    ],
)
def test_settings_that_do_not_fit_the_file(read, options, message):
    with pytest.raises(InputError, match=message):
        read(export(), **options)


def test_numbers_that_do_not_fit_the_population(read):
    with pytest.raises(InputError, match="do not fit the population"):
        read(export(metrics=["Number"]), population=lambda year: PEOPLE / 10)
    with pytest.raises(InputError, match="nobody in this group"):
        read(export(metrics=["Number"]), population=lambda year: np.zeros((2, 15)))


def test_the_limit_on_locations(read, monkeypatch):
    monkeypatch.setattr(limits, "LOCATIONS", 1)
    with pytest.raises(InputError, match="limit of 1 locations"):
        read(export() + export(location_id=67, location_name="Japan"))


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("*counts_usa_germany*", "no Rate or Number for Incidence or Deaths"),
        ("*summary*", "no column for"),
        ("*5b3d4823*", "no Rate or Number for Incidence or Deaths"),
        ("*a92b9e13*", "no rows for the cause"),
        ("*4d073acc*", "no rows for the cause"),
    ],
)
def test_real_exports_that_lack_something(shared_data, pattern, message):
    with pytest.raises(InputError, match=message):
        read_files(*(shared_data / "gbd").rglob(pattern), location="USA")
