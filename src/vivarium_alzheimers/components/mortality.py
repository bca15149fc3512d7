"""Death from Alzheimer's dementia or from other causes, whichever comes first."""

from typing import Any

import numpy as np
import pandas as pd
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.engine.framework.population import SimulantData
from vivarium.public_health.causal_factor.calibration_constant import (
    register_risk_affected_attribute_producer,
)
from vivarium.public_health.disease.state import ExcessMortalityState

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import EVERYONE, People
from vivarium_alzheimers.components.engine.pipelines import Quantity, Watched
from vivarium_alzheimers.components.engine.randomness import Stream
from vivarium_alzheimers.components.engine.run import get_run
from vivarium_alzheimers.components.engine.state_table import Kind
from vivarium_alzheimers.model.exposure import RATE_FLOOR
from vivarium_alzheimers.model.grid import OTHER_CAUSES
from vivarium_alzheimers.model.states import DEMENTIA, STATES, names
from vivarium_alzheimers.support.arrays import Floats, Ints

AD = DEMENTIA.name
CAUSES_OF_DEATH = ("not_dead", AD, OTHER_CAUSES)
NOT_DEAD, AD_DEATH, OTHER_DEATH = range(3)

_MORTALITY_RATE = "mortality_rate"
_MODELLED_CSMR = "cause_specific_mortality_rate"
_UNMODELLED_CSMR = "affected_unmodeled.cause_specific_mortality_rate"


