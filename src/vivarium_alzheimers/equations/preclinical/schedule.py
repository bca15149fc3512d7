"""When someone who stays in BBBM-AD, and of testing age, can expect blood tests.

Tests fall in rounds, at the ends of whole steps. With `p` the chance of a positive result and `π`
that of each wait for a retest, the tests to come for someone who is due at round `a` are

    Q(a) = a test at a + (1 - p) · Σ_w π(w) · Q(a + w)     if the coverage at a takes them in
    Q(a) = Q(a + 1)                                        if not

People whose propensities lie between the same two levels of coverage share one `Q`. Where short
steps give too many levels, the bands are wider, and a round can take in a part of one.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vivarium_alzheimers.equations.rounds import Rounds
from vivarium_alzheimers.model import testing
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints

_LARGEST_TABLE, _FEWEST_BANDS = 20_000_000, 16
_HISTORY_BIN_YEARS, _MOST_HISTORY_BINS = 0.25, 40
_QUANTILES, _SHARES = 32, 1024


class Schedule:
    """Expected tests in a round, by the number of rounds since someone was first due: the lag."""

    def __init__(self, settings: Settings, rounds: Rounds, lags: int) -> None:
        self.settings, self.rounds, self.lags = settings, rounds, lags
        coverage = testing.coverage(settings, rounds.times)
        tables = 3 if testing.replays_history(settings.testing) else 1  # A replay keeps two more.
        #: Of the bands of propensity.
        self.edges = _band_edges(coverage, _LARGEST_TABLE // (tables * rounds.count * lags))
        #: `π`, by the rounds waited.
        self.waits = testing.retest_step_chances(settings.testing, rounds.timeline)[:lags]
        widths = np.diff(self.edges)
        self._covered = np.clip((coverage[:, None] - self.edges[:-1]) / widths, 0, 1)
        by_band = self.renewal(1 - testing.positive_chance(settings.testing, has_disease=True))
        #: By first round, edge and lag: the tests of everyone whose propensity is below the edge.
        self._table = np.zeros((rounds.count + 1, len(self.edges), lags))
        self._table[:, 1:] = np.cumsum(by_band * widths, axis=2).transpose(1, 2, 0)

    def renewal(self, negative: float) -> Floats:
        """`Q` by lag, first round and band. The row after the last round is empty."""
        count, covered, waits = self.rounds.count, self._covered, self.waits
        possible = np.flatnonzero(waits)
        tests = np.zeros((self.lags, count + 1, covered.shape[1]))
        tests[0, :-1] = covered
        # Those whom the last round left out are taken in only as far as the coverage has risen.
        risen = np.maximum(np.diff(covered, axis=0, prepend=0), 0)
        taken_in = risen / np.maximum(1 - covered + risen, 1e-12)
        left_out = np.vstack([taken_in, tests[0, -1]])  # Their `Q`, at the latest lag.
        for lag in range(1, self.lags):
            row = tests[lag, :-1]
            for wait in possible[possible <= lag]:
                row[: count - wait] += negative * waits[wait] * tests[lag - wait, wait:-1]
            later = left_out[1:].copy()
            left_out[:-1] = taken_in * row + (1 - taken_in) * later
            row *= covered
            row += (1 - covered) * later
        return tests

    def below(self, first: Ints, limit: Floats) -> Floats:
        """The tests of those with a propensity below `limit`, with the lag as a last axis."""
        position = np.interp(limit, self.edges, np.arange(len(self.edges)))
        band = np.minimum(position.astype(np.intp), len(self.edges) - 2)
        first, part = np.minimum(first, self.rounds.count), (position - band)[..., None]
        lower, upper = self._table[first, band], self._table[first, band + 1]
        return np.asarray(lower + part * (upper - lower))

    def tests(self, limit: float) -> Floats:
        """By first round and lag, for each person, counting only propensities below `limit`."""
        return self.below(np.arange(self.rounds.count), np.full(self.rounds.count, limit))


class History:
    """What a negative result before entry changes in `Schedule.tests`.

    Each change is by `Rounds.entry_times`, `years` of testing age before entry, and the lag.
    """

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, rounds, block = schedule, schedule.rounds, schedule.settings.testing
        bins = min(math.ceil(block.retest_years[1] / _HISTORY_BIN_YEARS), _MOST_HISTORY_BINS)
        self.years: Floats = np.linspace(0, block.retest_years[1], bins + 1)
        self._first = np.append(0, np.arange(rounds.count))
        last_test = rounds.entry_times[:, None] - (self.years[:-1] + self.years[1:]) / 2
        #: Those with a propensity below this had that test.
        self._covered = testing.coverage(schedule.settings, last_test)

        waits = testing.retest_wait(block, (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
        initial, later = _rounds_missed(tuple(waits), tuple(self.years), rounds.spacing)
        self._chances = np.concatenate([initial[None], np.tile(later, (rounds.count, 1, 1))])
        # Those who miss any round give up the tests of someone who is due at once.
        self._chances[..., 0] = -self._chances[..., 1:].sum(axis=-1)
        self._chances = self._chances[..., : schedule.lags]
        self._of_all = np.zeros((*self._covered.shape, schedule.lags))
        for missed in range(self._chances.shape[-1]):
            if rows := np.flatnonzero(self._chances[:2, :, missed].any(axis=0)).tolist():
                some = slice(rows[0], rows[-1] + 1)
                tests = schedule.below(self._first[:, None] + missed, self._covered[:, some])
                chances = self._chances[:, some, missed, None]
                self._of_all[:, some, missed:] += chances * tests[..., : schedule.lags - missed]

    def change(self, limit: float) -> Floats:
        """Counting only propensities below `limit`."""
        by_bin, most = self._of_all, self._chances.shape[-1]
        if (is_limited := self._covered > limit).any():
            # By first round, rounds missed and lag.
            tests = np.pad(self.schedule.tests(limit), [(0, most), (most - 1, 0)])
            delayed = sliding_window_view(tests, self.schedule.lags, axis=1)[:, ::-1]
            missed = np.arange(most)
            limited = self._chances @ delayed[self._first[:, None] + missed, missed]
            by_bin = np.where(is_limited[..., None], limited, by_bin)
        return np.tri(len(self.years), by_bin.shape[1], -1) @ by_bin


@lru_cache(maxsize=8)
def _rounds_missed(
    waits: tuple[float, ...], years_ago: tuple[float, ...], spacing: float
) -> tuple[Floats, Floats]:
    """The joint chance of the time since the last test and of the rounds still to wait out.

    The first result is for those who enter as a step starts, and the second for those who
    enter at any moment of it.
    """
    shares = (np.arange(_SHARES) + 0.5) / _SHARES
    since = np.outer(waits, shares).ravel()
    whole, part = np.divmod(np.outer(waits, 1 - shares).ravel() / spacing, 1)
    bins = (np.array(years_ago), np.arange(whole.max() + 3) - 0.5)

    def chances(missed: Floats, weights: Floats) -> Floats:
        return np.asarray(np.histogram2d(since, missed, bins, weights=weights)[0] / len(since))

    return chances(whole, np.ones_like(part)), chances(whole, 1 - part) + chances(whole + 1, part)


def _band_edges(coverage: Floats, most_bands: int) -> Floats:
    """Every level of coverage. Of too many, half are evenly spaced and half evenly in time.

    So a level that lasts is an edge, and does not take in a part of a band for years.
    """
    levels = np.unique(np.concatenate([[0.0], coverage, [1.0]]))
    count = min(len(levels), max(most_bands, _FEWEST_BANDS) + 1)
    if count == len(levels):
        return levels
    even = np.linspace(coverage.min(), coverage.max(), count // 2)
    held = np.quantile(coverage, np.linspace(0, 1, count // 2 + 1), method="nearest")
    return np.unique(np.concatenate([[0.0], even, held, [1.0]]))
