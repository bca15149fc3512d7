"""Observers of testing and treatment."""

import numpy as np
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers import results
from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components import testing
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.run import sibling
from vivarium_alzheimers.components.observers.tally import Tally, TallyObserver
from vivarium_alzheimers.components.treatment import Treatment
from vivarium_alzheimers.model.treatment import TREATMENT_MOVES, TREATMENT_STATES, WAITING
from vivarium_alzheimers.results.tables import ResultTable


class TestingObserver(TallyObserver):
    """Tests of each kind, and eligibility for the blood test."""

    __test__ = False  # Tells pytest that this is not a test case.
    key = "testing"

    def register_observations(self, builder: Builder) -> None:
        def tally(name: str, entity: str, *sub_entities: str) -> Tally:
            return self.tally(builder, ResultTable(name, name, "testing", (entity,), sub_entities))

        self.testing = sibling(builder, testing.Testing)
        self.blood = tally(results.BBBM_TESTS, "bbbm_testing", *testing.TEST_RESULTS[1:])
        self.diagnostic = tally(
            results.DIAGNOSTIC_TESTS, "baseline_testing", *testing.DIAGNOSTIC_TESTS[1:]
        )
        self.newly_eligible = tally(results.NEWLY_ELIGIBLE, "bbbm_testing", "newly_eligible")
        self.eligible = tally(results.TIME_ELIGIBLE, "bbbm_testing", "eligible")
        self.ever_eligible = tally(results.TIME_EVER_ELIGIBLE, "bbbm_testing", "ever_eligible")

    def observe(self, people: People) -> None:
        rows, end = self.testing.diagnosed, people.step.end
        kind = people[col.DIAGNOSTIC_TEST][rows] - 1
        self.diagnostic.count(people, rows, people[col.MCI_ONSET][rows], kind)
        if not self.run.settings.scenario.tests:
            return
        rows = self.testing.tested
        self.blood.count(people, rows, end, people[col.TEST_RESULT][rows] - 1)
        self.newly_eligible.count(people, self.testing.newly_eligible, end)
        rows, start, stop = self.testing.eligible_spells
        self.eligible.accrue(people, rows, people.exposure(rows, start, stop))

        start = np.maximum(people[col.FIRST_ELIGIBLE], people.step.start)
        stop = np.minimum(people[col.DEATH], people[col.BIRTH] + self.run.settings.testing.ages[1])
        rows = np.flatnonzero(start < stop)
        self.ever_eligible.accrue(people, rows, people.exposure(rows, start[rows], stop[rows]))


class TreatmentObserver(TallyObserver):
    """Person-time and moves in the treatment chain, and the length of each course."""

    key = "treatment"

    def register_observations(self, builder: Builder) -> None:
        def tally(name: str, measure: str, sub_entities: list[str]) -> Tally:
            table = ResultTable(name, measure, "treatment", ("treatment",), tuple(sub_entities))
            return self.tally(builder, table)

        self.treatment = sibling(builder, Treatment)
        moves = [f"{TREATMENT_STATES[a]}_to_{TREATMENT_STATES[b]}" for a, b in TREATMENT_MOVES]
        months = [str(month + 1) for month in range(self.run.settings.treatment.course_months)]
        self.person_time = tally(results.TREATMENT_TIME, "person_time", list(TREATMENT_STATES))
        self.transitions = tally(results.TREATMENT_TRANSITIONS, "transition_count", moves)
        self.duration = tally(results.TREATMENT_DURATION, results.TREATMENT_DURATION, months)

    def observe(self, people: People) -> None:
        for rows, spell in people.time_in_states:
            self.person_time.accrue(people, rows, spell, people.before[col.TREATMENT][rows])
        end = people.step.end
        for old, new, rows in self.treatment.moves:
            self.transitions.count(people, rows, end, TREATMENT_MOVES.index((old, new)))
            if old == WAITING:
                self.duration.count(people, rows, end, people[col.TREATMENT_MONTHS][rows] - 1)
