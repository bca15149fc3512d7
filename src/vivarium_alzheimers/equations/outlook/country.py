"""What an outlook needs to know of the whole country. A part is solved only if it is asked for."""

from dataclasses import replace
from datetime import date
from functools import cached_property

from vivarium_alzheimers.equations.baseline import Baseline, baseline_of
from vivarium_alzheimers.equations.clinical.rollout import Rollout
from vivarium_alzheimers.equations.cohort import through_bbbm
from vivarium_alzheimers.equations.flows import Flows
from vivarium_alzheimers.equations.preclinical.delay import Stays, stays_of
from vivarium_alzheimers.equations.preclinical.programme import programme_of
from vivarium_alzheimers.equations.slices import SLICE_YEARS, cohort_grid
from vivarium_alzheimers.equations.spared import Spared
from vivarium_alzheimers.model import severity
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats

#: Nobody is followed for longer, even if nobody dies.
LONGEST_YEARS = 150


class Country:
    """One draw, under a study's settings. The methods take one scenario's."""

    def __init__(self, inputs: Inputs, settings: Settings) -> None:
        self.inputs, self.settings, self.run = inputs, settings, settings.time.timeline
        self.dwell = dwell_of(settings.alzheimers.bbbm_dwell)
        self.table = severity.severities(settings.alzheimers.severity)
        self._rollouts: dict[str, Rollout] = {}

    @cached_property
    def flows(self) -> Flows:
        return self._baseline.flows

    @cached_property
    def mortality(self) -> Floats:
        """Background mortality, by year of the run, sex and age group."""
        return self.inputs.background_mortality(self.run.years)

    @cached_property
    def excess_mortality(self) -> Floats:
        """The same by severity, in dementia."""
        emr = self.inputs.emr.at(self.run.years)[None]
        if self.settings.alzheimers.severity:
            emr = emr * self._baseline.clinical.multipliers.mortality
        return emr

    @cached_property
    def stays(self) -> Stays:
        """When people leave BBBM-AD, over a whole life and not only to the run's end."""
        span = replace(self.run, end_date=date(int(self.run.years[0]) + LONGEST_YEARS, 12, 31))
        return stays_of(self.dwell, self.run, cohort_grid(span, SLICE_YEARS))

    def entrants(self, scenario: Settings) -> Floats:
        if not scenario.scenario.reduces_risk:
            return self.flows.entrants
        return Spared(scenario, self._baseline).entrants

    def rollout(self, scenario: Settings) -> Rollout:
        """The drug for symptoms, among those whom the other interventions leave to reach MCI."""
        name = scenario.intervention.scenario
        if name not in self._rollouts:
            entrants, (_, onsets) = self.entrants(scenario), self._baseline.before_mci
            if scenario.scenario.reduces_risk:
                _, onsets = through_bbbm(self.flows, self.dwell, entrants)
            if scenario.scenario.treats and (
                programme := programme_of({name: scenario}, self.flows, entrants)
            ):
                onsets = onsets + programme.effects[name].mci_onsets
            self._rollouts[name] = self._baseline.clinical.rollout(scenario, onsets)
        return self._rollouts[name]

    @cached_property
    def _baseline(self) -> Baseline:
        return baseline_of(self.inputs, self.settings)
