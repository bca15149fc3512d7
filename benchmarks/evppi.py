"""EVPPI's bias and error with few samples, where the right answer has a closed form."""

import numpy as np
from scipy import stats

from vivarium_alzheimers.economics.uncertainty.information import evppi
from vivarium_alzheimers.economics.uncertainty.sampling import sobol

SEEDS, KEYS, DRAWS = 200, 13, 25
_EDGE = np.log(0.1)


def cases(shares):
    """Each one's net benefit against 0, the key's values, and its EVPPI."""
    x, y, idle = stats.norm.ppf(shares.T[:3])
    a, b = 1 + x, 2 * y
    # E[exp(x + y) | y] = exp(y + 1/2), so this is the value of a put on a lognormal.
    put = 0.1 * stats.norm.cdf(_EDGE - 0.5) - np.e * stats.norm.cdf(_EDGE - 1.5)
    draws = np.floor(DRAWS * shares[:, 0])
    effects = stats.norm.ppf((np.arange(DRAWS) + 0.5) / DRAWS)
    by_draw = effects[draws.astype(int)]
    return {
        "a": (a - b, a, 0.0833),
        "b": (a - b, b, 0.3956),
        "an idle key": (a - b, idle, 0),
        "skewed": (np.exp(x + y) - 0.1, y, put),
        "draws": (by_draw - b, draws, np.maximum(effects, 0).mean()),
        "idle draws": (b, draws, 0),
    }


def main():
    for samples in (50, 100, 500):
        errors = {}
        for seed in range(SEEDS):
            shares = np.random.default_rng(seed).permutation(sobol(samples, KEYS, seed), axis=1)
            for name, (gains, values, right) in cases(shares).items():
                found = evppi(np.column_stack([0 * gains, gains]), values, "draws" in name)
                errors.setdefault(f"{name} ({right:.4f})", []).append(found - right)
        for name, each in errors.items():
            bias, error = np.mean(each), np.sqrt(np.mean(np.square(each)))
            print(f"{samples:4} samples, {name:22} bias {bias:+.4f}, error {error:.4f}")


if __name__ == "__main__":
    main()
