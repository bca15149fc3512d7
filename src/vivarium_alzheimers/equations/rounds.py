"""The moments at which people are tested and start a drug."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vivarium_alzheimers.model.notices import shifted_schedule
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import DAYS_PER_YEAR, Timeline
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.notices import Notice, note

#: A run with more steps than this is solved with whole multiples of its step.
MOST_ROUNDS = 1000


class Rounds:
    """The ends of the run's whole steps."""

    def __init__(self, run: Timeline) -> None:
        multiple = math.ceil(run.step_count / MOST_ROUNDS)
        self.timeline = replace(run, step_days=run.step_days * multiple)
        steps = self.timeline.step_count
        self.count = steps - (not self.timeline.step(steps - 1).whole)
        self.times: Floats = self.timeline.boundaries(np.arange(1, self.count + 1))
        self.spacing = self.timeline.step_days / DAYS_PER_YEAR
        #: The initial population's time of entry, and then the mean time of each step's entrants.
        self.entry_times: Floats = np.append(run.start, self.times - self.spacing / 2)


def rounds_notices(settings: Settings, scenarios: Iterable[str]) -> list[Notice]:
    """Where the equations test or treat less often than the simulation does."""
    run = settings.time.timeline
    named = [*map(settings.in_scenario, scenarios)]
    is_stepped = any(x.scenario.tests or x.scenario.treats_symptoms for x in named)
    if run.step_count <= MOST_ROUNDS or not is_stepped:
        return []
    coarser = Rounds(run).timeline
    words = (
        f"The equations take at most {MOST_ROUNDS:,} rounds of tests, so they test and treat in "
        f"steps of {coarser.step_days:g} days, and not {run.step_days:g}."
    )
    shifted = (notice for each in named for notice in shifted_schedule(each, coarser))
    return [*shifted, note("coarser_steps", words, "time.step_size")]
