"""The one list of charts, on a dataset that was made by hand."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.report.made_up import DIMENSIONS, dataset
from vivarium_alzheimers.report.charts.figure import figure_of
from vivarium_alzheimers.report.charts.measured import charts_of
from vivarium_alzheimers.report.charts.svg import svg

AVERTED = "dementia_person_years_averted"


def means(chart):
    return {each.label: each.y.tolist() for each in chart.series}


def words(image):
    return " ".join(ElementTree.fromstring(image).itertext())


def test_a_study_has_only_the_charts_of_its_own_interventions():
    found = dataset({"bbbm_tests": {"drug": 0}, "symptomatic_starts": {"drug": 5}})
    (chart,) = charts_of(found)
    assert chart.title == "Starts on the drug for symptoms each year"
    assert means(chart) == {"Started": [15, 30]}
    assert means(charts_of(found, central=True)[0]) == {"Started": [5, 10]}


def test_scenarios_share_a_chart_if_they_are_alike_and_have_a_line_each_if_not():
    totals = {"treatments": {"a": 4, "b": 4}, "needless_treatments": {"a": 1, "b": 1}}
    (chart,) = charts_of(dataset(totals))
    assert chart.subject.lower() == "utopia: a; b"
    assert means(chart) == {"All": [12, 24], "Needless": [3, 6]}

    every, needless = charts_of(dataset(totals | {"treatments": {"a": 4, "b": 5}}))
    assert list(means(every).values()) == [[12, 24], [15, 30]]
    assert needless.title == "Treatments started each year: Needless"
    assert every.numbers.scenario.tolist() == ["a", "a", "b", "b"]


def test_twenty_scenarios_each_have_a_style_of_their_own_and_keep_it():
    totals = {f"s{n}": n + 1 for n in range(20)}
    first, second = charts_of(dataset({AVERTED: totals, "life_years_gained": totals | {"s0": 0}}))
    styles = [(each.colour, each.dash) for each in first.series]
    assert len(set(styles)) == 20
    assert [(each.colour, each.dash) for each in second.series] == styles[1:]
    assert "<polygon" not in svg(first)
    assert "intervals are left out" in first.note
    assert first.numbers.lower.notna().all()


def test_people_are_years_lived_over_the_share_of_the_year():
    found = dataset({"dementia_person_years": {"baseline": 10}}, shares=(1, 0.5))
    assert means(charts_of(found)[0]) == {"Dementia": [30, 120]}
    (by_age,) = charts_of(found, by="age_group")
    ages = by_age.numbers.set_index("age_group")["mean"]
    assert ages[ages > 0].to_dict() == {"80 to 84": 67.5, "85 to 89": 22.5}
    assert by_age.y.label == "Years lived"


def test_prevalence_is_dementia_years_over_the_population_in_the_first_year():
    found = dataset({"dementia_person_years": {"baseline": 10}})
    found["population"] = DIMENSIONS, np.full(found.dementia_person_years.shape, 100.0)
    (chart,) = charts_of(found, names=["prevalence"])
    shares = chart.numbers.query("mean > 0").set_index(["series", "age_group"])["mean"]
    wanted = {("Women", "80 to 84"): 0.225, ("Men", "85 to 89"): 0.075}
    assert shares.to_dict() == pytest.approx(wanted)
    assert "In 2025." in chart.note
    assert ">20%<" in svg(chart)


def test_a_saved_chart_and_its_numbers_stand_alone():
    (chart,) = charts_of(dataset({"deaths_averted": {"bbbm_testing": 10}}, "<b> & $x$\x00"))
    said = words(svg(chart, alone=True))
    for fact in ("Deaths averted each year", "<b> & $x$ : Testing", "95% intervals over 2 draws"):
        assert fact in said
    assert "too few to trust" in said
    assert chart.y.label == "Deaths averted"
    assert chart.numbers.iloc[0].to_dict() == {
        "location": "<b> & $x$\x00",
        "scenario": "bbbm_testing",
        "measure": "deaths_averted",
        "method": "equations",
        "draws": 2,
        "series": "All causes",
        "unit": "Deaths averted",
        "event_year": 2025,
        "mean": 30,
        "lower": 20.5,
        "upper": 39.5,
    }


@pytest.mark.parametrize("size", [1e-3, 10, -7, 3e9])
def test_the_line_and_its_band_are_drawn_where_the_axis_says(size):
    (chart,) = charts_of(dataset({AVERTED: {"a": size}}))
    image = ElementTree.fromstring(svg(chart))
    factors = {"k": "e3", "M": "e6", "bn": "e9", "−": "-"}
    ticks = {
        float(each.get("y")): float(re.sub("k|M|bn|−", lambda x: factors[x[0]], each.text))
        for each in image.iterfind("text[@text-anchor='end']")
    }
    read = np.poly1d(np.polyfit(list(ticks), list(ticks.values()), 1))

    def heights(element):
        return [read(float(point.split(",")[1])) / size for point in element.get("points").split()]

    line = image.find(f"polyline[@stroke='{chart.series[0].colour}']")
    assert heights(line) == pytest.approx([3, 6], abs=0.01)
    band = sorted(heights(image.find("polygon")))
    assert band == pytest.approx([2.05, 3.95, 4.1, 7.9], abs=0.01)


def test_matplotlib_draws_the_same_line_and_band():
    (chart,) = charts_of(dataset({AVERTED: {"a": 10}}))
    (axes,) = figure_of(chart).axes
    assert axes.lines[0].get_xydata().tolist() == [[2025, 30], [2026, 60]]
    corners = set(map(tuple, axes.collections[0].get_paths()[0].vertices.round(9)))
    assert corners == {(2025, 20.5), (2025, 39.5), (2026, 41), (2026, 79)}
    assert "Utopia" in axes.get_title("left")
