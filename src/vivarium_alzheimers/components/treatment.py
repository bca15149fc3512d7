"""The chain from a blood test to the drug's waning, and the drug's effect on the hazard of MCI."""

import numpy as np
import pandas as pd
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.engine.framework.population import SimulantData

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.disease import MCI_RATE
from vivarium_alzheimers.components.engine.people import People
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
from vivarium_alzheimers.support.arrays import Ints

_NO_STEP = -1
_COURSE = [col.TREATMENT, col.TREATMENT_MONTHS, col.TREATMENT_LAST_STEP]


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
        self.propensity_stream = Stream(builder, "initiation_propensity")
        self.course_stream = Stream(builder, "treatment_course")
        #: The moves of the step in progress: old state, new state, and rows of the living.
        self.moves: list[tuple[int, int, Ints]] = []

        columns: dict[str, Kind] = {
            col.TREATMENT: effect.TREATMENT_STATES,
            col.INITIATION_PROPENSITY: float,
            col.TREATMENT_MONTHS: np.int8,
            col.TREATMENT_LAST_STEP: np.int32,
        }
        run.table.register(builder, self, self.initialize, columns)
        builder.results.register_stratification(
            col.TREATMENT, list(effect.TREATMENT_STATES), requires_attributes=[col.TREATMENT]
        )
        if run.settings.scenario.treats:
            builder.value.register_attribute_modifier(MCI_RATE, self.hazard_ratio, _COURSE)

    def initialize(self, new: SimulantData) -> None:
        self.run.table.initialize(
            new,
            {
                col.TREATMENT: AWAITING_TEST,
                col.INITIATION_PROPENSITY: self.propensity_stream.uniform(new.index.to_numpy()),
                col.TREATMENT_MONTHS: 0,
                col.TREATMENT_LAST_STEP: _NO_STEP,
            },
        )

    def hazard_ratio(self, index: "pd.Index[int]") -> "pd.Series[float]":
        """`R_h`, for the step in progress."""
        people, full_ratio = self.run.table.read(index, _COURSE), self.run.inputs.hazard_ratio
        state = people[col.TREATMENT]
        ratio = np.where((state == FULL_LONG) | (state == FULL_SHORT), full_ratio, 1.0)
        waning = np.flatnonzero((state == WANING_LONG) | (state == WANING_SHORT))
        steps_left = np.maximum(people[col.TREATMENT_LAST_STEP][waning] - people.step.number, 0)
        steps = self.steps.waning[people[col.TREATMENT_MONTHS][waning]]
        ratio[waning] = effect.waning_ratio(full_ratio, steps_left, steps)
        return pd.Series(ratio, index=index)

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
        self.move(people, tested[positive & willing], AWAITING_TEST, WAITING, self.steps.waiting)

    def advance_courses(self, people: People) -> None:
        """The stages are taken in order, so that one of no steps is passed through at once."""
        now = people.step.number
        rows = np.flatnonzero((people[col.TREATMENT_LAST_STEP] == now) & people.present)

        def leaving(state: int) -> Ints:
            in_state = rows[people[col.TREATMENT][rows] == state]
            return np.asarray(in_state[people[col.TREATMENT_LAST_STEP][in_state] == now])

        self.start_courses(people, leaving(WAITING))
        for full, waning in ((FULL_LONG, WANING_LONG), (FULL_SHORT, WANING_SHORT)):
            fading = leaving(full)
            steps = self.steps.waning[people[col.TREATMENT_MONTHS][fading]]
            self.move(people, fading, full, waning, steps)
            self.move(people, leaving(waning), waning, AFTER_TREATMENT)

    def start_courses(self, people: People, rows: Ints) -> None:
        chances = (self.course_stream.uniform(people.ids[rows], each) for each in range(2))
        months = effect.months_taken(self.settings, *chances)
        people.set(col.TREATMENT_MONTHS, rows, months)
        complete, steps = months == self.settings.course_months, self.steps.full[months]
        self.move(people, rows[complete], WAITING, FULL_LONG, steps[complete])
        self.move(people, rows[~complete], WAITING, FULL_SHORT, steps[~complete])

    def tested_at(self, people: People) -> float:
        """The time of the positive test behind a course that starts in this step."""
        return self.run.timeline.boundary(people.step.number + 1 - self.steps.waiting)

    def move(
        self, people: People, rows: Ints, old: int, new: int, steps: Ints | int | None = None
    ) -> None:
        """`steps` is how long the new state lasts, if it ends by itself."""
        people.set(col.TREATMENT, rows, new)
        if steps is not None:
            people.set(col.TREATMENT_LAST_STEP, rows, people.step.number + steps)
        self.moves.append((old, new, rows))
