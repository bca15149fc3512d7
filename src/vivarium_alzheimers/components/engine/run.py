"""What the components of one simulation share: settings, inputs, time and the state table."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

import pandas as pd
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers.components.engine.configuration import read_configuration
from vivarium_alzheimers.components.engine.people import People, Rows
from vivarium_alzheimers.components.engine.record import make_record
from vivarium_alzheimers.components.engine.state_table import StateTable
from vivarium_alzheimers.data.artifact.load import load_inputs, model_scale, open_checked
from vivarium_alzheimers.equations.cohort import severity_multipliers
from vivarium_alzheimers.equations.susceptible import susceptible_of
from vivarium_alzheimers.model import states
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.timeline import DAYS_PER_YEAR, Step
from vivarium_alzheimers.settings.wiring import check_wiring, own_classes, why_no_simulation
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

T = TypeVar("T", bound=Component)
#: What a rate is multiplied by, for some rows.
Factor = Callable[[People, Rows], Floats]


class Run:
    def __init__(self, builder: Builder) -> None:
        configured = read_configuration(builder)
        stated = configured.settings
        self.settings = settings = stated.in_scenario(stated.intervention.scenario)
        components = builder.components.get_components_by_type(Component)
        check_wiring(settings, own_classes(components))
        if reason := why_no_simulation(stated, [stated.intervention.scenario]):
            raise InputError(reason)
        store = open_checked(
            configured.artifact_path, settings, configured.stated, configured.specification
        )
        loaded = load_inputs(store, settings, [settings.input_data.draw])
        self.inputs = loaded.draws[0]
        self.scale = model_scale(self.inputs, settings)
        whole_population = settings.alzheimers.whole_population
        self.states = states.simulated(whole_population)
        #: None where only people with the disease are simulated.
        self.susceptible = susceptible_of(self.inputs, settings) if whole_population else None
        self.timeline = settings.time.timeline
        self._start = pd.Timestamp(self.timeline.start_date)
        self._step_length = pd.Timedelta(days=self.timeline.step_days)
        self._clock, self._step_size = builder.time.clock(), builder.time.step_size()
        self.table = StateTable(builder, self.timeline, self.step)
        #: The model's own modifiers, by pipeline.
        self.factors: dict[str, list[Factor]] = defaultdict(list)
        #: By measure: totals for batches of simulants that the last state table cannot give.
        self.batches: dict[str, Floats] = {}

        #: Dementia's excess mortality and disability weight, by severity and cell.
        self.emr = self.by_cell(self.inputs.emr)[None]
        self.dementia_weight = self.by_cell(self.inputs.dementia_weight)[None]
        if settings.alzheimers.severity:
            by = severity_multipliers(self.inputs, settings)
            self.emr = self.emr * by.mortality.reshape(-1, self.emr.size)
            self.dementia_weight = self.dementia_weight * by.disability.reshape(self.emr.shape)

        self.record = make_record(configured, loaded)

    def step(self) -> Step:
        """The step in progress. Between steps it is the next, and after the run the last."""
        return self.timeline.step(min(max(self._step_number(), 0), self.timeline.step_count - 1))

    def check_step(self) -> None:
        if abs(self._step_size() / self._step_length - 1) > 1e-9:  # type: ignore[operator]
            raise InputError("Every step must be time.step_size days long.")
        if self._step_number() >= self.timeline.step_count:
            raise InputError("The run has reached time.end. To go further, set a later end.")

    def _step_number(self) -> int:
        return round((pd.Timestamp(self._clock()) - self._start) / self._step_length)

    def by_cell(self, table: Yearly) -> Floats:
        """A table for the run's years, flattened as `Exposure` indexes it."""
        return table.at(self.timeline.years).ravel()

    def timestamps(self, times: Floats, index: "pd.Index[int]") -> "pd.Series[Any]":
        """Decimal years on Vivarium's clock. An infinite time is `NaT`."""
        days = pd.Series((times - self.timeline.start) * DAYS_PER_YEAR, index=index)
        return pd.to_timedelta(days.where(days.abs() < float("inf")), unit="D") + self._start


class HoldsRun(Component):
    """The component that keeps the `Run`, for whichever component is set up first."""

    shared_run: Run | None = None


def get_run(builder: Builder) -> Run:
    holders = builder.components.get_components_by_type(HoldsRun)
    if not holders:
        raise InputError("The specification's components must include Population().")
    holder = holders[0]
    holder.shared_run = holder.shared_run or Run(builder)
    return holder.shared_run


def sibling(builder: Builder, kind: type[T]) -> T:
    """Another of the model's components. `check_wiring` has made sure that it is there."""
    return builder.components.get_components_by_type(kind)[0]
