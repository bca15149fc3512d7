"""The data of one location and draw, as the simulation and its oracle both see them."""

from dataclasses import dataclass, field, replace

import numpy as np

from vivarium_alzheimers.model.grid import SHAPE
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI, State, by_state
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats, Ints


def _all_of_them() -> Yearly:
    return Yearly(np.array([2025]), np.ones((1, *SHAPE)))


@dataclass(frozen=True)
class Inputs:
    """Rates are yearly, and `entrance` is in real people a year. Age limits are already applied."""

    location: str
    draw: int
    population: Yearly
    acmr: Yearly
    csmr: Yearly
    emr: Yearly
    prevalence: Yearly
    incidence: Yearly
    all_state_prevalence: Yearly
    bbbm_share: Yearly
    mci_share: Yearly
    entrance: Yearly
    mci_rate: Yearly
    mci_weight: Yearly
    dementia_weight: Yearly
    reference_ages: Floats
    reference_life_expectancy: Floats
    csf_rate: float
    pet_rate: float
    hazard_ratio: float
    entry_state: State = BBBM
    #: The share of dementia's excess deaths (`emr`) that are AD's. The rest are other causes'.
    ad_share: Yearly = field(default_factory=_all_of_them)

    def background_mortality(self, years: Ints | int) -> Floats:
        return self.acmr.at(years) - self.csmr.at(years)

    def life_expectancy(self, age: Floats) -> Floats:
        return np.asarray(np.interp(age, self.reference_ages, self.reference_life_expectancy))

    def entrants(self, timeline: Timeline) -> float:
        """Real people who enter during a run."""
        yearly = self.entrance.at(timeline.years).sum(axis=(1, 2))
        return float(yearly @ timeline.share_of_each_year())

    def initial_people(self, year: int) -> Floats:
        """Real people by state, sex and age group."""
        bbbm, mci = self.bbbm_share.at(year), self.mci_share.at(year)
        shares = by_state({BBBM: bbbm, MCI: mci, DEMENTIA: np.maximum(1 - bbbm - mci, 0)})
        return np.asarray(shares * self.all_state_prevalence.at(year) * self.population.at(year))

    def for_dementia_only(self) -> "Inputs":
        """Everyone starts and enters in dementia: `p` replaces `p_all`, and `B = i · Y`."""
        years = np.union1d(self.population.years, self.incidence.years)
        nobody = Yearly(self.bbbm_share.years, np.zeros_like(self.bbbm_share.values))
        return replace(
            self,
            all_state_prevalence=self.prevalence,
            bbbm_share=nobody,
            mci_share=nobody,
            entrance=Yearly(years, self.incidence.at(years) * self.population.at(years)),
            entry_state=DEMENTIA,
        )
