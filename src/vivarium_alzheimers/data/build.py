"""Building an artifact: gathering its sources, and working out the model's own tables."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from vivarium_alzheimers.data.artifact import keys, provenance
from vivarium_alzheimers.data.artifact.layout import lay_out
from vivarium_alzheimers.data.artifact.load import load_location
from vivarium_alzheimers.data.artifact.store import Store, write_artifact
from vivarium_alzheimers.data.dementia import dementia_draws
from vivarium_alzheimers.data.draws import Draws
from vivarium_alzheimers.data.gather import Gatherer
from vivarium_alzheimers.data.locations import same_location, study_locations
from vivarium_alzheimers.data.sources import builtin_dementia
from vivarium_alzheimers.equations.calibration import calibrate
from vivarium_alzheimers.equations.fit import describe_fits, measure_fit
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.entrance import entrance_counts
from vivarium_alzheimers.model.initial import initial_state
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

Progress = Callable[[list[Inputs]], Iterable[Inputs]]


@dataclass(frozen=True)
class Built:
    """What came of a build. `changed` is false if the file already held the same content."""

    location: str
    changed: bool
    notices: list[str]


def build_artifact(settings: Settings, path: Path, progress: Progress = iter) -> Built:
    """Build the artifact that the settings describe. The file appears whole or not at all."""
    if path.suffix not in (".hdf", ".h5"):
        raise InputError(f"An artifact's name must end in .hdf, and {path} does not.")
    _refuse_to_replace_another(path, settings.artifact.location)
    files = provenance.describe_files(settings.artifact)
    draws, gatherer = assemble(settings, progress)
    record = provenance.build_record(settings, gatherer.origins, files, gatherer.notices)
    changed = write_artifact(path, lay_out(draws) | {keys.BUILD: record})
    return Built(gatherer.location, changed, gatherer.notices)


def _refuse_to_replace_another(path: Path, location: str) -> None:
    """Only a damaged file, or an earlier build for the same location, may be written over."""
    try:
        store = Store(path)
        held = load_location(store) if keys.BUILD in store.keys else None
    except InputError:
        return
    if held is None or not same_location(held, location):
        problem = f"holds {held}, not {location}" if held else "was not built by alzsim"
        raise InputError(f"The artifact {path} {problem}. Choose another --out, or move that file.")


def assemble(settings: Settings, progress: Progress = iter) -> tuple[list[Inputs], Gatherer]:
    """The inputs of every draw, and the record of where they came from."""
    gatherer = Gatherer(settings.artifact, settings.time.start.year)
    draws = _back_calculate(settings, gatherer)
    if settings.artifact.entrance == "calibrated":
        dwell, mci_years = dwell_of(settings.alzheimers.bbbm_dwell), settings.alzheimers.mci_years
        fitted, fits = [], []
        for inputs in progress(draws):
            fitted.append(calibrate(inputs, dwell, mci_years, gatherer.start_year))
            fits.append(measure_fit(fitted[-1], dwell, gatherer.start_year))
        draws = fitted
        gatherer.notices.extend(describe_fits(fits))
    return draws, gatherer


def _back_calculate(settings: Settings, gatherer: Gatherer) -> list[Inputs]:
    build, start_year = settings.artifact, gatherer.start_year
    bbbm_years, mci_years = settings.alzheimers.bbbm_dwell.mean, settings.alzheimers.mci_years
    population, acmr = gatherer.demography("population"), gatherer.demography("all_cause_mortality")
    draws = Draws(build.draws)
    dementia = dementia_draws(gatherer, draws, acmr)
    share = build.alzheimers_share * (grid.AGE_STARTS >= keys.DEMENTIA_FROM_AGE)
    prevalence, incidence = share * dementia.prevalence, share * dementia.incidence
    csmr = share * dementia.csmr * (prevalence > 0)
    emr = csmr / np.where(prevalence > 0, prevalence, 1)
    mortality = Yearly(acmr.years, acmr.values - csmr[:, None])
    initial = initial_state(prevalence, mortality.at(start_year) + emr, bbbm_years, mci_years)
    refined = build.predementia_mortality == "refined"
    entrance = entrance_counts(incidence, population, mortality, bbbm_years + mci_years, refined)
    if build.entrance == "back_calculation" and initial.capped.any():
        youngest = grid.AGE_STARTS[initial.capped.any(axis=(0, 1))][0]
        gatherer.notices.append(
            f"The three AD states would hold more than everyone in some groups from age {youngest}"
            ", so their prevalence was capped at 1. Dementia's own is unchanged."
        )

    figures = study_locations().get(gatherer.rates_location, builtin_dementia.WORLD)
    if figures is builtin_dementia.WORLD:
        gatherer.notices.append(
            f"There are no CSF and PET testing rates for {gatherer.location}, so "
            f"{figures.csf_testing} and {figures.pet_testing} are used."
        )
    csf, pet = draws.testing_rates(figures.csf_testing, figures.pet_testing)
    mci_weight = builtin_dementia.MCI_WEIGHT * draws.factor("mci_weight")

    def lasting(values: Floats | float, from_age: int = 0) -> Yearly:
        table = np.ones((1, *grid.SHAPE)) * values * (from_age <= grid.AGE_STARTS)
        return Yearly(np.array([start_year]), table)

    return [
        Inputs(
            location=gatherer.location,
            draw=draw,
            population=population,
            acmr=acmr,
            csmr=lasting(csmr[draw]),
            emr=lasting(emr[draw]),
            prevalence=lasting(prevalence[draw]),
            incidence=lasting(incidence[draw]),
            all_state_prevalence=lasting(initial.all_state_prevalence[draw]),
            bbbm_share=lasting(initial.bbbm_share[draw]),
            mci_share=lasting(initial.mci_share[draw]),
            entrance=Yearly(entrance.years, entrance.values[draw]),
            mci_rate=lasting(1 / mci_years),
            mci_weight=lasting(mci_weight[draw], keys.MCI_DISABILITY_FROM_AGE),
            dementia_weight=lasting(dementia.disability_weight[draw], keys.DEMENTIA_FROM_AGE),
            reference_ages=grid.AGE_STARTS.astype(float),
            reference_life_expectancy=np.array(builtin_dementia.LIFE_EXPECTANCY),
            csf_rate=float(csf[draw]),
            pet_rate=float(pet[draw]),
            hazard_ratio=float(draws.hazard_ratio[draw]),
        )
        for draw in range(build.draws + 1)
    ]
