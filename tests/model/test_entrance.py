import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from tests.model.cases import group
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.entrance import entrance_counts, refined_weights
from vivarium_alzheimers.model.yearly import Yearly

# Every cell differs, so reading a wrong year, sex or age group changes the answer.
YEARS = np.arange(2021, 2051)
_RANDOM = np.random.default_rng(0)
INCIDENCE = _RANDOM.uniform(0.001, 0.1, grid.SHAPE)
PEOPLE = Yearly(YEARS, _RANDOM.uniform(1e3, 1e6, (len(YEARS), *grid.SHAPE)))
MORTALITY = Yearly(YEARS, _RANDOM.uniform(0.01, 0.3, (len(YEARS), *grid.SHAPE)))


def lasting(table):
    return Yearly(YEARS[:1], table[..., None, :, :])


def cases(age, year):
    return INCIDENCE[0, group(age)] * PEOPLE.values[year - 2021, 0, group(age)]


def m(age, year):
    return MORTALITY.values[year - 2021, 0, group(age)]


def women_entering(age, year, delay=7, refined=False):
    counts = entrance_counts(lasting(INCIDENCE), PEOPLE, MORTALITY, delay, refined)
    return counts.at(year)[0, group(age)]


def test_the_worked_example():
    reach = 3 / 5 * cases(75, 2032) + 2 / 5 * cases(80, 2032)
    dying = 1 - np.exp(-7 * m(75, 2029))
    assert women_entering(70, 2025) == pytest.approx(reach / (1 - dying))


def test_the_worked_example_with_refined_mortality():
    reach = 3 / 5 * cases(75, 2032) + 2 / 5 * cases(80, 2032)
    exponent = 2.5 * m(70, 2025) + 4.1 * m(75, 2030) + 0.4 * m(80, 2032)
    assert women_entering(70, 2025, refined=True) == pytest.approx(reach * np.exp(exponent))


@pytest.mark.parametrize(
    ("delay", "reach", "mortality"),
    [
        (2, 0.6 * cases(70, 2027) + 0.4 * cases(75, 2027), m(70, 2026)),
        (5, cases(75, 2030), m(75, 2028)),
        (6.5, 0.7 * cases(75, 2032) + 0.3 * cases(80, 2032), m(75, 2028)),
        (15, cases(85, 2040), m(80, 2033)),
    ],
)
def test_shifts_round_to_the_nearest_with_halves_up(delay, reach, mortality):
    assert women_entering(70, 2025, delay) == pytest.approx(reach * np.exp(delay * mortality))


def test_no_cases_are_carried_past_the_last_age_group():
    reach = 3 / 5 * cases(95, 2032)
    assert women_entering(90, 2025) == pytest.approx(reach * np.exp(7 * m(95, 2029)))
    assert women_entering(95, 2025) == 0


def test_mortality_past_the_last_age_group_is_that_groups():
    exponent = 2.5 * m(90, 2025) + 4.1 * m(95, 2030) + 0.4 * m(95, 2032)
    reach = 3 / 5 * cases(95, 2032)
    assert women_entering(90, 2025, refined=True) == pytest.approx(reach * np.exp(exponent))


def test_years_past_the_forecast_take_its_last():
    reach = 3 / 5 * cases(75, 2050) + 2 / 5 * cases(80, 2050)
    assert women_entering(70, 2045) == pytest.approx(reach * np.exp(7 * m(75, 2049)))
    assert women_entering(70, 2090) == pytest.approx(reach * np.exp(7 * m(75, 2050)))


@pytest.mark.parametrize("refined", [False, True])
def test_draws_do_not_mix(refined):
    deadlier = Yearly(YEARS, 2 * MORTALITY.values)
    both = Yearly(YEARS, np.stack([MORTALITY.values, deadlier.values]))
    together = entrance_counts(
        lasting(np.stack([INCIDENCE, 3 * INCIDENCE])), PEOPLE, both, 7, refined
    )
    alone = entrance_counts(lasting(3 * INCIDENCE), PEOPLE, deadlier, 7, refined)
    assert_array_equal(together.values[1], alone.values)


@pytest.mark.parametrize(
    ("delay", "weights"),
    [(7, [2.5, 4.1, 0.4]), (2, [1.6, 0.4]), (5, [2.5, 2.5, 0]), (10, [2.5, 5, 2.5, 0])],
)
def test_refined_weights_by_hand(delay, weights):
    assert refined_weights(delay) == pytest.approx(weights)


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(0.2, 80))
@example(15.0)
@example(np.nextafter(10, 0))
def test_refined_weights_are_the_mean_years_in_each_group_and_sum_to_the_delay(delay):
    weights = refined_weights(delay)
    ages = (np.arange(2_000)[:, None] + 0.5) / 400
    starts = 5 * np.arange(len(weights))
    years = np.clip(ages + delay, starts, starts + 5) - np.clip(ages, starts, starts + 5)
    assert_allclose(weights, years.mean(axis=0), atol=1e-5)
    assert weights.sum() == pytest.approx(delay)
