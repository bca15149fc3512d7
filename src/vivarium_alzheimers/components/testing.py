"""Blood tests for BBBM-AD, and the CSF and PET tests that follow the first symptoms."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.engine.framework.population import SimulantData

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.randomness import Stream
from vivarium_alzheimers.components.engine.run import get_run
from vivarium_alzheimers.components.engine.state_table import Kind
from vivarium_alzheimers.model import testing as rules
from vivarium_alzheimers.model.states import SUSCEPTIBLE, TO_MCI
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask

TEST_RESULTS = ("not_tested", "positive", "negative")
NOT_TESTED, POSITIVE, NEGATIVE = range(3)
DIAGNOSTIC_TESTS = ("not_tested", "csf", "pet")
CSF, PET = 1, 2
_NOBODY: Ints = np.empty(0, dtype=np.intp)


@dataclass(frozen=True)
class Round:
    """One step's blood tests: the rows of those tested, and for each of them what was found."""

    rows: Ints
    blood_positive: Mask
    #: After any confirmation.
    positive: Mask


class Testing(Component):
    """Blood tests fall at the end of a step. After a positive one the next is never due."""

    __test__ = False  # Tells pytest that this is not a test case.

    @property
    def name(self) -> str:
        return "alzheimers_testing"

    @property
    def time_step_priority(self) -> int:
        return 6

    def setup(self, builder: Builder) -> None:
        self.run = run = get_run(builder)
        self.settings = run.settings.testing
        self.propensity_stream = Stream(builder, "testing_propensity")
        self.history_stream = Stream(builder, "test_history")
        self.result_stream = Stream(builder, "test_result")
        self.confirmation_stream = Stream(builder, "confirmation")
        self.wait_stream = Stream(builder, "retest_wait")
        self.kind_stream = Stream(builder, "diagnostic_test")
        #: Rows of the living, for the step in progress.
        self.diagnosed = self.newly_eligible = _NOBODY
        self.round = Round(_NOBODY, np.empty(0, bool), np.empty(0, bool))
        #: Who was eligible during that step, from when and until when.
        self.eligible_spells: tuple[Ints, Floats, Floats] = (_NOBODY, np.empty(0), np.empty(0))

        columns: dict[str, Kind] = {
            col.TEST_RESULT: TEST_RESULTS,
            col.DIAGNOSTIC_TEST: DIAGNOSTIC_TESTS,
            **dict.fromkeys((col.TESTING_PROPENSITY, col.TEST_DUE, col.FIRST_ELIGIBLE), float),
        }
        run.table.register(builder, self, self.initialize, columns, col.DEMOGRAPHY)

    def initialize(self, new: SimulantData) -> None:
        propensity = self.propensity_stream.uniform(new.index.to_numpy())
        due: Floats | float = -np.inf
        # In the whole population, people come by their history as the run goes.
        has_history = self.settings.entrant_history and not self.run.susceptible
        if has_history and self.run.settings.scenario.tests:
            is_exact = rules.replays_history(self.settings)
            find = self.due_after_replay if is_exact else self.due_after_history
            due = find(self.run.table.read(new.index, col.DEMOGRAPHY), propensity)
        self.run.table.initialize(
            new,
            {
                col.TEST_RESULT: NOT_TESTED,
                col.DIAGNOSTIC_TEST: NOT_TESTED,
                col.TESTING_PROPENSITY: propensity,
                col.TEST_DUE: due,
                col.FIRST_ELIGIBLE: np.inf,
            },
        )

    def due_after_history(self, people: People, propensity: Floats) -> Floats:
        """Those who would have tested negative before entry wait out the rest of the interval."""
        wait = rules.retest_wait(self.settings, self.history_stream.uniform(people.ids, 0))
        last_test = people[col.ENTRY] - wait * self.history_stream.uniform(people.ids, 1)
        birth = people[col.BIRTH]
        tested = rules.tested_before_entry(self.run.settings, last_test, birth, propensity)
        return np.where(tested, last_test + wait, -np.inf)

    def due_after_replay(self, people: People, propensity: Floats) -> Floats:
        """They had every test that fell due between the run's start and their entry."""
        settings, timeline, birth = self.run.settings, self.run.timeline, people[col.BIRTH]
        of_age, too_old = rules.eligible_period(self.settings, birth)
        earliest = of_age[people[col.ENTRY] < too_old].min(initial=np.inf)
        steps = np.arange(1, timeline.step_count)
        times = timeline.boundaries(steps)
        is_past = (times >= earliest) & (times < people[col.ENTRY].min(initial=np.inf))
        steps, times = steps[is_past], times[is_past, None]
        offered = rules.tested_before_entry(settings, times, birth, propensity)
        due, occasion = np.full(len(birth), -np.inf), 0
        while len(rows := np.flatnonzero(offered.any(axis=0))):
            quantile = self.history_stream.uniform(people.ids[rows], occasion)
            due[rows] = self.next_due(steps[offered.argmax(axis=0)[rows]], quantile)
            offered, occasion = offered & (times >= due), occasion + 1
        return due

    def next_due(self, steps_done: Ints | int, quantile: Floats) -> Floats:
        """A wait is at least one step, since tests fall only at the ends of steps."""
        timeline, wait = self.run.timeline, rules.retest_wait(self.settings, quantile)
        return timeline.boundaries(steps_done + timeline.steps_in(wait))

    def on_time_step(self, event: Event) -> None:
        people = self.run.table.living
        self.diagnose(people, people.rows_making(TO_MCI))
        if self.run.settings.scenario.tests:
            presymptomatic = np.flatnonzero(people.before[col.MCI_ONSET] == np.inf)
            self.test_blood(people, self.find_eligible(people, presymptomatic))
        self.run.table.save()

    def diagnose(self, people: People, rows: Ints) -> None:
        """One CSF or PET test at MCI onset, unless a blood test has already found the disease."""
        csf_rate, pet_rate = self.run.inputs.csf_rate, self.run.inputs.pet_rate
        coverage = rules.diagnostic_coverage(csf_rate, pet_rate)
        undiagnosed = people[col.TEST_RESULT][rows] != POSITIVE
        willing = people[col.TESTING_PROPENSITY][rows] < coverage
        self.diagnosed = rows[undiagnosed & willing]
        chance = self.kind_stream.uniform(people.ids[self.diagnosed]) * coverage
        people.set(col.DIAGNOSTIC_TEST, self.diagnosed, np.where(chance < csf_rate, CSF, PET))

    def find_eligible(self, people: People, rows: Ints) -> Ints:
        """Note each one's spell of eligibility, and return those eligible at the step's end."""
        end = people.step.end
        of_age, too_old = rules.eligible_period(self.settings, people[col.BIRTH][rows])
        start = np.maximum(np.maximum(people.begin[rows], of_age), people[col.TEST_DUE][rows])
        lost = np.minimum(np.minimum(people[col.MCI_ONSET][rows], people.exit[rows]), too_old)
        eligible = (start < lost) & (start <= end)
        rows, start, lost = rows[eligible], start[eligible], lost[eligible]
        self.eligible_spells = (rows, start, np.minimum(lost, end))

        first_time = people[col.FIRST_ELIGIBLE][rows] == np.inf
        people.set(col.FIRST_ELIGIBLE, rows[first_time], start[first_time])
        at_end = (lost > end) & people.step.whole
        self.newly_eligible = rows[at_end & first_time]
        return np.asarray(rows[at_end])

    def test_blood(self, people: People, eligible: Ints) -> None:
        step = people.step
        coverage = rules.coverage(self.run.settings, step.end)
        rows = eligible[people[col.TESTING_PROPENSITY][eligible] < coverage]
        self.round = self.results(people, rows)
        quantile = self.wait_stream.uniform(people.ids[rows], step.number)
        due = self.next_due(step.number + 1, quantile)
        people.set(col.TEST_RESULT, rows, np.where(self.round.positive, POSITIVE, NEGATIVE))
        people.set(col.TEST_DUE, rows, np.where(self.round.positive, np.inf, due))

    def results(self, people: People, rows: Ints) -> Round:
        ids, occasion = people.ids[rows], people.step.number
        has_disease = people[col.STATE][rows] != SUSCEPTIBLE.code

        def happens(stream: Stream, chance: Callable[..., float]) -> Mask:
            chances = np.where(
                has_disease, chance(self.settings, True), chance(self.settings, False)
            )
            return np.asarray(stream.uniform(ids, occasion) < chances)

        positive = blood_positive = happens(self.result_stream, rules.blood_positive_chance)
        if self.settings.confirmation:
            positive = blood_positive & happens(self.confirmation_stream, rules.confirmed_chance)
        return Round(rows, blood_positive, positive)
