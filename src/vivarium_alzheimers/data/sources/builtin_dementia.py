"""Dementia, disability and testing figures derived from GBD 2019 and IHME's notes."""

import csv
from importlib.resources import files

import numpy as np

from vivarium_alzheimers.data import draws
from vivarium_alzheimers.data.estimates import DementiaEstimates, Estimate
from vivarium_alzheimers.data.locations import LocationFigures, study_locations
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.support.arrays import Floats

WORLD = LocationFigures(age_standardized_prevalence=0.00682, csf_testing=0.133, pet_testing=0.149)
MCI_WEIGHT = 0.021
#: GBD 2019's reference life expectancy at the start of each age group.
LIFE_EXPECTANCY = (
    *(64.15, 59.20, 54.25, 49.32, 44.43, 39.63, 34.91, 30.25),
    *(25.68, 21.29, 17.10, 13.24, 9.99, 7.62, 5.92),
)


def load_estimates(location: str) -> DementiaEstimates:
    """One age pattern, scaled to the location's age-standardised prevalence."""
    figures = study_locations().get(location, WORLD)
    by_age = _by_age()
    prevalence = by_age["relative_prevalence"] * figures.age_standardized_prevalence
    notice = (
        f"There is no built-in dementia prevalence for {location}, so the world's "
        f"age-standardised {WORLD.age_standardized_prevalence} is used. "
        "Set artifact.gbd_results to use its own."
    )

    def estimate(central: Floats, log_sd: float) -> Estimate:
        return Estimate(central, np.full(grid.SHAPE, log_sd))

    return DementiaEstimates(
        prevalence=estimate(prevalence, draws.LOG_SD["prevalence"]),
        incidence=estimate(
            prevalence * by_age["incidence_per_case"], draws.log_sd_per_head("incidence_per_case")
        ),
        csmr=estimate(prevalence * by_age["excess_mortality_rate"], draws.log_sd_per_head("emr")),
        disability_weight=estimate(by_age["disability_weight"], draws.LOG_SD["dementia_weight"]),
        description="Built-in approximation from GBD 2019, cause 543",
        notices=(notice,) if figures is WORLD else (),
    )


def _by_age() -> dict[str, Floats]:
    source = files("vivarium_alzheimers.data").joinpath("figures/dementia_by_age.csv")
    columns: dict[str, Floats] = {}
    for row in csv.DictReader(source.read_text(encoding="utf-8").splitlines()):
        sex = grid.SEXES.index(row.pop("sex"))
        group = (int(row.pop("age_start")) - grid.FIRST_AGE) // grid.GROUP_WIDTH
        for name, value in row.items():
            columns.setdefault(name, np.zeros(grid.SHAPE))[sex, group] = float(value)
    return columns
