"""Changing an assumption takes one flag, and no accepted setting is ignored in silence."""

import pandas as pd
import pytest
import yaml

from tests.cli.test_commands import snapshot
from tests.commands import SHORT, SPEC, USA, alzsim, refusal, setting
from tests.simulating import TREATMENT
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.study import evaluate, solve, summarize
from vivarium_alzheimers.support.errors import InputError

QUICK = [*SHORT, *setting("artifact.draws=0")]


def mci_years(folder):
    totals = summarize(folder).totals.query("scenario == 'baseline' and event_year == '2025'")
    found = totals.set_index("measure")["mean"]
    return found["mci_person_years"] / found["dementia_onsets"]


def test_a_new_dwell_builds_its_artifact_in_the_folder_and_replace_clears_only_ours(tmp_path):
    before, run = USA.read_bytes(), ("run", SPEC, "--out", tmp_path, *QUICK)
    alzsim(*run, *setting("alzheimers.mci_years=4"), "--method", "equations")
    assert mci_years(tmp_path) == pytest.approx(4)
    assert USA.read_bytes() == before

    mine = [
        tmp_path / x for x in ("notes.txt", "charts/mine.svg", "inputs/mine.hdf", "equations/a.npz")
    ]
    for path in mine:
        path.write_text("mine")
    first, again = (
        snapshot(tmp_path),
        (*run, *setting("alzheimers.mci_years=5"), "--method", "equations"),
    )
    assert "--replace" in refusal(*again)
    assert snapshot(tmp_path) == first
    alzsim(*again, "--replace")
    assert mci_years(tmp_path) == pytest.approx(5)
    assert [path.read_text() for path in mine] == ["mine"] * 4
    assert not [x for x in first if x.exists() and x.suffix in (".hdf", ".npz") and x not in mine]


