"""Observers of disease, death and disability."""

import numpy as np
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.disability import Disability
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.run import sibling
from vivarium_alzheimers.components.mortality import AD_DEATH
from vivarium_alzheimers.components.observers.base import TallyObserver
from vivarium_alzheimers.model.grid import ALL_CAUSES, CAUSE, OTHER_CAUSES
from vivarium_alzheimers.model.states import DEMENTIA, transitions_among
from vivarium_alzheimers.results import tables as result_tables


class DiseaseObserver(TallyObserver):
    """Person-time in each state, onsets, entrants and emigrants."""

    key = CAUSE

    def register_observations(self, builder: Builder) -> None:
        states, with_rows = self.run.states, result_tables.with_rows
        self.moves = transitions_among(states)
        self.person_time = self.tally(builder, with_rows(result_tables.PERSON_TIME, states))
        self.transitions = self.tally(
            builder, with_rows(result_tables.TRANSITION_COUNT, self.moves)
        )
        self.entrants = self.tally(builder, with_rows(result_tables.NEW_SIMULANTS, states))
        if self.run.susceptible:
            self.emigrants = self.tally(builder, result_tables.EMIGRANTS)

    def observe(self, people: People) -> None:
        for state, (rows, spell) in people.time_in_states.items():
            self.person_time.accrue(people, rows, spell, state.name)
        for move in self.moves:
            rows = people.rows_making(move)
            self.transitions.count(people, rows, people[col.ONSET[move.target]][rows], move.name)
        rows = np.flatnonzero(people[col.ENTRY] > people.step.start)
        self.entrants.count(people, rows, people[col.ENTRY][rows], people.before[col.STATE][rows])
        if self.run.susceptible:
            rows = np.flatnonzero(people[col.EMIGRATED])
            self.emigrants.count(people, rows, people[col.EMIGRATION][rows])


class MortalityObserver(TallyObserver):
    """Deaths and years of life lost, from AD and from all other causes."""

    key = "mortality"

    def register_observations(self, builder: Builder) -> None:
        self.deaths = self.tally(builder, result_tables.DEATHS)
        self.ylls = self.tally(builder, result_tables.YLLS)

    def observe(self, people: People) -> None:
        rows = np.flatnonzero(~people[col.ALIVE])
        time, position = people[col.DEATH][rows], self.deaths.table.position
        from_ad = people[col.CAUSE_OF_DEATH][rows] == AD_DEATH
        cause = np.where(from_ad, position(DEMENTIA.name), position(OTHER_CAUSES))
        lost = self.run.inputs.life_expectancy(time - people[col.BIRTH][rows])
        self.deaths.count(people, rows, time, cause)
        self.ylls.count(people, rows, time, cause, lost)


class DisabilityObserver(TallyObserver):
    """Years lived with disability."""

    key = "disability"

    def register_observations(self, builder: Builder) -> None:
        self.disability = sibling(builder, Disability)
        self.ylds = self.tally(builder, result_tables.YLDS)

    def observe(self, people: People) -> None:
        for state, whole in people.time_in_states.items():
            divided = state == DEMENTIA and self.run.settings.alzheimers.severity
            for severity, (rows, spell) in enumerate(
                people.time_in_severities if divided else [whole]
            ):
                own, all_causes = self.disability.weights(state, severity, rows, spell)
                if state.disabling:
                    self.ylds.accrue(people, rows, spell, state.name, own)
                if state.disabling or self.disability.modified:
                    self.ylds.accrue(people, rows, spell, ALL_CAUSES, all_causes)
