import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vivarium_alzheimers.mslt.demography import Demography
from vivarium_alzheimers.mslt.projection import project, state_names
from vivarium_alzheimers.settings.validation import parse_settings


def chosen(specificity, **mslt):
    return parse_settings({"testing": {"specificity": specificity}, "mslt": mslt})


def drivers(initial, entrants, coverage, survival=1.0, onsets=0.0, migrants=None):
    shape = (len(coverage), len(initial))
    demography = Demography(
        initial=np.array(initial, dtype=float),
        entrants=np.broadcast_to(entrants, len(coverage)).astype(float),
        mortality=-np.log(np.broadcast_to(survival, shape)),
        onsets=np.broadcast_to(onsets, shape).astype(float),
        net_migration=None if migrants is None else np.array(migrants, dtype=float),
    )
    return demography, np.array(coverage, dtype=float)


def test_a_table_worked_out_on_paper():
    """Three ages, 80% survival, 40 onsets a row, retests after 1 or 2 years, specificity 90%.

    Year 1, coverage 50%. Rows of 1000, 800 and 600 become 760, 600 and 440, and age to 500
    (new), 760 and 600. Half of each is tested.

    Year 2, coverage 60%. The two rows that stay have (untested, positive, negative) of
    (160, 20, 180) and (264, 30.4, 273.6) after deaths and onsets: 360 and 568 people. A tenth of
    each has a first test, and half of the negative a retest. Of 400 new people, 240 are tested.
    """
    paper = drivers([1000, 800, 600], [500, 400], [0.5, 0.6], 0.8, 40)
    found = project(*paper, chosen(0.9, retest_years=(1, 2)))
    wanted = {
        "bbbm_tests": [[250, 380, 300], [240, 126, 193.6]],
        "false_positives": [[25, 38, 30], [24, 12.6, 19.36]],
        "untested": [[250, 380, 300], [160, 124, 207.2]],
        "positive": [[25, 38, 30], [24, 32.6, 49.76]],
        "negative_0": [[225, 342, 270], [216, 113.4, 174.24]],
        "negative_1": [[0, 0, 0], [0, 90, 136.8]],
    }
    assert list(found) == list(wanted)
    for measure, values in wanted.items():
        np.testing.assert_allclose(found[measure], values, atol=1e-9, err_msg=measure)


@pytest.mark.parametrize(
    ("rule", "onsets", "untested", "negative"),
    [
        ("untested", 10, 10, 80),
        ("untested", 60, 0, 40),
        ("untested", 500, 0, 0),
        ("all_states", 10, 18, 72),
    ],
)
def test_onsets_leave_by_the_chosen_rule(rule, onsets, untested, negative):
    """100 people enter in the first year, and 80 of them are tested."""
    table = drivers([0, 0], [100, 0], [0.8, 0.8], onsets=onsets)
    found = project(*table, chosen(1, remove_from=rule))
    assert found["untested"][1, 1] == pytest.approx(untested)
    assert found["negative_1"][1, 1] == pytest.approx(negative)


@pytest.mark.parametrize(
    ("wait", "retests"),
    [((3, 5), [0, 0, 300, 300, 300]), ((3, 3), [0, 0, 900, 0, 0]), ((4, 7), [0, 0, 0, 225, 225])],
)
def test_a_cohort_is_retested_evenly_over_the_range(wait, retests):
    found = project(*drivers([0] * 8, [900, 0, 0, 0, 0, 0], [1] * 6), chosen(1, retest_years=wait))
    np.testing.assert_allclose(found["bbbm_tests"].sum(axis=1), [900, *retests])


def test_without_deaths_or_onsets_the_share_ever_tested_is_the_coverage():
    coverage = np.array([0, 0, 0.1, 0.15, 0.4, 0.4, 0.55, 0.9, 1])
    found = project(*drivers([700, 800, 900, 50], 300, coverage), chosen(0.95))
    everyone = sum(found[state] for state in state_names(chosen(1)))
    np.testing.assert_allclose(
        1 - found["untested"] / everyone, coverage[:, None].repeat(4, 1), atol=1e-12
    )


