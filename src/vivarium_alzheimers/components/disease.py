"""The onsets of BBBM-AD, MCI-AD and dementia, each at its own moment of a step."""

import numpy as np
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.engine.framework.population import SimulantData

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components import risk_reduction
from vivarium_alzheimers.components.engine.people import EVERYONE, People, Rows
from vivarium_alzheimers.components.engine.pipelines import Quantity
from vivarium_alzheimers.components.engine.randomness import Stream
from vivarium_alzheimers.components.engine.run import get_run
from vivarium_alzheimers.components.engine.state_table import Kind
from vivarium_alzheimers.components.engine.stock_states import StockState
from vivarium_alzheimers.components.population import is_initial
from vivarium_alzheimers.components.severity import Severity
from vivarium_alzheimers.components.symptomatic import SymptomaticTreatment
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.exposure import RATE_FLOOR, Exposure
from vivarium_alzheimers.model.states import (
    BBBM,
    DEMENTIA,
    MCI,
    STATES,
    SUSCEPTIBLE,
    TO_BBBM,
    TO_DEMENTIA,
    TO_MCI,
    State,
    leaps_among,
    names,
    transitions_among,
)
from vivarium_alzheimers.support.arrays import Floats, Ints

BBBM_RATE = f"{TO_BBBM.name}.transition_rate"
MCI_RATE = f"{TO_MCI.name}.transition_rate"
DEMENTIA_RATE = f"{TO_DEMENTIA.name}.transition_rate"
_NUMBERS = (col.BBBM_ONSET, col.MCI_ONSET, col.DEMENTIA_ONSET, col.ONSET_THRESHOLD)


