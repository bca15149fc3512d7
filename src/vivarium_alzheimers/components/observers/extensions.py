"""The tables of severities, the drug for symptoms and risk reduction, where a run has them."""

from collections.abc import Callable

import numpy as np

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.disease import Disease
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.run import Run
from vivarium_alzheimers.components.observers.batches import add_to_batches
from vivarium_alzheimers.components.observers.tally import Tally
from vivarium_alzheimers.components.symptomatic import ON_DRUG, SymptomaticTreatment
from vivarium_alzheimers.model import risk_reduction
from vivarium_alzheimers.model.severity import MODERATE
from vivarium_alzheimers.model.states import SUSCEPTIBLE
from vivarium_alzheimers.results import tables
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES


class ExtensionTables:
    """A part of one of the model's observers, so that no specification has to list another."""

    def __init__(
        self, run: Run, disease: Disease, tally: Callable[[tables.ResultTable], Tally]
    ) -> None:
        self.run, self.disease = run, disease
        if run.settings.alzheimers.severity:
            self.severity_time = tally(tables.SEVERITY_TIME)
        if run.settings.scenario.treats_symptoms:
            self.starts = tally(tables.SYMPTOMATIC_STARTS)
            self.drug_time = tally(tables.SYMPTOMATIC_TIME)
        if run.settings.scenario.reduces_risk:
            self.covered_time = tally(tables.RISK_REDUCTION_TIME)

    def observe(self, people: People) -> None:
        if self.run.settings.alzheimers.severity:
            for name, (rows, spell) in zip(SEVERITIES, people.time_in_severities, strict=True):
                self.severity_time.accrue(people, rows, spell, name)
        if self.disease.drug and self.run.settings.scenario.treats_symptoms:
            self.observe_drug(people, self.disease.drug)
        if self.run.settings.scenario.reduces_risk and SUSCEPTIBLE in people.time_in_states:
            self.observe_coverage(people)

    def observe_drug(self, people: People, drug: SymptomaticTreatment) -> None:
        end, denied = people.step.end, np.full(len(drug.candidates), drug.denied)
        self.starts.count(people, drug.started, end, "started")
        self.starts.count(people, drug.candidates, end, "denied", denied)
        add_to_batches(self.run, "symptomatic_starts", people.ids[drug.started])
        add_to_batches(self.run, "symptomatic_starts_denied", people.ids[drug.candidates], denied)

        rows = np.flatnonzero(people.before[col.DRUG] == ON_DRUG)
        stop = np.minimum(people[col.DEATH][rows], people[col.SEVERITY_ONSETS[MODERATE]][rows])
        spell = people.exposure(rows, people.begin[rows], stop)
        self.drug_time.accrue(people, rows, spell)
        years = spell.years.sum(axis=0)
        add_to_batches(self.run, "symptomatic_treatment_years", people.ids[rows], years)

    def observe_coverage(self, people: People) -> None:
        rows, spell = people.time_in_states[SUSCEPTIBLE]
        covered = risk_reduction.coverage(self.run.settings, *people.midpoints(rows, spell))
        self.covered_time.accrue(people, rows, spell, weights=covered)
        years = (spell.years * covered).sum(axis=0)
        add_to_batches(self.run, "risk_reduction_years", people.ids[rows], years)
