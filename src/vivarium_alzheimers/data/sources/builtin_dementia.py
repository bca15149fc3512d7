"""Dementia, disability and testing figures derived from GBD and IHME's notes."""

import csv
from importlib.resources import files

import numpy as np

from vivarium_alzheimers.data import draws
from vivarium_alzheimers.data.countries import Country, countries, find_country
from vivarium_alzheimers.data.estimates import DementiaEstimates, Estimate
from vivarium_alzheimers.data.locations import (
    LocationFigures,
    country_key,
    readable_name,
    study_locations,
)
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import note, warning

WORLD = LocationFigures(age_standardized_prevalence=0.00682, csf_testing=0.133, pet_testing=0.149)
DESCRIPTIONS = {
    2019: "Built-in approximation from GBD 2019, cause 543",
    2023: "Built-in estimate from GBD 2023's totals, cause 543, with age patterns from GBD 2021 "
    "and 2023",
}
#: Places that GBD 2023 does not estimate apart from China.
PART_OF_CHINA = ("Hong_Kong", "Macao")
#: GBD 2019's reference life expectancy at the start of each age group.
LIFE_EXPECTANCY = (
    *(64.15, 59.20, 54.25, 49.32, 44.43, 39.63, 34.91, 30.25),
    *(25.68, 21.29, 17.10, 13.24, 9.99, 7.62, 5.92),
)


def load_estimates(location: str, gbd_round: int = 2019) -> DementiaEstimates:
    """An age pattern, scaled to the location's level."""
    if gbd_round == 2019:
        level, notices = _level_in_2019(location)
        by_age, death_factor = _by_age("dementia_by_age.csv"), 1.0
    else:
        country, notices = _country_in_2023(location)
        by_age = _by_age("dementia_by_age_2023.csv", country.pattern)
        level, death_factor = country.prevalence_level, country.death_factor
    prevalence = by_age["relative_prevalence"] * level
    incidence = prevalence * by_age["incidence_per_case"]
    csmr = prevalence * by_age["excess_mortality_rate"] * death_factor
    return DementiaEstimates(
        prevalence=_estimate(prevalence, draws.LOG_SD["prevalence"]),
        incidence=_estimate(incidence, draws.log_sd_per_head("incidence_per_case")),
        csmr=_estimate(csmr, draws.log_sd_per_head("emr")),
        disability_weight=_estimate(by_age["disability_weight"], draws.LOG_SD["dementia_weight"]),
        description=DESCRIPTIONS[gbd_round],
        notices=tuple(notices),
    )


def disability_weight(gbd_round: int) -> Estimate | None:
    """It is the same in every country."""
    return load_estimates("United States of America", gbd_round).disability_weight


def _level_in_2019(location: str) -> tuple[float, list[str]]:
    if location in study_locations():
        return study_locations()[location].age_standardized_prevalence, []
    words = (
        f"there is no built-in dementia prevalence for {readable_name(location)}, so the world's "
        f"age-standardised {WORLD.age_standardized_prevalence} is used. Set artifact.gbd_results "
        "to use its own, or for a country, artifact.builtin_round to 2023."
    )
    return WORLD.age_standardized_prevalence, [warning("rough_inputs", words)]


def _country_in_2023(location: str) -> tuple[Country, list[str]]:
    words = (
        "Dementia's rates are estimates from GBD 2023's all-ages totals, not GBD's own tables. "
        "To use those, give artifact.gbd_results."
    )
    notices: list[str] = [note("estimated_inputs", words, "artifact.gbd_results")]
    country = find_country(location)
    if country is None and country_key(location) in PART_OF_CHINA:
        country = countries()["CHN"]
        words = f"there are no dementia figures for {readable_name(location)}, so China's are used."
        notices.append(warning("rough_inputs", words))
    if country is None:
        raise InputError(
            f"artifact.builtin_round is 2023, which has no dementia figures for '{location}'. Set "
            "artifact.rates_from to a country whose rates apply, or give artifact.gbd_results."
        )
    if country.uncertain:
        words = f"the estimate of dementia in {readable_name(location)} is especially rough."
        notices.append(warning("rough_inputs", words))
    return country, notices


def _estimate(central: Floats, log_sd: float) -> Estimate:
    return Estimate(central, np.full(grid.SHAPE, log_sd))


def _by_age(file: str, pattern: str = "") -> dict[str, Floats]:
    source = files("vivarium_alzheimers.data").joinpath(f"figures/{file}")
    columns: dict[str, Floats] = {}
    for row in csv.DictReader(source.read_text(encoding="utf-8").splitlines()):
        if row.pop("pattern", "") != pattern:
            continue
        sex = grid.SEXES.index(row.pop("sex"))
        group = (int(row.pop("age_start")) - grid.FIRST_AGE) // grid.GROUP_WIDTH
        for name, value in row.items():
            columns.setdefault(name, np.zeros(grid.SHAPE))[sex, group] = float(value)
    return columns
