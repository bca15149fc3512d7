"""Non-negative least squares from the normal equations, for problems with few zeros."""

import numpy as np
from scipy import linalg, optimize

from vivarium_alzheimers.support.arrays import Floats

_MOST_EXCHANGES = 25
_ROUND_OFF = 1e-10


def non_negative(gram: Floats, moments: Floats) -> Floats:
    """The `x ≥ 0` that makes `|A·x - b|` least, from `gram = AᵀA` and `moments = Aᵀb`.

    This is block principal pivoting (Kim and Park, 2011): solve for the unknowns that are free,
    hold at zero those that came out negative, free those that would gain, and repeat. That nearly
    always ends within a few rounds. If it does not, SciPy's method, which is slower, always ends.
    """
    norms = np.sqrt(np.diag(gram))
    gram, moments = gram / norms / norms[:, None], moments / norms
    is_free = np.ones(len(norms), bool)
    for _ in range(_MOST_EXCHANGES):
        found, free = np.zeros(len(norms)), np.flatnonzero(is_free)
        try:
            factor = linalg.cho_factor(gram[free][:, free].T, overwrite_a=True, check_finite=False)
        except linalg.LinAlgError:
            break
        found[free] = linalg.cho_solve(factor, moments[free], check_finite=False)
        is_wrong = np.where(is_free, found < 0, gram @ found - moments < -_ROUND_OFF)
        if not is_wrong.any():
            return np.asarray(found / norms)
        is_free ^= is_wrong
    sizes, axes = np.linalg.eigh(gram)
    roots = np.sqrt(np.maximum(sizes, sizes[-1] * 1e-15))
    found, _ = optimize.nnls((axes * roots).T, moments @ axes / roots, maxiter=100 * len(norms))
    return np.asarray(found / norms)
