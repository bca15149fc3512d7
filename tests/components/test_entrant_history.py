"""With `entrant_history`, some enter while waiting out an earlier negative test."""

import numpy as np
import pytest

from tests.components.checking import assert_share, assert_uniform, blood_tests, step_ends
from tests.simulating import TESTING, run, settings

pytestmark = pytest.mark.slow

ENDS = step_ends(16)


def simulate(artifact, **testing):
    dwell = {"bbbm_dwell": {"distribution": "weibull", "shape": 20, "scale": 15}}
    testing = {"entrant_history": True, "coverage": [[2000, 0.5]], "sensitivity": 1} | testing
    finished = run(
        settings(40_000, 2032, 183, TESTING, artifact, alzheimers=dwell, testing=testing),
        columns=["testing_propensity"],
        watch=["bbbm_test_due_time", "bbbm_test_result"],
    )
    tests = blood_tests(finished)
    people = finished.entrants.assign(
        age=lambda each: each.entry_time - each.birth_time,
        first_test=tests.set_index("simulant").step.map(ENDS.item),
        # What was due when the simulant was first seen. It is infinite if a test came at once.
        due=finished.steps["bbbm_test_due_time"].bfill(axis=1)[0],
    )
    people["steps_late"] = ENDS.searchsorted(people.first_test) - ENDS.searchsorted(
        people.entry_time
    )
    return finished, tests, people.query("entry_time < 2027")


@pytest.fixture(scope="module")
def three_years(immortal):
    return simulate(immortal)


def test_first_tests_are_spread_over_the_retest_interval(three_years):
    people = three_years[2].query("68 <= age < 76 and testing_propensity < 0.5")
    # A test waits for a step's end, so those due within `years` of one are tested by then.
    for step in (5, 6, 7):
        assert_share(
            people.first_test <= ENDS[step], np.minimum(ENDS[step] - people.entry_time, 3) / 3
        )
    assert people.steps_late.between(0, 6).all()


def test_the_earlier_test_needs_an_age_of_65(three_years):
    people = three_years[2].query("65 <= age < 67 and testing_propensity < 0.5")
    # They were tested T years ago only if T < age - 65, and are then due over a year from now.
    assert_share(people.steps_late > 0, (people.age - 65) / 3)


def test_the_earlier_test_needs_a_propensity_below_the_coverage(three_years):
    people = three_years[2].query("testing_propensity >= 0.5")
    assert len(people) > 100
    assert (people.due <= people.entry_time).all()


def test_the_earlier_test_is_not_counted(three_years):
    finished, tests, _ = three_years
    counted = finished.total("counts_bbbm_tests", by="sub_entity")
    assert counted.to_dict() == {"positive": len(tests), "negative": 0}


def test_the_earlier_test_needs_the_coverage_of_its_own_time(immortal):
    _, _, people = simulate(immortal, coverage=[[2024.999, 0], [2025, 1]])
    people = people.query("68 <= age < 76")
    assert_share(people.steps_late > 0, (people.entry_time - 2025) / 3)


def test_with_a_range_the_wait_is_drawn_first_and_then_the_part_gone_by(immortal):
    # Coverage ends as the run starts, so no new test hides the date that was drawn.
    configuration = settings(
        100_000,
        2025,
        scenario=TESTING,
        artifact=immortal,
        testing={
            "entrant_history": True,
            "retest_years": [3, 5],
            "coverage": [[2025.4, 1], [2025.401, 0]],
        },
    )
    people = run(configuration, columns=["bbbm_test_due_time"]).entrants
    people = people.query("entry_time < 2025.4 and entry_time - birth_time >= 70")
    left = people.bbbm_test_due_time - people.entry_time
    assert left.between(0, 5).all()
    assert_uniform(left[left < 3], 0, 3)
    # P(W - T < 3) = E[3 / W], with W uniform on 3 to 5.
    assert_share(left < 3, 3 * np.log(5 / 3) / 2)
