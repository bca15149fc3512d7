"""The report's checks against the inputs, and its rates for each 100,000."""

import numpy as np
import pandas as pd
import pytest

from tests.commands import SHORT, SPEC, USA, alzsim
from tests.report.made_up import dataset
from tests.report.reading import Report
from tests.simulating import TREATMENT, usa_inputs
from vivarium_alzheimers.analysis.checks import (
    ONSETS,
    PEOPLE,
    PREVALENCE,
    Checks,
    check,
    simulated_lines,
)
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.mslt import life_table
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.study import solve
from vivarium_alzheimers.support.formats import number


def warnings(measure, ratio, **artifact):
    inputs = np.array([200.0, 100.0])
    found = {measure: inputs * [1, ratio]}
    settings = parse_settings({"artifact": artifact})
    return " ".join(
        Checks([0], np.array([2025, 2026]), found, {measure: inputs}, 1, settings).warnings
    )


@pytest.mark.parametrize("measure", [PREVALENCE, PEOPLE])
@pytest.mark.parametrize(
    ("ratio", "warns"), [(0.89, True), (0.91, False), (1.09, False), (1.11, True)]
)
def test_a_warning_comes_past_a_tenth(measure, ratio, warns):
    assert ("has 11% " in warnings(measure, ratio)) == warns
    assert ("in 2026" in warnings(measure, ratio)) == warns


def test_a_warning_names_its_mend_or_its_direction():
    assert "use forecast.yaml" in warnings(PREVALENCE, 0.7)
    assert "excess_mortality to balanced" in warnings(PREVALENCE, 1.3, entrance="calibrated")
    assert "too few" in warnings(PEOPLE, 0.8)
    assert "too many" in warnings(PEOPLE, 1.4)
    assert "set mslt.follow_forecast to true" in warnings(PEOPLE, 1.4)


@pytest.mark.slow
def test_the_life_tables_drift_is_warned_of_where_migrants_are_many():
    notices = solve(SPEC, {"artifact.draws": 0}, "Qatar").notices
    assert any("people of testing age than the population forecast" in each for each in notices)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checks")
    (folder / "branches.yaml").write_text(
        f"input_draws: [0]\nbranches: [{{input_data.artifact_path: '{USA}', "
        f"testing.sensitivity: [0.5, 0.9], intervention.scenario: [baseline, {TREATMENT}]}}]"
    )
    options = ("--method", "equations", "--workers", 1)
    alzsim("sweep", SPEC, folder / "branches.yaml", "--out", folder / "out", *SHORT, *options)
    totals = pd.read_csv(folder / "out" / "summary_equations.csv")
    return Report(folder / "out"), totals.query("sensitivity == 0.5")


@pytest.mark.slow
def test_rates_are_for_each_100_000_adults_at_the_start(swept):
    report, totals = swept
    totals = totals.query("scenario == @TREATMENT and event_year == 'all'").set_index("measure")
    hundreds_of_thousands = usa_inputs().population.at(2025).sum() / 1e5
    assert 2300 < hundreds_of_thousands < 2500
    measures = ["dementia_person_years_averted", "life_years_gained", "bbbm_tests", "treatments"]
    rates = totals.loc[measures, "mean"] / hundreds_of_thousands
    title = "United States of America (sensitivity = 0.5)"
    assert report.table("comparison")[title] == list(map(number, rates))
    ranked = report.chart("dementia_years_averted_for_each_100_000")
    assert ranked.location.iloc[1] == title
    assert ranked["mean"].iloc[1] == pytest.approx(rates.iloc[0])


@pytest.mark.slow
def test_the_check_charts_hold_the_model_and_its_inputs(swept):
    report, totals = swept
    inputs, prefix = usa_inputs(), "1_united_states_of_america_sensitivity"
    people, of_2030 = inputs.population.at(2030), totals.query("event_year == '2030'")
    solved = of_2030.query("scenario == 'baseline'").set_index("measure")["mean"]

    def drawn(name):
        return report.chart(f"{prefix}_{name}")["mean"].xs(2030, level="event_year").tolist()

    prevalent, incident = (
        (x.at(2030) * people).sum() for x in (inputs.prevalence, inputs.incidence)
    )
    assert drawn("people_with_dementia") == pytest.approx(
        [solved["dementia_person_years"], prevalent]
    )
    assert drawn("dementia_onsets_each_year") == pytest.approx(
        [solved["dementia_onsets"], incident]
    )

    table = life_table(SPEC, {"time.end.year": 2030}).query("event_year == 2030")
    without = table.query("measure == 'untested'").value.sum()
    details = solve(SPEC, {"time.end.year": 2030}, draws=[0]).by_age_and_sex
    with_ad = details.query(
        "scenario == 'baseline' and event_year == '2030' and measure.str.endswith('person_years') "
        "and age_group in ['65_to_69', '70_to_74', '75_to_79']"
    )["mean"].sum()
    assert drawn("people_of_testing_age") == pytest.approx(
        [without + with_ad, people[:, 8:11].sum()]
    )


def test_half_a_year_has_half_the_onsets_and_all_the_people():
    def of_2025(month):
        changes = {"time.start.month": month, "time.end.year": 2026}
        choice = choose_artifact(Specification.read(SPEC).changed(changes))
        checks = check(Case.of(choice).in_draws([0]))
        return checks.inputs[ONSETS][0], checks.expected[PEOPLE][0] / checks.inputs[PEOPLE][0]

    (whole, all_year), (half, people) = of_2025(1), of_2025(7)
    assert half / whole == pytest.approx(184 / 365, rel=0.005)
    assert people == pytest.approx(all_year, abs=0.01)


def test_the_simulations_line_is_the_mean_of_the_draws():
    simulated = dataset({ONSETS: {"baseline": 3}}, excluded={})
    checks = Checks([1, 2], np.array([2025, 2026]), {}, {}, 1, parse_settings({}))
    assert simulated_lines(simulated, checks)[ONSETS].tolist() == [9, 18]
