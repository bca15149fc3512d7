"""The artifact's keys, and what each table must satisfy."""

from dataclasses import dataclass
from math import inf

from vivarium_alzheimers.model.grid import CAUSE

LOCATION = "population.location"
AGE_BINS = "population.age_bins"
DEMOGRAPHIC_DIMENSIONS = "population.demographic_dimensions"
LIFE_EXPECTANCY = "population.theoretical_minimum_risk_life_expectancy"
RESTRICTIONS = f"cause.{CAUSE}.restrictions"
CSF_RATE = "testing_rates.csf"
PET_RATE = "testing_rates.pet"
RELATIVE_RISK = "treatment.relative_risk"
BUILD = "metadata.build"


@dataclass(frozen=True)
class Table:
    """A table by sex, age group and year."""

    key: str
    largest: float = inf
    #: Counts cannot be read from a wider age group, as rates can.
    is_count: bool = False
    #: Whether one value may stand for every sex and age.
    may_be_constant: bool = False
    has_draws: bool = True


#: By the field of `Inputs` that each one fills.
TABLES = {
    "population": Table("population.structure", is_count=True, has_draws=False),
    "acmr": Table("cause.all_causes.cause_specific_mortality_rate", has_draws=False),
    "csmr": Table(f"cause.{CAUSE}.cause_specific_mortality_rate"),
    "emr": Table("cause.alzheimers.excess_mortality_rate"),
    "prevalence": Table("cause.alzheimers.prevalence", largest=1),
    "incidence": Table("cause.alzheimers.population_incidence_rate"),
    "all_state_prevalence": Table("population.scaling_factor"),
    "bbbm_share": Table("cause.alzheimers.bbbm_conditional_prevalence", largest=1),
    "mci_share": Table("cause.alzheimers.mci_conditional_prevalence", largest=1),
    "entrance": Table("cause.alzheimers.susceptible_to_bbbm_transition_count", is_count=True),
    "mci_rate": Table("cause.alzheimers.mci_to_dementia_transition_rate", may_be_constant=True),
    "mci_weight": Table("cause.alzheimers.mci_disability_weight", 1, may_be_constant=True),
    "dementia_weight": Table(f"cause.{CAUSE}.disability_weight", 1, may_be_constant=True),
}
#: It fills `Inputs.ad_share`. Only artifacts with balanced excess mortality hold it.
AD_SHARE = Table("cause.alzheimers.share_of_excess_deaths", 1, may_be_constant=True)

DEMENTIA_FROM_AGE = 40
MCI_DISABILITY_FROM_AGE = 30
#: GBD's ids for the model's age groups.
AGE_GROUP_IDS = (*range(10, 21), 30, 31, 32, 235)
