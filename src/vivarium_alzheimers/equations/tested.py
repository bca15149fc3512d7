"""Who is tested in each round: by birth cohort, and by the time already spent in BBBM-AD.

Nobody's hazard changes before a positive result, so these people come from the baseline. Survival
from background mortality is one factor for a whole cohort, so it is left out here: entrants are
divided by it on entry, and every result must be multiplied by it at its own time.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.equations.delay import Stays
from vivarium_alzheimers.equations.flows import Flows
from vivarium_alzheimers.equations.schedule import Rounds, Schedule
from vivarium_alzheimers.model import testing
from vivarium_alzheimers.model.states import BBBM
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError

#: Past this cumulative hazard, dividing by survival would overflow.
_LARGEST_HAZARD = 600


@dataclass(frozen=True)
class Tested:
    """One round. Its arrays are by cohort and range of `Stays`, and multiply those tables."""

    number: int
    cohorts: Ints
    everyone: Floats
    #: Those of them who, with no positive result, would have a CSF or PET test at MCI's onset.
    willing: Floats


def tested_by_round(
    settings: Settings, flows: Flows, rounds: Rounds, stays: Stays, hazard: Floats
) -> Iterator[Tested]:
    """`hazard` is background mortality's cumulative hazard at the middle of each slice."""
    grid, inputs = flows.cohorts, flows.inputs
    of_age, too_old = testing.eligible_period(settings.testing, grid.birth)
    window = math.ceil((too_old[0] - of_age[0]) / rounds.spacing)
    schedule = Schedule(settings, rounds, min(window + 1, stays.count, rounds.count))
    limits = (1.0, testing.diagnostic_coverage(inputs.csf_rate, inputs.pet_rate))
    tests = np.stack([schedule.tests(limit) for limit in limits])
    history = _History(schedule, limits, of_age) if _has_history(settings) else None

    def share_past(time: Floats) -> Floats:
        """By round and cohort."""
        return np.clip((rounds.times[:, None] - time) / grid.width + 0.5, 0, 1)

    old_enough, aged_out = share_past(of_age), share_past(too_old)
    entry_rate = _entry_rate(flows, rounds, hazard)
    # People spread over their stays as if they had entered at a constant rate for ever.
    initial_rate = flows.initial[BBBM.code] / stays.dwell.mean
    for number in range(rounds.count):
        cohorts = np.flatnonzero(old_enough[number] > aged_out[number])
        lags = np.arange(min(number + 1, schedule.lags))
        first = number - lags
        # The oldest of a cohort both come of age and age out first.
        in_window = np.maximum(old_enough[first][:, cohorts] - aged_out[number, cohorts], 0).T
        if_due = tests[:, first, lags][:, None, :]
        came_of_age = (in_window[:, :-1] - in_window[:, 1:]) * if_due[..., :-1]
        chance = in_window * if_due
        chance[..., 1:] += came_of_age.cumsum(axis=-1)
        initial_chance = chance[..., -1:].copy()
        if history:
            chance += in_window * history.change(cohorts, first + 1, lags)
            at_start = history.change(cohorts, np.zeros(1, np.intp), lags[-1:])
            initial_chance += in_window[:, -1:] * at_start * (first[-1] == 0)

        # Those who entered before the earliest lag were all too young then, and share its chance.
        entered = min(number + 1, stays.count)
        found = np.empty((len(limits), len(cohorts), stays.count))
        found[..., : len(lags)] = chance
        found[..., len(lags) : entered] = chance[..., -1:]
        found[..., :entered] *= entry_rate[number - np.arange(entered)][:, cohorts].T
        found[..., entered:] = initial_chance * initial_rate[cohorts, None]
        yield Tested(number, cohorts, *found)


def _entry_rate(flows: Flows, rounds: Rounds, hazard: Floats) -> Floats:
    """Entrants a year in the step before each round, divided by their cohort's survival."""
    if (hazard[flows.entrants > 0] > _LARGEST_HAZARD).any():
        raise InputError(
            "Mortality is too high for the equations: nobody could live to the ages at which "
            "people enter. Check that the all-cause rates are for one person and one year."
        )
    weighted = flows.entrants * np.exp(np.minimum(hazard, _LARGEST_HAZARD))
    until = flows.cohorts.summed_until(weighted, rounds.times)
    return np.diff(until, axis=0, prepend=0) / rounds.spacing


def _has_history(settings: Settings) -> bool:
    return settings.testing.entrant_history and settings.testing.retest_years[1] > 0


class _History:
    """`Schedule.history` for cohorts, by how long each had been of testing age on entry."""

    def __init__(self, schedule: Schedule, limits: tuple[float, ...], of_age: Floats) -> None:
        years, changes = zip(*(schedule.history(limit) for limit in limits), strict=True)
        self.changes, rounds = np.stack(changes), schedule.rounds
        since = rounds.entry_times - of_age[:, None]
        position = np.interp(since, years[0], np.arange(len(years[0])))
        self.row = np.minimum(position.astype(np.intp), len(years[0]) - 2)
        self.part = position - self.row

    def change(self, cohorts: Ints, entries: Ints, lags: Ints) -> Floats:
        """By limit, cohort and pair of entry and lag."""
        row, part = self.row[cohorts[:, None], entries], self.part[cohorts[:, None], entries]
        lower, upper = self.changes[:, entries, row, lags], self.changes[:, entries, row + 1, lags]
        return np.asarray(lower + part * (upper - lower))
