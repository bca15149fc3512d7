"""The baseline simulation against the cohort equations, at each step size."""

import pytest

from tests.components.oracle import assert_agreement, compare
from tests.simulating import DISEASE_MODEL, run, settings

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("step", "size", "until", "period"),
    [
        (183, 200_000, 2100, 10),
        (365, 200_000, 2100, 10),
        (30, 100_000, 2032, 1),
        (91, 100_000, 2034, 1),
        (182, 50_000, 2032, 1),
    ],
)
def test_results_agree_by_period_and_by_age_group(step, size, until, period):
    configuration = settings(size, until, step)
    finished = run(configuration, only=DISEASE_MODEL)
    assert_agreement(compare(finished, configuration, period=period))


def test_results_agree_for_a_weibull_dwell_and_a_start_in_mid_year(flat):
    configuration = settings(
        50_000,
        "2036-04-10",
        artifact=flat,
        time={"start": {"year": 2025, "month": 8, "day": 20}},
        alzheimers={"bbbm_dwell": {"distribution": "weibull", "shape": 1.22, "scale": 6.76}},
    )
    assert_agreement(compare(run(configuration), configuration, period=1))
