"""The moves from mild to moderate and severe dementia, each at its own moment of a step."""

from functools import partial
from itertools import pairwise

import numpy as np
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.people import EVERYONE, People
from vivarium_alzheimers.components.engine.pipelines import Quantity
from vivarium_alzheimers.components.engine.randomness import Stream
from vivarium_alzheimers.components.engine.run import get_run
from vivarium_alzheimers.components.engine.state_table import Kind
from vivarium_alzheimers.model import severity as rules
from vivarium_alzheimers.model.severity import MILD
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask

SEVERITY_STATES = (*SEVERITIES, "no_dementia")
NO_DEMENTIA = len(SEVERITIES)
#: The pipeline of the move out of each severity but the last.
SEVERITY_RATES = tuple(
    f"{old}_dementia_to_{new}_dementia.transition_rate" for old, new in pairwise(SEVERITIES)
)


class Severity:
    """A part of `Disease`. Each move has its own threshold, the same in every scenario."""

    def __init__(self, builder: Builder) -> None:
        self.run = run = get_run(builder)
        self.table = rules.severities(run.settings.alzheimers.severity)
        self.initial_stream = Stream(builder, "initial_severity")
        self.streams = [Stream(builder, f"leaving_{name}") for name in SEVERITIES[:-1]]
        self.columns: dict[str, Kind] = {
            col.SEVERITY: SEVERITY_STATES,
            **dict.fromkeys((*col.SEVERITY_ONSETS[1:], col.SEVERITY_THRESHOLD), float),
        }
        self.rates = [
            Quantity(builder, name, partial(self.hazard, severity), [col.SEX], is_rate=True)
            for severity, name in enumerate(SEVERITY_RATES)
        ]
        builder.results.register_stratification(
            col.SEVERITY, list(SEVERITY_STATES), requires_attributes=[col.SEVERITY]
        )

    def initial_values(self, ids: Ints, demented: Mask, first: People | None) -> dict[str, object]:
        """`first` are the run's first people, if it is they. Others' dementia starts mild."""
        reached = np.full(len(ids), MILD) if first is None else self.initial_severity(first)
        reached[~demented] = MILD
        threshold = self.streams[MILD].threshold(ids)
        values: dict[str, object] = {col.SEVERITY: np.where(demented, reached, NO_DEMENTIA)}
        for severity, onset in enumerate(col.SEVERITY_ONSETS[1:], 1):
            values[onset] = np.where(reached >= severity, -np.inf, np.inf)
            threshold[reached == severity] = self.threshold(severity, ids[reached == severity])
        return values | {col.SEVERITY_THRESHOLD: threshold}

    def initial_severity(self, people: People) -> Ints:
        timeline = self.run.timeline
        mix = rules.initial_mix(self.table, self.run.inputs, timeline.start_date.year)
        up_to = mix.cumsum(axis=0).reshape(len(mix), -1)[:-1]
        cells = people.cells_at(EVERYONE, timeline.start)
        return np.asarray((self.initial_stream.uniform(people.ids) >= up_to[:, cells]).sum(axis=0))

    def threshold(self, severity: int, ids: Ints) -> Floats | float:
        """For leaving it. Nobody leaves the last."""
        return self.streams[severity].threshold(ids) if severity < len(self.streams) else np.inf

    def progress(self, people: People, new_cases: Ints) -> None:
        people.set(col.SEVERITY, new_cases, MILD)
        for severity, rate in enumerate(self.rates):
            rows = np.flatnonzero(people[col.SEVERITY] == severity)
            hazard = np.full(len(rows), self.table.onward[severity])
            if rate.modifiers:
                hazard *= rate.ratio(people, rows, hazard)
            start = np.maximum(people.begin[rows], people[col.SEVERITY_ONSETS[severity]][rows])
            threshold = people[col.SEVERITY_THRESHOLD][rows]
            left = threshold - hazard * (people.step.end - start)
            crossed = np.flatnonzero(left < 0)
            moving, onset = rows[crossed], start[crossed] + threshold[crossed] / hazard[crossed]
            left[crossed] = self.threshold(severity + 1, people.ids[moving])
            people.set(col.SEVERITY_THRESHOLD, rows, left)
            people.set(
                col.SEVERITY_ONSETS[severity + 1], moving, np.minimum(onset, people.step.end)
            )
            people.set(col.SEVERITY, moving, severity + 1)

    def settle(self, people: People, died: Ints) -> None:
        """Take back the moves that death forestalled. That of the onset is taken back already."""
        for onset in col.SEVERITY_ONSETS[1:]:
            people.set(onset, died[people[onset][died] > people[col.DEATH][died]], np.inf)
        people.set(col.SEVERITY, died, severity_at(people, died, people[col.DEATH][died]))

    def hazard(self, severity: int, people: People) -> Floats:
        return np.full(len(people.ids), self.table.onward[severity])


def severity_at(people: People, rows: Ints, time: Floats | float) -> Ints:
    """Positions in `SEVERITY_STATES`."""
    reached = np.sum([people[onset][rows] <= time for onset in col.SEVERITY_ONSETS], axis=0)
    return np.where(reached > 0, reached - 1, NO_DEMENTIA)
