"""Every result of the disease, from a scenario's years in BBBM-AD and its onsets of MCI."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from vivarium_alzheimers.equations.clinical.balance import balanced_years
from vivarium_alzheimers.equations.clinical.chain import Chain, Stay
from vivarium_alzheimers.equations.clinical.dosing import held_back
from vivarium_alzheimers.equations.clinical.rollout import Rollout, drug_rounds
from vivarium_alzheimers.equations.flows import Expected, Flows
from vivarium_alzheimers.model import severity
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI, by_state
from vivarium_alzheimers.settings.blocks.disease import Severity
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats


class Clinical:
    """One draw's stages from MCI on. The baseline's flows, by slice and cohort, fix their rates."""

    def __init__(
        self, block: Severity | None, flows: Flows, bbbm_years: Floats, mci_onsets: Floats
    ) -> None:
        self.flows, self.table = flows, severity.severities(block)
        self._baseline = bbbm_years, mci_onsets
        inputs, cohorts = flows.inputs, flows.cohorts
        self._entrants = flows.entrants if inputs.entry_state == DEMENTIA else 0.0
        mix = severity.initial_mix(self.table, inputs, int(flows.years[0]))
        with_dementia = flows.initial[DEMENTIA.code] * mix[:, cohorts.sex, cohorts.group[0]]
        self._initial = np.vstack([flows.initial[MCI.code], with_dementia])
        self.multipliers = self._multipliers(mci_onsets) if block else severity.UNSCALED
        self._emr = self.multipliers.mortality * inputs.emr.at(flows.years)
        excess = [cohorts.rates(rate) for rate in self._emr] if block else [flows.emr]
        self._chain = Chain(
            self.table, flows.mortality, flows.mci_rate, excess, cohorts.slice_years
        )

    @cached_property
    def baseline(self) -> Expected:
        return self._solve(*self._baseline)

    def of(self, settings: Settings, bbbm_years: Floats, mci_onsets: Floats) -> Expected:
        """The scenario of `settings`, with its drug for symptoms if it has one."""
        if not settings.scenario.treats_symptoms:
            untouched = bbbm_years is self._baseline[0] and mci_onsets is self._baseline[1]
            return self.baseline if untouched else self._solve(bbbm_years, mci_onsets)
        rollout = self.rollout(settings, mci_onsets)
        expected = self._solve(bbbm_years, mci_onsets, rollout.held)
        return replace(expected, symptomatic=rollout.totals())

    def rollout(self, settings: Settings, mci_onsets: Floats) -> Rollout:
        arrivals = np.stack(np.broadcast_arrays(mci_onsets, self._entrants))
        drug, rounds = settings.symptomatic_treatment, drug_rounds(settings.time.timeline)
        return Rollout(drug, rounds, self.flows.cohorts, self._chain, self._initial[:2], arrivals)

    def _multipliers(self, mci_onsets: Floats) -> severity.Multipliers:
        flows = self.flows
        in_mci = Stay(flows.mortality + flows.mci_rate, flows.cohorts.slice_years)
        onsets = in_mci.years(mci_onsets, self._initial[0]) * flows.mci_rate + self._entrants
        years = balanced_years(self.table, flows, onsets, self._initial[1:])
        return severity.multipliers(self.table, years)

    def _solve(self, bbbm: Floats, mci_onsets: Floats, held: Floats | None = None) -> Expected:
        flows, inputs, years = self.flows, self.flows.inputs, self.flows.years
        total, arrivals = flows.cohorts.total, [mci_onsets, self._entrants]
        arriving = arrivals if held is None else held_back(arrivals, held)
        mci, *dementia = self._chain.years(arriving, self._initial)
        mortality, ad_share = inputs.background_mortality(years), inputs.ad_share.at(years)

        def by_cause(before_dementia: Floats, by_severity: Floats) -> Floats:
            excess = (by_severity * self._emr).sum(axis=0)
            background = (before_dementia + by_severity.sum(axis=0)) * mortality
            return np.stack([excess * ad_share, background + excess * (1 - ad_share)])

        in_bbbm, in_mci, by_severity = total(bbbm), total(mci), np.stack([*map(total, dementia)])
        onsets = in_mci * inputs.mci_rate.at(years) - (0 if held is None else total(held[0]))
        disabled = (by_severity * self.multipliers.disability).sum(axis=0)
        return Expected(
            person_years=by_state({BBBM: in_bbbm, MCI: in_mci, DEMENTIA: by_severity.sum(axis=0)}),
            onsets=np.stack([flows.cohorts.total_of_events(mci_onsets), onsets]),
            entrants=self._entered,
            deaths=by_cause(in_bbbm + in_mci, by_severity),
            ylls=by_cause(
                total((bbbm + mci) * flows.life_left),
                np.stack([total(each * flows.life_left) for each in dementia]),
            ),
            ylds=np.stack(
                [in_mci * inputs.mci_weight.at(years), disabled * inputs.dementia_weight.at(years)]
            ),
            severity_years=by_severity if len(dementia) > 1 else None,
        )

    @cached_property
    def _entered(self) -> Floats:
        flows = self.flows
        return by_state({flows.inputs.entry_state: flows.cohorts.total(flows.entrants)})
