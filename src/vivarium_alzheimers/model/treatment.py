"""Who is treated, the states of treatment, and how long and how strongly the drug acts."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.model.curves import level_at
from vivarium_alzheimers.model.grid import round_half_up
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.blocks.intervention import Treatment
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints

TREATMENT_STATES = (
    "awaiting_test",
    "test_negative",
    "no_effect_never_treated",
    "waiting_for_treatment",
    "full_effect_long",
    "full_effect_short",
    "waning_effect_long",
    "waning_effect_short",
    "no_effect_after_treatment",
)
(
    AWAITING_TEST,
    TEST_NEGATIVE,
    NEVER_TREATED,
    WAITING,
    FULL_LONG,
    FULL_SHORT,
    WANING_LONG,
    WANING_SHORT,
    AFTER_TREATMENT,
) = range(len(TREATMENT_STATES))

TREATMENT_MOVES = (
    (AWAITING_TEST, TEST_NEGATIVE),
    (TEST_NEGATIVE, AWAITING_TEST),
    (AWAITING_TEST, NEVER_TREATED),
    (AWAITING_TEST, WAITING),
    (WAITING, FULL_LONG),
    (WAITING, FULL_SHORT),
    (FULL_LONG, WANING_LONG),
    (FULL_SHORT, WANING_SHORT),
    (WANING_LONG, AFTER_TREATMENT),
    (WANING_SHORT, AFTER_TREATMENT),
)


def initiation(settings: Settings, time: Floats | float) -> Floats:
    """`I(t)`: the share of those with a positive result at this time who are to be treated."""
    return level_at(settings.treatment.initiation, time) * settings.scenario.treats


def full_ratio(settings: Settings, inputs: Inputs) -> float:
    """`R_d`, the hazard ratio under full effect: the scenario's own number, or else the draw's."""
    stated = settings.treatment.hazard_ratio
    return inputs.hazard_ratio if isinstance(stated, str) else stated


@dataclass(frozen=True)
class Durations:
    """Whole time steps. A stage of no steps is passed through at once."""

    waiting: int
    #: These two are indexed by the months taken.
    full: Ints
    waning: Ints


def durations(treatment: Treatment, timeline: Timeline) -> Durations:
    """The nearest whole numbers of steps: at least one, unless the duration is 0."""

    def steps(years: Floats) -> Ints:
        return np.where(years > 0, timeline.steps_in(years), 0)

    courses = [effect_years(treatment, months) for months in range(treatment.course_months + 1)]
    full, waning = steps(np.array(courses, dtype=float).T)
    return Durations(int(steps(np.array(treatment.wait_years))), full, waning)


def effect_years(treatment: Treatment, months: int) -> tuple[float, float]:
    """Years of full and of waning effect. A short course shrinks both, to the nearest half year."""
    if months == treatment.course_months:
        return treatment.full_effect_years, treatment.waning_years
    share = months / treatment.course_months
    return (
        round_half_up(2 * share * treatment.full_effect_years) / 2,
        round_half_up(2 * share * treatment.waning_years) / 2,
    )


def months_taken(treatment: Treatment, completes: Floats, stops: Floats) -> Ints:
    """The length of each course, from two uniform numbers."""
    cut_short = 1 + (stops * (treatment.course_months - 1)).astype(np.intp)
    return np.where(completes < treatment.completion, treatment.course_months, cut_short)


def course_chances(treatment: Treatment) -> Floats:
    """The distribution of `months_taken`, indexed by the months."""
    chances = np.zeros(treatment.course_months + 1)
    chances[1:-1] = (1 - treatment.completion) / max(treatment.course_months - 1, 1)
    chances[-1] = treatment.completion
    return chances


def mean_months(treatment: Treatment) -> float:
    return float(course_chances(treatment) @ np.arange(treatment.course_months + 1))


def months_by_year(start: Floats | float, months: Ints | int, years: Ints) -> Floats:
    """The months of a course that are taken in each calendar year, which is the last axis.

    A course runs without a break from `start`. Its months are all counted, as they are in
    `treatment_months`, even if the person dies during it.
    """
    since_start = 12 * (np.append(years, years[-1] + 1) - np.asarray(start)[..., None])
    return np.asarray(np.diff(np.clip(since_start, 0, np.asarray(months)[..., None])))


def mean_months_by_year(treatment: Treatment, start: Floats, years: Ints) -> Floats:
    """`months_by_year` for the mean course, by start and year."""
    chances = course_chances(treatment)
    by_length = months_by_year(start, np.arange(len(chances))[:, None], years)
    return np.tensordot(chances, by_length, axes=1)


def waning_ratio(ratio: float, steps_left: Ints, steps: Ints) -> Floats:
    """`R_d + j · (1 - R_d) / s` in the j-th of `s` steps, with `steps_left = s - j`."""
    return np.asarray(1 - (1 - ratio) * steps_left / steps)


def hazard_ratios(
    steps: Durations, months: Ints | int, full_ratio: float, after_test: Ints
) -> Floats:
    """`R_h` through one course. Step 0 of `after_test` follows the positive result."""
    into_course = after_test - steps.waiting
    steps_left = steps.full[months] + steps.waning[months] - 1 - into_course
    waning = waning_ratio(
        full_ratio, np.maximum(steps_left, 0), np.maximum(steps.waning[months], 1)
    )
    return np.select([into_course < 0, into_course < steps.full[months]], [1.0, full_ratio], waning)
