"""In the whole population: the susceptible who leave the country."""

import numpy as np
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.population import SimulantData

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.randomness import Stream
from vivarium_alzheimers.components.engine.run import get_run
from vivarium_alzheimers.components.engine.state_table import Kind
from vivarium_alzheimers.equations.susceptible import Susceptible
from vivarium_alzheimers.model.states import SUSCEPTIBLE


class Emigration:
    """A part of `Population`. An emigrant stays alive in the state table, and is untracked.

    The moment of leaving is found first in each step. An earlier onset or death takes it back.
    """

    def __init__(self, builder: Builder, susceptible: Susceptible) -> None:
        self.run = get_run(builder)
        self.hazard = susceptible.emigration_hazard.ravel()
        self.stream = Stream(builder, "emigration")
        self.columns: dict[str, Kind] = {
            col.EMIGRATED: bool,
            **dict.fromkeys((col.EMIGRATION, col.EMIGRATION_THRESHOLD), float),
        }
        builder.population.register_tracked_query(f"{col.EMIGRATED} == False")

    def initial_values(self, new: SimulantData) -> dict[str, object]:
        threshold = self.stream.threshold(new.index.to_numpy())
        return {col.EMIGRATED: False, col.EMIGRATION: np.inf, col.EMIGRATION_THRESHOLD: threshold}

    def find_leavers(self, people: People) -> None:
        rows = people.rows_in(SUSCEPTIBLE)
        exposure, threshold = people.rest_of_step(rows), people[col.EMIGRATION_THRESHOLD][rows]
        left, crossed, time = exposure.spend(threshold, self.hazard[exposure.cells])
        people.set(col.EMIGRATION_THRESHOLD, rows, left)
        people.set(col.EMIGRATION, rows[crossed], np.minimum(time, people.step.end))

    def untrack(self, people: People) -> None:
        """Only once the step is over, since pipelines must answer for them until then."""
        people.set(col.EMIGRATED, np.flatnonzero(people[col.EMIGRATION] < np.inf), True)
        self.run.table.save()
