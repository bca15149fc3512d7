"""Every figure of the headline and the charts, on results whose numbers were chosen by hand.

Each value is given for 2025, and is twice that in 2026. The scale is 0.5, so a whole run has six
times a simulated value, and three times the life table's. Two draws `a < b` have the mean
`(a + b) / 2`, and bounds 2.5% of `b - a` inside each.
"""

import pytest

from tests.analysis.made_up import BBBM, CAUSE, DEMENTIA, TREATING, write_simulation
from tests.commands import alzsim
from tests.report.reading import Report
from tests.simulating import MCI
from vivarium_alzheimers.analysis.agreement import Agreement, Comparison
from vivarium_alzheimers.report.contents.checks import agreement_sentence, check_row
from vivarium_alzheimers.support.formats import number

TIME, DIAGNOSTIC = f"person_time_{CAUSE}", "counts_baseline_tests_among_eligible"
#: Without the programme, and with it.
VALUES = {
    (TIME, BBBM): (50, 80),
    (TIME, MCI): (40, 35),
    (TIME, DEMENTIA): (100, 90),
    ("deaths", DEMENTIA): (10, 7),
    ("deaths", "other_causes"): (20, 22),
    ("ylls", DEMENTIA): (80, 60),
    ("ylls", "other_causes"): (100, 112),
    ("ylds", DEMENTIA): (30, 27),
    ("ylds", MCI): (4, 3),
    ("ylds", "all_causes"): (35, 30),
    (DIAGNOSTIC, "csf"): (6, 4),
    (DIAGNOSTIC, "pet"): (9, 5),
    ("counts_bbbm_tests", "positive"): (0, 45),
    ("counts_bbbm_tests", "negative"): (0, 5),
    ("treatment_duration", "9"): (0, 18),
    ("treatment_duration", "3"): (0, 2),
}
LIFE_TABLE = {"bbbm_tests": 1000, "false_positives": 30, "treatments": 10}


def write_study(folder, draws=(1, 2), **record):
    """Draw 2 has twice draw 1's simulated values, and the same life table."""
    for draw in draws:
        for treats, scenario in enumerate(("baseline", TREATING)):
            values = {key: draw * pair[treats] for key, pair in VALUES.items()}
            table = {name: value * treats for name, value in LIFE_TABLE.items()}
            write_simulation(folder, scenario, draw, 0, 0.5, values, table, **record)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("by_hand")
    write_study(folder)
    return alzsim("report", folder), Report(folder), folder


HEADLINE = {
    None: ["No programme", "Testing and treatment"],
    "Blood tests": ["0", "3,450 | 3,310 to 3,590"],  # 3,300 and 3,600
    "False positives": ["0", "90"],
    "Treatments": ["0", "210 | 153 to 267"],  # 150 and 270
    "Needless treatments": ["0", "30"],
    "Dementia years": ["900 | 615 to 1,180", "810 | 554 to 1,070"],
    "AD deaths": ["90 | 61.5 to 118", "63 | 43 to 83"],
    "DALYs, all causes": ["1,940 | 1,320 to 2,550", "1,820 | 1,240 to 2,390"],  # 215 and 202
    "Dementia years averted": ["", "90 | 61.5 to 118"],
    "AD deaths averted": ["", "27 | 18.4 to 35.5"],
    "DALYs averted, all causes": ["", "117 | 80 to 154"],  # 13
    "Life years gained": ["", "135 | 92.2 to 178"],  # 30 - 5 - 10
    "Treated per dementia year averted": ["", "2.33 | 2.26 to 2.49"],  # 150 / 60 and 270 / 120
}


def test_the_headline_table(study):
    assert study[1].table("headline") == HEADLINE
    assert "2025-2026, in real people; from the simulation, 2 draws, 1 seed" in study[1].text


def test_the_first_figures_are_what_is_gained_and_what_it_takes(study):
    labels = ["Dementia years averted", "Life years gained", "Blood tests", "Treatments"]
    assert study[1].glance() == {"Testing and treatment": {x: HEADLINE[x][1] for x in labels}}


def test_the_terminal_has_the_same_figures(study):
    lines = [" ".join(line.split()) for line in study[0].splitlines()]
    assert lines[lines.index("Blood tests 0 3,450") + 1] == "95% interval 3,310 to 3,590"
    assert lines[lines.index("Life years gained 135") + 1] == "95% interval 92.2 to 178"
    assert "DALYs, all causes 1,940 1,820" in lines
    assert "The drug before symptoms is hypothetical" in " ".join(lines)