def test_positives_are_never_retested():
    found = project(*drivers([0] * 9, [100] + [0] * 8, [1] * 9), chosen(0))
    assert found["bbbm_tests"].sum() == 100
    assert found["positive"][-1, -1] == 100


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    seed=st.integers(0, 2**32),
    wait=st.lists(st.integers(1, 8), min_size=2, max_size=2).map(sorted),
    rule=st.sampled_from(["untested", "all_states"]),
    specificity=st.floats(0, 1),
)
def test_any_table_conserves_people_and_has_no_negative_count(seed, wait, rule, specificity):
    rng = np.random.default_rng(seed)
    years, ages = 12, int(rng.integers(1, 16))
    survival, onsets = rng.uniform(0.5, 1, (years, ages)), rng.exponential(60, (years, ages))
    initial, entrants = rng.uniform(0, 1000, ages), rng.uniform(0, 1000, years)
    table = drivers(initial, entrants, rng.random(years), survival, onsets)
    rules = chosen(specificity, retest_years=wait, remove_from=rule)
    found = project(*table, rules)

    after = sum(found[state] for state in state_names(rules))
    before = np.vstack([initial, after[:-1]])
    deaths = before * (1 - survival)
    ill = np.minimum(onsets, before - deaths)
    too_old = (before - deaths - ill)[:, -1]
    change = entrants - deaths.sum(axis=1) - ill.sum(axis=1) - too_old
    np.testing.assert_allclose(after.sum(axis=1) - before.sum(axis=1), change, atol=1e-8)
    assert min(values.min() for values in found.values()) >= 0
    np.testing.assert_allclose(found["false_positives"], (1 - specificity) * found["bbbm_tests"])


@pytest.mark.parametrize(
    ("wait", "retests"),
    [
        ((3, 5), [0, 0, 300, 300, 300]),
        ((2.5, 2.5), [0, 450, 450]),
        ((3.25, 4), [0, 0, 337.5, 562.5]),
    ],
)
def test_it_can_follow_the_simulations_interval_and_keeps_its_mean(wait, retests):
    rules = parse_settings(
        {"testing": {"specificity": 1, "retest_years": wait}, "mslt": {"retest_years": "testing"}}
    )
    found = project(*drivers([0] * 8, [900, 0, 0, 0, 0, 0], [1] * 6), rules)
    yearly = found["bbbm_tests"].sum(axis=1)[1 : len(retests) + 1]
    np.testing.assert_allclose(yearly, retests)
    assert yearly @ np.arange(1, len(retests) + 1) / 900 == pytest.approx(np.mean(wait))


def test_a_positive_that_is_not_confirmed_is_a_negative():
    """Of 1,000 tests, 60 are positive and go to PET, which clears 54. So 994 are retested."""
    pet = {"test": "pet", "sensitivity": 0.5, "specificity": 0.9}
    rules = parse_settings(
        {"testing": {"specificity": 0.94, "confirmation": pet}, "mslt": {"retest_years": [1, 1]}}
    )
    found = project(*drivers([0, 0], [1000, 0], [1, 1]), rules)
    wanted = {
        "bbbm_tests": [1000, 994],
        "confirmation_tests": [60, 59.64],
        "false_positives": [6, 5.964],
    }
    for flow, yearly in wanted.items():
        np.testing.assert_allclose(found[flow].sum(axis=1), yearly, err_msg=flow)


def test_coverage_that_returns_after_a_pause_reaches_only_those_who_joined_in_it():
    """Nobody dies or is retested. The rows are of 100, and the oldest was covered before."""
    found = project(*drivers([100] * 3, 100, [0.5, 0, 0.5]), chosen(1.0, retest_years=(5, 5)))
    np.testing.assert_allclose(found["bbbm_tests"], [[50, 50, 50], [0, 0, 0], [50, 50, 0]])


def test_immigrants_come_untested_and_emigrants_leave_from_every_state():
    """Half of two rows of 100 are tested, and a tenth of those are positive.

    Next year coverage is 60%, and the negative are retested. One row gains 50 people, of whom 30
    are tested, as are 10 of the rest. The other loses a fifth of each state, and 8 of its 80 have
    a first test.
    """
    table = drivers([100, 0, 0], [100, 0], [0.5, 0.6], migrants=[[0, 0, 0], [0, 50, -20]])
    found = project(*table, chosen(0.9, retest_years=(1, 1)))
    np.testing.assert_allclose(found["bbbm_tests"][1], [0, 40 + 45, 8 + 36])
    np.testing.assert_allclose(found["untested"][1], [0, 60, 32])
    np.testing.assert_allclose(found["positive"][1], [0, 5 + 8.5, 4 + 4.4])
