"""The rest of some people's lives, under one scenario's drugs.

Each group is followed from its own time, in slices. After the run, its last year's rates hold.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vivarium_alzheimers.equations.clinical.chain import Amounts, Chain
from vivarium_alzheimers.equations.clinical.dosing import Steps, follow, held_back, starters
from vivarium_alzheimers.equations.clinical.rollout import drug_rounds
from vivarium_alzheimers.equations.outlook.country import LONGEST_YEARS, Country
from vivarium_alzheimers.equations.outlook.people import People
from vivarium_alzheimers.equations.slices import SLICE_YEARS
from vivarium_alzheimers.model import symptomatic, treatment
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats

#: People are followed until their cumulative hazard of death passes this: one in a million is left.
_LAST_HAZARD = 14


@dataclass(frozen=True)
class Lives:
    """Numbers of people, by slice and group unless stated."""

    #: By slice: the years from now to its middle.
    times: Floats
    #: By group.
    people: Floats
    age: Floats
    #: By stage: `bbbm`, `mci`, and `dementia` or each severity.
    years: dict[str, Floats]
    #: By the state's key, and then by each edge of a slice and group: those who have reached it.
    reached: dict[str, Floats]
    #: Of the presymptomatic drug.
    months: Floats
    #: These two are of the drug for symptoms.
    starts: Floats
    on_drug: Floats

    def reaching(self, state: str, within_years: float) -> Floats:
        """By group."""
        return np.clip(_at(self.reached[state], within_years), 0, self.people)


class Future:
    """The rates that lie ahead of some people."""

    def __init__(self, country: Country, people: People) -> None:
        self.country, self.people = country, people
        middles = (np.arange(round(LONGEST_YEARS / SLICE_YEARS)) + 0.5) * SLICE_YEARS
        cells = people.cells(country.run, middles)
        mortality = country.mortality.take(cells)
        hazard = (np.cumsum(mortality, axis=0) - mortality / 2) * SLICE_YEARS
        count = max(int(np.count_nonzero(hazard.min(axis=1) < _LAST_HAZARD)), 1)
        self._middles, self._edges = (
            middles[:count],
            np.arange(count + 1, dtype=float) * SLICE_YEARS,
        )
        cells, self._survival = cells[:count], np.exp(-hazard[:count])
        mci_rate = country.inputs.mci_rate.at(country.run.years).take(cells)
        excess = [each.take(cells) for each in country.excess_mortality]
        self._chain = Chain(country.table, mortality[:count], mci_rate, excess, SLICE_YEARS)
        self._initial = np.zeros((len(self._chain.onward), len(people.sex)))
        if people.with_symptoms is not None:
            self._initial[:2] = people.with_symptoms
        self._nothing = np.zeros_like(self._survival)

    def has_drug(self, scenario: Settings) -> bool:
        """Whether that scenario holds anything for these people."""
        is_early = self.people.in_bbbm is not None
        return scenario.scenario.treats_symptoms or (scenario.scenario.treats and is_early)

    def under(self, scenario: Settings | None) -> Lives:
        """They start a drug for their stage now, and one for symptoms later as others would."""
        treats = scenario if scenario and scenario.scenario.treats else None
        people, bbbm, onsets = self._through_bbbm(treats)
        arrivals: Amounts = [onsets, 0.0]
        starts = on_drug = held = self._nothing
        if scenario and scenario.scenario.treats_symptoms:
            starts, on_drug, both_moves = self._drug_for_symptoms(scenario, onsets)
            arrivals, held = held_back(arrivals, both_moves), both_moves[0]
        chain, names = self._chain, (BBBM.key, MCI.key, *self.country.table.names)
        stages = chain.years(arrivals, self._initial)
        dying = bbbm * chain.mortality
        for years, excess in zip(stages, chain.excess, strict=True):
            dying += years * (chain.mortality + excess)
        return Lives(
            times=self._middles,
            people=people,
            age=self.people.age + self._middles[:, None],
            years=dict(zip(names, (bbbm, *stages), strict=True)),
            reached={
                MCI.key: self._initial.sum(axis=0) + _running(onsets),
                DEMENTIA.key: self._initial[1] + _running(stages[0] * chain.onward[0] - held),
            },
            months=self._months(treats, people - _running(dying)),
            starts=starts,
            on_drug=on_drug,
        )

    def _through_bbbm(self, treated: Settings | None) -> tuple[Floats, Floats, Floats]:
        """The people by group; and their years in BBBM-AD and onsets of MCI, by slice and group."""
        in_bbbm = self.people.in_bbbm
        if in_bbbm is None:
            return self._initial.sum(axis=0), self._nothing, self._nothing
        stays, leaving = self.country.stays, self._nothing.copy()
        tables = [stays.onsets_by_slice]
        if treated:
            ratio = treatment.full_ratio(treated, self.country.inputs)
            tables.append(stays.change_in_onsets(treated.treatment, ratio))
        for table in tables:
            leaving[: table.shape[1]] += (in_bbbm @ table[:, : len(leaving)]).T
        people = in_bbbm @ stays.present
        staying = np.maximum(people - np.cumsum(leaving, axis=0) + leaving / 2, 0)
        return people, staying * self._survival * SLICE_YEARS, leaving * self._survival

    def _months(self, treated: Settings | None, alive: Floats) -> Floats:
        """A course counts in full for all who live to start it, as it does in a study."""
        if treated is None or self.people.in_bbbm is None:
            return self._nothing
        rounds, chances = self.country.stays.rounds, treatment.course_chances(treated.treatment)
        start = treatment.durations(treated.treatment, rounds.timeline).waiting * rounds.spacing
        taken = np.clip(12 * (self._edges[:, None] - start), 0, np.arange(len(chances))) @ chances
        return np.outer(np.diff(taken), _at(alive, start))

    def _drug_for_symptoms(
        self, scenario: Settings, onsets: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """By slice and group: starts, years on it, and the two moves held back."""
        drug, steps = scenario.symptomatic_treatment, self._steps
        hazards, starts = (
            steps.hazards(self._chain),
            np.zeros((2, len(steps.lengths), len(onsets.T))),
        )
        if self.people.in_bbbm is None:
            starts[:, 0] = self._initial[:2]
        else:
            arrivals = drug.eligible_share * steps.from_slices(np.stack([onsets, self._nothing]))
            no_cap = np.full(len(steps.lengths), np.inf)
            starts, _ = starters(hazards, starts[:, 0], arrivals, self._chances(scenario), no_cap)
        course = symptomatic.course_of(drug, drug_rounds(self.country.run).timeline)
        held, on_drug = follow(course, hazards, starts)
        by_slice = self._nothing.copy()
        np.add.at(by_slice, (steps.edges[:-1] / SLICE_YEARS).astype(np.intp), starts.sum(axis=0))
        return by_slice, steps.to_slices(on_drug * steps.lengths[:, None]), steps.to_slices(held)

    def _chances(self, scenario: Settings) -> Floats:
        """By step and group: of starting, for someone suitable, in the country's own queue."""
        drug, run, later = (
            scenario.symptomatic_treatment,
            self.country.run,
            self._steps.edges[:-1, None],
        )
        times = self.people.time + later
        offered = symptomatic.of_age(drug, self.people.age + later) & (times <= run.end)
        chances = offered * symptomatic.start_chance(drug, drug_rounds(run).timeline, times)
        if drug.starts_per_year is not None:
            rollout = self.country.rollout(scenario)
            during = rollout.times <= run.end
            chances *= np.interp(times, rollout.times[during], rollout.admitted[during])
        return np.asarray(chances)

    @cached_property
    def _steps(self) -> Steps:
        spacing = drug_rounds(self.country.run).spacing
        return Steps(
            np.arange(np.ceil(self._edges[-1] / spacing) + 1) * spacing, self._edges, np.inf
        )


def _running(counts: Floats) -> Floats:
    """Totals up to each edge of a slice."""
    return np.vstack([np.zeros(counts.shape[1]), np.cumsum(counts, axis=0)])


def _at(totals: Floats, years: float) -> Floats:
    """Totals by each edge of a slice, read at that time from now."""
    position = min(years / SLICE_YEARS, len(totals) - 1)
    number = min(int(position), len(totals) - 2)
    return np.asarray(totals[number] + (position - number) * (totals[number + 1] - totals[number]))
