"""Who gets a blood test and when, and who gets a CSF or PET test in its absence."""

import numpy as np
import pytest

from tests.components.checking import (
    assert_recounted,
    assert_share,
    assert_uniform,
    blood_tests,
    coverage,
    overlap,
    step_ends,
)
from tests.simulating import TESTING, run, settings, start, usa_inputs

BLOOD, DIAGNOSTIC = "counts_bbbm_tests", "counts_baseline_tests_among_eligible"
COLUMNS = ["testing_propensity", "bbbm_test_result", "diagnostic_test"]
WATCHED = ["bbbm_test_due_time", "bbbm_test_result"]
YEARS = [2025, 2027, 2034]
LONG_DWELL = {"bbbm_dwell": {"distribution": "weibull", "shape": 1, "scale": 20}}


@pytest.fixture(scope="module")
def usa():
    """The default settings, to the middle of a step."""
    return run(settings(20_000, 2036, scenario=TESTING), columns=COLUMNS, watch=WATCHED)


@pytest.fixture(scope="module")
def tests(usa):
    return blood_tests(usa)


def eligible_from(people):
    return np.maximum(people.entry_time, people.birth_time + 65)


def eligible_until(people):
    return np.minimum(np.minimum(people.mci_onset_time, people.death_time), people.birth_time + 80)


def test_exactly_the_eligible_and_covered_are_tested_at_each_steps_end(usa, tests):
    people = usa.people
    for step, time in enumerate(step_ends(24)):
        earlier = tests[tests.step < step]
        barred = earlier.simulant[earlier.positive | (earlier.step > step - 6)]
        eligible = (eligible_from(people) <= time) & (time < eligible_until(people))
        due = people.index[eligible & (people.testing_propensity < coverage(time))]
        assert set(tests.simulant[tests.step == step]) == set(due) - set(barred), time
    assert tests.step.max() == 23
    assert tests.simulant.duplicated().any()


def test_no_test_is_counted_before_2027_or_outside_65_to_79(usa):
    by_year, by_age = usa.total(BLOOD, by="event_year"), usa.total(BLOOD, by="age_group")
    assert list(by_year.index[by_year > 0]) == list(range(2027, 2037))
    assert list(by_age.index[by_age > 0]) == ["65_to_69", "70_to_74", "75_to_79"]


def test_nine_tests_in_ten_are_positive(tests):
    assert_share(tests.positive, 0.9)


@pytest.mark.parametrize("result", ["positive", "negative"])
def test_blood_tests_are_counted_where_they_fall(usa, tests, result):
    chosen = tests[tests.positive == (result == "positive")]
    time = step_ends(25)[chosen.step]

    def amounts(low, high):
        within = (low[chosen.simulant].to_numpy() <= time) & (time < high[chosen.simulant])
        return np.bincount(chosen.simulant, within, len(usa.people))

    assert_recounted(usa, BLOOD, result, amounts, YEARS)


def test_eligible_time_leaves_out_the_wait_after_a_test(usa, tests):
    people, ends = usa.people, step_ends(40)
    first, last = eligible_from(people), eligible_until(people)
    barred_until = np.where(tests.positive, np.inf, ends[tests.step + 6])

    def amounts(low, high):
        low, high = np.maximum(first, low), np.minimum(last, high)
        bounds = (each[tests.simulant].to_numpy() for each in (low, high))
        barred = overlap(ends[tests.step], barred_until, *bounds)
        return np.maximum(high - low, 0) - np.bincount(tests.simulant, barred, len(people))

    assert_recounted(usa, "person_time_eligible_for_bbbm_testing", None, amounts, YEARS)


def test_time_ever_eligible_runs_to_death_or_80_in_any_state(usa):
    people = usa.people
    first = eligible_from(people).where(lambda time: time < eligible_until(people), np.inf)
    last = np.minimum(people.death_time, people.birth_time + 80)

    def amounts(low, high):
        return overlap(first, last, low, high)

    assert_recounted(usa, "person_time_ever_eligible_for_bbbm_testing", None, amounts, YEARS)


