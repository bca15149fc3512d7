"""The table of severities, its scales and the initial mix."""

import numpy as np
import pytest

from tests.model.cases import group, simple_inputs
from vivarium_alzheimers.model import severity
from vivarium_alzheimers.settings.blocks.disease import Severity


def test_the_multipliers_have_a_mean_of_one_and_an_empty_cell_is_mild():
    table = severity.severities(Severity(excess_mortality=(1, 2, 4)))
    found = severity.multipliers(table, np.array([[2.0, 0], [1, 0], [1, 0]]))
    np.testing.assert_allclose(found.mortality.T, [[0.5, 1, 2], [1, 2, 4]])


def test_the_initial_mix_of_an_old_cohort_is_the_steady_state():
    """With exits of 0.7, 0.45 and 0.2 a year, the stocks are as 1 : 0.5/0.45 : 0.25/0.2 of that."""
    table = severity.severities(
        Severity(mild_years=2, moderate_years=4, excess_mortality=(1, 1, 1))
    )
    mix = severity.initial_mix(table, simple_inputs(incidence=0.01, emr=0.2), 2025)
    stocks = np.cumprod([1, 0.5 / 0.45, 0.25 / 0.2])
    assert mix[:, 0, group(95)] == pytest.approx(stocks / stocks.sum(), rel=1e-4)


def test_with_no_onsets_the_initial_mix_is_mild():
    mix = severity.initial_mix(severity.severities(Severity()), simple_inputs(), 2025)
    assert (mix[severity.MILD] == 1).all()
