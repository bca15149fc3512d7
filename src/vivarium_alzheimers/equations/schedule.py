"""When someone who stays in BBBM-AD, and of testing age, can expect blood tests.

Tests fall in rounds, at the ends of whole steps. With `p` the chance of a positive result and `π`
that of each wait for a retest, the tests to come for someone who is due at round `a` are

    Q(a) = a test at a + (1 - p) · Σ_w π(w) · Q(a + w)     if the coverage at a takes them in
    Q(a) = Q(a + 1)                                        if not

People whose propensities lie between the same two levels of coverage share one `Q`.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vivarium_alzheimers.model import testing
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import DAYS_PER_YEAR, Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints

#: A run with more steps than this is solved with whole multiples of its step.
MOST_ROUNDS = 1000
_LARGEST_TABLE, _FEWEST_BANDS = 20_000_000, 16
_HISTORY_BIN_YEARS, _MOST_HISTORY_BINS = 0.25, 40


class Rounds:
    """The ends of the run's whole steps."""

    def __init__(self, run: Timeline) -> None:
        multiple = math.ceil(run.step_count / MOST_ROUNDS)
        self.timeline = replace(run, step_days=run.step_days * multiple)
        steps = map(self.timeline.step, range(self.timeline.step_count))
        self.times: Floats = np.array([step.end for step in steps if step.whole])
        self.count = len(self.times)
        self.spacing = self.timeline.step_days / DAYS_PER_YEAR
        #: The initial population's time of entry, and then the mean time of each step's entrants.
        self.entry_times: Floats = np.append(run.start, self.times - self.spacing / 2)


def rounds_notices(settings: Settings, scenarios: Iterable[str]) -> list[str]:
    """Where the equations test less often than the simulation does."""
    run = settings.time.timeline
    if run.step_count <= MOST_ROUNDS or not any(
        settings.scenario_named(name).tests for name in scenarios
    ):
        return []
    return [
        f"The equations take at most {MOST_ROUNDS:,} rounds of tests, so they test and treat in "
        f"steps of {Rounds(run).timeline.step_days:g} days, and not {run.step_days:g}."
    ]


class Schedule:
    """Expected tests in a round, by the number of rounds since someone was first due: the lag."""

    def __init__(self, settings: Settings, rounds: Rounds, lags: int) -> None:
        self.settings, self.rounds, self.lags = settings, rounds, lags
        coverage = testing.coverage(settings, rounds.times)
        self._edges = _band_edges(coverage, _LARGEST_TABLE // (rounds.count * lags))
        widths = np.diff(self._edges)
        covered = np.clip((coverage[:, None] - self._edges[:-1]) / widths, 0, 1)
        #: By first round, edge and lag: the tests of everyone whose propensity is below the edge.
        self._below = np.zeros((rounds.count + 1, len(self._edges), lags))
        np.cumsum(self._renewal(covered) * widths[:, None], axis=1, out=self._below[:, 1:])

    def _renewal(self, covered: Floats) -> Floats:
        """`Q` by first round, band and lag. The row after the last round is empty."""
        count, block = self.rounds.count, self.settings.testing
        negative = 1 - testing.positive_chance(block, has_disease=True)
        waits = testing.retest_step_chances(block, self.rounds.timeline)[: self.lags]
        possible = np.flatnonzero(waits)
        tests = np.zeros((count + 1, covered.shape[1], self.lags))
        for first in reversed(range(count)):
            row = tests[first]
            row[:, 0] = 1
            for wait in possible[possible < count - first]:
                row[:, wait:] += negative * waits[wait] * tests[first + wait, :, :-wait]
            row *= covered[first, :, None]
            row[:, 1:] += (1 - covered[first, :, None]) * tests[first + 1, :, :-1]
        return tests

    def _at(self, first: Ints, limit: Floats) -> Floats:
        """The tests of those with a propensity below `limit`, with the lag as a last axis."""
        position = np.interp(limit, self._edges, np.arange(len(self._edges)))
        band = np.minimum(position.astype(np.intp), len(self._edges) - 2)
        first, part = np.minimum(first, self.rounds.count), (position - band)[..., None]
        lower, upper = self._below[first, band], self._below[first, band + 1]
        return np.asarray(lower + part * (upper - lower))

    def tests(self, limit: float) -> Floats:
        """By first round and lag, for each person, counting only propensities below `limit`."""
        return self._at(np.arange(self.rounds.count), np.full(self.rounds.count, limit))

    def history(self, limit: float) -> tuple[Floats, Floats]:
        """What a negative result before entry changes in `tests`.

        Returns years of testing age before entry, and the change by `Rounds.entry_times`, those
        years and the lag.
        """
        rounds, longest = self.rounds, self.settings.testing.retest_years[1]
        bins = min(math.ceil(longest / _HISTORY_BIN_YEARS), _MOST_HISTORY_BINS)
        years_ago = np.linspace(0, longest, bins + 1)
        first = np.append(0, np.arange(rounds.count))[:, None]
        last_test = rounds.entry_times[:, None] - (years_ago[:-1] + years_ago[1:]) / 2
        limits = np.minimum(testing.coverage(self.settings, last_test), limit)

        initial, later = self._rounds_missed(years_ago)
        chances = np.concatenate([initial[None], np.tile(later, (rounds.count, 1, 1))])
        change = -chances[..., 1:].sum(axis=-1, keepdims=True) * self._at(first, limits)
        for missed in range(1, self.lags):
            if (rows := np.flatnonzero(initial[:, missed] + later[:, missed])).size:
                tests = self._at(first + missed, limits[:, rows])[..., :-missed]
                change[:, rows, missed:] += chances[:, rows, missed, None] * tests
        none = np.zeros_like(change[:, :1])
        return years_ago, np.concatenate([none, change.cumsum(axis=1)], axis=1)

    def _rounds_missed(self, years_ago: Floats) -> tuple[Floats, Floats]:
        """The joint chance of the time since the last test and of the rounds still to wait out.

        The first result is for those who enter as a step starts, and the second for those who
        enter at any moment of it.
        """
        quantiles, shares = ((np.arange(nodes) + 0.5) / nodes for nodes in (32, 1024))
        wait = testing.retest_wait(self.settings.testing, quantiles)[:, None]
        since = (wait * shares).ravel()
        whole, part = np.divmod((wait * (1 - shares)).ravel() / self.rounds.spacing, 1)

        def chances(missed: Floats, weights: Floats) -> Floats:
            bins = (years_ago, np.arange(self.lags + 2) - 0.5)
            counts = np.histogram2d(since, np.minimum(missed, self.lags), bins, weights=weights)[0]
            return np.asarray(counts / len(since))

        initial = chances(whole, np.ones_like(part))
        return initial, chances(whole, 1 - part) + chances(whole + 1, part)


def _band_edges(coverage: Floats, most_bands: int) -> Floats:
    """Every level of coverage, or an even choice of them where there are too many."""
    levels = np.unique(np.concatenate([[0.0], coverage, [1.0]]))
    count = min(len(levels), max(most_bands, _FEWEST_BANDS) + 1)
    if count == len(levels):
        return levels
    ends = (coverage.min(), coverage.max())
    return np.unique(np.concatenate([[0.0], np.linspace(*ends, count), [1.0]]))
