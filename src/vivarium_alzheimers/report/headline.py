"""The headline table: what each scenario costs and averts over the whole run."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.analysis.cases import Case
from vivarium_alzheimers.analysis.pooled import PAIRED_TREATMENTS, Pooled
from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.settings.blocks.intervention import BASELINE
from vivarium_alzheimers.support.arrays import Floats

SCENARIO_NAMES = {
    BASELINE: "Baseline",
    "bbbm_testing": "Testing",
    "bbbm_testing_and_treatment": "Testing and treatment",
}
ROWS = {
    "bbbm_tests": "Blood tests",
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


@dataclass(frozen=True)
class Figure:
    """A value as text, and its 95% interval if there are draws."""

    value: str = ""
    interval: str = ""


def figure(draws: Floats | None) -> Figure:
    if draws is None:
        return Figure()
    mean, lower, upper = map(float, spread(draws))
    has_interval = len(draws) > 1 and draws.any()
    return Figure(number(mean), f"{number(lower)} to {number(upper)}" if has_interval else "")


def number(value: float) -> str:
    """Three significant digits, which is already more than the inputs can bear."""
    rounded = float(f"{value:.3g}") + 0.0
    return f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:.3g}"


def headline(pooled: Pooled) -> dict[str, list[Figure]]:
    """Each row's figures, in the order of the case's scenarios. Empty rows are left out."""
    rows = {
        label: [figure(pooled.totals(scenario, measure)) for scenario in pooled.values]
        for measure, label in ROWS.items()
    }
    rows[NUMBER_TREATED] = [number_treated(pooled, scenario) for scenario in pooled.values]
    return {label: row for label, row in rows.items() if any(each.value for each in row)}


def number_treated(pooled: Pooled, scenario: str) -> Figure:
    """Mean treatments over mean dementia years averted. The interval is of each draw's ratio."""
    treated = pooled.totals(scenario, PAIRED_TREATMENTS)
    averted = pooled.totals(scenario, "dementia_person_years_averted")
    if treated is None or averted is None or len(treated) != len(averted) or not treated.any():
        return Figure()
    if averted.mean() <= 0:
        return Figure("none averted")
    interval = figure(treated / averted).interval if np.all(averted > 0) else ""
    return Figure(number(treated.mean() / averted.mean()), interval)


def describe_runs(case: Case) -> str:
    runs = list(case.scenarios.values())
    draws = {draw for each in runs for draw in each}
    seeds = {seed for each in runs for draw in each.values() for seed in draw}
    years = case.settings.time.timeline.years
    return (
        f"{years[0]}-{years[-1]}, in real people; "
        f"{f'draw {min(draws)}' if len(draws) == 1 else f'{len(draws)} draws'}, "
        f"{len(seeds)} seed{'s' * (len(seeds) > 1)}, "
        f"{case.settings.population.population_size:,} simulants at the start"
    )


def as_text(case: Case, pooled: Pooled) -> str:
    """The table for a terminal, without intervals."""
    lines = [["", *(SCENARIO_NAMES[scenario] for scenario in pooled.values)]]
    lines += [[label, *(each.value for each in row)] for label, row in headline(pooled).items()]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    rows = [
        "  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
        for label, *cells in lines
    ]
    return "\n".join([f"{case.title}, {describe_runs(case)}", "", *rows])
