from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vivarium_alzheimers.settings.timeline import Timeline


def steps(timeline):
    return [timeline.step(number) for number in range(timeline.step_count)]


def exposure_by_year(timeline):
    exposure = np.zeros(len(timeline.years))
    for step in steps(timeline):
        for year, start, end in timeline.split_by_year(step.start, step.end):
            exposure[year] += end - start
    return exposure


@pytest.mark.parametrize("days", [1, 30, 30.4, 91, 182, 183, 365, 366])
@pytest.mark.parametrize(
    ("first", "end", "years"),
    [
        (2025, date(2025, 12, 31), 1),
        (2025, date(2030, 12, 31), 6),
        (2025, date(2028, 1, 1), 3),
        (2024, date(2025, 1, 1), 1),
        (2025, date(2100, 12, 31), 76),
    ],
)
def test_each_calendar_year_holds_one_year_of_exposure(first, end, years, days):
    timeline = Timeline(date(first, 1, 1), end, days)
    assert exposure_by_year(timeline) == pytest.approx([1] * years)


@settings(derandomize=True, deadline=None, database=None)
@given(st.dates(date(2023, 1, 1), date(2028, 12, 31)), st.integers(1, 1_500), st.floats(1, 366))
def test_steps_tile_any_run(start, days, step_days):
    timeline = Timeline(start, date.fromordinal(start.toordinal() + days), step_days)
    tiles = steps(timeline)
    assert (tiles[0].start, tiles[-1].end) == (timeline.start, timeline.end)
    assert all(one.end == other.start and one.whole for one, other in pairwise(tiles))
    assert tiles[-1].end >= tiles[-1].start
    assert exposure_by_year(timeline) == pytest.approx(timeline.share_of_each_year())
    assert (timeline.end - timeline.start) * 365.25 == pytest.approx(days, abs=2)


def test_nothing_outside_the_dates_counts():
    timeline = Timeline(date(2025, 7, 1), date(2026, 3, 1), 183)
    assert timeline.years.tolist() == [2025, 2026]
    assert timeline.share_of_each_year() * 365.25 == pytest.approx([184, 59], abs=0.3)
    assert [step.whole for step in steps(timeline)] == [True, False]


def test_a_last_step_that_ends_on_the_end_date_is_whole():
    assert Timeline(date(2025, 1, 1), date(2025, 3, 2), 30).step(1).whole
    assert Timeline(date(2025, 1, 1), date(2025, 12, 31), 182).step(1).whole


@pytest.mark.parametrize(
    ("days", "expected"), [(183, [1, 1, 3, 6, 22]), (365.25, [1, 1, 2, 3, 11])]
)
def test_durations_round_to_whole_steps_and_at_least_one(days, expected):
    timeline = Timeline(date(2025, 1, 1), date(2100, 12, 31), days)
    assert timeline.steps_in(np.array([0, 0.5, 1.5, 3, 11])).tolist() == expected
