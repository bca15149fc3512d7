"""Those whom risk reduction keeps from the disease. They stay alive, and may develop it later.

With `W` the spared of one birth cohort, `B` the baseline's entrants and `h = B / Z` its hazard:

    dW/dt = r · B - (m + (1 - r) · h) · W        entrants = (1 - r) · (B + h · W)

Nobody enters past 100 in the baseline, but the spared keep the last group's `h`.
"""

from dataclasses import replace

import numpy as np

from vivarium_alzheimers.equations.baseline import Baseline
from vivarium_alzheimers.equations.clinical.chain import Stay
from vivarium_alzheimers.equations.flows import Expected, Prevention
from vivarium_alzheimers.equations.susceptible import without_disease
from vivarium_alzheimers.model import risk_reduction
from vivarium_alzheimers.model.states import BBBM, by_state
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats


class Spared:
    """One scenario's. `years` and `entrants` are by slice and cohort."""

    def __init__(self, settings: Settings, baseline: Baseline) -> None:
        self.flows = flows = baseline.flows
        cohorts, run = flows.cohorts, settings.time.timeline
        people = without_disease(flows.inputs, baseline.clinical.baseline, cohorts.timeline)
        # The years that follow the run keep the hazard of its last, like every other rate.
        people = people[flows.years - run.years[0]]
        hazard = cohorts.rates(flows.inputs.entrance.at(flows.years) / people)
        self._years_run = len(run.years)
        in_run = np.clip(cohorts.position(np.array(run.end)) - np.arange(cohorts.count), 0, 1)
        in_its_years = cohorts.overlap[:, : self._years_run].sum(axis=1)
        running = (in_run / np.maximum(in_its_years, 1e-9))[:, None]
        time = np.minimum(cohorts.middles, run.end)[:, None]
        reduction = risk_reduction.reduction(settings, time, cohorts.age) * running

        stay = Stay(flows.mortality + (1 - reduction) * hazard, cohorts.slice_years)
        self.years = stay.years(reduction * flows.entrants, 0.0)
        self.entrants: Floats = (1 - reduction) * (flows.entrants + hazard * self.years)
        coverage = risk_reduction.coverage(settings, time, cohorts.age) * running
        self._covered = coverage * (cohorts.entering(people) + self.years)

    def added_to(self, expected: Expected) -> Expected:
        """The results of the people with the disease, and of the spared too."""
        total, dying = self.flows.cohorts.total, self.years * self.flows.mortality
        deaths, ylls = expected.deaths.copy(), expected.ylls.copy()
        deaths[-1] += total(dying)
        ylls[-1] += total(dying * self.flows.life_left)
        covered = total(self._covered)
        covered[self._years_run :] = 0
        return replace(
            expected,
            entrants=by_state({BBBM: total(self.entrants)}),
            deaths=deaths,
            ylls=ylls,
            prevention=Prevention(covered, spared=total(self.years)),
        )
