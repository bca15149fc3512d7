from dataclasses import astuple

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from tests.model.cases import USA, group
from vivarium_alzheimers.data.draws import Draws, keep_possible
from vivarium_alzheimers.data.estimates import DementiaDraws
from vivarium_alzheimers.data.sources.builtin_dementia import load_estimates

COUNT = 1_000
LOG_SD = {
    **{"prevalence": 0.12, "incidence_per_case": 0.13, "emr": 0.6, "dementia_weight": 0.18},
    **{"mci_weight": 0.23, "csf": 0.28, "pet": 0.28},
}
RATIOS = (0.4, 0.6)


def factors(draws, location=USA):
    """Each quantity over its central value, by draw. Dementia's are by sex and age group too."""
    prevalence, incidence, csmr, weight = (
        values[..., group(40) :] for values in astuple(draws.dementia(load_estimates(location)))
    )
    csf, pet = draws.testing_rates(0.01, 0.02)
    found = (prevalence, incidence / prevalence, csmr / prevalence, weight)
    found += (draws.factor("mci_weight"), csf, pet)
    return {name: values / values[0] for name, values in zip(LOG_SD, found, strict=True)}


@pytest.fixture(scope="module")
def draws():
    return Draws(range(COUNT + 1))


@pytest.fixture(scope="module")
def logs(draws):
    return {name: np.log(f.reshape(COUNT + 1, -1)[1:, 0]) for name, f in factors(draws).items()}


def test_draw_zero_is_central():
    draws, estimates = Draws([]), load_estimates(USA)
    assert draws.hazard_ratio(RATIOS) == pytest.approx([0.5])
    assert draws.testing_rates(0.1, 0.2) == ([0.1], [0.2])
    for name, values in vars(draws.dementia(estimates)).items():
        assert_array_equal(values, [getattr(estimates, name).central])


@pytest.mark.parametrize(("name", "log_sd"), LOG_SD.items())
def test_each_factor_is_log_normal_with_mean_one(logs, name, log_sd):
    assert logs[name].mean() == pytest.approx(-(log_sd**2) / 2, abs=4 * log_sd / np.sqrt(COUNT))
    assert logs[name].std() == pytest.approx(log_sd, rel=4 / np.sqrt(2 * COUNT))


def test_quantities_are_independent(draws, logs):
    correlation = np.corrcoef([*logs.values(), draws.hazard_ratio(RATIOS)[1:]])
    assert_allclose(correlation, np.eye(8), atol=4 / np.sqrt(COUNT))


def test_the_hazard_ratio_is_uniform(draws):
    assert 0.4 <= draws.hazard_ratio(RATIOS).min() < draws.hazard_ratio(RATIOS).max() <= 0.6
    assert stats.kstest(draws.hazard_ratio(RATIOS)[1:], stats.uniform(0.4, 0.2).cdf).pvalue > 1e-4


def test_a_draw_depends_on_its_number_alone_and_is_shared_by_ages_and_sexes(draws):
    few = Draws([1, 2, 3])
    assert_array_equal(few.hazard_ratio(RATIOS), draws.hazard_ratio(RATIOS)[:4])
    for here, there in zip(factors(draws).values(), factors(few, "Japan").values(), strict=True):
        there = there.reshape(4, -1)
        assert_allclose(there / here[:4].reshape(4, -1)[:, :1], 1)


def test_testing_rates_shrink_together_to_stay_possible(draws):
    csf, pet = draws.testing_rates(0.5, 0.4)
    assert (csf + pet).max() == pytest.approx(1)
    assert_allclose(csf / pet, 1.25 * draws.factor("csf") / draws.factor("pet"))


def test_limits_keep_the_rates_per_case_until_deaths_would_be_too_many():
    values = [[0.5, 1.8, 0.5], [0.05, 0.18, 0.05], [0.01, 0.09, 0.3], [0.2, 0.2, 1.1]]
    found = keep_possible(DementiaDraws(*np.array(values)), np.array(0.1), keep_central=False)
    expected = [[0.5, 0.9, 0.5], [0.05, 0.09, 0.05], [0.01, 0.045, 0.08], [0.2, 0.2, 1]]
    assert_allclose(astuple(found), expected)


def test_a_users_central_values_are_kept_even_above_the_limits():
    values = [[0.95, 0.95], [0.1, 0.1], [0.09, 0.2], [0.2, 0.2]]
    found = keep_possible(DementiaDraws(*np.array(values)), np.array(0.1), keep_central=True)
    assert found.prevalence == pytest.approx([0.95, 0.95])
    assert found.csmr == pytest.approx([0.09, 0.09])
