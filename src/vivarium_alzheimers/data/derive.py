"""Each draw's inputs from the sources, with back-calculated entrance."""

import numpy as np

from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.dementia import DementiaRates
from vivarium_alzheimers.data.draws import Draws
from vivarium_alzheimers.data.gather import Gatherer
from vivarium_alzheimers.data.locations import readable_name, study_locations
from vivarium_alzheimers.data.sources import builtin_dementia
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.entrance import entrance_counts
from vivarium_alzheimers.model.initial import initial_state
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.blocks.disease import Alzheimers
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import note


def derive_inputs(
    gatherer: Gatherer,
    model: Alzheimers,
    draws: Draws,
    dementia: DementiaRates,
    population: Yearly,
    acmr: Yearly,
) -> list[Inputs]:
    """One for each of `draws.numbers`."""
    build, start_year = gatherer.settings, gatherer.start_year
    bbbm_years, mci_years = model.bbbm_dwell.mean, model.mci_years
    prevalence, excess = dementia.prevalence, dementia.excess_deaths
    emr = Yearly(excess.years, excess.values / np.where(prevalence > 0, prevalence, 1)[:, None])
    mortality = Yearly(acmr.years, acmr.values - excess.at(acmr.years))
    dementia_mortality = mortality.at(start_year) + emr.at(start_year)
    initial = initial_state(prevalence, dementia_mortality, bbbm_years, mci_years)
    refined, delay = build.predementia_mortality == "refined", bbbm_years + mci_years
    entrance = entrance_counts(dementia.incidence, population, mortality, delay, refined)
    if build.entrance == "back_calculation" and initial.capped.any():
        youngest = grid.AGE_STARTS[initial.capped.any(axis=(0, 1))][0]
        words = (
            f"From age {youngest}, the inputs would put more than everyone in some stage of the "
            "disease, so its stages before dementia were cut to fit. Dementia is unchanged."
        )
        gatherer.notices.append(note("prevalence_capped", words))
    csf, pet = draws.testing_rates(*_testing_rates(gatherer))
    mci_weight = np.minimum(build.mci_disability_weight * draws.factor("mci_weight"), 1)
    hazard_ratio = draws.hazard_ratio(build.hazard_ratio_range)

    def lasting(values: Floats | float, from_age: int = 0) -> Yearly:
        table = np.ones((1, *grid.SHAPE)) * values * (from_age <= grid.AGE_STARTS)
        return Yearly(np.array([start_year]), table)

    def of_draw(table: Yearly, row: int) -> Yearly:
        return Yearly(table.years, table.values[row])

    return [
        Inputs(
            location=gatherer.location,
            draw=draw,
            population=population,
            acmr=acmr,
            csmr=of_draw(excess, row),
            emr=of_draw(emr, row),
            ad_share=of_draw(dementia.ad_share, row),
            prevalence=lasting(prevalence[row]),
            incidence=of_draw(dementia.incidence, row),
            all_state_prevalence=lasting(initial.all_state_prevalence[row]),
            bbbm_share=lasting(initial.bbbm_share[row]),
            mci_share=lasting(initial.mci_share[row]),
            entrance=of_draw(entrance, row),
            mci_rate=lasting(1 / mci_years),
            mci_weight=lasting(mci_weight[row], keys.MCI_DISABILITY_FROM_AGE),
            dementia_weight=lasting(dementia.disability_weight[row], keys.DEMENTIA_FROM_AGE),
            reference_ages=grid.AGE_STARTS.astype(float),
            reference_life_expectancy=np.array(builtin_dementia.LIFE_EXPECTANCY),
            csf_rate=float(csf[row]),
            pet_rate=float(pet[row]),
            hazard_ratio=float(hazard_ratio[row]),
        )
        for row, draw in enumerate(draws.numbers)
    ]


def _testing_rates(gatherer: Gatherer) -> tuple[float, float]:
    """The central CSF and PET rates: the settings', or else the location's own."""
    build = gatherer.settings
    figures = study_locations().get(gatherer.rates_location, builtin_dementia.WORLD)
    csf = figures.csf_testing if build.csf_rate is None else build.csf_rate
    pet = figures.pet_testing if build.pet_rate is None else build.pet_rate
    if csf + pet > 1:
        raise InputError(
            f"The CSF and PET testing rates, {csf:g} and {pet:g}, add up to more than 1. Set both "
            "artifact.csf_rate and artifact.pet_rate."
        )
    if figures is builtin_dementia.WORLD and None in (build.csf_rate, build.pet_rate):
        words = (
            f"{readable_name(gatherer.location)} has no figures for tests at the first symptoms, "
            f"so {csf:.1%} are assumed to have a spinal-fluid test (CSF), and {pet:.1%} a brain "
            "scan (PET)."
        )
        gatherer.notices.append(note("assumed_testing", words, "artifact.csf_rate"))
    return csf, pet
