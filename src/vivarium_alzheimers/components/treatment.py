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
from vivarium_alzheimers.components.testing import POSITIVE, Testing
from vivarium_alzheimers.model import treatment as effect
from vivarium_alzheimers.model.curves import level_at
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
        years = [
            effect.effect_years(self.settings, m) for m in range(self.settings.course_months + 1)
        ]
        #: By the months taken.
        self.full_steps, self.waning_steps = run.timeline.steps_in(np.array(years).T)
        self.waiting_steps = run.timeline.steps_in(np.array(self.settings.wait_years))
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
        steps = self.waning_steps[people[col.TREATMENT_MONTHS][waning]]
        ratio[waning] = effect.waning_ratio(full_ratio, steps_left, steps)
        return pd.Series(ratio, index=index)

    def on_time_step(self, event: Event) -> None:
        people, self.moves = self.run.table.living, []
        if people.step.whole and self.run.settings.scenario.tests:
            self.advance_courses(people)
            self.follow_tests(people)
            self.run.table.save()

    def advance_courses(self, people: People) -> None:
        ending = people[col.TREATMENT_LAST_STEP] == people.step.number
        rows = np.flatnonzero(ending & people[col.ALIVE])
        state = people[col.TREATMENT][rows]
        starting = rows[state == WAITING]
        chances = (self.course_stream.uniform(people.ids[starting], each) for each in range(2))
        months = effect.months_taken(self.settings, *chances)
        people.set(col.TREATMENT_MONTHS, starting, months)
        complete = months == self.settings.course_months
        self.move(people, starting[complete], WAITING, FULL_LONG, self.full_steps[months[complete]])
        self.move(
            people, starting[~complete], WAITING, FULL_SHORT, self.full_steps[months[~complete]]
        )
        for full, waning in ((FULL_LONG, WANING_LONG), (FULL_SHORT, WANING_SHORT)):
            fading = rows[state == full]
            steps = self.waning_steps[people[col.TREATMENT_MONTHS][fading]]
            self.move(people, fading, full, waning, steps)
            self.move(people, rows[state == waning], waning, AFTER_TREATMENT)

    def follow_tests(self, people: People) -> None:
        negative = np.flatnonzero((people[col.TREATMENT] == TEST_NEGATIVE) & people[col.ALIVE])
        due = people.before[col.TEST_DUE][negative] <= people.step.end
        self.move(people, negative[due], TEST_NEGATIVE, AWAITING_TEST)

        tested = self.testing.tested
        positive = people[col.TEST_RESULT][tested] == POSITIVE
        initiation = level_at(self.settings.initiation, people.step.end)
        treats = self.run.settings.scenario.treats
        willing = treats & (people[col.INITIATION_PROPENSITY][tested] < initiation)
        self.move(people, tested[~positive], AWAITING_TEST, TEST_NEGATIVE)
        self.move(people, tested[positive & ~willing], AWAITING_TEST, NEVER_TREATED)
        self.move(people, tested[positive & willing], AWAITING_TEST, WAITING, self.waiting_steps)

    def move(
        self, people: People, rows: Ints, old: int, new: int, steps: Ints | None = None
    ) -> None:
        """`steps` is how long the new state lasts, if it ends by itself."""
        people.set(col.TREATMENT, rows, new)
        if steps is not None:
            people.set(col.TREATMENT_LAST_STEP, rows, people.step.number + steps)
        self.moves.append((old, new, rows))