def test_the_newly_eligible_are_counted_once_at_a_steps_end(usa):
    ends = step_ends(200)[1:]
    time = ends[np.minimum(ends.searchsorted(eligible_from(usa.people)), len(ends) - 1)]

    def amounts(low, high):
        return (time < eligible_until(usa.people)) & (low <= time) & (time < high)

    assert_recounted(usa, "counts_newly_eligible_for_bbbm_testing", None, amounts, YEARS)


def test_the_propensity_is_uniform_and_unrelated_to_the_disease(usa):
    people = usa.people
    assert_uniform(people.testing_propensity)
    assert_uniform(people.query("not is_alive").testing_propensity)


def test_csf_or_pet_follows_mci_onset_in_the_willing_with_no_positive_blood_test(usa):
    """So those who start with symptoms had theirs before the run."""
    people, inputs = usa.people, usa_inputs()
    willing = people.testing_propensity < inputs.csf_rate + inputs.pet_rate
    due = np.isfinite(people.mci_onset_time) & willing & (people.bbbm_test_result != "positive")
    assert ((people.diagnostic_test != "not_tested") == due).all()
    assert usa.total(DIAGNOSTIC) == due.sum()


@pytest.mark.parametrize("kind", ["csf", "pet"])
def test_csf_and_pet_tests_are_counted_at_mci_onset(usa, kind):
    people = usa.people

    def amounts(low, high):
        return (people.diagnostic_test == kind) & people.mci_onset_time.between(low, high)

    assert_recounted(usa, DIAGNOSTIC, kind, amounts, YEARS)


def test_blood_tests_displace_csf_and_pet_tests_alike(usa):
    """Blood tests go to the lowest propensities, so the kind must not depend on the propensity."""
    inputs = usa_inputs()
    people = usa.people.query("diagnostic_test != 'not_tested'")
    for part in ("testing_propensity < 0.05", "testing_propensity > 0.15", "mci_onset_time > 2033"):
        is_csf = people.query(part).diagnostic_test == "csf"
        assert_share(is_csf, inputs.csf_rate / (inputs.csf_rate + inputs.pet_rate))


def retests(artifact, step, **testing):
    """Each test that followed a negative one, with the number of steps between them."""
    testing |= {"coverage": [[2025, 1]], "sensitivity": 0.3, "ages": [25, 100]}
    configuration = settings(
        3000, 2031, step, TESTING, artifact, alzheimers=LONG_DWELL, testing=testing
    )
    tests = blood_tests(run(configuration, watch=WATCHED))
    tests["wait"] = tests.groupby("simulant").step.diff()
    return tests.dropna()


@pytest.mark.parametrize(
    ("step", "steps"), [(365, 3), (250, 4), pytest.param(91, 12, marks=pytest.mark.slow)]
)
def test_a_retest_comes_on_time_and_is_independent_of_the_first(immortal, step, steps):
    repeated = retests(immortal, step)
    assert set(repeated.wait) == {steps}
    assert_share(repeated.positive, 0.3)


@pytest.mark.slow
def test_a_range_of_waits_is_uniform_to_the_nearest_step(immortal):
    repeated = retests(immortal, 183, retest_years=[3, 5])
    waits = repeated.wait[repeated.step - repeated.wait <= 3]
    assert set(waits) == {6, 7, 8, 9, 10}
    for steps in set(waits):
        years = np.clip(np.array([steps - 0.5, steps + 0.5]) * 183 / 365.25, 3, 5)
        assert_share(waits == steps, (years[1] - years[0]) / 2)


@pytest.mark.slow
def test_coverage_follows_every_knot_and_then_holds():
    finished = run(settings(5000, 2060, 365, TESTING), columns=COLUMNS, watch=WATCHED)
    tests = blood_tests(finished)
    tests = tests[~tests.simulant.duplicated() & (tests.step > 15)]
    limit = coverage(step_ends(37, 365))[tests.step]
    ratio = finished.people.testing_propensity[tests.simulant].to_numpy() / limit
    assert ratio.max() < 1
    assert (tests.assign(ratio=ratio).groupby("step").ratio.max() > 0.95).all()


def test_nobody_has_been_tested_at_the_start():
    simulation = start(settings(1000, scenario=TESTING, testing={"coverage": [[2000, 1]]}))
    people = simulation.get_population(COLUMNS)
    assert set(people.bbbm_test_result) == set(people.diagnostic_test) == {"not_tested"}
