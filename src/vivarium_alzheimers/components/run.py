"""What the components of one simulation share: settings, inputs, time and the state table."""

from typing import Any, TypeVar

import pandas as pd
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers import results
from vivarium_alzheimers.components.configuration import read_configuration
from vivarium_alzheimers.components.state_table import StateTable
from vivarium_alzheimers.data.load import load_inputs, model_scale, open_checked
from vivarium_alzheimers.errors import InputError
from vivarium_alzheimers.files import digest
from vivarium_alzheimers.keypaths import merge
from vivarium_alzheimers.model.grid import Floats
from vivarium_alzheimers.model.timeline import DAYS_PER_YEAR, Step
from vivarium_alzheimers.model.wiring import check_wiring, own_classes
from vivarium_alzheimers.model.yearly import Yearly

T = TypeVar("T", bound=Component)


class Run:
    def __init__(self, builder: Builder) -> None:
        configured = read_configuration(builder)
        self.settings = settings = configured.settings
        components = builder.components.get_components_by_type(Component)
        check_wiring(settings, own_classes(components))
        store = open_checked(
            configured.artifact_path, settings, configured.stated, configured.specification
        )
        loaded = load_inputs(store, settings, [settings.input_data.draw])
        self.inputs = loaded.draws[0]
        self.scale = model_scale(self.inputs, settings)
        self.timeline = settings.time.timeline
        self._start = pd.Timestamp(self.timeline.start_date)
        self._step_length = pd.Timedelta(days=self.timeline.step_days)
        self._clock, self._step_size = builder.time.clock(), builder.time.step_size()
        self.table = StateTable(builder, self.timeline, self.step)

        path = {"input_data": {"artifact_path": str(configured.artifact_path)}}
        self.record = results.RunRecord(
            location=self.inputs.location,
            artifact_sha256=digest(configured.artifact_path),
            configuration=merge(settings.model_dump(mode="json"), path | configured.other_blocks),
            build=loaded.build,
            tables=[],
            notices=loaded.notices,
            versions=results.package_versions(),
        )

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
