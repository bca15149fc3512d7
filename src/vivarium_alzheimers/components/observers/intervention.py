"""Observers of testing and treatment."""

import numpy as np
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers import results
from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components import testing
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.run import sibling
from vivarium_alzheimers.components.observers.base import TallyObserver
from vivarium_alzheimers.components.observers.tally import Tally
from vivarium_alzheimers.components.treatment import Treatment
from vivarium_alzheimers.model import testing as testing_rules
from vivarium_alzheimers.model import treatment as treatment_rules
from vivarium_alzheimers.model.states import SUSCEPTIBLE
from vivarium_alzheimers.model.treatment import TREATMENT_MOVES, TREATMENT_STATES, WAITING
from vivarium_alzheimers.results import tables
from vivarium_alzheimers.support.arrays import Ints


class TestingObserver(TallyObserver):
    """Tests of each kind, and eligibility for the blood test."""

    __test__ = False  # Tells pytest that this is not a test case.
    key = "testing"

    def register_observations(self, builder: Builder) -> None:
        def tally(name: str, sub_entity: str) -> Tally:
            return self.tally(builder, tables.testing_table(name, "bbbm_testing", sub_entity))

        self.testing = sibling(builder, testing.Testing)
        self.blood = self.tally(builder, tables.BBBM_TESTS)
        self.diagnostic = self.tally(builder, tables.DIAGNOSTIC_TESTS)
        self.newly_eligible = tally(results.NEWLY_ELIGIBLE, "newly_eligible")
        self.eligible = tally(results.TIME_ELIGIBLE, "eligible")
        self.ever_eligible = tally(results.TIME_EVER_ELIGIBLE, "ever_eligible")
        if self.run.settings.testing.confirmation:
            self.confirmations = self.tally(builder, tables.CONFIRMATION_TESTS)
        if self.run.susceptible:
            self.among_susceptible = self.tally(builder, tables.AMONG_SUSCEPTIBLE)
            self.treatments = builder.components.get_components_by_type(Treatment)

    def observe(self, people: People) -> None:
        diagnosed = self.testing.diagnosed
        for kind in (testing.CSF, testing.PET):
            rows = diagnosed[people[col.DIAGNOSTIC_TEST][diagnosed] == kind]
            onset = people[col.MCI_ONSET][rows]
            self.diagnostic.count(people, rows, onset, testing.DIAGNOSTIC_TESTS[kind])
        if self.run.settings.scenario.tests:
            self.count_blood_tests(people, self.testing.round)
            self.count_eligibility(people)
            if self.run.susceptible:
                self.count_among_susceptible(people, self.testing.round)

    def count_blood_tests(self, people: People, tests: testing.Round) -> None:
        rows, end = tests.rows, people.step.end
        self.blood.count(people, rows[tests.blood_positive], end, "positive")
        self.blood.count(people, rows[~tests.blood_positive], end, "negative")
        if self.run.settings.testing.confirmation:
            overturned = tests.blood_positive & ~tests.positive
            self.confirmations.count(people, rows[tests.positive], end, "confirmed")
            self.confirmations.count(people, rows[overturned], end, "not_confirmed")

    def count_among_susceptible(self, people: People, tests: testing.Round) -> None:
        """A course is needless if its test was a false positive, whatever has happened since."""
        count, end = self.among_susceptible.count, people.step.end
        susceptible = people[col.STATE][tests.rows] == SUSCEPTIBLE.code
        count(people, tests.rows[susceptible], end, "bbbm_tests")
        count(people, tests.rows[susceptible & tests.positive], end, "false_positives")
        if self.run.settings.testing.confirmation:
            count(people, tests.rows[susceptible & tests.blood_positive], end, "confirmation_tests")
        for treatment in self.treatments:
            for rows in (rows for old, _, rows in treatment.moves if old == WAITING):
                needless = rows[people[col.BBBM_ONSET][rows] > treatment.tested_at(people)]
                count(people, needless, end, "treatments")
                count(
                    people,
                    needless,
                    end,
                    "treatment_months",
                    people[col.TREATMENT_MONTHS][needless],
                )

    def count_eligibility(self, people: People) -> None:
        self.newly_eligible.count(people, self.testing.newly_eligible, people.step.end)
        rows, start, stop = self.testing.eligible_spells
        self.eligible.accrue(people, rows, people.exposure(rows, start, stop))

        start = np.maximum(people[col.FIRST_ELIGIBLE], people.step.start)
        _, too_old = testing_rules.eligible_period(self.run.settings.testing, people[col.BIRTH])
        stop = np.minimum(people.exit, too_old)
        rows = np.flatnonzero(start < stop)
        self.ever_eligible.accrue(people, rows, people.exposure(rows, start[rows], stop[rows]))


class TreatmentObserver(TallyObserver):
    """Person-time and moves in the treatment chain, and the months of each course."""

    key = "treatment"

    def register_observations(self, builder: Builder) -> None:
        def tally(name: str, measure: str, sub_entities: list[str]) -> Tally:
            table = tables.ResultTable(
                name, measure, "treatment", ("treatment",), tuple(sub_entities)
            )
            return self.tally(builder, table)

        self.treatment = sibling(builder, Treatment)
        moves = [f"{TREATMENT_STATES[a]}_to_{TREATMENT_STATES[b]}" for a, b in TREATMENT_MOVES]
        months = self.run.settings.treatment.course_months
        self.person_time = tally(results.TREATMENT_TIME, "person_time", list(TREATMENT_STATES))
        self.transitions = tally(results.TREATMENT_TRANSITIONS, "transition_count", moves)
        self.duration = self.tally(builder, tables.treatment_duration(months))
        self.months_taken = self.tally(builder, tables.MONTHS_TAKEN)

    def observe(self, people: People) -> None:
        for rows, spell in people.time_in_states.values():
            self.person_time.accrue(people, rows, spell, people.before[col.TREATMENT][rows])
        end = people.step.end
        for old, new, rows in self.treatment.moves:
            self.transitions.count(people, rows, end, TREATMENT_MOVES.index((old, new)))
            if old == WAITING and len(rows):
                self.count_courses(people, rows, people[col.TREATMENT_MONTHS][rows])

    def count_courses(self, people: People, rows: Ints, months: Ints) -> None:
        timeline, start = self.run.timeline, people.step.end
        self.duration.count(people, rows, start, months - 1)
        years = timeline.years[timeline.year_position(start) :][: int(months.max()) // 12 + 2]
        taken = treatment_rules.months_by_year(start, months, years)
        self.months_taken.spread(people, rows, start, taken.T)
