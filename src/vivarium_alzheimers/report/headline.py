"""The headline table: what each scenario takes and averts over the whole run."""

import numpy as np

from vivarium_alzheimers.analysis.cases import StoredCase as Case
from vivarium_alzheimers.analysis.pooled import PAIRED_TREATMENTS, Pooled
from vivarium_alzheimers.report.numbers import Figure, figure, number
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.methods import EQUATIONS

SCENARIO_NAMES = {
    BASELINE: "Baseline",
    "bbbm_testing": "Testing",
    "bbbm_testing_and_treatment": "Testing and treatment",
}
ROWS = {
    "bbbm_tests": "Blood tests",
    "confirmation_tests": "Confirmation tests",
    "false_positives": "False positives",
    "treatments": "Treatments",
    "needless_treatments": "Needless treatments",
    "dementia_person_years": "Dementia years",
    "ad_deaths": "AD deaths",
    "dalys": "DALYs, all causes",
    "dementia_person_years_averted": "Dementia years averted",
    "ad_deaths_averted": "AD deaths averted",
    "dalys_averted": "DALYs averted, all causes",
    "ad_dalys_averted": "DALYs averted, AD alone",
    "life_years_gained": "Life years gained",
}
NUMBER_TREATED = "Treated per dementia year averted"
#: What a reader should see first, of a programme and of the baseline.
AT_A_GLANCE = ("bbbm_tests", "treatments", "dementia_person_years_averted", "dalys_averted")
AT_A_GLANCE_IN_BASELINE = ("dementia_person_years", "ad_deaths", "dalys")


def headline(case: Case, pooled: Pooled) -> dict[str, list[Figure]]:
    """Each row's figures, in the order of the case's scenarios. Empty rows are left out."""
    rows = {
        label: [figure(pooled.totals(scenario, measure)) for scenario in pooled.values]
        for measure, label in ROWS.items()
        if measure != "confirmation_tests" or case.settings.testing.confirmation
    }
    # What an outside component averts would be credited to our treatments.
    if not case.outsiders:
        rows[NUMBER_TREATED] = [number_treated(pooled, scenario) for scenario in pooled.values]
    return {label: row for label, row in rows.items() if any(each.value for each in row)}


def number_treated(pooled: Pooled, scenario: str) -> Figure:
    """Mean treatments over mean dementia years averted. The interval is of each draw's ratio."""
    paired = "treatments" if pooled.method == EQUATIONS else PAIRED_TREATMENTS
    treated = pooled.totals(scenario, paired)
    averted = pooled.totals(scenario, "dementia_person_years_averted")
    if treated is None or averted is None or len(treated) != len(averted) or not treated.any():
        return Figure()
    if averted.mean() <= 0:
        return Figure("none averted")
    bounds = figure(treated / averted).bounds if np.all(averted > 0) else ()
    return Figure(number(treated.mean() / averted.mean()), bounds)


def describe_draws(draws: list[int]) -> str:
    return f"draw {draws[0]}" if len(draws) == 1 else f"{len(draws)} draws"


def describe_method(case: Case, pooled: Pooled) -> str:
    draws = describe_draws(pooled.draw_numbers)
    if pooled.method == EQUATIONS:
        return f"from the equations, {draws}"
    seeds = {seed for runs in case.scenarios.values() for draw in runs.values() for seed in draw}
    return (
        f"from the simulation, {draws}, {len(seeds)} seed{'s' * (len(seeds) > 1)}, "
        f"{case.settings.population.population_size:,} simulants at the start"
    )


def describe_runs(case: Case, pooled: Pooled) -> str:
    return f"{pooled.years[0]}-{pooled.years[-1]}, in real people; {describe_method(case, pooled)}"