class Mortality(Component):
    """`m = acmr - csmr` acts on everyone, and `emr` from the moment that dementia begins.

    Each severity has its own `emr`, from the moment that it is reached.
    An excess death is put down to AD with the chance `ad_share`, and otherwise to other causes.
    """

    @property
    def name(self) -> str:
        return "alzheimers_mortality"

    @property
    def time_step_priority(self) -> int:
        return 3

    def setup(self, builder: Builder) -> None:
        self.run = run = get_run(builder)
        self.csmr = run.by_cell(run.inputs.csmr)
        self.background = np.maximum(run.by_cell(run.inputs.acmr) - self.csmr, RATE_FLOOR)
        self.emr = np.maximum(run.emr, RATE_FLOOR)
        self.ad_share = run.by_cell(run.inputs.ad_share)
        self.ad_stream = Stream(builder, "ad_death")
        self.other_stream = Stream(builder, "other_death")
        self.cause_stream = Stream(builder, "cause_of_death")
        self.share_stream = Stream(builder, "cause_of_excess_death")
        states = builder.components.get_components_by_type(ExcessMortalityState)
        self.causes = (
            *CAUSES_OF_DEATH,
            *(s.state_id for s in states if s.state_id not in names(STATES)),
        )

        numbers = dict.fromkeys(
            (col.DEATH, col.AD_DEATH_THRESHOLD, col.OTHER_DEATH_THRESHOLD), float
        )
        columns: dict[str, Kind] = {col.ALIVE: bool, col.CAUSE_OF_DEATH: self.causes, **numbers}
        run.table.register(builder, self, self.initialize, columns)
        register = builder.value.register_attribute_producer
        register("exit_time", self.exit_time, [col.DEATH])
        register("years_of_life_lost", self.years_of_life_lost, [col.DEATH, col.BIRTH])
        self.register_rates(builder)

    def register_rates(self, builder: Builder) -> None:
        """The pipelines of the stock `Mortality`, with the same meanings."""
        needs = [*col.DEMOGRAPHY, *col.SEVERITY_ONSETS[: len(self.emr)]]
        self.excess_rate = Quantity(
            builder, f"{AD}.excess_mortality_rate", self.mean_emr, needs, is_rate=True
        )
        self.modelled = Quantity(builder, _MODELLED_CSMR, self.mean_csmr, col.DEMOGRAPHY)
        register_risk_affected_attribute_producer(builder, _UNMODELLED_CSMR, _zero)
        self.unmodelled = Watched(builder, _UNMODELLED_CSMR, risk_affected=True)
        sources = [self.excess_rate.name, _MODELLED_CSMR, _UNMODELLED_CSMR]
        builder.value.register_rate_producer(_MORTALITY_RATE, self.rates_by_cause, sources)
        self.rate = Watched(builder, _MORTALITY_RATE)

    def initialize(self, new: SimulantData) -> None:
        ids = new.index.to_numpy()
        self.run.table.initialize(
            new,
            {
                col.ALIVE: True,
                col.CAUSE_OF_DEATH: NOT_DEAD,
                col.DEATH: np.inf,
                col.AD_DEATH_THRESHOLD: self.ad_stream.threshold(ids),
                col.OTHER_DEATH_THRESHOLD: self.other_stream.threshold(ids),
            },
        )

    def on_time_step(self, event: Event) -> None:
        people = self.run.table.living
        at_risk = people.rest_of_step()
        background, modified, excess_ratio = self.background[at_risk.cells], None, None
        pipelines = (self.rate, self.excess_rate, self.modelled, self.unmodelled)
        if len(people.ids) and any(pipeline.modifiers for pipeline in pipelines):
            self.run.table.save()
            modified = self.rate.evaluate(people.index())
            excess = modified.pop(AD).to_numpy(float)
            excess_ratio = excess / np.maximum(self.mean_emr(people), RATE_FLOOR)
            background *= modified.to_numpy(float).sum(axis=1) / at_risk.mean(self.background)

        left, others, time = at_risk.spend(people[col.OTHER_DEATH_THRESHOLD], background)
        people.set(col.OTHER_DEATH_THRESHOLD, EVERYONE, left)
        here = people.before_emigrating(others, time)
        self.kill(
            people, others[here], time[here], self.other_cause(people, others[here], modified)
        )

        spells = people.dementia_spells(people.rows_in(DEMENTIA))
        for emr, (rows, spell) in zip(self.emr, spells, strict=True):
            rates = emr[spell.cells] * (1 if excess_ratio is None else excess_ratio[rows])
            left, crossed, time = spell.spend(people[col.AD_DEATH_THRESHOLD][rows], rates)
            people.set(col.AD_DEATH_THRESHOLD, rows, left)
            first = time < people[col.DEATH][rows[crossed]]
            dying, time = rows[crossed][first], time[first]
            self.kill(people, dying, time, self.excess_cause(people, dying, time))

    def kill(self, people: People, rows: Ints, time: Floats, cause: Ints | int) -> None:
        people.set(col.ALIVE, rows, False)
        people.set(col.DEATH, rows, np.minimum(time, people.step.end))
        people.set(col.CAUSE_OF_DEATH, rows, cause)

    def excess_cause(self, people: People, rows: Ints, time: Floats) -> Ints:
        share = self.ad_share[people.cells_at(rows, time)]
        return np.where(self.share_stream.uniform(people.ids[rows]) < share, AD_DEATH, OTHER_DEATH)

    def other_cause(self, people: People, rows: Ints, rates: pd.DataFrame | None) -> Ints | int:
        """Another disease model's states take their share of the deaths that are not from AD."""
        if rates is None or len(rates.columns) == 1:
            return OTHER_DEATH
        cumulative = rates.to_numpy(float)[rows].cumsum(axis=1)
        chance = self.cause_stream.uniform(people.ids[rows]) * cumulative[:, -1]
        codes = [self.causes.index(c) if c in self.causes else OTHER_DEATH for c in rates.columns]
        return np.asarray(np.array(codes)[(cumulative > chance[:, None]).argmax(axis=1)])

    def rates_by_cause(self, index: "pd.Index[int]") -> pd.DataFrame:
        exposure = self.run.table.read(index, col.DEMOGRAPHY).rest_of_step()
        deleted = self.modelled.evaluate(index) - exposure.mean(self.csmr)
        other = exposure.mean(self.background) - deleted + self.unmodelled.evaluate(index)
        return pd.DataFrame({OTHER_CAUSES: other, AD: self.excess_rate.evaluate(index)})

    def mean_csmr(self, people: People) -> Floats:
        return people.rest_of_step().mean(self.csmr)

    def mean_emr(self, people: People) -> Floats:
        """Over each one's time with dementia in this step, and 0 if there is none."""
        hazard, years = np.zeros((2, len(people.ids)))
        spells = people.dementia_spells(np.flatnonzero(people[col.DEMENTIA_ONSET] < np.inf))
        for emr, (rows, spell) in zip(self.emr, spells, strict=True):
            hazard[rows] += (emr[spell.cells] * spell.years).sum(axis=0)
            years[rows] += spell.years.sum(axis=0)
        return np.asarray(np.divide(hazard, years, out=hazard, where=years > 0))

    def exit_time(self, index: "pd.Index[int]") -> "pd.Series[Any]":
        return self.run.timestamps(self.run.table.read(index, [col.DEATH])[col.DEATH], index)

    def years_of_life_lost(self, index: "pd.Index[int]") -> "pd.Series[float]":
        people = self.run.table.read(index, [col.DEATH, col.BIRTH])
        lost = self.run.inputs.life_expectancy(people[col.DEATH] - people[col.BIRTH])
        return pd.Series(np.where(people[col.DEATH] < np.inf, lost, 0.0), index=index)


def _zero(index: "pd.Index[int]") -> "pd.Series[float]":
    return pd.Series(0.0, index=index)
