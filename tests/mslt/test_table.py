import numpy as np
import pandas as pd
import pytest
from vivarium.artifact import Artifact

from tests.commands import SPEC, SPECS, USA, alzsim, refusal, setting
from tests.simulating import TREATMENT, settings, usa_inputs
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.mslt import life_table
from vivarium_alzheimers.mslt.counts import susceptible_flows
from vivarium_alzheimers.settings.validation import parse_settings

TREATING = {"intervention.scenario": "bbbm_testing_and_treatment"}
STATES = ["untested", "positive", *(f"negative_{years}" for years in range(5))]


def total(table, measure):
    return table[table.measure == measure].value.sum()


def stored(key, **where):
    table = Artifact(USA).load(key).reset_index()
    for level, value in where.items():
        table = table[table[level] == value]
    return table["value" if "value" in table else "draw_0"].item()


@pytest.fixture(scope="module")
def table():
    return life_table(SPEC, TREATING)


def test_columns_and_measures(table):
    columns = "location scenario input_draw measure age sex event_year value"
    assert list(table) == columns.split()
    flows = {"bbbm_tests", "false_positives", "treatments", "treatment_months_taken"}
    assert set(table.measure) == {*flows, *STATES}
    assert set(table.age) == set(range(65, 80))
    assert set(table.event_year) == set(range(2025, 2101))


def test_nobody_is_tested_before_2027(table):
    tests = table[(table.measure == "bbbm_tests") & (table.value > 0)]
    assert tests.event_year.min() == 2027


def test_cells_worked_out_from_the_artifact(table):
    def cell(measure, age, year):
        rows = table.query("measure == @measure and age == @age and event_year == @year")
        return rows[rows.sex == "Male"].value.item()

    def susceptible(age, year):
        people = stored("population.structure", sex="Male", age_start=age, year_start=year)
        return people * (1 - stored("population.scaling_factor", sex="Male", age_start=age)) / 5

    # Coverage and initiation at the middle of 2040.
    tests = susceptible(65, 2040) * (0.1 + 0.4 * 10 / 14.5)
    assert cell("bbbm_tests", 65, 2040) == pytest.approx(tests)
    assert cell("treatments", 65, 2040) == pytest.approx(tests * 0.002 * (0.3 + 0.5 * 5 / 64.5))

    # Those aged 75 at the end of 2025 were 74, and so had the rates of 70-74.
    group = {"sex": "Male", "age_start": 70, "year_start": 2025}
    acmr = stored("cause.all_causes.cause_specific_mortality_rate", **group)
    cause = "cause.alzheimers_disease_and_other_dementias"
    csmr = stored(f"{cause}.cause_specific_mortality_rate", **group)
    onsets = stored("cause.alzheimers.susceptible_to_bbbm_transition_count", **group) / 5
    left = susceptible(70, 2023) * np.exp(csmr - acmr) - onsets
    assert cell("untested", 75, 2025) == pytest.approx(left)


def test_it_follows_the_scenario(table):
    testing = life_table(SPEC, {"intervention.scenario": "bbbm_testing"})
    assert total(life_table(SPEC), "bbbm_tests") == 0
    assert total(testing, "bbbm_tests") == total(table, "bbbm_tests") > 0
    assert total(testing, "treatments") == 0 < total(table, "treatments")


def test_it_reads_the_simulations_own_settings():
    changes = {"testing.ages": [62, 71], "testing.coverage": [[2050, 0], [2051, 1]]}
    changes |= {"treatment.initiation": [[2000, 0.25]], "testing.specificity": 0.9}
    found = life_table(SPEC, TREATING | changes | {"mslt.retest_years": [2, 7]})
    tests = found[(found.measure == "bbbm_tests") & (found.value > 0)]
    assert (tests.age.min(), tests.age.max(), tests.event_year.min()) == (62, 70, 2050)
    assert total(found, "treatments") == pytest.approx(0.025 * tests.value.sum())
    assert total(found, "negative_6") > 0


