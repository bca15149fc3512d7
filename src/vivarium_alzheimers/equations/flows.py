"""One draw's rates on the cohort grid, and the expected results that follow from them."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.equations.slices import CohortGrid
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Care:
    """Tests and treatments of people with the disease."""

    blood_tests: Floats  # positive, negative
    confirmation_tests: Floats  # confirmed, not confirmed
    diagnostic_tests: Floats  # CSF, PET
    courses: Floats  # by the months taken, from 1
    months: Floats  # in the year when each is taken, by the age at the course's start


@dataclass(frozen=True)
class Prevention:
    """Person-years of the susceptible under risk reduction."""

    covered: Floats
    spared: Floats


@dataclass(frozen=True)
class Symptomatic:
    """The drug for symptoms."""

    starts: Floats  # started, denied
    years: Floats  # on the drug


@dataclass(frozen=True)
class Expected:
    """Real people. Every array ends in the axes year, sex and age group."""

    person_years: Floats  # by state
    onsets: Floats  # MCI, dementia
    entrants: Floats  # by state
    deaths: Floats  # from AD, from other causes
    ylls: Floats  # likewise
    ylds: Floats  # in MCI, in dementia
    care: Care | None = None
    prevention: Prevention | None = None
    severity_years: Floats | None = None  # mild, moderate, severe
    symptomatic: Symptomatic | None = None


class Flows:
    """One draw's rates on a grid. `years` says which year's rates apply in each of its years."""

    def __init__(self, inputs: Inputs, cohorts: CohortGrid, years: Ints) -> None:
        self.inputs, self.cohorts, self.years = inputs, cohorts, years
        self.mortality = cohorts.rates(inputs.background_mortality(years))
        self.emr = cohorts.rates(inputs.emr.at(years))
        self.mci_rate = cohorts.rates(inputs.mci_rate.at(years))
        #: These two are in each slice and cohort, and the next by state and cohort.
        self.entrants = cohorts.entering(inputs.entrance.at(years))
        self.life_left = inputs.life_expectancy(cohorts.age)
        self.initial = np.stack([cohorts.at_start(x) for x in inputs.initial_people(int(years[0]))])
