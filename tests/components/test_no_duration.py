"""A wait, an effect or a waning of 0 years."""

import numpy as np
import pytest

from tests.simulating import TESTING, TO_MCI, TREATMENT, assert_same_results, run, settings

RATE = f"{TO_MCI}.transition_rate"
CONSTANT_HAZARD = {"bbbm_dwell": {"distribution": "weibull", "shape": 1, "scale": 10}}
WAITING, FULL = ("waiting_for_treatment", 1), ("full_effect_long", 0.4)
WANING = [("waning_effect_long", 0.7), ("waning_effect_long", 1)]
AFTER = ("no_effect_after_treatment", 1)


def trial(artifact, wait, full, waning, scenario=TREATMENT):
    """Everyone who is eligible at the first step's end is positive, and takes a whole course."""
    treatment = {"wait_years": wait, "full_effect_years": full, "waning_years": waning}
    blocks = {
        "alzheimers": CONSTANT_HAZARD,
        "testing": {"coverage": [[2025, 1]], "sensitivity": 1},
        "treatment": {"initiation": [[2025, 1]], "completion": 1, "hazard_ratio": 0.4} | treatment,
    }
    configuration = settings(500, 2028, scenario=scenario, artifact=artifact, **blocks)
    return run(configuration, watch=["treatment", RATE])


@pytest.mark.parametrize(
    ("years", "steps"),
    [
        ((0, 1, 1), [FULL, FULL, *WANING, AFTER]),
        ((0.5, 0, 1), [WAITING, *WANING, AFTER, AFTER]),
        ((0.5, 1, 0), [WAITING, FULL, FULL, AFTER, AFTER]),
        ((0, 0, 0), [AFTER] * 5),
    ],
)
def test_a_stage_of_no_years_is_passed_through_at_once(immortal, years, steps):
    finished = trial(immortal, *years)
    states, rates = finished.steps["treatment"], finished.steps[RATE]
    treated = states[1].notna() & (states[1] != "awaiting_test")
    rows = treated & (finished.people.mci_onset_time > 2029)
    assert rows.sum() > 20
    for step, (state, ratio) in enumerate(steps, 1):
        assert set(states[step][rows]) == {state}
        np.testing.assert_allclose(rates[step][rows], ratio * 0.1 * 183 / 365)


def test_a_drug_that_lasts_no_time_is_counted_but_changes_nothing(immortal):
    treated, untreated = trial(immortal, 0, 0, 0), trial(immortal, 0, 0, 0, TESTING)
    assert_same_results(treated, untreated, rtol=1e-12)
    positive = treated.total("counts_bbbm_tests", "positive")
    assert treated.total("treatment_duration", "9") == positive > 0
    moves = treated.total("transition_count_treatment", by="sub_entity")
    assert list(moves[moves > 0]) == [positive] * 4


def test_with_no_wait_a_negative_result_is_tested_again_at_every_steps_end(immortal):
    testing = {"coverage": [[2025, 1]], "sensitivity": 0, "retest_years": [0, 0]}
    finished = run(settings(500, 2026, scenario=TESTING, artifact=immortal, testing=testing))
    people, expected = finished.people, 0
    for time in 2025 + np.arange(1, 4) * 183 / 365.25:
        presymptomatic = (people.entry_time <= time) & (time < people.mci_onset_time)
        expected += (presymptomatic & (time - people.birth_time).between(65, 80)).sum()
    assert finished.total("counts_bbbm_tests") == expected > 0
