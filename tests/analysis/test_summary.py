import numpy as np
import pandas as pd
import pytest

from tests.analysis.made_up import BBBM, CAUSE, DEMENTIA, TREATING, write_simulation
from tests.commands import alzsim, refusal
from vivarium_alzheimers.study import summarize

TIME = f"person_time_{CAUSE}"


def values(dementia, tests=0):
    return {
        (TIME, DEMENTIA): dementia,
        (TIME, BBBM): 100 + tests,
        ("ylls", DEMENTIA): dementia / 10,
        ("ylls", "other_causes"): 7,
        ("ylds", DEMENTIA): dementia / 5,
        ("ylds", "all_causes"): dementia / 5 + 1,
        ("counts_bbbm_tests", "positive"): tests,
        ("counts_bbbm_tests", "negative"): tests / 2,
        ("treatment_duration", "9"): tests / 4,
        ("treatment_duration", "3"): tests / 4,
    }


NO_TESTS = {"bbbm_tests": 0, "false_positives": 0, "treatments": 0}
SUSCEPTIBLE = {"bbbm_tests": 5000, "false_positives": 10, "treatments": 3}


@pytest.fixture
def study(tmp_path):
    """Draw 1 has two seeds whose scales add up to 0.4, and draw 2 has one with a scale of 0.5."""
    for draw, seed, scale, before, after, tests in (
        (1, 0, 0.1, 50, 40, 8),
        (1, 1, 0.3, 110, 80, 24),
        (2, 0, 0.5, 300, 200, 60),
    ):
        write_simulation(tmp_path, "baseline", draw, seed, scale, values(before), NO_TESTS)
        write_simulation(tmp_path, TREATING, draw, seed, scale, values(after, tests), SUSCEPTIBLE)
    return tmp_path


def row(table, **labels):
    for column, label in labels.items():
        table = table[table[column] == label]
    assert len(table) == 1
    return table[["mean", "lower", "upper"]].to_numpy()[0]


def over_two_draws(low, high):
    return [(low + high) / 2, low + 0.025 * (high - low), high - 0.025 * (high - low)]


@pytest.mark.parametrize(
    ("scenario", "measure", "draw_1", "draw_2"),
    [
        ("baseline", "dementia_person_years", 400, 600),  # 160 / 0.4 and 300 / 0.5
        (TREATING, "dementia_person_years", 300, 400),
        (TREATING, "dementia_person_years_averted", 100, 200),
        (TREATING, "life_years_gained", -20, -80),  # (32 - 40) / 0.4 and (60 - 100) / 0.5
        ("baseline", "ad_dalys", 120, 180),
        ("baseline", "dalys", 160, 196),  # Another 8 in each simulation.
        (TREATING, "dalys_averted", 30, 60),
        (TREATING, "susceptible_tests", 5000, 5000),
        (TREATING, "bbbm_tests", 5120, 5180),
        (TREATING, "positive_tests", 90, 130),
        (TREATING, "treatments", 43, 63),
        (TREATING, "needless_treatments", 3, 3),
    ],
)
def test_values_worked_out_by_hand(study, scenario, measure, draw_1, draw_2):
    summary = summarize(study)
    wanted = np.array(over_two_draws(*sorted([draw_1, draw_2])))
    labels = {"scenario": scenario, "measure": measure}
    for year, times in (("2025", 1), ("2026", 2), ("all", 3)):
        np.testing.assert_allclose(row(summary.totals, **labels, event_year=year), wanted * times)
    men = {"sex": "Male", "age_group": "70_to_74", "event_year": "all"}
    np.testing.assert_allclose(row(summary.by_age_and_sex, **labels, **men), wanted * 2)


def test_the_files_hold_the_frames(study):
    printed = alzsim("report", study)
    summary, csv = summarize(study), pd.read_csv(study / "summary.csv")
    assert list(csv) == ["location", "scenario", "measure", "event_year", "mean", "lower", "upper"]
    np.testing.assert_allclose(csv["mean"], summary.totals["mean"])
    details = pd.read_parquet(study / "summary_by_age_and_sex.parquet")
    pd.testing.assert_frame_equal(details, summary.by_age_and_sex, check_categorical=False)
    # 53 treatments for 150 dementia years.
    assert "Treated per dementia year averted" in printed
    assert "0.353" in printed.split()


def test_differences_use_only_what_both_scenarios_have(study):
    write_simulation(study, "baseline", 2, 1, 0.5, values(900), NO_TESTS)
    write_simulation(study, "baseline", 3, 0, 0.5, values(400), NO_TESTS)
    cut_off = write_simulation(study, TREATING, 3, 0, 0.5, values(1), SUSCEPTIBLE)
    (study / "results" / "run_record" / f"{cut_off}.parquet").unlink()
    summary = summarize(study)
    totals = summary.totals.query("event_year == '2025'")
    averted = row(totals, measure="dementia_person_years_averted")
    np.testing.assert_allclose(averted, over_two_draws(100, 200))
    mean = row(totals, scenario="baseline", measure="dementia_person_years")[0]
    assert mean == pytest.approx((400 + 1200 + 800) / 3)
    assert any(x.startswith("Incomplete: 8 of the 9 simulations") for x in summary.notices)
    assert "Incomplete: 8 of the 9" in alzsim("report", study)
    assert "Incomplete: 8 of the 9" in (study / "report.html").read_text()


