"""The baseline simulation beside the cohort equations, and beside its own inputs."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.analysis.cases import Case
from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.analysis.solving import solve_measures
from vivarium_alzheimers.settings.blocks.intervention import BASELINE
from vivarium_alzheimers.support.arrays import Floats

#: The cohort equations take a moment for each draw, and a few draws show any fault.
MOST_DRAWS = 3
CHECKED = {
    "bbbm_person_years": "Years in BBBM-AD",
    "mci_person_years": "Years in MCI-AD",
    "dementia_person_years": "Dementia years",
    "dementia_onsets": "Dementia onsets",
    "deaths": "Deaths",
    "dalys": "DALYs",
}
_LARGEST_QUIET_GAP = 0.1


@dataclass(frozen=True)
class Checks:
    """Yearly values by measure, each the mean of the same draws."""

    draws: list[int]
    simulated: dict[str, Floats]
    expected: dict[str, Floats]
    #: `i · Y` for dementia onsets, and `p · Y` for dementia years.
    inputs: dict[str, Floats]
    #: People aged 25 and over at the start.
    adults: float
    #: What to say if the model strays from its inputs.
    warning: str


def check(case: Case, pooled: Pooled) -> Checks | None:
    """Nothing without the artifact. `simulated` is empty without whole, yearly baseline results."""
    timeline, first_scenario = case.settings.time.timeline, next(iter(case.scenarios.values()))
    draws, years = list(first_scenario)[:MOST_DRAWS], timeline.years
    all_inputs = case.inputs(draws)
    if not all_inputs:
        return None

    def by_year(tables: list[Floats]) -> Floats:
        return np.asarray(np.mean(tables, axis=0).sum(axis=(1, 2)))

    solved = [solve_measures(x, case.settings, [BASELINE])[BASELINE] for x in all_inputs]
    expected = {name: by_year([each[name] for each in solved]) for name in CHECKED}
    people = [
        x.population.at(years) * timeline.share_of_each_year()[:, None, None] for x in all_inputs
    ]
    inputs = {
        name: by_year(
            [getattr(x, rate).at(years) * y for x, y in zip(all_inputs, people, strict=True)]
        )
        for name, rate in (
            ("dementia_onsets", "incidence"),
            ("dementia_person_years", "prevalence"),
        )
    }
    simulated = {
        name: yearly[: len(draws)].mean(axis=0)
        for name in CHECKED
        if (yearly := pooled.yearly(BASELINE, name)) is not None and not case.excluded
    }
    adults = float(all_inputs[0].population.at(int(years[0])).sum())
    name = "dementia_person_years"
    ratio = np.divide(expected[name], inputs[name], out=np.ones(len(years)), where=inputs[name] > 0)
    worst, warning = np.abs(ratio - 1).argmax(), ""
    if abs(ratio[worst] - 1) > _LARGEST_QUIET_GAP:
        warning = (
            f"The model's dementia prevalence is {ratio[worst]:.2f} of its own input in "
            f"{years[worst]}."
        )
        build = case.example.record.build
        if (
            build
            and build["settings"].get("entrance") != "calibrated"
            and not case.settings.alzheimers.dementia_only
        ):
            warning += " Back-calculated entrance does that: for a forecast, use calibrated.yaml."
    return Checks(draws, simulated, expected, inputs, adults, warning)
