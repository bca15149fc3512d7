"""How closely the cohort equations give back the inputs from which they started."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.equations.calibration import fitted_span
from vivarium_alzheimers.equations.cohort import solve
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import Dwell
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import DEMENTIA, TO_DEMENTIA, TRANSITIONS
from vivarium_alzheimers.support.arrays import Floats

_JUDGED_GROUPS = (grid.AGE_STARTS >= 65) & (grid.AGE_STARTS < 95)
_LAST_PREVALENCE_YEAR = 2050
_ONSETS_LIMIT = 0.03
_ONSETS_BY_AGE_LIMIT = 0.12
_PREVALENCE_LIMIT = 0.05


@dataclass(frozen=True)
class Fit:
    """The largest relative errors in any year, sexes together."""

    onsets: float
    onsets_by_age: float
    prevalence: float

    @property
    def excess(self) -> float:
        """The larger error in onsets, as a multiple of what a good fit allows for it."""
        return max(self.onsets / _ONSETS_LIMIT, self.onsets_by_age / _ONSETS_BY_AGE_LIMIT)

    def __str__(self) -> str:
        return (
            f"dementia onsets within {self.onsets:.1%} of i·Y in every year, "
            f"{self.onsets_by_age:.1%} in each age group from 65 to 94, and prevalence within "
            f"{self.prevalence:.1%} of p·Y up to {_LAST_PREVALENCE_YEAR}"
        )


def measure_fit(inputs: Inputs, dwell: Dwell, start_year: int) -> Fit:
    span = fitted_span(start_year)
    expected, people = solve(inputs, dwell, span), inputs.population.at(span.years)
    onsets = expected.onsets[TRANSITIONS.index(TO_DEMENTIA)].sum(axis=1)
    cases = (inputs.incidence.at(span.years) * people).sum(axis=1)
    early = span.years <= max(_LAST_PREVALENCE_YEAR, start_year)
    with_dementia = expected.person_years[DEMENTIA.code].sum(axis=(1, 2))
    prevalent = (inputs.prevalence.at(span.years) * people).sum(axis=(1, 2))
    return Fit(
        onsets=_worst(onsets.sum(axis=1), cases.sum(axis=1)),
        onsets_by_age=_worst(onsets[:, _JUDGED_GROUPS], cases[:, _JUDGED_GROUPS]),
        prevalence=_worst(with_dementia[early], prevalent[early]),
    )


def describe_fits(fits: list[Fit]) -> list[str]:
    """Notices on the fits of draws 0 and up.

    Only onsets are fitted. Prevalence follows from them and from mortality, so it strays from
    `p · Y` as far as `p`, `i` and `emr` disagree with each other, and has a warning of its own.
    """
    notices = [f"Calibrated. Draw 0 has {fits[0]}."]
    if poor := [draw for draw, fit in enumerate(fits) if fit.excess > 1]:
        worst = max(poor, key=lambda draw: fits[draw].excess)
        notices.append(
            f"Warning: the fit is poor in {len(poor)} of {len(fits)} draws (over "
            f"{_ONSETS_LIMIT:.0%} in onsets, or {_ONSETS_BY_AGE_LIMIT:.0%} by age). The worst, "
            f"draw {worst}, has {fits[worst]}."
        )
    if adrift := [draw for draw, fit in enumerate(fits) if fit.prevalence > _PREVALENCE_LIMIT]:
        worst = max(adrift, key=lambda draw: fits[draw].prevalence)
        notices.append(
            f"Warning: prevalence strays over {_PREVALENCE_LIMIT:.0%} from p·Y in {len(adrift)} of "
            f"{len(fits)} draws, and by {fits[worst].prevalence:.1%} in draw {worst}. Only onsets "
            "are fitted, and a draw's incidence and mortality need not sustain its prevalence."
        )
    return notices


def _worst(found: Floats, wanted: Floats) -> float:
    return float(np.max(np.abs(found[wanted > 0] / wanted[wanted > 0] - 1), initial=0))
