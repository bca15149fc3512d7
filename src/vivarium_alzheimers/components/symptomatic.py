"""The drug for early symptoms: who starts and stops it, and its effect on two moves."""

import numpy as np
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import People, Rows
from vivarium_alzheimers.components.engine.pipelines import multiply
from vivarium_alzheimers.components.engine.randomness import Stream
from vivarium_alzheimers.components.engine.run import get_run
from vivarium_alzheimers.components.engine.state_table import Kind
from vivarium_alzheimers.components.severity import SEVERITY_RATES
from vivarium_alzheimers.model import symptomatic as rules
from vivarium_alzheimers.model.severity import MILD, MODERATE
from vivarium_alzheimers.model.states import MCI, TO_DEMENTIA
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask

DRUG_STATES = ("not_suitable", "not_started", "on_drug", "after_dosing", "stopped")
NOT_SUITABLE, NOT_STARTED, ON_DRUG, AFTER_DOSING, STOPPED = range(len(DRUG_STATES))
_NOBODY: Ints = np.empty(0, dtype=np.intp)


class SymptomaticTreatment:
    """A part of `Disease`, wherever there are severities. It acts in the scenarios that have it.

    Those who drop out or reach moderate dementia have `stopped`, and have no effect left.
    """

    def __init__(self, builder: Builder) -> None:
        self.run = run = get_run(builder)
        self.settings = run.settings.symptomatic_treatment
        self.course = rules.course_of(self.settings, run.timeline)
        self.suitable_stream = Stream(builder, "symptomatic_suitable")
        self.start_stream = Stream(builder, "symptomatic_start")
        self.dropout_stream = Stream(builder, "symptomatic_dropout")
        #: Rows of the living at the end of the step in progress: those who might have started, and
        #: those who did. Each of the former lost the chance `denied` to the cap.
        self.candidates = self.started = _NOBODY
        self.denied = 0.0

        self.columns: dict[str, Kind] = {col.DRUG: DRUG_STATES, col.DRUG_FIRST_STEP: np.int32}
        builder.results.register_stratification(
            col.DRUG, list(DRUG_STATES), requires_attributes=[col.DRUG]
        )
        if run.settings.scenario.treats_symptoms:
            for name in (f"{TO_DEMENTIA.name}.transition_rate", SEVERITY_RATES[MILD]):
                multiply(builder, name, self.hazard_ratio, list(self.columns))

    def initial_values(self, ids: Ints) -> dict[str, object]:
        suitable = self.suitable_stream.uniform(ids) < self.settings.eligible_share
        return {col.DRUG: np.where(suitable, NOT_STARTED, NOT_SUITABLE), col.DRUG_FIRST_STEP: -1}

    def hazard_ratio(self, people: People, rows: Rows) -> Floats:
        """For the step in progress."""
        state = people[col.DRUG][rows]
        ratio, acting = np.ones(len(state)), np.flatnonzero(_acts(state))
        steps = people.step.number - people[col.DRUG_FIRST_STEP][rows][acting]
        ratio[acting] = self.course.hazard_ratio(steps)
        return ratio

    def end_step(self, people: People) -> None:
        """Once the step's moves and deaths are settled."""
        self.candidates = self.started = _NOBODY
        if not self.run.settings.scenario.treats_symptoms:
            return
        treated = np.flatnonzero(_acts(people[col.DRUG]))
        moderate = people[col.SEVERITY_ONSETS[MODERATE]][treated] < np.inf
        people.set(col.DRUG, treated[moderate], STOPPED)
        if people.step.whole:
            self.stop(people, treated[~moderate & people[col.ALIVE][treated]])
            self.start(people)

    def stop(self, people: People, rows: Ints) -> None:
        steps = people.step.number - people[col.DRUG_FIRST_STEP][rows]
        luck = self.dropout_stream.uniform(people.ids[rows], people.step.number)
        people.set(col.DRUG, rows[~self.course.on_drug(steps + 1)], AFTER_DOSING)
        people.set(col.DRUG, rows[luck < self.course.dropout_chance(steps)], STOPPED)

    def start(self, people: People) -> None:
        step, timeline = people.step, self.run.timeline
        rows = np.flatnonzero((people[col.DRUG] == NOT_STARTED) & people[col.ALIVE])
        early = (people[col.STATE][rows] == MCI.code) | (people[col.SEVERITY][rows] == MILD)
        rows = rows[early & rules.of_age(self.settings, step.end - people[col.BIRTH][rows])]
        chance = float(rules.start_chance(self.settings, timeline, step.end))
        room = float(rules.places(self.settings, timeline, step.end))
        admitted = chance * rules.admitted_share(chance * len(rows) / self.run.scale, room)
        self.candidates, self.denied = rows, chance - admitted
        self.started = rows[self.start_stream.uniform(people.ids[rows], step.number) < admitted]
        people.set(col.DRUG, self.started, ON_DRUG)
        people.set(col.DRUG_FIRST_STEP, self.started, step.number + 1)


def _acts(state: Ints) -> Mask:
    return np.asarray((state == ON_DRUG) | (state == AFTER_DOSING))
