"""The life table's yearly cycle, on arrays of real people."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.model import testing
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats

_UNTESTED, _POSITIVE, _NEGATIVE = range(3)


@dataclass(frozen=True)
class Drivers:
    """Arrays by single year of age along the last axis. Axes such as draw and sex go before it."""

    initial: Floats
    #: These have the year as their first axis. `entrants` has no axis for age.
    entrants: Floats
    mortality: Floats
    onsets: Floats
    #: One value for each year.
    coverage: Floats
    #: Like `onsets`: those that risk reduction averts. They come from every state alike.
    averted: Floats | None = None


def state_names(settings: Settings) -> list[str]:
    longest_wait = len(testing.yearly_retest_waits(settings))
    return ["untested", "positive", *(f"negative_{k}" for k in range(longest_wait))]


def project(drivers: Drivers, settings: Settings) -> dict[str, Floats]:
    """Each year's flows, and each state's count at its end."""
    names = state_names(settings)
    people = np.zeros((len(names), *drivers.initial.shape))
    people[_UNTESTED] = drivers.initial
    retested = _retest_chances(settings).reshape(-1, *[1] * drivers.initial.ndim)
    positive_chance = testing.positive_chance(settings.testing, has_disease=False)
    # The highest coverage that each row has met. A return to it after a fall finds nobody new.
    reached = np.zeros(drivers.initial.shape[-1])
    survival, tests = np.exp(-drivers.mortality), np.empty(drivers.mortality.shape)
    history = np.empty((len(names), *tests.shape))
    for year, coverage in enumerate(drivers.coverage):
        people *= survival[year]
        _remove(people, drivers.onsets[year], settings.mslt.remove_from)
        if drivers.averted is not None:
            _remove(people, -drivers.averted[year], "all_states")
        people[..., 1:] = people[..., :-1]
        people[..., 0] = 0
        people[_UNTESTED, ..., 0] = drivers.entrants[year]

        reached = np.append(coverage, reached[:-1])
        rises = np.maximum(coverage - reached, 0)
        reached = np.maximum(reached, coverage)
        first_tests = np.minimum(rises * people.sum(axis=0), people[_UNTESTED])
        first_tests[..., 0] = coverage * drivers.entrants[year]
        retests = people[_NEGATIVE:] * retested
        tests[year] = first_tests + retests.sum(axis=0)
        people[_UNTESTED] -= first_tests
        people[_POSITIVE] += tests[year] * positive_chance
        people[_NEGATIVE + 1 :] = (people[_NEGATIVE:] - retests)[:-1]
        people[_NEGATIVE] = tests[year] * (1 - positive_chance)
        history[:, year] = people

    flows = {"bbbm_tests": tests, "false_positives": tests * positive_chance}
    if settings.testing.confirmation:
        referred = testing.blood_positive_chance(settings.testing, has_disease=False)
        flows["confirmation_tests"] = tests * referred
    return flows | dict(zip(names, history, strict=True))


def _retest_chances(settings: Settings) -> Floats:
    """By years since the last test, less one: the chance of a retest, if there has been none."""
    waits = testing.yearly_retest_waits(settings)
    still_waiting = np.cumsum(waits[::-1])[::-1]
    return waits / still_waiting


def _remove(people: Floats, onsets: Floats, remove_from: str) -> None:
    if remove_from == "untested":
        from_untested = np.minimum(onsets, people[_UNTESTED])
        people[_UNTESTED] -= from_untested
        onsets = onsets - from_untested
        if not onsets.any():
            return
    total = people.sum(axis=0)
    people *= 1 - np.minimum(onsets, total) / np.where(total > 0, total, 1)
