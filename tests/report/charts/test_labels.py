"""Labels never collide and never repeat, in the boxes that a browser draws."""

from xml.etree import ElementTree

import numpy as np
import pytest

from tests.report.browser import browser_page, collisions
from tests.report.made_up import dataset
from vivarium_alzheimers.economics import frontier as options
from vivarium_alzheimers.report.charts.chart import Axis, Chart, Series
from vivarium_alzheimers.report.charts.decision import frontier
from vivarium_alzheimers.report.charts.measured import charts_of
from vivarium_alzheimers.report.charts.ranked import rankings
from vivarium_alzheimers.report.charts.svg import svg

LONG = "United States of America (coverage = [[2027, 0], [2035, 0.{}], [2045, 0.5], [2055, 0.6]])"


@pytest.fixture(scope="module")
def page():
    with browser_page() as page:
        yield page


def draw(page, *charts):
    page.set_content("".join(svg(each, alone) for each in charts for alone in (True, False)))
    return collisions(page)


def frontier_of(points):
    ranked = options.frontier({"baseline": (0.0, 0.0)} | points)
    return ranked, frontier(ranked, ranked[0], "Utopia", "USD", "")


def ranked(names):
    rows = {
        name: ((name, "", ""), {"dalys": np.array([0.0, 40]) + 10 * at})
        for at, name in enumerate(names)
    }
    return rankings(rows, ["dalys"], "", "Subject", "")[0]


@pytest.mark.parametrize("scatter", [0, 1e-3, 0.05, 1])
def test_the_frontiers_numbers(page, scatter):
    """Options lie in four knots, so that many all but coincide."""
    random = np.random.default_rng(1)
    knots = random.uniform(0.2, 1, (4, 2))[random.integers(4, size=24)]
    places = (knots + scatter * random.normal(size=knots.shape)) * [1e9, 1e4]
    _, chart = frontier_of({f"option {at}": tuple(place) for at, place in enumerate(places)})
    assert draw(page, chart) == []
    tags = ElementTree.fromstring(svg(chart)).iterfind("text[@data-tag]")
    assert sorted(int(each.text) for each in tags) == list(range(1, 26))


def test_each_number_is_joined_to_its_own_mark():
    ordered, chart = frontier_of({"a": (10.0, 5.0), "b": (10.1, 4.9), "c": (30.0, 6.0)})
    assert [each.status for each in ordered].count(options.DOMINATED) == 1
    parts = list(ElementTree.fromstring(svg(chart)))
    starts = {
        text.text: np.array(leader.get("points").split()[0].split(","), float)
        for leader, text in zip(parts, parts[1:])  # noqa: B905, RUF007
        if text.get("data-tag")
    }
    found = np.array([starts[str(number)] for number in (1, 2, 3, 4)])
    wanted = np.array([(each.qalys, each.cost) for each in ordered])
    assert (found - found[0]) / (found[3] - found[0]) == pytest.approx(wanted / wanted[3], abs=1e-3)
    assert "2:\N{NO-BREAK SPACE}A. 3:\N{NO-BREAK SPACE}B." in chart.note


def test_a_ranking_writes_every_name_whole(page):
    names = [LONG.format(digit) for digit in (1, 2)] + ["W" * 90, "東京都" * 20, "Peru"]
    chart = ranked(names)
    assert draw(page, chart, ranked(["Côte d'Ivoire", "Mozambique", "Peru"])) == []
    written = "".join("".join(ElementTree.fromstring(svg(chart)).itertext()).split())
    assert all("".join(name.split()) in written for name in names)


def test_a_bar_is_the_mean_and_its_whisker_the_interval():
    image = ElementTree.fromstring(svg(ranked(["low", "high"])))
    ticks = {x.text: float(x.get("x")) for x in image.iterfind("text[@text-anchor='middle']")}
    pixels = (ticks["10"] - ticks["0"]) / 10
    assert [x.text for x in image.iterfind("text[@text-anchor='end']")] == ["high", "low"]
    widths = [float(bar.get("width")) / pixels for bar in image.iterfind("rect")]
    assert widths == pytest.approx([30, 20], abs=0.05)
    ends = [
        (float(point.split(",")[0]) - ticks["0"]) / pixels
        for whisker in image.iterfind("polyline[@stroke='#000000']")
        for point in whisker.get("points").split()
    ]
    assert ends == pytest.approx([11, 49, 1, 39], abs=0.05)


def test_the_key_to_twenty_scenarios(page):
    names = [f"{'a_long_name_' * (at % 5)}{at}" for at in range(20)]
    totals = {"life_years_gained": {name: (at - 3) * 1.25e8 for at, name in enumerate(names)}}
    found = dataset(totals, LONG.format(1))
    assert draw(page, *charts_of(found), *charts_of(found, by="age_group")) == []


def test_the_axes_of_a_long_run(page):
    years = np.arange(2025.0, 2101)
    line = Series("Line", years, 1.25e7 * (years - 2025) / 75)
    assert draw(page, Chart("Title", "", "", Axis("Year", "year"), Axis("People"), [line])) == []