def test_replace_removes_nothing_from_a_folder_that_is_not_ours(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    assert "removes only what" in refusal("run", SPEC, "--out", tmp_path, "--replace", *QUICK)
    assert snapshot(tmp_path) == {tmp_path / "summary.csv": b"mine"}


def test_a_named_scenario_runs_with_its_baseline(tmp_path):
    alzsim("run", SPEC, "--out", tmp_path, *QUICK, *setting("intervention.scenario=bbbm_testing"))
    for name in ("summary.csv", "summary_equations.csv"):
        assert set(pd.read_csv(tmp_path / name).scenario) == {"baseline", "bbbm_testing"}


def test_an_excluded_age_group_is_left_out_of_both_methods_and_the_life_table(tmp_path):
    def tests(name, *changes):
        alzsim(
            "run",
            SPEC,
            "--out",
            tmp_path / name,
            *QUICK,
            *setting(f"intervention.scenario={TREATMENT}", *changes),
        )
        found = (summarize(tmp_path / name, x).by_age_and_sex for x in ("simulation", "equations"))
        return [x.query("measure == 'bbbm_tests' and event_year == 'all'") for x in found]

    excluding = (
        "stratification={default: [event_year], excluded_categories: {age_group: [70_to_74]}}"
    )
    for every, some in zip(tests("all"), tests("some", excluding), strict=True):
        wanted = every.query("age_group != '70_to_74'")["mean"].sum()
        assert some["mean"].sum() == pytest.approx(wanted)
        assert wanted < 0.8 * every["mean"].sum()


BASE = {
    "time.end": {"year": 2028, "month": 10, "day": 15},
    "testing.coverage": [[2020, 0.5], [2030, 0.6]],
    "testing.retest_years": [1, 1],
    "mslt.retest_years": [1, 1],
    "treatment": {"initiation": [[2025, 0.8]], "full_effect_years": 1, "waning_years": 1},
    "economics.follow_years": 2,
}
#: Another value for every key.
# fmt: off
OTHER = {
    "input_data": {"artifact_path": "none.hdf", "input_draw_number": 2,
                   "artifact_filter_term": "x"},
    "randomness": {"random_seed": 1, "additional_seed": 1, "map_size": 9, "key_columns": ["age"],
                   "rate_conversion_type": "exponential"},
    "time": {"start": {"year": 2026, "month": 2, "day": 9},
             "end": {"year": 2029, "month": 3, "day": 1},
             "step_size": 91, "standard_step_size": 91},
    "population": {"population_size": 5, "initialization_age_min": 5, "initialization_age_max": 110,
                   "untracking_age": 90},
    "intervention": {"scenario": "bbbm_testing"},
    "alzheimers": {"bbbm_dwell": {"distribution": "weibull", "shape": 400, "scale": 0.009},
                   "mci_years": 4, "dementia_only": True, "whole_population": True},
    "testing": {"ages": [60, 80], "coverage": [[2025, 1]], "sensitivity": 0.5, "specificity": 0.9,
                "retest_years": [2, 2], "entrant_history": True,
                "confirmation": "{test: pet, sensitivity: 0.9, specificity: 0.9}"},
    "treatment": {"initiation": [[2025, 1]], "hazard_ratio": 0.2, "wait_years": 0,
                  "completion": 0.5, "course_months": 12, "full_effect_years": 0,
                  "waning_years": 0},
    "mslt": {"population_year": 2024, "retest_years": [2, 2], "remove_from": "all_states"},
    "artifact": {"location": "Spain", "source": "vivarium_inputs", "gbd_results": "none.csv",
                 "gbd_year": 2019, "population": "none.csv", "all_cause_mortality": "none.csv",
                 "location_id": 102, "rates_from": "Spain", "population_select": "a=b",
                 "mortality_select": "a=b", "population_unit": "thousands", "draws": 3,
                 "forecast_end_year": 2026, "entrance": "calibrated", "builtin_round": 2023,
                 "predementia_mortality": "refined", "excess_mortality": "balanced",
                 "alzheimers_share": 0.7, "mci_disability_weight": 0.1,
                 "hazard_ratio_range": [0.1, 0.2], "csf_rate": 0.3, "pet_rate": 0.3},
    "economics": {"perspective": "payer", "discount": {"costs": 0.05, "health": 0.05},
                  "follow_years": 3, "threshold": 5, "currency": "EUR", "price_year": 2024,
                  "severity_shares": [0.2, 0.3, 0.5], "utility": [0.9, 0.8, 0.7, 0.6],
                  "carer_loss": [0, 0, 0, 0],
                  "costs": {"blood_test": 1, "pet": 1, "csf": 1, "drug_month": 1,
                            "medical": [1] * 4, "social": [1] * 4, "informal": [1] * 4,
                            "unrelated_medical": 9}},
}
# fmt: on
EVERY_KEY = list(keypaths.flatten(Settings().model_dump()))


def outcome(changes):
    draws = None if "artifact.draws" in changes else [1]
    valued, solved = (x(SPEC, BASE | changes, draws=draws) for x in (evaluate, solve))
    figures = [
        x.totals[["mean", "central"]].fillna(0).to_numpy().tolist() for x in (valued, solved)
    ]
    return figures, " ".join(valued.notices)


@pytest.fixture(scope="module")
def usual():
    return outcome({})


@pytest.mark.slow
@pytest.mark.parametrize("key", EVERY_KEY)
def test_a_key_changes_the_figures_or_the_user_is_told(usual, key):
    value = keypaths.flatten(OTHER)[key]
    if key == "testing.confirmation":
        value = yaml.safe_load(value)
    try:
        figures, notices = outcome({key: value})
    except InputError as refused:
        said = str(refused).replace("-", "_")
        assert any(word in said for word in (key.split(".")[1], str(value))), said
    else:
        assert figures != usual[0] or (key in notices and key not in usual[1]), notices


@pytest.mark.parametrize(
    ("changes", "location", "reason"),
    [
        ({}, "USA", "the location was given as USA"),
        ({"input_data.artifact_path": str(USA)}, None, f"the artifact that was given, {USA.name}"),
    ],
)
def test_a_location_that_is_overruled_gets_a_notice(changes, location, reason):
    changes = changes | {"artifact.location": "Japan", "time.end.year": 2026}
    found = solve(SPEC, changes, location, [0])
    assert set(found.totals.location) == {"United States of America"}
    assert f"artifact.location has no effect: {reason}" in " ".join(found.notices)


def test_a_sweep_says_that_its_branches_choose_the_draws(tmp_path):
    (tmp_path / "b.yaml").write_text("input_draws: [1, 2]")
    options = ("--out", tmp_path / "out", "--dry-run", *setting("artifact.draws=1"))
    assert "artifact.draws has no effect" in alzsim("sweep", SPEC, tmp_path / "b.yaml", *options)


def test_the_equations_totals_leave_out_an_excluded_sex():
    changes = {"time.end.year": 2026}
    men = changes | {"stratification.excluded_categories.sex": ["Female"]}
    rows = "measure == 'deaths' and scenario == 'baseline' and event_year == 'all'"
    wanted = solve(SPEC, changes, draws=[0]).by_age_and_sex.query(f"{rows} and sex == 'Male'")
    found = solve(SPEC, men, draws=[0]).totals.query(rows)
    assert found["mean"].item() == pytest.approx(wanted["mean"].sum())
