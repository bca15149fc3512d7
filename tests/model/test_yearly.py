import numpy as np

from vivarium_alzheimers.model.yearly import Yearly

YEARS = np.array([2020, 2021, 2030])


def test_a_year_that_is_not_held_takes_the_nearest():
    table = Yearly(YEARS, YEARS.reshape(3, 1, 1))
    found = table.at(np.array([1990, 2021, 2025, 2026, 2100]))
    assert found.ravel().tolist() == [2020, 2021, 2021, 2030, 2030]


def test_draws_stay_on_the_first_axis():
    table = Yearly(YEARS, np.arange(6).reshape(2, 3, 1, 1))
    assert table.at(2021).tolist() == [[[1]], [[4]]]