def test_each_variant_is_compared_with_its_own_baseline(tmp_path):
    for years, before, after in ((3, 50, 49), (4, 70, 60)):
        changes = {"alzheimers": {"mci_years": years}, "mslt": {"retest_years": [3, years]}}
        changes["testing"] = {"retest_years": [years, 5]}
        write_simulation(tmp_path, "baseline", 0, 0, 1, values(before), changes=changes)
        write_simulation(tmp_path, TREATING, 0, 0, 1, values(after), changes=changes)
    totals = summarize(tmp_path).totals
    assert list(totals)[2:5] == ["mci_years", "mslt.retest_years", "testing.retest_years"]
    averted = totals.query("measure == 'dementia_person_years_averted' and event_year == '2025'")
    assert averted[["mci_years", "mslt.retest_years", "mean"]].to_numpy().tolist() == [
        [3, "[3, 3]", 1],
        [4, "[3, 4]", 10],
    ]
    assert averted[["lower", "upper"]].isna().all(axis=None)


def test_two_artifacts_of_one_location_are_never_compared(tmp_path):
    write_simulation(tmp_path, "baseline", 0, 0, 1, values(50))
    write_simulation(tmp_path, TREATING, 0, 0, 1, values(40), artifact_sha256="1" * 64)
    summary = summarize(tmp_path)
    assert summary.totals.artifact_path.nunique() == 2
    assert not summary.totals.measure.str.endswith("averted").any()
    assert any("has no baseline" in notice for notice in summary.notices)


def test_without_a_life_table_or_artifact_tests_are_left_out(tmp_path):
    write_simulation(tmp_path, TREATING, 0, 0, 1, values(40, tests=8))
    summary = summarize(tmp_path)
    assert not {"bbbm_tests", "treatments", "false_positives"} & set(summary.totals.measure)
    assert any("there is no life table" in notice for notice in summary.notices)


def test_results_with_fewer_strata_give_totals_by_those_that_they_have(study):
    for file in study.glob("results/ylls/*"):
        pd.read_parquet(file).drop(columns=["event_year", "sex"]).to_parquet(file)
    dalys = summarize(study).by_age_and_sex.query("measure == 'dalys' and scenario == 'baseline'")
    assert (set(dalys.event_year), set(dalys.sex)) == ({"all"}, {"all"})
    np.testing.assert_allclose(row(dalys, age_group="65_to_69"), over_two_draws(160, 196))


def test_a_damaged_or_later_file_is_named(study):
    file = next(study.glob("results/ylls/*"))
    file.write_bytes(file.read_bytes()[:100])
    assert file.name in refusal("report", study)
    assert not list(study.glob("*summary*")) + list(study.glob(".partial*"))
    write_simulation(study, "baseline", 9, 0, 1, values(1), format_version=99)
    assert "Upgrade vivarium-alzheimers" in refusal("report", study)


def test_the_mean_of_three_draws_and_what_rounding_leaves_of_nothing(tmp_path):
    for draw, years in enumerate((10, 20, 90)):
        write_simulation(tmp_path, "baseline", draw, 0, 1, values(years) | {(TIME, BBBM): 0.3})
        same = values(years) | {(TIME, BBBM): 0.1 + 0.2}
        write_simulation(tmp_path, TREATING, draw, 0, 1, same)
    totals = summarize(tmp_path).totals.query("event_year == '2025'")
    assert row(totals, scenario="baseline", measure="dementia_person_years")[0] == 40
    assert row(totals, measure="bbbm_person_years_averted")[0] == 0


def test_months_of_treatment_and_positives_that_stand(tmp_path):
    """Two courses of 9 months and two of 3. The susceptible's three last 8.55 on average."""
    table = "counts_confirmation_tests"
    confirming = values(40, tests=8) | {(table, "confirmed"): 6, (table, "not_confirmed"): 2}
    write_simulation(tmp_path, TREATING, 0, 0, 1, confirming, SUSCEPTIBLE)
    totals = summarize(tmp_path).totals.query("event_year == '2025'")
    assert row(totals, measure="treatment_months")[0] == pytest.approx(24 + 3 * 8.55)
    assert row(totals, measure="positive_tests")[0] == 6 + 10


def test_the_number_treated_is_of_the_seeds_that_have_a_baseline(tmp_path):
    write_simulation(tmp_path, "baseline", 0, 0, 1, values(50), NO_TESTS)
    write_simulation(tmp_path, TREATING, 0, 0, 1, values(40, tests=8), SUSCEPTIBLE)
    write_simulation(tmp_path, TREATING, 0, 1, 1, values(40, tests=80), SUSCEPTIBLE)
    printed = " ".join(alzsim("report", tmp_path).split())
    assert "Treated per dementia year averted 0.7 " in printed  # (4 + 3) / 10
