"""The people who are simulated: those at the start, and those who enter later."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.engine.framework.population import SimulantData

from vivarium_alzheimers import results
from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.emigration import Emigration
from vivarium_alzheimers.components.engine import memory
from vivarium_alzheimers.components.engine.pipelines import Modifiers
from vivarium_alzheimers.components.engine.randomness import Stream, check_map_size
from vivarium_alzheimers.components.engine.run import HoldsRun, get_run
from vivarium_alzheimers.components.engine.state_table import Kind
from vivarium_alzheimers.components.observers.batches import batch_totals
from vivarium_alzheimers.components.observers.publishing import publish
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.results.component_list import changers, describe
from vivarium_alzheimers.results.notices import scenario_notices
from vivarium_alzheimers.results.tables import ResultTable
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError

#: The stock stratifier fails on an age past the last group's nominal end.
_OLDEST_AGE = float(grid.AGE_ENDS[-1]) - 1e-6


def is_initial(new: SimulantData) -> bool:
    return new.user_data.get("sim_state") == "setup"


class Population(HoldsRun):
    """Starts with `population_size` simulants, and adds a Poisson `S · B · Δt` in each step.

    In the whole population, those who enter are susceptible: they turn 25, or immigrate.
    """

    @property
    def name(self) -> str:
        return "alzheimers_population"

    @property
    def configuration_defaults(self) -> dict[str, Any]:
        """Stock components expect the population's component to supply these age limits."""
        return {"population": Settings().population.model_dump(exclude={"population_size"})}

    @property
    def time_step_prepare_priority(self) -> int:
        return 0

    @property
    def time_step_priority(self) -> int:
        return 0

    @property
    def time_step_cleanup_priority(self) -> int:
        return 0

    def setup(self, builder: Builder) -> None:
        self.run = run = get_run(builder)
        own = scenario_notices(run.settings, [run.settings.intervention.scenario])
        for notice in (*run.record.notices, *own):
            self.logger.warning(notice)
        entrance, self.turning_25, self.emigration = (
            run.inputs.entrance.at(run.timeline.years),
            None,
            None,
        )
        if run.susceptible:
            entrance, self.turning_25 = (
                run.susceptible.immigrants,
                run.scale * run.susceptible.turning_25,
            )
            self.emigration = Emigration(builder, run.susceptible)
        self.entrance = run.scale * entrance
        self.initial_stream = Stream(builder, "initial_population")
        self.entrance_stream = Stream(builder, "entrance")
        self.create = builder.population.get_simulant_creator()
        self.register_simulants = builder.randomness.register_simulants
        self.components = builder.components.get_components_by_type(Component)
        self.modifiers = Modifiers(builder)
        #: The time at which other components see ages: mid-step while they apply their rates.
        self.now = run.timeline.start

        columns: dict[str, Kind] = {col.SEX: grid.SEXES, col.BIRTH: float, col.ENTRY: float}
        columns |= self.emigration.columns if self.emigration else {}
        run.table.register(builder, self, self.initialize, columns)
        register = builder.value.register_attribute_producer
        register("age", self.age, [col.BIRTH, col.ENTRY])
        register("entrance_time", self.entrance_time, [col.ENTRY])
        register("location", partial(_constant, run.inputs.location))
        publish(builder, results.MODEL_SCALE, self.scale_table)
        publish(builder, results.RUN_RECORD, self.record_table)

    def on_post_setup(self, event: Event) -> None:
        run = self.run
        listed = describe(self.components, self.modifiers.components())
        run.record = replace(run.record, components=listed)
        run.table.is_only_ours = not changers(listed)
        entrants = (run.susceptible or run.inputs).entrants(run.timeline)
        size = run.settings.population.population_size
        check_map_size(self.components, size + run.scale * entrants)

    def initialize(self, new: SimulantData) -> None:
        if is_initial(new):
            memory.hold_freed_memory()
            values = self.initial_people(len(new.index))
        elif col.ENTRY in new.user_data:
            values = {name: new.user_data[name] for name in col.DEMOGRAPHY}
        else:
            raise InputError("Only Population() can add simulants to the Alzheimer's model.")
        more = self.emigration.initial_values(new) if self.emigration else {}
        self.run.table.initialize(new, values | more)
        if self.run.settings.randomness.key_columns:
            keys = pd.DataFrame(values, index=new.index)
            keys["age"] = values[col.ENTRY] - values[col.BIRTH]
            keys["entrance_time"] = self.run.timestamps(values[col.ENTRY], new.index)
            self.register_simulants(keys)

    def initial_people(self, count: int) -> dict[str, Any]:
        """Systematic sampling gives each group its expected number, to within one."""
        rng, timeline = self.initial_stream.generator(), self.run.timeline
        inputs, year = self.run.inputs, timeline.start_date.year
        with_disease = inputs.initial_people(year).sum(axis=0)
        people = (inputs.population.at(year) if self.run.susceptible else with_disease).cumsum()
        positions = (np.arange(count) + rng.random()) / count * people[-1]
        cells = np.minimum(people.searchsorted(positions, side="right"), people.argmax())
        return _demography(rng, cells, np.full(count, timeline.start))

    def on_time_step_prepare(self, event: Event) -> None:
        self.run.check_step()
        rng = self.entrance_stream.generator(self.run.step().number)
        entrants = _demography(rng, *self.arrivals(rng, self.entrance))
        if self.turning_25 is not None:
            sex, entry = self.arrivals(rng, self.turning_25)
            young = {col.SEX: sex, col.BIRTH: entry - grid.FIRST_AGE, col.ENTRY: entry}
            entrants = {name: np.append(entrants[name], young[name]) for name in young}
        self.create(len(entrants[col.ENTRY]), {"sim_state": "time_step"} | entrants)

    def arrivals(self, rng: np.random.Generator, yearly: Floats) -> tuple[Ints, Floats]:
        """The cell and the time of each in this step, from a table of simulants a year."""
        step, cells, times = self.run.step(), [], []
        for year, start, end in self.run.timeline.split_by_year(step.start, step.end):
            counts = rng.poisson(yearly[year].ravel() * (end - start))
            cells.append(np.repeat(np.arange(len(counts)), counts))
            times.append(end - rng.random(len(cells[-1])) * (end - start))
        return np.concatenate(cells), np.concatenate(times)

    def on_time_step(self, event: Event) -> None:
        step = self.run.step()
        self.now = (step.start + step.end) / 2
        self.run.table.read_living(len(event.index))
        if self.emigration:
            self.emigration.find_leavers(self.run.table.living)

    def on_time_step_cleanup(self, event: Event) -> None:
        self.now = self.run.step().end
        if self.emigration:
            self.emigration.untrack(self.run.table.living)

    def on_simulation_end(self, event: Event) -> None:
        memory.release_freed_memory()

    def age(self, index: "pd.Index[int]") -> "pd.Series[float]":
        """The dead keep their age at death."""
        people = self.run.table.read(index, [col.BIRTH, col.ENTRY])
        time = np.maximum(people[col.ENTRY], self.now)
        if self.run.table.has_stepped(index):
            time = np.minimum(time, self.run.table.read(index, [col.DEATH])[col.DEATH])
        age: Floats = np.minimum(time - people[col.BIRTH], _OLDEST_AGE)
        return pd.Series(age, index=index)

    def entrance_time(self, index: "pd.Index[int]") -> "pd.Series[Any]":
        return self.run.timestamps(self.run.table.read(index, [col.ENTRY])[col.ENTRY], index)

    def scale_table(self) -> pd.DataFrame:
        name = results.MODEL_SCALE
        table = ResultTable(name, name, "population", ("population",), ("simulants_per_person",))
        return table.frame(np.array([self.run.scale]), {})

    def record_table(self) -> pd.DataFrame:
        totals = json.dumps(batch_totals(self.run, self.now))
        return pd.DataFrame({"record": [self.run.record.to_json()], "batch_totals": [totals]})


def _demography(rng: np.random.Generator, cells: Ints, entry: Floats) -> dict[str, Any]:
    sex, group = np.divmod(cells, len(grid.AGE_GROUPS))
    age = grid.AGE_STARTS[group] + grid.GROUP_WIDTH * rng.random(len(cells))
    return {col.SEX: sex, col.BIRTH: entry - age, col.ENTRY: entry}


def _constant(value: str, index: "pd.Index[int]") -> "pd.Series[str]":
    return pd.Series(value, index=index)
