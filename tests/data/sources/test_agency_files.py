"""Files as agencies publish them, and made-up ones of the kinds that mislead."""

import re

import pytest

from tests.data.sources.forecasts.reader import RATES, read_and_tell
from vivarium_alzheimers.data.build import assemble
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

WOMEN_80, WOMEN_95 = (0, 11), (0, 14)
SCOTLAND = "data/forecasts/ONS_population_projection_2022_SC.xlsx"


@pytest.fixture
def build(shared_data):
    def build(location, others=(), **files):
        paths = {key: str(shared_data.parent / name) for key, name in files.items()}
        block = {"location": location, "draws": 0, **paths, **dict(others)}
        (inputs,), gatherer = assemble(parse_settings({"artifact": block}))
        return inputs, "\n".join(gatherer.notices)

    return build


@pytest.mark.parametrize(
    ("location", "file", "wanted", "said"),
    [
        ("China", "data/forecasts/WPP2022_Population.csv", {WOMEN_80: 40_098_381}, "thousands"),
        ("USA", "data/forecasts/np2017_d1.csv", {WOMEN_80: 7_399_764, WOMEN_95: 1_688_335}, ""),
        ("Canada", "cases/population_in_thousands.csv", {WOMEN_80: 778_295}, "thousands"),
        ("Sweden", "cases/population_by_code.csv", {WOMEN_80: 208_890, WOMEN_95: 27_720}, ""),
        ("USA", "cases/population_parts_without_total.csv", {WOMEN_80: 6_418_216}, "added up"),
        ("USA", "cases/population_number_of_people.csv", {WOMEN_80: 6_418_216}, ""),
        ("France", "cases/population_in_french.xlsx", {WOMEN_80: 1_253_791}, ""),
        ("Japan", "cases/population_open_at_90.csv", {WOMEN_80: 2_447_878}, "split its top"),
    ],
)
def test_populations(build, location, file, wanted, said):
    inputs, notices = build(location, population=file)
    assert {cell: round(inputs.population.at(2050)[cell]) for cell in wanted} == wanted
    assert said in notices


@pytest.mark.parametrize(
    ("location", "file", "year", "wanted"),
    [
        ("USA", "probabilities_by_single_age", 2050, {11: 0.04521, 13: 0.11598, 14: 0.22021}),
        ("Zimbabwe", "by_age_start", 2050, {11: 0.081347}),
        ("Kenya", "as_gbd_export", 2023, {11: 0.098773}),
        ("Sweden", "past_95", 2050, {14: 0.32548}),
    ],
)
def test_mortality(build, location, file, year, wanted):
    file = f"cases/mortality_{file}.csv"
    inputs, _ = build(location, {"forecast_end_year": year}, all_cause_mortality=file)
    assert {x: inputs.acmr.at(year)[0, x] for x in wanted} == pytest.approx(wanted, abs=5e-6)


def test_a_region_is_told_what_it_lacks_and_may_borrow_it(build):
    with pytest.raises(InputError, match="rates_from"):
        build("Scotland", population=SCOTLAND)
    inputs, notices = build("Scotland", {"rates_from": "United Kingdom"}, population=SCOTLAND)
    lender, _ = build("United Kingdom")
    assert (inputs.location, round(inputs.population.at(2050)[WOMEN_80])) == ("Scotland", 143_415)
    assert (inputs.acmr.values == lender.acmr.values).all()
    assert (inputs.prevalence.values == lender.prevalence.values).all()
    assert "Scotland borrows from United Kingdom" in notices


def test_aligned_text_is_read_and_refused_as_no_forecast(build, shared_data):
    table = read_and_tell(shared_data / "forecasts" / "Mx_5x1.txt", RATES).table
    assert table.at(2011)[WOMEN_80] == pytest.approx(0.045236)
    with pytest.raises(InputError, match="holds no forecast: it ends in 2011"):
        build("Canada", all_cause_mortality="data/forecasts/Mx_5x1.txt")


def test_ids_decide_in_a_translated_export(build):
    inputs, _ = build("China", gbd_results="cases/export_in_chinese.csv")
    found = inputs.prevalence.at(2025)[WOMEN_80], inputs.incidence.at(2025)[WOMEN_80]
    assert found == pytest.approx((0.09387384, 0.01595855), rel=1e-6)


@pytest.mark.parametrize(
    ("location", "files", "words"),
    [
        ("Georgia", {"gbd_results": "cases/export_for_a_us_state.csv"}, ["533", "35"]),
        (
            "Sweden",
            {"population": "cases/population_of_another_country.csv"},
            ["Germany", "Sweden"],
        ),
    ],
)
def test_another_places_figures_are_refused(build, location, files, words):
    with pytest.raises(InputError) as refused:
        build(location, **files)
    assert all(word in str(refused.value) for word in words)


def test_a_population_far_from_the_uns_gets_a_warning_with_the_ratio(build):
    inputs, notices = build("United Kingdom", population="cases/population_of_a_region.csv")
    (warning,) = (line for line in notices.splitlines() if line.startswith("Warning"))
    ratio = inputs.population.at(2021).sum() / build("UK")[0].population.at(2021).sum()
    assert float(re.search(r"is ([\d.]+) times the UN's", warning)[1]) == pytest.approx(
        ratio, rel=0.02
    )
