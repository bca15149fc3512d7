import numpy as np
import pytest
from scipy import optimize

from vivarium_alzheimers.equations.calibration import least_squares


@pytest.mark.parametrize("exchanges", [25, 0], ids=["by pivoting", "by the fallback"])
@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_scipy(seed, exchanges, monkeypatch):
    monkeypatch.setattr(least_squares, "_MOST_EXCHANGES", exchanges)
    rng = np.random.default_rng(seed)
    matrix, wanted = rng.normal(size=(80, 40)) * rng.lognormal(0, 3, 40), rng.normal(size=80)
    expected, _ = optimize.nnls(matrix, wanted)
    assert 5 < np.count_nonzero(expected) < 35
    found = least_squares.non_negative(matrix.T @ matrix, matrix.T @ wanted)
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-12)