def test_the_page_opens_with_what_was_assessed_and_its_warnings(study):
    report = study[1]
    facts = (
        "people aged 25 and over in",
        "is hypothetical",
        "only 2 draws",
        "aged 65 to 79",
        "3,450",
    )
    places = [report.text.index(fact) for fact in facts]
    assert places == sorted(places)
    assert any(each.startswith("Warning. The 95% intervals come") for each in report.warnings())
    assert "AD alone" not in report.text


@pytest.mark.parametrize(
    ("chart", "series", "times_in_2026"),
    [
        (
            "people_in_each_state",
            {"AD with no symptoms": 150, "Mild impairment (MCI)": 120, "Dementia": 300},
            2,
        ),
        ("blood_tests_each_year", {"Everyone": 1150, "Without AD": 1000}, 2),
        ("treatments_started_each_year", {"All": 70, "Needless": 10}, 2),
        ("positive_tests_each_year", {"With AD": 135, "Without AD (false)": 30}, 2),
        ("dementia_years_averted_each_year", {"Dementia years": 30}, 2),
        ("deaths_averted_each_year", {"All causes": 3, "From AD": 9}, 2),
        ("dalys_averted_each_year", {"All causes": 39}, 2),
        ("dalys_averted_so_far", {"All causes": 39}, 3),
        ("csf_and_pet_tests_displaced_each_year", {"CSF": 6, "PET": 12}, 2),
    ],
)
def test_each_charts_numbers(study, chart, series, times_in_2026):
    _, report, folder = study
    wanted = {
        (label, year): value * times
        for label, value in series.items()
        for year, times in ((2025, 1), (2026, times_in_2026))
    }
    assert report.chart(chart)["mean"].to_dict() == pytest.approx(wanted)
    assert set(report.chart(chart).method) == {"simulation"}
    for name in (f"{chart}.svg", f"{chart}.csv"):
        assert (folder / "charts" / name).read_bytes() == report.saved(name)
    assert all(f">{label}<".encode() in report.saved(f"{chart}.svg") for label in series)


def test_a_charts_band(study):
    row = study[1].chart("dementia_years_averted_each_year").loc["Dementia years", 2025]
    assert (row["lower"], row["upper"]) == pytest.approx((20.5, 39.5))


def test_one_draw_has_no_interval(tmp_path):
    write_study(tmp_path, draws=[1])
    alzsim("report", tmp_path)
    assert Report(tmp_path).table("headline")["Treatments"] == ["0", "150"]
    assert "One draw gives no intervals" in Report(tmp_path).text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-4.55e-13, "0"),
        (1_234_567, "1,230,000"),
        (-0.012345, "−0.0123"),
        (-1_234, "−1,230"),
        (99.96, "100"),
        (2e-5, "0.00002"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("simulated", "scale", "difference", "verdict"),
    [
        (9_999, 1, "+0.0%", "agrees"),
        (9_700, 1, "−3.0%", "agrees"),  # 1% is 100, and four errors are 200.
        (10_301, 1, "+3.0%", "disagrees"),
        (9_699, 1, "−3.0%", "disagrees"),
        (5_000, 0.0009, "−50.0%", "too few simulants to tell"),
    ],
)
def test_the_verdict_on_a_difference(simulated, scale, difference, verdict):
    row = Comparison("Deaths", simulated, 50, 10_000, scale)
    assert check_row(row) == ["Deaths", number(simulated), "± 50", "10,000", difference, verdict]
    assert bool(Agreement([0], [row]).warning) == (verdict == "disagrees")


def test_half_a_years_person_years_are_twice_as_many_people(tmp_path):
    """The run lasts 547 days, and a year has 365.25."""
    write_study(tmp_path, draws=[1], changes={"time": {"end": {"month": 7, "day": 2}}})
    alzsim("report", tmp_path)
    report = Report(tmp_path)
    people = report.chart("people_in_each_state").loc["Dementia", "mean"]
    assert people.tolist() == pytest.approx([200, 400 / (547 / 365.25 - 1)])
    assert "only part of one" in report.text


def test_the_terminal_counts_only_the_checks_that_can_tell():
    def said(*scales):
        rows = [Comparison("Deaths", 100, 5, 100, scale) for scale in scales]
        return agreement_sentence(Agreement([0], rows))

    assert said(1, 1, 0.01).endswith("in 2 of 2 checks. It has too few simulants for 1 more.")
    assert said(0.01).endswith("has too few simulants to check the equations.")
