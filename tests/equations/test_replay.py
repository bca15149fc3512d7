"""With `exact_history`, entrants keep to the schedule that they have had since coming of age."""

import numpy as np
import pytest

from tests.equations.agreement import assert_agreement, compare
from tests.simulating import TESTING, TREATMENT, read_specification, run, settings
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.equations.preclinical import schedule, tested
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model.grid import AGE_GROUPS, AGE_STARTS
from vivarium_alzheimers.settings.keypaths import merge

EXACT = {"entrant_history": True, "exact_history": True}
FALLING = [[2026, 0.2], [2031, 0.9], [2036, 0.3], [2040, 0.8]]


def solved(configuration, specification="model_spec.yaml"):
    stated = read_specification(configuration, specification)
    inputs = load_specified(stated).draws[0]
    found = solve_scenarios(inputs, stated.settings, ["baseline", TESTING])
    return found.scenarios.values()


def test_with_one_test_a_life_only_those_who_have_the_disease_at_65_are_found():
    """Whoever enters later has had their test. IHME's rule would test most of them at once."""
    once = {"retest_years": [15, 15], "coverage": [[2025, 1]]}
    found, rough = (
        [*solved(settings(until=2050, testing=once | history))][1].care.blood_tests.sum(axis=(0, 2))
        for history in (EXACT, {"entrant_history": True})
    )
    older = [AGE_GROUPS.index(x) for x in ("70_to_74", "75_to_79")]
    assert found[0, older].all()
    assert found[1:, older].sum() == pytest.approx(0, abs=1e-3)
    assert rough[1:, older].sum() > found[1:].sum() > 0


@pytest.mark.parametrize(("wait", "groups"), [(10, [65, 75]), (9.5, [65, 70])])
def test_a_fixed_wait_puts_every_test_in_the_age_groups_that_it_reaches(wait, groups):
    """The first is within half a year of turning 65, so the second falls on one side of 75."""
    testing = EXACT | {"retest_years": [wait, wait], "coverage": [[2025, 1]]}
    _, found = solved(settings(until=2054, step=365.25 / 2, testing=testing))
    tests = found.care.blood_tests[:, -10:].sum(axis=(0, 1, 2))
    assert AGE_STARTS[tests > 1e-6 * tests.sum()].tolist() == groups


def test_batches_of_rounds_change_nothing(monkeypatch):
    configuration = settings(until=2045, testing=EXACT | {"coverage": FALLING})
    _, whole = solved(configuration)
    tested.window_of.cache.clear()
    monkeypatch.setattr(tested, "_LARGEST_BATCH", 2000)
    _, in_parts = solved(configuration)
    tested.window_of.cache.clear()
    np.testing.assert_allclose(in_parts.care.blood_tests, whole.care.blood_tests, atol=1e-6)
    np.testing.assert_allclose(in_parts.care.diagnostic_tests, whole.care.diagnostic_tests)


@pytest.mark.parametrize("history", [EXACT, {}])
@pytest.mark.parametrize(
    "coverage",
    [[[2025, 0], [2030, 0.1], [2045, 0.1], [2055, 0.9]], [[2025, 0.2], [2055, 0.9]], FALLING],
)
def test_wide_bands_of_propensity_give_the_tests_of_one_for_each_level(
    monkeypatch, history, coverage
):
    """Short steps need them. A level that lasts must not take in the rest of its band."""
    configuration = settings(until=2054, step=61, testing=history | {"coverage": coverage})
    by_decade = []
    for largest in (schedule._LARGEST_TABLE, 1):
        monkeypatch.setattr(schedule, "_LARGEST_TABLE", largest)
        _, found = solved(configuration)
        tested.window_of.cache.clear()
        by_decade.append(found.care.blood_tests.sum(axis=(0, 2, 3)).reshape(3, 10).sum(axis=1))
    np.testing.assert_allclose(*by_decade, rtol=0.01)


@pytest.mark.slow
def test_a_simulation_replays_the_same_history():
    testing = EXACT | {"coverage": FALLING, "retest_years": [4, 8], "sensitivity": 0.6}
    assert_agreement(compare(settings(30_000, until=2049, testing=testing)))


@pytest.mark.slow
def test_the_whole_population_finds_as_many_with_ten_years_between_tests():
    """There, people come by their history as the run goes."""
    testing = {"retest_years": [10, 10], "coverage": [[2025, 0], [2030, 1]], "specificity": 1}
    stated = settings(60_000, 2049, scenario=TREATMENT, testing=testing)
    everyone = run(merge(stated, {"alzheimers": {"whole_population": True}}))
    found = everyone.total("counts_bbbm_tests", "positive")
    exact, rough = (
        [*solved(merge(stated, {"testing": history}))][1].care.blood_tests[0].sum() * everyone.scale
        for history in (EXACT, {"entrant_history": True})
    )
    assert found == pytest.approx(exact, abs=4 * exact**0.5)
    assert found < rough - 4 * rough**0.5
