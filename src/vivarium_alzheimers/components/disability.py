"""The disability weight of each disease state, and of all causes together."""

from contextlib import ExitStack
from functools import partial

import numpy as np
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.public_health.population import base_population

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.pipelines import Quantity, Watched
from vivarium_alzheimers.components.engine.run import get_run
from vivarium_alzheimers.model.exposure import RATE_FLOOR, Exposure
from vivarium_alzheimers.model.grid import ALL_CAUSES
from vivarium_alzheimers.model.states import DEMENTIA, MCI, State
from vivarium_alzheimers.support.arrays import Floats, Ints

_ALL_CAUSES_WEIGHT = f"{ALL_CAUSES}.disability_weight"


class Disability(Component):
    """The stock component of this name joins each state's weight with any other disease's."""

    def __init__(self) -> None:
        super().__init__()
        self._sub_components = [base_population.Disability()]

    @property
    def name(self) -> str:
        return "alzheimers_disability"

    @property
    def time_step_priority(self) -> int:
        return 1

    def setup(self, builder: Builder) -> None:
        self.modified: dict[State, tuple[Floats, Floats]] = {}
        self.run = run = get_run(builder)
        mci, dementia = run.by_cell(run.inputs.mci_weight)[None], run.dementia_weight
        #: By severity and cell. A state without severities has one row.
        self.tables = dict.fromkeys(run.states, np.zeros_like(mci)) | {MCI: mci, DEMENTIA: dementia}
        self.pipelines: dict[State, Quantity] = {}
        needs = [*col.DEMOGRAPHY, col.STATE, col.ALIVE, *[col.SEVERITY] * (len(dementia) > 1)]
        for state in run.states:
            name, source = f"{state.name}.disability_weight", partial(self.mean_weight, state)
            self.pipelines[state] = Quantity(builder, name, source, needs)
            builder.value.register_attribute_modifier(_ALL_CAUSES_WEIGHT, name)
        self.all_causes = Watched(builder, _ALL_CAUSES_WEIGHT)

    def mean_weight(self, state: State, people: People) -> Floats:
        in_state = people[col.ALIVE] & (people[col.STATE] == state.code)
        return np.asarray(in_state * self.weight_if_in(state, people))

    def weight_if_in(self, state: State, people: People) -> Floats:
        """The step's mean, at each one's present severity. Dementia yet to come would be mild."""
        step = people.rest_of_step()
        weights, *graver = (step.mean(table) for table in self.tables[state])
        for severity, theirs in enumerate(graver, 1):
            weights = np.where(people[col.SEVERITY] == severity, theirs, weights)
        return weights

    def on_time_step(self, event: Event) -> None:
        """Ask the modifiers about each state before anyone moves or dies, as stock observers do."""
        people, self.modified = self.run.table.living, {}
        other_causes = len(self.all_causes.modifiers) > len(self.pipelines)
        own_weights = any(each.modifiers for each in self.pipelines.values())
        if len(people.ids) and (other_causes or own_weights):
            self.modified = {state: self.evaluate(people, state) for state in self.pipelines}

    def evaluate(self, people: People, state: State) -> tuple[Floats, Floats]:
        """Were everyone in this state: the factor on its weight, and other causes' joint weight."""
        index = people.index()
        source = np.maximum(self.weight_if_in(state, people), RATE_FLOOR)
        with ExitStack() as stack:
            for each, pipeline in self.pipelines.items():
                stack.enter_context(pipeline.assuming(index, source * (each == state)))
            own = self.pipelines[state].evaluate(index).to_numpy(float)
            joint = self.all_causes.evaluate(index, post_process=True).to_numpy(float)
        return own / source, (joint - own) / np.where(own == 1, RATE_FLOOR, 1 - own)

    def weights(
        self, state: State, severity: int, rows: Ints, spell: Exposure
    ) -> tuple[Floats, Floats]:
        """For each piece of time lived in a state: that state's weight, and that of all causes."""
        weights = self.tables[state][severity][spell.cells]
        if not self.modified:
            return weights, weights
        factor, others = self.modified[state]
        weights = np.maximum(weights, RATE_FLOOR) * factor[rows]
        return weights, weights + (1 - weights) * others[rows]
