"""Telling readers when a limit on starts keeps people waiting for the drug for symptoms."""

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.dataset import by_draw, scenarios_of
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.support.notices import Notice, note

_STARTED, _DENIED = "symptomatic_starts", "symptomatic_starts_denied"


def has_a_cap(case: Case) -> bool:
    drugs = (case.settings.in_scenario(name).symptomatic_treatment for name in case.scenarios)
    return any(drug.starts_per_year is not None for drug in drugs)


def queue_notices(dataset: xr.Dataset) -> list[Notice]:
    """One for each scenario whose limit binds, in the dataset's central or else first draw."""
    found = []
    for scenario in scenarios_of(dataset) if _DENIED in dataset else ():
        started, denied = (by_draw(dataset, scenario, name) for name in (_STARTED, _DENIED))
        draw = dataset.attrs["central_draw"]
        draw = draw if draw in denied else min(denied, default=None)
        if draw is None or not denied[draw].any():
            continue
        yearly = denied[draw].sum(axis=(1, 2))
        years = np.asarray(dataset["year"])
        years = years[yearly > 0] if len(yearly) == len(years) else years
        span = f"in {years[0]}" if len(years) == 1 else f"between {years[0]} and {years[-1]}"
        share = yearly.sum() / (yearly.sum() + started[draw].sum())
        words = (
            f"In the scenario {scenario}, the limit on starts keeps people waiting {span}: "
            f"{100 * share:.3g}% of all requests for the drug are put off. Some of those people "
            "start later, and the others die or become too ill or too old first."
        )
        found.append(note("queue", words, "symptomatic_treatment.starts_per_year"))
    return found
