"""Who is tested, and with what result. The components, equations and life table all read this."""

import math

import numpy as np

from vivarium_alzheimers.model.curves import level_at
from vivarium_alzheimers.settings.blocks.intervention import Testing
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import DAYS_PER_YEAR, Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask
from vivarium_alzheimers.support.errors import InputError


def coverage(settings: Settings, time: Floats | float) -> Floats:
    """An eligible person has a blood test if their lifelong propensity is below this."""
    return level_at(settings.testing.coverage, time) * settings.scenario.tests


def eligible_period(testing: Testing, birth: Floats) -> tuple[Floats, Floats]:
    """The time from which someone is old enough for a blood test, and that at which it ends."""
    youngest, too_old = testing.ages
    return birth + youngest, birth + too_old


def eligible_ages(testing: Testing) -> Ints:
    """For the life table: the whole years of age within `eligible_period`."""
    births = np.arange(1850.0, 2250.0)
    first, too_old = (np.unique(np.round(x - births)) for x in eligible_period(testing, births))
    if len(first) > 1 or len(too_old) > 1:
        raise InputError("The life table needs the same testing ages for every year of birth.")
    return np.arange(int(first[0]), int(too_old[0]))


def blood_positive_chance(testing: Testing, has_disease: bool) -> float:
    return testing.sensitivity if has_disease else 1 - testing.specificity


def confirmed_chance(testing: Testing, has_disease: bool) -> float:
    """The chance that a positive blood test stands. One that does not is negative in every way."""
    second = testing.confirmation
    if second is None:
        return 1.0
    return second.sensitivity if has_disease else 1 - second.specificity


def positive_chance(testing: Testing, has_disease: bool) -> float:
    """The chance that one round of testing ends in a positive result."""
    return blood_positive_chance(testing, has_disease) * confirmed_chance(testing, has_disease)


def retest_wait(testing: Testing, quantile: Floats) -> Floats:
    """Years from a negative result until the next test is due: uniform over the range."""
    shortest, longest = testing.retest_years
    return shortest + quantile * (longest - shortest)


def retest_step_chances(testing: Testing, timeline: Timeline) -> Floats:
    """The distribution of `retest_wait` once it is rounded, indexed by the number of steps."""
    shortest, longest = testing.retest_years
    most = int(timeline.steps_in(np.array(longest)))
    rounds_up_at = (np.arange(1, most) + 0.5) * timeline.step_days / DAYS_PER_YEAR
    if shortest == longest:
        at_most = np.zeros_like(rounds_up_at)
    else:
        at_most = np.clip((rounds_up_at - shortest) / (longest - shortest), 0, 1)
    return np.diff(np.concatenate([[0, 0], at_most, [1]]))


def yearly_retest_waits(settings: Settings) -> Floats:
    """For the life table: the chance that a retest comes after 1, 2, 3 … whole years.

    Each whole year of the range is as likely as the next. An end of the range that lies between
    two whole years is shared between them, which keeps the mean wait.
    """
    shortest, longest = settings.susceptible_retest_years
    chances = np.zeros(math.ceil(longest))
    for one, weight in _whole_years_around(shortest).items():
        for other, other_weight in _whole_years_around(longest).items():
            first, last = sorted((one, other))
            chances[first - 1 : last] += weight * other_weight / (last - first + 1)
    return chances


def _whole_years_around(years: float) -> dict[int, float]:
    below, part = divmod(years, 1)
    return {int(below): 1 - part, int(below) + 1: part} if part else {int(below): 1.0}


def replays_history(testing: Testing) -> bool:
    """Whether entrants' earlier tests are replayed. With no wait, they would change nothing."""
    return testing.entrant_history and testing.exact_history and testing.retest_years[1] > 0


def tested_before_entry(
    settings: Settings, last_test: Floats, birth: Floats, propensity: Floats
) -> Mask:
    """With entrant history: whether someone would have had a test at the time `last_test`."""
    of_age, _ = eligible_period(settings.testing, birth)
    return np.asarray((last_test >= of_age) & (propensity < coverage(settings, last_test)))


def diagnostic_coverage(csf_rate: float, pet_rate: float) -> float:
    """With a propensity below this and no positive result, MCI's onset brings a CSF or PET test."""
    return csf_rate + pet_rate
