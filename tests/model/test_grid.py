import numpy as np

from vivarium_alzheimers.model import grid


def test_a_group_holds_its_first_age_and_the_last_holds_everyone_older():
    groups = grid.age_group(np.array([25, 64.999, 65, 95, 100, 130]))
    names = [grid.AGE_GROUPS[group] for group in groups]
    assert names == ["25_to_29", "60_to_64", "65_to_69", "95_plus", "95_plus", "95_plus"]


def test_halves_round_up_even_when_arithmetic_leaves_them_short():
    values = [0.49, 0.5, 2.5, np.nextafter(3.5, 0)]
    assert [grid.round_half_up(value) for value in values] == [0, 1, 3, 4]
