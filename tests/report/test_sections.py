import numpy as np
import pytest

from vivarium_alzheimers.analysis.checks import Checks
from vivarium_alzheimers.report.sections import _check_rows


@pytest.mark.parametrize(
    ("deaths", "difference"), [(9_999, "+0.0%"), (9_900, "-1.0%"), (10_100, "+1.0%")]
)
def test_a_difference_has_a_minus_sign_only_if_it_shows(deaths, difference):
    simulated, expected = ({"deaths": np.array([float(total)])} for total in (deaths, 10_000))
    checks = Checks([0], simulated, expected, inputs={}, adults=1, warning="")
    assert [row[-1] for row in _check_rows(checks)] == [difference]