def test_a_run_that_ends_at_mid_year_has_half_of_that_years_tests(table):
    half = life_table(SPEC, TREATING | {"time.end": {"year": 2040, "month": 7, "day": 2}})
    found, whole = (total(x[x.event_year == 2040], "bbbm_tests") for x in (half, table))
    assert found / whole == pytest.approx(0.5, abs=1 / 365)


def test_a_run_that_starts_in_december_has_a_month_of_first_tests_and_the_rest_next_year():
    changes = {"time.start": {"year": 2025, "month": 12, "day": 1}}
    changes |= {"testing.coverage": [[2000, 0.4]]}
    found = life_table(SPEC, TREATING | changes)
    first, second = (found[found.event_year == year] for year in (2025, 2026))
    people = [sum(total(year, state) for state in STATES) for year in (first, second)]
    assert total(first, "bbbm_tests") / (0.4 * people[0]) == pytest.approx(31 / 365, abs=1 / 365)
    assert 1 - total(second, "untested") / people[1] == pytest.approx(0.4, abs=0.001)


def test_one_key_sets_everyones_retests_or_the_user_is_told(tmp_path):
    yearly = {"testing.retest_years": [1, 1]}
    following = life_table(SPEC, TREATING | yearly | {"mslt.retest_years": "testing"})
    stated = life_table(SPEC, TREATING | {"mslt.retest_years": [1, 1]})
    pd.testing.assert_frame_equal(following, stated)

    def is_told(*changes):
        printed = alzsim("mslt", SPEC, "--out", tmp_path / "table.parquet", *setting(*changes))
        return "set mslt.retest_years to 'testing'" in printed

    assert is_told("testing.retest_years=[1, 1]")
    assert is_told("mslt.retest_years=[1, 1]")
    assert not is_told()
    assert not is_told("testing.retest_years=[3, 5]")
    assert not is_told("testing.retest_years=[1, 1]", "mslt.retest_years=testing")


def test_all_draws_at_once_equal_each_alone(tmp_path):
    scenario = setting("intervention.scenario=bbbm_testing_and_treatment")
    alzsim("mslt", SPEC, "--out", tmp_path / "all.parquet", "--draws", "all", *scenario)
    alzsim("mslt", SPEC, "--out", tmp_path / "7.csv", "--draws", "7", *scenario)
    together, alone = pd.read_parquet(tmp_path / "all.parquet"), pd.read_csv(tmp_path / "7.csv")
    assert set(together.input_draw) == set(range(26))
    np.testing.assert_allclose(together[together.input_draw == 7].value, alone.value)
    assert not np.allclose(together[together.input_draw == 8].value, alone.value)


def test_the_life_table_and_the_diseased_make_up_the_forecast_population(table, tmp_path):
    """Migration and the five-year groups keep this from being exact."""
    alzsim("expected", SPEC, "--out", tmp_path / "expected.parquet")
    expected = pd.read_parquet(tmp_path / "expected.parquet").query(
        "measure == 'person_time' and age_group in ['65_to_69', '70_to_74', '75_to_79']"
    )
    population = Artifact(USA).load("population.structure").query("65 <= age_start < 80")
    forecast = population.value.groupby("year_start").sum().loc[2025:2050]
    susceptible = table[table.measure.isin(STATES)].groupby("event_year").value.sum()
    ratio = ((susceptible + expected.groupby("event_year").value.sum()) / forecast).dropna()
    assert len(ratio) == 26
    assert ratio.between(0.9, 1.1).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (setting("mslt.retest_years=[5, 3]"), "reversed"),
        (setting("mslt.retest_years=[2.5, 3]"), "mslt.retest_years cannot take 2.5"),
        (setting("mslt.retest_years=testng"), "a list like [3, 5], or 'testing'"),
        (setting("mslt.retest_years=testing", "testing.retest_years=[0.5, 1]"), "once a year"),
        (setting("testing.ages=[65, 120]"), "within the data's ages"),
        (setting("mslt.remove_from=untestd"), "Did you mean 'untested'?"),
        (["--draws", "26"], "has no draw 26"),
        (["--draws", "some"], "--draws takes 'all'"),
        (["--draws", "1,1"], "none repeated"),
    ],
)
def test_bad_settings_are_refused(tmp_path, arguments, message):
    assert message in refusal("mslt", SPEC, "--out", tmp_path / "table.csv", *arguments)
    assert not any(tmp_path.iterdir())


