import numpy as np
import pytest

from vivarium_alzheimers.model.treatment import effect_years, months_taken, waning_ratio
from vivarium_alzheimers.settings.blocks.intervention import Treatment


def test_the_table_of_months():
    full, waning = zip(*(effect_years(Treatment(), months) for months in range(1, 10)), strict=True)
    assert full == (0.5, 1.5, 2, 2.5, 3.5, 4, 4.5, 5.5, 6)
    assert waning == (1, 2.5, 3.5, 5, 6, 7.5, 8.5, 10, 11)


def test_only_a_short_course_is_rounded_and_a_quarter_year_rounds_up():
    treatment = Treatment(course_months=4, full_effect_years=5, waning_years=3.2)
    assert effect_years(treatment, 1) == (1.5, 1)
    assert effect_years(treatment, 4) == (5, 3.2)


def test_nine_in_ten_complete_and_the_rest_stop_evenly_at_one_to_eight_months():
    completes, stops = (np.indices((80, 80)).reshape(2, -1) + 0.5) / 80
    shares = np.bincount(months_taken(Treatment(), completes, stops)) / 80**2
    assert shares == pytest.approx([0, *[0.1 / 8] * 8, 0.9])


def test_the_extreme_random_numbers_stay_within_the_course():
    extremes = np.array([0, np.nextafter(1, 0)])
    assert months_taken(Treatment(completion=0), extremes, extremes).tolist() == [1, 8]
    assert months_taken(Treatment(completion=1), extremes, extremes).tolist() == [9, 9]


def test_the_effect_has_faded_in_the_first_waning_step_and_is_gone_in_the_last():
    ratios = waning_ratio(0.4, steps_left=np.array([3, 2, 1, 0]), steps=np.full(4, 4))
    assert ratios == pytest.approx([0.55, 0.7, 0.85, 1])
