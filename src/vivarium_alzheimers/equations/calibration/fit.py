"""How closely the cohort equations give back the inputs from which they started."""

from collections.abc import Sized
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.equations.calibration.entrance import fitted_span
from vivarium_alzheimers.equations.cohort import baseline
from vivarium_alzheimers.equations.flows import Expected, Flows
from vivarium_alzheimers.equations.slices import cohort_grid
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import DEMENTIA, TO_DEMENTIA, TRANSITIONS
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.notices import Notice, note, passed, warning

ONSETS_LIMIT = 0.035
ONSETS_BY_AGE_LIMIT = 0.12
PREVALENCE_LIMIT = 0.05
DEATHS_LIMIT = 0.06
_JUDGED_GROUPS = (grid.AGE_STARTS >= 65) & (grid.AGE_STARTS < 95)
#: Deaths are judged to this year, and prevalence to this or the end of the forecast.
_MID_CENTURY = 2050
#: Twice the usual length, which is four times as quick and moves an error by under 0.1%.
_SLICE_YEARS = 0.5


@dataclass(frozen=True)
class Fit:
    """The largest relative errors in any year, sexes together."""

    onsets: float
    onsets_by_age: float
    prevalence: float
    #: AD deaths, where the source's rate was given.
    deaths: float | None = None
    last_prevalence_year: int = _MID_CENTURY

    @property
    def excess(self) -> float:
        """The larger error in onsets, as a multiple of what a good fit allows for it."""
        return max(self.onsets / ONSETS_LIMIT, self.onsets_by_age / ONSETS_BY_AGE_LIMIT)

    def __str__(self) -> str:
        return (
            f"new cases of dementia stay within {self.onsets:.1%} of the source in every year, and "
            f"within {self.onsets_by_age:.1%} in each age group from 65 to 94"
        )


def measure_fit(inputs: Inputs, dwell: Dwell, start_year: int, csmr: Floats | None = None) -> Fit:
    """`csmr` is the source's own rate of AD deaths, by sex and age group."""
    span = fitted_span(start_year)
    expected = baseline(Flows(inputs, cohort_grid(span, _SLICE_YEARS), span.years), dwell)
    return compare(expected, inputs, span.years, csmr)


def compare(expected: Expected, inputs: Inputs, years: Ints, csmr: Floats | None = None) -> Fit:
    people = inputs.population.at(years)
    onsets = expected.onsets[TRANSITIONS.index(TO_DEMENTIA)].sum(axis=1)
    cases = (inputs.incidence.at(years) * people).sum(axis=1)

    def worst_until(last: int, found: Floats, rate: Floats) -> float:
        judged = years <= last
        return _worst(found[judged].sum(axis=(1, 2)), (rate * people)[judged].sum(axis=(1, 2)))

    middle = max(_MID_CENTURY, int(years[0]))
    last = max(middle, int(inputs.population.years[-1]))
    with_dementia, (ad_deaths, _) = expected.person_years[DEMENTIA.code], expected.deaths
    return Fit(
        onsets=_worst(onsets.sum(axis=1), cases.sum(axis=1)),
        onsets_by_age=_worst(onsets[:, _JUDGED_GROUPS], cases[:, _JUDGED_GROUPS]),
        prevalence=worst_until(last, with_dementia, inputs.prevalence.at(years)),
        deaths=None if csmr is None else worst_until(middle, ad_deaths, csmr),
        last_prevalence_year=last,
    )


def describe_fits(fits: dict[int, Fit], is_balanced: bool) -> list[Notice]:
    """Notices on the fits, which are by draw.

    Only onsets are fitted. Prevalence follows from them and from mortality, so it strays from
    `p · Y` as far as `p`, `i` and `emr` disagree with each other, and has a warning of its own.
    """
    notices = []
    if poor := {draw: fit.excess for draw, fit in fits.items() if fit.excess > 1}:
        worst = max(poor, key=poor.__getitem__)
        words = (
            f"The model is a poor fit to the source's new cases of dementia{_among(poor, fits)}. "
            f"In {_name(worst)}, {fits[worst]}. A good fit is within {ONSETS_LIMIT:.1%} and "
            f"{ONSETS_BY_AGE_LIMIT:.0%}."
        )
        notices.append(warning("poor_fit", words, "artifact.entrance"))
    if adrift := {
        x: fit.prevalence for x, fit in fits.items() if fit.prevalence > PREVALENCE_LIMIT
    }:
        worst = max(adrift, key=adrift.__getitem__)
        cause = (
            "Migration can cause this. So can years past artifact.forecast_end_year, or a "
            "steep change with age in artifact.alzheimers_share."
            if is_balanced
            else "The source's new cases and deaths need not add up to its number of people with "
            "dementia. Set artifact.excess_mortality to balanced to make them agree."
        )
        words = (
            f"The number of people with dementia strays over {PREVALENCE_LIMIT:.0%} from the "
            f"source{_among(adrift, fits)}: by up to {adrift[worst]:.1%} in {_name(worst)}. {cause}"
        )
        notices.append(warning("prevalence_strays", words, "artifact.excess_mortality"))
    if is_balanced and 0 in fits and (fits[0].deaths or 0) > DEATHS_LIMIT:
        words = (
            f"In {_name(0)}, deaths from Alzheimer's disease stray by up to {fits[0].deaths:.1%} "
            f"from what the source's death rate gives, in the years to {_MID_CENTURY}."
        )
        notices.append(warning("deaths_stray", words, "artifact.excess_mortality"))
    first = min(fits)
    words = (
        f"Calibrated: in {_name(first)}, {fits[first]}. People with dementia stay within "
        f"{fits[first].prevalence:.1%} up to {fits[first].last_prevalence_year}."
    )
    return [(note if notices else passed)("calibrated", words), *notices]


def _name(draw: int) -> str:
    return f"set {draw} of plausible inputs" if draw else "the central estimate"


def _among(some: Sized, fits: Sized) -> str:
    return f" in {len(some)} of {len(fits)} sets of inputs" if len(fits) > 1 else ""


def _worst(found: Floats, wanted: Floats) -> float:
    return float(np.max(np.abs(found[wanted > 0] / wanted[wanted > 0] - 1), initial=0))
