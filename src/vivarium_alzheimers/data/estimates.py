"""What a source of dementia data hands to the artifact builder."""

from dataclasses import dataclass

from vivarium_alzheimers.support.arrays import Floats


@dataclass(frozen=True)
class Estimate:
    """Central values and their log standard deviations, each by sex and age group."""

    central: Floats
    log_sd: Floats


@dataclass(frozen=True)
class DementiaEstimates:
    """Published values from which draws are made. Rates are per head of the total population."""

    prevalence: Estimate
    incidence: Estimate
    csmr: Estimate
    disability_weight: Estimate | None
    description: str
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class DementiaDraws:
    """Values by draw, sex and age group. Draw 0 is central; rates are per head of the total."""

    prevalence: Floats
    incidence: Floats
    csmr: Floats
    disability_weight: Floats
