"""Who is tested in each round: by birth cohort, and by the time already spent in BBBM-AD.

Nobody's hazard changes before a positive result, so these people follow from the entrants alone.
Survival from background mortality is one factor for a whole cohort, so it is left out here:
entrants are divided by it on entry, and every result must be multiplied by it at its own time.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached
from numpy.lib.stride_tricks import sliding_window_view

from vivarium_alzheimers.equations.preclinical.delay import Stays
from vivarium_alzheimers.equations.preclinical.replay import Replay
from vivarium_alzheimers.equations.preclinical.schedule import History, Schedule
from vivarium_alzheimers.model import grid, testing
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints

#: Rounds are taken together up to this many values, so that short steps need no more memory.
_LARGEST_BATCH = 1_000_000


@dataclass(frozen=True)
class Tested:
    """Some rounds. The people multiply the tables of `Stays`.

    They are by round, sex, cohort of testing age (`Window.cohorts`) and range of `Stays`.
    """

    rounds: Ints
    everyone: Floats
    #: Those of them who, with no positive result, would have a CSF or PET test at MCI's onset.
    willing: Floats


class Window:
    """The cohorts of testing age in each round, and their chances of a test. No draw changes it."""

    def __init__(self, settings: Settings, stays: Stays) -> None:
        self.stays, rounds, cohorts = stays, stays.rounds, stays.cohorts
        birth = cohorts.birth[cohorts.sex == 0]
        of_age, too_old = testing.eligible_period(settings.testing, birth)
        limits = np.round([of_age - birth, too_old - birth], 9)
        self.first_age: Floats = limits[0].min()
        old_enough, aged_out = (
            np.clip((rounds.times[:, None] - time) / cohorts.width + 0.5, 0, 1)
            for time in (of_age, too_old)
        )
        has_some = old_enough > aged_out
        most = max(int(has_some.sum(axis=1).max()), 1)
        #: By round and cohort of testing age: its place among those of one sex.
        self.ranks = np.minimum(has_some.argmax(axis=1), len(birth) - most)[:, None] + range(most)
        #: By round, sex and cohort of testing age: its place on the grid.
        self.cohorts = self.ranks[:, None] + len(birth) * np.arange(len(grid.SEXES))[:, None]
        self._aged_out = np.take_along_axis(aged_out, self.ranks, axis=1)
        limits, age = limits[:, self.ranks], rounds.times[:, None] - birth[self.ranks]
        #: The youngest and the oldest who are tested, by round and cohort of testing age.
        self.tested_ages = np.clip([age - cohorts.width / 2, age + cohorts.width / 2], *limits)
        size = max(_LARGEST_BATCH // (most * stays.count), 1)
        self._batches = np.split(np.arange(rounds.count), range(size, rounds.count, size))

        longest = math.ceil(max((too_old - of_age).max(), 0) / rounds.spacing)
        is_exact = testing.replays_history(settings.testing)
        # Only a replay looks back past the longest stay in BBBM-AD.
        lags = min(longest + 1, rounds.count, rounds.count if is_exact else stays.count)
        self._schedule = Schedule(settings, rounds, lags)
        self._old_enough = _looking_back(old_enough, old_enough[0], lags)
        self._replay, self._history = Replay(self._schedule) if is_exact else None, None
        if settings.testing.entrant_history and settings.testing.retest_years[1] and not is_exact:
            self._history = History(self._schedule)
            years = self._history.years
            #: By entry and cohort: where the time since it came of age lies among those years.
            since = rounds.entry_times[:, None] - of_age
            self._since = np.interp(since, years, np.arange(len(years)))
        if self._replay:
            for each in self._batches:
                ages = self.tested_ages[:, each], limits[0, each]
                self.tested_ages[:, each] = self._replay.ages(each, self._in_window(each), *ages)
        self._of_everyone: Floats | None = None

    def tested(self, entry_rate: Floats, initial_rate: Floats, willing: float) -> Iterator[Tested]:
        """`entry_rate` is by round and cohort. Propensities below `willing` are counted apart."""
        entered = _looking_back(entry_rate, initial_rate, self.stays.count)
        if len(self._batches) == 1 and self._of_everyone is None:
            (self._of_everyone,) = self._chances(1.0)
        of_everyone = self._chances(1.0) if self._of_everyone is None else [self._of_everyone]
        for rounds, *chances in zip(
            self._batches, of_everyone, self._chances(willing), strict=True
        ):
            people = entered[self.cohorts[rounds], rounds[:, None, None]]
            yield Tested(rounds, *(people * chance[:, None] for chance in chances))

    def _in_window(self, rounds: Ints) -> Floats:
        """By round, cohort and lag: the share that is of testing age, and was that long ago."""
        # The oldest of a cohort both come of age and age out first.
        old_enough = self._old_enough[self.ranks[rounds], rounds[:, None]]
        return np.asarray(np.maximum(old_enough - self._aged_out[rounds, :, None], 0))

    def _chances(self, limit: float) -> Iterator[Floats]:
        """By round, cohort and range of `Stays`: the chance of a test, and a propensity below."""
        tests = self._schedule.tests(limit)
        history = self._history.change(limit) if self._history else None
        for rounds in self._batches:
            now, ranks = rounds[:, None], self.ranks[rounds]
            lags = np.minimum(np.arange(self._schedule.lags), now)
            in_window = self._in_window(rounds)
            if self._replay:
                chance = self._replay.chances(rounds, in_window, self.stays.count, limit)
            else:
                if_due = tests[now - lags, lags][:, None]
                came_of_age = (in_window[..., :-1] - in_window[..., 1:]) * if_due[..., :-1]
                chance = in_window * if_due
                chance[..., 1:] += came_of_age.cumsum(axis=-1)
            initial = chance[..., -1:].copy()
            if history is not None:
                chance += in_window * self._change(history, ranks, now - lags + 1, lags)
                at_start = self._change(history, ranks, 0 * now, lags[:, -1:])
                initial += in_window[..., -1:] * at_start * (lags[:, -1:] == now)[:, None]
            # Those who entered before the earliest lag were too young then, and share its chance.
            ranges = np.arange(self.stays.count)
            of_entrants = chance.take(np.minimum(ranges, chance.shape[-1] - 1), axis=-1)
            yield np.where((ranges <= now)[:, None], of_entrants, initial)

    def _change(self, history: Floats, ranks: Ints, entries: Ints, lags: Ints) -> Floats:
        """`History.change` by round, cohort and lag."""
        _, rows, width = history.shape
        position = self._since.take(entries[:, None] * self._since.shape[1] + ranks[..., None])
        row = np.minimum(position.astype(np.intp), rows - 2)
        cell = (entries * rows * width + lags)[:, None] + row * width
        lower = history.take(cell)
        return np.asarray(lower + (position - row) * (history.take(cell + width) - lower))


@cached(LRUCache(8), key=lambda settings, stays: (settings.testing, stays), lock=Lock())
def window_of(settings: Settings, stays: Stays) -> Window:
    return Window(settings, stays)


def _looking_back(values: Floats, before: Floats, count: int) -> Floats:
    """From a table by round and cohort, a view by cohort, round and rounds ago."""
    latest_first = np.vstack([values[::-1], np.tile(before, (count - 1, 1))]).T.copy()
    return sliding_window_view(latest_first, count, axis=1)[:, ::-1]
