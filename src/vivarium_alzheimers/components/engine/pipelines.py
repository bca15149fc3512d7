"""Named pipelines through which other components change the model's rates and weights."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from vivarium.engine.framework.engine import Builder
from vivarium.public_health.causal_factor import calibration_constant

from vivarium_alzheimers.components.engine.people import EVERYONE, People
from vivarium_alzheimers.components.engine.run import Factor, get_run
from vivarium_alzheimers.components.engine.state_table import StateTable
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError

#: The stock component that applies a risk's attributable fraction to a pipeline.
_PAF_COMPONENT = "_risk_affected_pipeline."


class Modifiers:
    """Who modifies whose pipelines. Ask once every component is set up."""

    def __init__(self, builder: Builder) -> None:
        # The builder lists only attribute pipelines, and a risk's PAF is a value pipeline.
        self._manager = builder.value._manager

    def components(self) -> set[str]:
        """The names of those that modify a pipeline which is not their own."""
        return {
            modifier.component.name
            for pipeline in self._manager._all_pipelines.values()
            for modifier in pipeline.modifiers
            if not pipeline.source or pipeline.component is not modifier.component
        }


class Watched:
    """A pipeline that is evaluated only if something modifies it."""

    def __init__(self, builder: Builder, name: str, risk_affected: bool = False) -> None:
        self.name = name
        self._pipelines = builder.value.get_attribute_pipelines()
        paf_name = calibration_constant.get_calibration_constant_pipeline_name(name)
        self._paf = builder.value.get_value(paf_name) if risk_affected else None

    @cached_property
    def modifiers(self) -> list[Any]:
        """Leaves out the stock modifier for `1 - PAF` when no risk has given a PAF."""
        has_paf = self._paf is not None and bool(self._paf.modifiers)
        return [
            modifier
            for modifier in self._pipelines()[self.name].modifiers
            if has_paf or not modifier.component.name.startswith(_PAF_COMPONENT)
        ]

    def evaluate(self, index: "pd.Index[int]", post_process: bool = False) -> Any:
        """The modified value. Without its post-processor a rate is yearly, and not for a step."""
        value = self._pipelines()[self.name](
            index, "default" if post_process else "no-post-processors", self.modifiers
        )
        numbers = value.to_numpy(float)
        if not (np.isfinite(numbers) & (numbers >= 0)).all():
            names = ", ".join(sorted({modifier.component.name for modifier in self.modifiers}))
            raise InputError(
                f"The pipeline '{self.name}' has negative, infinite or missing values. Check the "
                f"components that modify it or its sources. {names}".strip()
            )
        return value


class Quantity(Watched):
    """A pipeline whose source is a function of some columns."""

    def __init__(
        self,
        builder: Builder,
        name: str,
        source: Callable[[People], Floats],
        columns: Sequence[str],
        is_rate: bool = False,
    ) -> None:
        run = get_run(builder)
        self._table, self._function, self._columns = run.table, source, list(columns)
        self._factors = run.factors[name]
        self._assumed: pd.Series[float] | None = None
        if is_rate:
            register = calibration_constant.register_risk_affected_rate_producer
            register(builder, name, self.source, self._columns)
        else:
            builder.value.register_attribute_producer(name, self.source, self._columns)
        super().__init__(builder, name, risk_affected=is_rate)

    def source(self, index: "pd.Index[int]") -> "pd.Series[float]":
        if self._assumed is not None and index.equals(self._assumed.index):
            return self._assumed.copy()
        return pd.Series(self._function(self._table.read(index, self._columns)), index=index)

    @contextmanager
    def assuming(self, index: "pd.Index[int]", values: Floats) -> Iterator[None]:
        """Within the block, the source gives these values."""
        self._assumed = pd.Series(values, index=index)
        try:
            yield
        finally:
            self._assumed = None

    def ratio(self, people: People, rows: Ints, source: Floats) -> Floats:
        """The modified value over its source, which the caller has worked out for these rows.

        If the model's own factors are the only modifiers, they are applied without the engine.
        """
        if not len(rows):
            return np.empty(0)
        if len(self.modifiers) == len(self._factors):
            value = source
            for factor in self._factors:
                value = value * factor(people, rows)
            return value / source
        self._table.save()
        with self.assuming(index := people.index(rows), source):
            return np.asarray(self.evaluate(index).to_numpy(float) / source)


def multiply(builder: Builder, name: str, factor: Factor, columns: Sequence[str]) -> None:
    """Make one of the model's own effects a modifier of a rate."""
    run = get_run(builder)
    run.factors[name].append(factor)
    modifier = partial(_as_series, run.table, factor, columns)
    builder.value.register_attribute_modifier(name, modifier, list(columns))


def _as_series(
    table: StateTable, factor: Factor, columns: Sequence[str], index: "pd.Index[int]"
) -> "pd.Series[float]":
    return pd.Series(factor(table.read(index, columns), EVERYONE), index=index)
