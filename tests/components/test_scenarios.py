"""Seeds and scenarios: the same people, and only the differences that the drug makes."""

import pandas as pd
import pytest

from tests.simulating import (
    DISEASE_MODEL,
    DISEASE_RESULTS,
    TESTING,
    TREATMENT,
    assert_same_results,
    run,
    settings,
)

EVERYONE_AT_ONCE = {
    "testing": {"coverage": [[2025, 0.8]], "entrant_history": True, "retest_years": [1, 3]},
    "treatment": {"initiation": [[2025, 0.8]]},
}
ONSETS_AND_DEATH = ["mci_onset_time", "dementia_onset_time", "death_time"]


def short(scenario, **changes):
    return settings(5000, 2032, 365, scenario, **(EVERYONE_AT_ONCE | changes))


@pytest.fixture(scope="module")
def baseline():
    return run(short("baseline"))


@pytest.fixture(scope="module")
def treated():
    return run(short(TREATMENT), columns=["treatment_months"])


def test_the_same_seed_gives_identical_results(treated):
    assert_same_results(run(short(TREATMENT)), treated, set(treated.results))


@pytest.mark.parametrize("change", [{"seed": 1}, {"input_data": {"input_draw_number": 1}}])
def test_another_seed_or_draw_gives_other_people(baseline, change):
    other = run(settings(5000, 2025, 365, **change))
    assert not set(other.people.birth_time) & set(baseline.people.birth_time)


def test_testing_alone_changes_nobodys_disease(baseline):
    tested = run(short(TESTING))
    assert tested.total("counts_bbbm_tests", "positive") > 1000
    assert tested.total("treatment_duration") == 0
    assert_same_results(tested, baseline)
    pd.testing.assert_frame_equal(tested.people, baseline.people, check_exact=True)


def test_the_baseline_has_no_blood_tests_eligibility_or_treatment(baseline):
    names = [name for name in baseline.results if "bbbm_test" in name]
    assert len(names) == 4
    for name in (*names, "transition_count_treatment", "treatment_duration"):
        assert baseline.total(name) == 0, name
    assert baseline.total("counts_baseline_tests_among_eligible") > 0


def test_the_disease_model_runs_without_testing_and_treatment(baseline):
    alone = run(short("baseline"), only=DISEASE_MODEL)
    assert set(alone.results) == {*DISEASE_RESULTS, "model_scale", "run_record"}
    assert_same_results(alone, baseline)


def test_testing_runs_without_treatment(baseline):
    tested = run(short(TESTING), only=[*DISEASE_MODEL, "Testing", "TestingObserver"])
    assert tested.total("counts_bbbm_tests") > 0
    assert_same_results(tested, baseline)


def test_treatment_meets_the_same_people(baseline, treated):
    origins = ["sex", "birth_time", "entry_time", "bbbm_onset_time"]
    pd.testing.assert_frame_equal(treated.people[origins], baseline.people[origins])


@pytest.mark.parametrize("event", ONSETS_AND_DEATH)
def test_treatment_delays_some_events_and_brings_none_forward(baseline, treated, event):
    before, after = baseline.people[event], treated.people[event]
    assert (after >= before - 1e-9).all()
    assert (after > before + 1e-3).sum() > 10
    untreated = treated.people.treatment_months == 0
    pd.testing.assert_series_equal(after[untreated], before[untreated], rtol=0, atol=1e-9)


@pytest.mark.slow
def test_a_hazard_ratio_of_one_changes_nothing(baseline):
    placebo = run(short(TREATMENT, treatment={"initiation": [[2025, 1]], "hazard_ratio": 1}))
    assert placebo.total("treatment_duration") > 1000
    assert_same_results(placebo, baseline, rtol=1e-9)
