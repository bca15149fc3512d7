"""The chain from a blood test to the drug's waning, and the drug's effect on the hazard of MCI."""

import numpy as np
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.engine.framework.population import SimulantData

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.disease import MCI_RATE
from vivarium_alzheimers.components.engine.people import People, Rows
from vivarium_alzheimers.components.engine.pipelines import multiply
from vivarium_alzheimers.components.engine.randomness import Stream
from vivarium_alzheimers.components.engine.run import get_run, sibling
from vivarium_alzheimers.components.engine.state_table import Kind
from vivarium_alzheimers.components.testing import Testing
from vivarium_alzheimers.model import treatment as effect
from vivarium_alzheimers.model.treatment import (
    AFTER_TREATMENT,
    AWAITING_TEST,
    FULL_LONG,
    FULL_SHORT,
    NEVER_TREATED,
    TEST_NEGATIVE,
    WAITING,
    WANING_LONG,
    WANING_SHORT,
)
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask

_NO_STEP = -1
_COURSE = [col.TREATMENT, col.TREATMENT_MONTHS, col.TREATMENT_TEST_STEP]


class Treatment(Component):
    """Every move falls at the end of a step, after that step's tests."""

    @property
    def name(self) -> str:
        return "alzheimers_treatment"

    @property
    def time_step_priority(self) -> int:
        return 7

    def setup(self, builder: Builder) -> None:
        self.run = run = get_run(builder)
        self.settings, self.testing = run.settings.treatment, sibling(builder, Testing)
        self.steps = effect.durations(self.settings, run.timeline)
        self.full_ratio = effect.full_ratio(run.settings, run.inputs)
        self.propensity_stream = Stream(builder, "initiation_propensity")
        self.course_stream = Stream(builder, "treatment_course")
        #: The moves of the step in progress: old state, new state, and rows of the living.
        self.moves: list[tuple[int, int, Ints]] = []

        columns: dict[str, Kind] = {
            col.TREATMENT: effect.TREATMENT_STATES,
            col.INITIATION_PROPENSITY: float,
            col.TREATMENT_MONTHS: np.int8,
            col.TREATMENT_TEST_STEP: np.int32,
        }
        run.table.register(builder, self, self.initialize, columns)
        builder.results.register_stratification(
            col.TREATMENT, list(effect.TREATMENT_STATES), requires_attributes=[col.TREATMENT]
        )
        if run.settings.scenario.treats:
            multiply(builder, MCI_RATE, self.hazard_ratio, _COURSE)

    def initialize(self, new: SimulantData) -> None:
        self.run.table.initialize(
            new,
            {
                col.TREATMENT: AWAITING_TEST,
                col.INITIATION_PROPENSITY: self.propensity_stream.uniform(new.index.to_numpy()),
                col.TREATMENT_MONTHS: 0,
                col.TREATMENT_TEST_STEP: _NO_STEP,
            },
        )

    def hazard_ratio(self, people: People, rows: Rows) -> Floats:
        """`R_h`, for the step in progress."""
        state, months, test_step = (people[name][rows] for name in _COURSE)
        ratio, treated = np.ones(len(state)), np.flatnonzero(_in_course(state))
        after_test = people.step.number - 1 - test_step[treated]
        ratio[treated] = effect.hazard_ratios(
            self.steps, months[treated], self.full_ratio, after_test
        )
        return ratio

    def on_time_step(self, event: Event) -> None:
        people, self.moves = self.run.table.living, []
        if people.step.whole and self.run.settings.scenario.tests:
            self.follow_tests(people)
            self.advance_courses(people)
            self.run.table.save()

    def follow_tests(self, people: People) -> None:
        negative = np.flatnonzero((people[col.TREATMENT] == TEST_NEGATIVE) & people.present)
        due = people.before[col.TEST_DUE][negative] <= people.step.end
        self.move(people, negative[due], TEST_NEGATIVE, AWAITING_TEST)

        tested, positive = self.testing.round.rows, self.testing.round.positive
        initiation = effect.initiation(self.run.settings, people.step.end)
        willing = people[col.INITIATION_PROPENSITY][tested] < initiation
        self.move(people, tested[~positive], AWAITING_TEST, TEST_NEGATIVE)
        self.move(people, tested[positive & ~willing], AWAITING_TEST, NEVER_TREATED)
        self.move(people, tested[positive & willing], AWAITING_TEST, WAITING)
        people.set(col.TREATMENT_TEST_STEP, tested[positive & willing], people.step.number)

    def advance_courses(self, people: People) -> None:
        """The stages are taken in order, so that one of no steps is passed through at once."""
        rows = np.flatnonzero(_in_course(people[col.TREATMENT]) & people.present)
        taken = people.step.number - people[col.TREATMENT_TEST_STEP][rows] - self.steps.waiting
        self.start_courses(people, rows[taken == 0])
        months = people[col.TREATMENT_MONTHS][rows]
        complete, after_full = (
            months == self.settings.course_months,
            taken - self.steps.full[months],
        )
        fading, faded = after_full == 0, after_full == self.steps.waning[months]
        self.move(people, rows[fading & complete], FULL_LONG, WANING_LONG)
        self.move(people, rows[faded & complete], WANING_LONG, AFTER_TREATMENT)
        self.move(people, rows[fading & ~complete], FULL_SHORT, WANING_SHORT)
        self.move(people, rows[faded & ~complete], WANING_SHORT, AFTER_TREATMENT)

    def start_courses(self, people: People, rows: Ints) -> None:
        chances = (self.course_stream.uniform(people.ids[rows], each) for each in range(2))
        months = effect.months_taken(self.settings, *chances)
        people.set(col.TREATMENT_MONTHS, rows, months)
        complete = months == self.settings.course_months
        self.move(people, rows[complete], WAITING, FULL_LONG)
        self.move(people, rows[~complete], WAITING, FULL_SHORT)

    def tested_at(self, people: People) -> float:
        """The time of the positive test behind a course that starts in this step."""
        return self.run.timeline.boundary(people.step.number + 1 - self.steps.waiting)

    def move(self, people: People, rows: Ints, old: int, new: int) -> None:
        people.set(col.TREATMENT, rows, new)
        self.moves.append((old, new, rows))


def _in_course(state: Ints) -> Mask:
    """From the wait to the end of waning."""
    return (state >= WAITING) & (state < AFTER_TREATMENT)
