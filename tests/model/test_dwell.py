import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

from tests.model.cases import GAMMA, WEIBULL
from vivarium_alzheimers.model.dwell import Gamma, Weibull

WITH_SCIPY = pytest.mark.parametrize(
    ("dwell", "reference"),
    [
        (GAMMA, stats.gamma(468.75, scale=0.008)),
        (Gamma(2, 3), stats.gamma(2, scale=3)),
        (Gamma(0.5, 4), stats.gamma(0.5, scale=4)),
        (WEIBULL, stats.weibull_min(1.22, scale=6.76)),
        (Weibull(30, 4), stats.weibull_min(30, scale=4)),
    ],
    ids=["default", "wide gamma", "falling gamma", "ihme", "steep weibull"],
)


def mean_stay(dwell, hazard_ratio):
    """The mean of the event time over an Exp(1) threshold, by the midpoint rule on quantiles."""
    thresholds = -np.log((np.arange(200_000) + 0.5) / 200_000)
    return dwell.years_at(thresholds / hazard_ratio).mean()


def test_the_default_stay_averages_three_and_three_quarter_years():
    assert GAMMA.mean == pytest.approx(3.75)
    assert mean_stay(GAMMA, 1) == pytest.approx(3.75, abs=1e-4)


def test_85_percent_leave_between_three_and_a_half_and_four_years():
    still_there = np.exp(-GAMMA.cumulative_hazard(np.array([3.5, 4])))
    assert still_there[0] - still_there[1] == pytest.approx(0.851, abs=5e-4)


@pytest.mark.parametrize(("hazard_ratio", "years"), [(0.4, 0.173), (0.5, 0.125), (0.6, 0.089)])
def test_a_lasting_effect_delays_mci_by_weeks(hazard_ratio, years):
    assert mean_stay(GAMMA, hazard_ratio) - 3.75 == pytest.approx(years, abs=5e-4)


def test_halving_a_weibull_hazard_stretches_its_scale():
    assert WEIBULL.mean == pytest.approx(6.33, abs=5e-3)
    assert mean_stay(WEIBULL, 0.5) == pytest.approx(WEIBULL.mean * 2 ** (1 / 1.22), rel=1e-4)


@WITH_SCIPY
def test_the_cumulative_hazard_and_its_inverse_match_scipy(dwell, reference):
    hazard = np.geomspace(0.01, 200, 50)
    hazard = hazard[reference.isf(np.exp(-hazard)) < 300]
    years = reference.isf(np.exp(-hazard))
    assert_allclose(dwell.cumulative_hazard(years), hazard, rtol=1e-4)
    assert_allclose(dwell.years_at(hazard), years, rtol=1e-4)


@WITH_SCIPY
@pytest.mark.parametrize("years", [0, 0.5, 3.75, 12])
def test_the_restricted_mean_is_the_area_under_survival(dwell, reference, years):
    area, _ = integrate.quad(reference.sf, 0, years, limit=200)
    assert dwell.restricted_mean(np.array([years], float)) == pytest.approx([area], abs=1e-6)


@pytest.mark.parametrize("years", [8, 12, 15, 40, 250])
def test_the_hazard_is_right_where_survival_underflows(years):
    # sf(t) / pdf(t) is the integral of pdf(t + u) / pdf(t), which does not underflow.
    ratio, _ = integrate.quad(lambda u: (1 + u / years) ** 467.75 * np.exp(-125 * u), 0, 2)
    expected = -stats.gamma.logpdf(years, 468.75, scale=0.008) - np.log(ratio)
    assert GAMMA.cumulative_hazard(np.array([years], float)) == pytest.approx([expected], rel=1e-6)


def test_the_hazard_tends_to_the_gammas_rate():
    assert np.diff(GAMMA.cumulative_hazard(np.array([1e4, 1e4 + 1]))) == pytest.approx(125, 0.02)


@settings(derandomize=True, deadline=None, max_examples=25, database=None)
@given(kind=st.sampled_from([Gamma, Weibull]), shape=st.floats(0.2, 1e5), mean=st.floats(0.1, 40))
def test_any_allowed_dwell_has_a_finite_hazard_that_never_falls(kind, shape, mean):
    dwell = kind(shape, mean / kind(shape, 1).mean)
    hazard = dwell.cumulative_hazard(np.append(0, np.geomspace(1e-6, 1e6, 500)))
    assert hazard[0] == 0
    assert np.isfinite(hazard).all()
    assert (np.diff(hazard) >= 0).all()


@WITH_SCIPY
def test_time_already_spent_has_the_density_of_survival_over_the_mean(dwell, reference):
    count = 100_000
    spent = dwell.years_already_spent(np.random.default_rng(0), count)
    for years in reference.mean() * np.array([0.1, 0.5, 0.9, 1]):
        share = integrate.quad(reference.sf, 0, years)[0] / reference.mean()
        error = np.sqrt(share * (1 - share) / count)
        assert (spent < years).mean() == pytest.approx(share, abs=4 * error)
