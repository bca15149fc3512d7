"""The tests of an entrant who has kept to the schedule since coming of age: the exact history.

Let `N(j)` be the chance of a test in round `j` for someone whose results are all negative, and
`G(j, r)` the tests in round `r` of someone with the disease who was negative in `j`. A test that
falls after entry, in round `e` or later, is positive with chance `p` and ends the schedule. So

    tests in round r = N(r) - p · Σ_(e ≤ j < r) N(j) · G(j, r)

within each band of propensity, and for each round in which people came of age.
"""

import numpy as np

from vivarium_alzheimers.equations.preclinical.schedule import Schedule
from vivarium_alzheimers.model import testing
from vivarium_alzheimers.support.arrays import Floats, Ints

#: A weight for each part of a cohort in which nobody is tested.
_TINY = 1e-30


class Replay:
    """Nobody was tested before the run, and an earlier false positive is taken as a negative."""

    def __init__(self, schedule: Schedule) -> None:
        block, count, lags = schedule.settings.testing, schedule.rounds.count, schedule.lags
        self._edges, self._positive = schedule.edges, testing.positive_chance(block, True)
        self._spacing, now = schedule.rounds.spacing, np.arange(count)[:, None]
        of_age_for = np.minimum(np.arange(lags), now)
        #: `N`, by round, rounds since coming of age, and band.
        self._always_negative = schedule.renewal(negative=1)[of_age_for, now - of_age_for]
        #: `G`, by the rounds from `j` to `r`, `j`, and band.
        when_due = schedule.renewal(1 - self._positive)
        self._after_negative = np.zeros_like(when_due)
        for wait in np.flatnonzero(schedule.waits):
            self._after_negative[wait:, :-wait] += schedule.waits[wait] * when_due[:-wait, wait:]

    def chances(self, rounds: Ints, in_window: Floats, longest: int, limit: float) -> Floats:
        """By round, cohort and rounds since entry: of a test, and a propensity below `limit`.

        `in_window` is by round, cohort and lag: the share that has been of testing age so long.
        """
        widths = np.trim_zeros(np.diff(np.minimum(self._edges, limit)), "b")
        always, bands = self._always_negative[..., : len(widths)], slice(len(widths))
        came_of_age, first, last = -np.diff(in_window, append=0), int(rounds[0]), int(rounds[-1])
        lags = in_window.shape[-1]
        terms = np.zeros((*in_window.shape[:2], min(longest, lags), 1))
        terms[:, :, 0] = came_of_age @ (always[first : last + 1] @ widths[:, None])
        for ago in range(1, min(longest, lags, last + 1)):
            skipped = max(ago - first, 0)
            then = slice(first + skipped - ago, last + 1 - ago)
            ended = self._positive * widths * self._after_negative[ago, then, bands]
            lost = always[then, : lags - ago] @ ended[..., None]
            terms[skipped:, :, ago] = -came_of_age[skipped:, :, ago:] @ lost
        return np.asarray(np.maximum(terms[..., 0].cumsum(axis=-1), 0))

    def ages(self, rounds: Ints, in_window: Floats, ages: Floats, first_age: Floats) -> Floats:
        """The youngest and oldest tested, narrowed from each cohort's own `ages`.

        A fixed wait tests only the part of a cohort that came of age in a certain round. These are
        the ends of an even spread with the mean and variance of that part's ages.
        """
        chance = self._always_negative[rounds] @ np.diff(self._edges)
        weights = -np.diff(in_window, append=0) * chance[:, None] + _TINY
        since = np.minimum(np.arange(in_window.shape[-1] + 1), rounds[:, None]) * self._spacing
        since[:, -1] = np.inf
        cuts = np.clip(first_age[..., None] + since[:, None], *ages[..., None])
        middles, widths = (cuts[..., :-1] + cuts[..., 1:]) / 2, np.diff(cuts)
        mean = np.average(middles, axis=-1, weights=weights)
        squares = (middles - mean[..., None]) ** 2 + widths**2 / 12
        half = np.sqrt(3 * np.average(squares, axis=-1, weights=weights))
        return np.clip([mean - half, mean + half], *ages)