class Disease(Component):
    """Onsets are found before `Mortality` acts, and those that death forestalls are taken back."""

    # The stock DiseaseObserver reads these, `states` and `transition_names`.
    cause, cause_type = grid.CAUSE, "cause"

    def __init__(self) -> None:
        super().__init__()
        self.describe_for_stock_observers(STATES)
        self._sub_components = self.states

    def describe_for_stock_observers(self, states: tuple[State, ...]) -> None:
        """They see several moves in one step as one."""
        self.states = [StockState(state.name, state.fatal) for state in states]
        self.transition_names = names((*transitions_among(states), *leaps_among(states)))

    @property
    def name(self) -> str:
        return f"disease_model.{grid.CAUSE}"

    @property
    def time_step_priority(self) -> int:
        return 2

    def setup(self, builder: Builder) -> None:
        self.run = run = get_run(builder)
        self.dwell = dwell_of(run.settings.alzheimers.bbbm_dwell)
        self.dementia_hazard = np.maximum(run.by_cell(run.inputs.mci_rate), RATE_FLOOR)
        self.initial_stream = Stream(builder, "initial_state")
        self.bbbm_stream = Stream(builder, "bbbm")
        self.mci_stream = Stream(builder, "mci")
        self.dementia_stream = Stream(builder, "dementia")

        columns: dict[str, Kind] = {
            col.STATE: names(run.states),
            **dict.fromkeys(_NUMBERS, float),
        }
        self.reduces_risk = run.settings.scenario.reduces_risk
        if self.reduces_risk:
            self.spared_stream = Stream(builder, "spared")
            columns[col.SPARED_THRESHOLD] = float
        self.severity, self.drug = None, None
        if run.settings.alzheimers.severity:
            self.severity, self.drug = Severity(builder), SymptomaticTreatment(builder)
            columns |= self.severity.columns | self.drug.columns
        run.table.register(builder, self, self.initialize, columns, col.DEMOGRAPHY)
        needs = [*col.DEMOGRAPHY, col.BBBM_ONSET]
        self.mci_rate = Quantity(builder, MCI_RATE, self.mean_mci_hazard, needs, True)
        self.dementia_rate = Quantity(
            builder, DEMENTIA_RATE, self.mean_dementia_hazard, col.DEMOGRAPHY, True
        )
        if run.susceptible:
            self.describe_for_stock_observers(run.states)
            self.bbbm_hazard = np.maximum(run.susceptible.onset_hazard.ravel(), RATE_FLOOR)
            self.bbbm_rate = Quantity(
                builder, BBBM_RATE, self.mean_bbbm_hazard, col.DEMOGRAPHY, True
            )
        builder.event.register_listener("time_step", self.settle, priority=4)

    def on_post_setup(self, event: Event) -> None:
        if self.run.susceptible and self.bbbm_rate.modifiers:
            self.logger.warning(risk_reduction.SPARED_MAY_EMIGRATE)
            self.run.record.notices.append(risk_reduction.SPARED_MAY_EMIGRATE)

    def initialize(self, new: SimulantData) -> None:
        ids, first = new.index.to_numpy(), None
        if is_initial(new):
            first = self.run.table.read(new.index, col.DEMOGRAPHY)
            state, since = self.initial_states(first)
        else:
            entered = SUSCEPTIBLE if self.run.susceptible else self.run.inputs.entry_state
            state, since = np.full(len(ids), entered.code), new.user_data[col.ENTRY]
        in_bbbm, is_susceptible = state == BBBM.code, state == SUSCEPTIBLE.code
        to_mci, to_dementia = self.mci_stream.threshold(ids), self.dementia_stream.threshold(ids)
        threshold = np.where(in_bbbm, to_mci, to_dementia)
        threshold[is_susceptible] = self.bbbm_stream.threshold(ids[is_susceptible])
        # An onset before the simulant's entry is at an unknown time, except that of BBBM-AD.
        values: dict[str, object] = {
            col.STATE: state,
            col.BBBM_ONSET: np.where(is_susceptible, np.inf, np.where(in_bbbm, since, -np.inf)),
            col.MCI_ONSET: np.where(is_susceptible | in_bbbm, np.inf, -np.inf),
            col.DEMENTIA_ONSET: np.where(state == DEMENTIA.code, -np.inf, np.inf),
            col.ONSET_THRESHOLD: threshold,
        }
        if self.reduces_risk:
            values[col.SPARED_THRESHOLD] = self.spared_stream.threshold(ids)
        if self.severity and self.drug:
            values |= self.severity.initial_values(ids, state == DEMENTIA.code, first)
            values |= self.drug.initial_values(ids)
        self.run.table.initialize(new, values)

    def initial_states(self, people: People) -> tuple[Ints, Floats]:
        """Each one's state, and when BBBM-AD began."""
        inputs, start = self.run.inputs, self.run.timeline.start
        rng, cells = self.initial_stream.generator(), people.cells_at(EVERYONE, start)
        bbbm, mci = (self.run.by_cell(x)[cells] for x in (inputs.bbbm_share, inputs.mci_share))
        chance = rng.random(len(cells))
        state = np.where(
            chance < bbbm, BBBM.code, np.where(chance < bbbm + mci, MCI.code, DEMENTIA.code)
        )
        since = start - self.dwell.years_already_spent(rng, len(cells))
        if self.run.susceptible:
            with_disease = self.run.by_cell(inputs.all_state_prevalence)[cells]
            state[rng.random(len(cells)) >= with_disease] = SUSCEPTIBLE.code
        return state, since

    def on_time_step(self, event: Event) -> None:
        people = self.run.table.living
        if self.run.susceptible:
            self.progress_to_bbbm(people, people.rows_in(SUSCEPTIBLE))
        self.progress_to_mci(people, people.rows_in(BBBM))
        self.progress_to_dementia(people, people.rows_in(MCI))
        if self.severity:
            self.severity.progress(people, people.rows_making(TO_DEMENTIA))

    def progress_to_bbbm(self, people: People, rows: Ints) -> None:
        exposure = people.rest_of_step(rows)
        hazard, ratio = self.bbbm_hazards(people, rows, exposure), np.ones(1)
        if self.bbbm_rate.modifiers:
            ratio = self.bbbm_rate.ratio(people, rows, exposure.average(hazard))
            hazard *= ratio
        if self.reduces_risk:
            removed = self.bbbm_hazard[exposure.cells] * ratio - hazard
            risk_reduction.keep_the_spared(people, rows, exposure, removed)
        left, crossed, onset = exposure.spend(people[col.ONSET_THRESHOLD][rows], hazard)
        here = people.before_emigrating(rows[crossed], onset)
        moving = rows[crossed][here]
        people.set(col.ONSET_THRESHOLD, rows, left)
        people.set(col.ONSET_THRESHOLD, moving, self.mci_stream.threshold(people.ids[moving]))
        people.set(col.BBBM_ONSET, moving, onset[here])
        people.set(col.STATE, moving, BBBM.code)

    def progress_to_mci(self, people: People, rows: Ints) -> None:
        """The modifiers scale the dwell's exact cumulative hazard, which is then inverted."""
        before, added = self.mci_hazard(people, rows)
        ratio = np.ones(len(rows))
        if self.mci_rate.modifiers:
            ratio = self.mci_rate.ratio(people, rows, _per_year(added, people, rows))
        threshold = people[col.ONSET_THRESHOLD][rows]
        left = threshold - ratio * added
        crossed = np.flatnonzero(left < 0)
        years = self.dwell.years_at(before[crossed] + threshold[crossed] / ratio[crossed])
        moving = rows[crossed]
        onset = np.clip(
            people[col.BBBM_ONSET][moving] + years, people.begin[moving], people.step.end
        )
        left[crossed] = self.dementia_stream.threshold(people.ids[moving])
        people.set(col.ONSET_THRESHOLD, rows, left)
        people.set(col.MCI_ONSET, moving, onset)
        people.set(col.STATE, moving, MCI.code)

    def progress_to_dementia(self, people: People, rows: Ints) -> None:
        exposure = people.rest_of_step(rows, since=col.MCI_ONSET)
        hazard = self.dementia_hazard[exposure.cells]
        if self.dementia_rate.modifiers:
            hazard *= self.dementia_rate.ratio(people, rows, exposure.average(hazard))
        left, crossed, onset = exposure.spend(people[col.ONSET_THRESHOLD][rows], hazard)
        people.set(col.ONSET_THRESHOLD, rows, left)
        people.set(col.DEMENTIA_ONSET, rows[crossed], onset)
        people.set(col.STATE, rows[crossed], DEMENTIA.code)

    def settle(self, event: Event) -> None:
        people = self.run.table.living
        died = np.flatnonzero(~people[col.ALIVE])
        for move in (TO_DEMENTIA, TO_MCI, TO_BBBM):
            onset = col.ONSET[move.target]
            time = people[onset][died]
            too_late = died[(time > people[col.DEATH][died]) & (time < np.inf)]
            people.set(onset, too_late, np.inf)
            people.set(col.STATE, too_late, move.source.code)
        if self.severity and self.drug:
            self.severity.settle(people, died)
            self.drug.end_step(people)
        self.run.table.save()

    def bbbm_hazards(self, people: People, rows: Rows, exposure: Exposure) -> Floats:
        """In each piece of time, after any risk reduction."""
        hazard = self.bbbm_hazard[exposure.cells]
        if self.reduces_risk:
            return risk_reduction.reduced(self.run.settings, people, rows, exposure, hazard)
        return hazard

    def mci_hazard(self, people: People, rows: Rows) -> tuple[Floats, Floats]:
        """The cumulative hazard on coming to be at risk, and what the step adds to it."""
        since = people[col.BBBM_ONSET][rows]
        before = self.dwell.cumulative_hazard(np.maximum(people.begin[rows] - since, 0))
        after = self.dwell.cumulative_hazard(np.maximum(people.step.end - since, 0))
        return before, after - before

    def mean_bbbm_hazard(self, people: People) -> Floats:
        exposure = people.rest_of_step()
        return exposure.average(self.bbbm_hazards(people, EVERYONE, exposure))

    def mean_mci_hazard(self, people: People) -> Floats:
        rows = np.flatnonzero(np.isfinite(people[col.BBBM_ONSET]))
        hazard = np.full(len(people.ids), RATE_FLOOR)
        hazard[rows] = _per_year(self.mci_hazard(people, rows)[1], people, rows)
        return hazard

    def mean_dementia_hazard(self, people: People) -> Floats:
        return people.rest_of_step().mean(self.dementia_hazard)


def _per_year(hazard: Floats, people: People, rows: Ints) -> Floats:
    at_risk_from = np.maximum(people.begin[rows], people[col.BBBM_ONSET][rows])
    years = np.maximum(people.step.end - at_risk_from, 1e-12)
    return np.asarray(np.maximum(hazard / years, RATE_FLOOR))
