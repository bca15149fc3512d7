"""The drug for early symptoms: who starts it, for how long they take it, and how it acts.

At the end of each whole step, in this order: some drop out, dosing ends for others, and people
with MCI or mild dementia start. It slows the moves from MCI to mild and from mild to moderate
dementia, and moderate dementia ends dosing at once.
"""

import math
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.model.curves import level_at
from vivarium_alzheimers.model.treatment import waning_ratio
from vivarium_alzheimers.settings.blocks.intervention import SymptomaticTreatment
from vivarium_alzheimers.settings.timeline import DAYS_PER_YEAR, Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask

#: More steps than any run has.
_FOR_EVER = 10**9


def of_age(drug: SymptomaticTreatment, age: Floats) -> Mask:
    return (age >= drug.ages[0]) & (age < drug.ages[1])


def start_chance(drug: SymptomaticTreatment, timeline: Timeline, time: Floats | float) -> Floats:
    """For a suitable person who was never treated, at a step that ends at `time`, with no cap."""
    return _in_one_step(level_at(drug.uptake, time), timeline)


def places(drug: SymptomaticTreatment, timeline: Timeline, time: Floats | float) -> Floats:
    """The real people who may start at a step that ends at `time`. With no cap, infinity."""
    if drug.starts_per_year is None:
        return np.full(np.shape(time), math.inf)
    return level_at(drug.starts_per_year, time) * timeline.step_days / DAYS_PER_YEAR


def admitted_share(expected_starts: float, room: float) -> float:
    """What everyone's chance is multiplied by, so that the expected starts fit the `places`."""
    return 1.0 if expected_starts <= room else room / expected_starts


@dataclass(frozen=True)
class Course:
    """The drug in whole steps, for someone who has not dropped out or reached moderate dementia.

    Each method takes the number of a step since their start: step 0 is the one that follows it.
    """

    first_year: int
    dosing: int
    waning: int
    full_ratio: float
    #: For one step, in the first year and later.
    dropout: tuple[float, float]

    def on_drug(self, step: Ints) -> Mask:
        return step < self.dosing

    def dropout_chance(self, step: Ints) -> Floats:
        """At the step's end. It holds for the last step of dosing too, and costs the waning."""
        return np.asarray(np.where(step < self.first_year, *self.dropout) * self.on_drug(step))

    def hazard_ratio(self, step: Ints) -> Floats:
        """Throughout the step. It is 1 from the last step of waning on."""
        steps_left = np.maximum(self.dosing + self.waning - 1 - step, 0)
        waning = waning_ratio(self.full_ratio, steps_left, np.array(max(self.waning, 1)))
        return np.where(self.on_drug(step), self.full_ratio, waning)


def course_of(drug: SymptomaticTreatment, timeline: Timeline) -> Course:
    """Durations are the nearest whole numbers of steps: at least one, unless they are 0."""

    def steps(years: float) -> int:
        return int(timeline.steps_in(np.array(years))) if years > 0 else 0

    first, later = _in_one_step(np.array(drug.dropout, dtype=float), timeline).tolist()
    dosing = _FOR_EVER if drug.dosing_years is None else steps(drug.dosing_years)
    return Course(steps(1), dosing, steps(drug.waning_years), drug.hazard_ratio, (first, later))


def _in_one_step(yearly_chance: Floats, timeline: Timeline) -> Floats:
    return np.asarray(1 - (1 - yearly_chance) ** (timeline.step_days / DAYS_PER_YEAR))
