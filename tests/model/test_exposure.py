import numpy as np
import pytest

from vivarium_alzheimers.model.exposure import Exposure

# A step from mid-2025 to mid-2026. The rate is 1 and 2 in two age groups, and ten times that in
# the second year.
PARTS = [(0, 2025.5, 2026), (1, 2026, 2026.5)]
RATES = np.zeros((2, 30))
RATES[:, 3:5] = [[1, 2], [10, 20]]
RATES = RATES.ravel()


def exposure(start=2025.5, stop=2026.5, birthday=np.inf, count=1):
    start, cell, birthday = (np.full(count, value) for value in (start, 3, birthday))
    return Exposure.between(start, stop, cell, birthday, PARTS)


@pytest.mark.parametrize(
    ("person", "years", "mean"),
    [
        ({}, [0.5, 0, 0.5, 0], 5.5),
        ({"birthday": 2029}, [0.5, 0, 0.5, 0], 5.5),
        ({"birthday": 2025.75}, [0.25, 0.25, 0, 0.5], 10.75),
        ({"birthday": 2026.25}, [0.5, 0, 0.25, 0.25], 8),
        ({"start": 2026.1, "birthday": 2025.75}, [0, 0, 0, 0.4], 20),
        ({"stop": 2025.7, "birthday": 2025.75}, [0.2, 0, 0, 0], 1),
        ({"stop": 2025.5}, [0, 0, 0, 0], 1),
    ],
)
def test_time_is_cut_at_the_new_year_and_the_next_age_group(person, years, mean):
    found = exposure(**person)
    assert found.years.ravel() == pytest.approx(years)
    assert found.mean(RATES) == pytest.approx([mean])


def test_an_event_falls_where_the_hazard_reaches_its_threshold():
    found = exposure(birthday=2025.75, count=4)
    left, crossed, time = found.spend(np.array([0.1, 11, 0.45, 2.75]), RATES[found.cells])
    assert crossed.tolist() == [0, 2, 3]
    assert time == pytest.approx([2025.6, 2025.85, 2026.1], abs=1e-9)
    assert left[1] == pytest.approx(0.25)


def test_no_event_falls_where_the_rate_is_zero():
    found = exposure()
    rates = np.array([[0.0], [0], [10], [0]])
    assert found.spend(np.array([1.0]), rates)[2] == pytest.approx([2026.1], abs=1e-9)


def test_the_last_age_group_never_reads_past_its_table():
    last = Exposure.between(np.array([2025.5]), 2026.5, np.array([29]), np.array([np.inf]), PARTS)
    assert last.cells.ravel().tolist() == [29, 29, 59, 59]