def test_the_dementia_only_model_has_none(tmp_path):
    message = refusal("mslt", SPECS / "dementia_only.yaml", "--out", tmp_path / "table.csv")
    assert "has no life table" in message


def test_settings_past_the_methods_reach_get_a_notice(tmp_path):
    changes = setting("testing.coverage=[[2030, 0.5], [2040, 0.1]]", "mslt.population_year=2040")
    printed = alzsim("mslt", SPEC, "--out", tmp_path / "table.parquet", *changes)
    assert "Coverage falls" in printed
    assert "starts from the population of 2040" in printed


def by_year(table, measure):
    return table[table.measure == measure].groupby("event_year").value.sum()


@pytest.mark.parametrize(("wait", "later"), [(0, 0), (0.5, 0), (0.6, 1), (1.5, 1), (3, 3)])
def test_needless_treatments_wait_and_only_the_living_start(table, wait, later):
    def men_tested_at_78_in_2040(found, years):
        rows = found.query("measure == 'treatments' and sex == 'Male'")
        return rows[(rows.age == 78 + years) & (rows.event_year == 2040 + years)].value.item()

    def mortality(age, year):
        group = {"sex": "Male", "age_start": age // 5 * 5}
        acmr = stored("cause.all_causes.cause_specific_mortality_rate", year_start=year, **group)
        cause = "cause.alzheimers_disease_and_other_dementias.cause_specific_mortality_rate"
        return acmr - stored(cause, year_start=2025, **group)

    waiting = life_table(SPEC, TREATING | {"treatment.wait_years": wait})
    starts = by_year(waiting, "treatments")
    assert starts[starts > 0].index[0] == 2027 + later
    alive = np.exp(-sum(mortality(78 + k, 2041 + k) for k in range(later)))
    at_once = men_tested_at_78_in_2040(table, 0)
    assert men_tested_at_78_in_2040(waiting, later) == pytest.approx(at_once * alive)


def test_needless_months_are_taken_after_the_start_and_past_the_run():
    """With no wait, a course starts at mid-year: six of its nine months fall in that year."""
    drug = {"wait_years": 0, "completion": 1}
    chosen = parse_settings(settings(until=2030, treatment=drug))
    flows = susceptible_flows(chosen, usa_inputs(), TREATMENT, follow_years=2)
    starts = flows["treatments"]
    assert starts[5].any()
    assert not starts[6:].any()
    wanted = 6 * starts + 3 * np.roll(starts, 1, axis=0)
    np.testing.assert_allclose(flows["treatment_months_taken"], wanted)


def test_it_holds_the_spared_of_testing_age_and_tests_them_like_anyone():
    scenarios = {"tests": {"testing": {}}, "both": {"testing": {}, "risk_reduction": {}}}
    without, both = (
        life_table(SPEC, {"scenarios": scenarios, "intervention.scenario": x}) for x in scenarios
    )
    chosen = parse_settings({"scenarios": scenarios})
    spared = solve_scenarios(usa_inputs(), chosen, ["both"]).scenarios["both"].prevention.spared
    people = [sum(by_year(x, state) for state in STATES)[2070] for x in (without, both)]
    # The life table's yearly cycle, and its own count of the susceptible, keep this from exactness.
    assert people[1] - people[0] == pytest.approx(spared[2070 - 2025, :, 8:11].sum(), rel=0.03)
    tests = [by_year(x, "bbbm_tests")[2070] for x in (without, both)]
    assert tests[1] / tests[0] - 1 == pytest.approx(people[1] / people[0] - 1, rel=0.15)
