"""The life table's yearly cycle, on arrays of real people."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.settings.blocks.intervention import Mslt
from vivarium_alzheimers.support.arrays import Floats

FLOWS = ("bbbm_tests", "false_positives", "treatments")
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
    initiation: Floats


def state_names(settings: Mslt) -> list[str]:
    return ["untested", "positive", *(f"negative_{k}" for k in range(settings.retest_years[1]))]


def project(drivers: Drivers, settings: Mslt, specificity: float) -> dict[str, Floats]:
    """Each year's flows, and each state's count at its end."""
    names = state_names(settings)
    people = np.zeros((len(names), *drivers.initial.shape))
    people[_UNTESTED] = drivers.initial
    retested = _retest_chances(*settings.retest_years).reshape(-1, *[1] * drivers.initial.ndim)
    rises = np.maximum(np.diff(drivers.coverage, prepend=0), 0)
    history = np.empty((len(FLOWS) + len(names), *drivers.mortality.shape))
    for year, coverage in enumerate(drivers.coverage):
        people *= np.exp(-drivers.mortality[year])
        _remove(people, drivers.onsets[year], settings.remove_from)
        people = np.roll(people, 1, axis=-1)
        people[..., 0] = 0
        people[_UNTESTED, ..., 0] = drivers.entrants[year]

        first_tests = np.minimum(rises[year] * people.sum(axis=0), people[_UNTESTED])
        first_tests[..., 0] = coverage * drivers.entrants[year]
        retests = people[_NEGATIVE:] * retested
        tests = first_tests + retests.sum(axis=0)
        positives = tests * (1 - specificity)
        people[_UNTESTED] -= first_tests
        people[_POSITIVE] += positives
        people[_NEGATIVE + 1 :] = (people[_NEGATIVE:] - retests)[:-1]
        people[_NEGATIVE] = tests - positives

        history[: len(FLOWS), year] = tests, positives, positives * drivers.initiation[year]
        history[len(FLOWS) :, year] = people
    return dict(zip([*FLOWS, *names], history, strict=True))


def _retest_chances(shortest: int, longest: int) -> Floats:
    """By years since the last test, less one: the chances that make the wait uniform."""
    waited = np.arange(1, longest + 1)
    return np.where(waited >= shortest, 1 / (longest - waited + 1), 0.0)


def _remove(people: Floats, onsets: Floats, remove_from: str) -> None:
    if remove_from == "untested":
        from_untested = np.minimum(onsets, people[_UNTESTED])
        people[_UNTESTED] -= from_untested
        onsets = onsets - from_untested
    total = people.sum(axis=0)
    people *= 1 - np.minimum(onsets, total) / np.where(total > 0, total, 1)
