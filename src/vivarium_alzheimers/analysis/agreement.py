"""The simulation beside the equations, with the noise by which to judge their difference."""

from dataclasses import dataclass, replace

import numpy as np

from vivarium_alzheimers.analysis.findings import Findings
from vivarium_alzheimers.analysis.measures import total
from vivarium_alzheimers.analysis.pooled import NOISE, PAIRED_SCALE, SCALE, Pooled
from vivarium_alzheimers.model.testing import positive_chance
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings

#: The two methods agree when they are within this share of each other, plus so many errors.
RELATIVE, STANDARD_ERRORS = 0.01, 4
AGREES, DISAGREES, TOO_FEW = "agrees", "disagrees", "too few simulants to tell"
_FEWEST_EVENTS = 10
#: Without the equations' own results, a few draws show any fault.
MOST_DRAWS = 3
_BASELINE_ROWS = {
    "dementia_person_years": "Dementia years, baseline",
    "ad_deaths": "AD deaths, baseline",
    "dalys": "DALYs, baseline",
}
_SCENARIO_ROWS = {
    "bbbm_tests": "Blood tests of people with AD",
    "treatments": "Treatments of people with AD",
    "dementia_person_years_averted": "Dementia years averted",
    "ad_deaths_averted": "AD deaths averted",
    "dalys_averted": "DALYs averted",
    "life_years_gained": "Life years gained",
}
#: The life table's part of a total is the same by both methods, so it is taken out.
_OF_SUSCEPTIBLE = {"bbbm_tests": "susceptible_tests", "treatments": "needless_treatments"}


@dataclass(frozen=True)
class Comparison:
    """Totals over the run, each the mean of the same draws."""

    label: str
    simulated: float
    #: The simulation's standard error, where it was measured.
    error: float | None
    expected: float | None
    #: Simulants per real person, over all seeds and draws.
    scale: float
    #: Stock observers' whole steps differ from the equations by design.
    is_like_for_like: bool = True

    @property
    def verdict(self) -> str:
        if self.expected is None or self.error is None or not self.is_like_for_like:
            return ""
        if max(abs(self.expected), abs(self.simulated)) * self.scale < _FEWEST_EVENTS:
            return TOO_FEW
        allowed = RELATIVE * abs(self.expected) + STANDARD_ERRORS * self.error
        return AGREES if abs(self.simulated - self.expected) <= allowed else DISAGREES


@dataclass(frozen=True)
class Agreement:
    draws: list[int]
    rows: list[Comparison]

    @property
    def warning(self) -> str:
        apart = [row.label for row in self.rows if row.verdict == DISAGREES]
        text = (
            f"Warning: the two methods differ by more than noise explains in: {'; '.join(apart)}."
        )
        return text if apart else ""


def compare(findings: Findings) -> Agreement | None:
    """Nothing without a simulation. Without equations, it gives the simulation's noise alone."""
    case, simulated, solved = findings.case, findings.simulated, findings.solved
    if simulated is None:
        return None
    draws = simulated.draw_numbers
    if solved is None and case.problem:
        draws = draws[:MOST_DRAWS]
        solved = replace(case.problem, draws=draws, central_draw=None).solve()
    fullest = list(simulated.values)[-1]
    wanted = [(BASELINE, *row) for row in _BASELINE_ROWS.items()]
    wanted += [(fullest, *row) for row in _SCENARIO_ROWS.items() if fullest != BASELINE]
    rows = []
    for scenario, measure, label in wanted:
        used = [draw for draw in simulated.by_draw(scenario, measure) if draw in draws]
        if not used:
            continue
        found = _mean(simulated, scenario, measure, used)
        expected = _mean(solved, scenario, measure, used) if solved else None
        scales = simulated.by_draw(scenario, SCALE if scenario == BASELINE else PAIRED_SCALE)
        scales = simulated.by_draw(scenario, SCALE) | scales
        scale = float(sum(scales[draw].item() for draw in used))
        error = _scatter(simulated, scenario, measure, used)
        if measure in _OF_SUSCEPTIBLE:
            error = _counting_error(measure, max(found, expected or 0), scale, case.settings)
        if found or expected:
            rows.append(
                Comparison(label, found, error, expected, scale, not case.has_stock_observers)
            )
    return Agreement(draws, rows)


def _mean(pooled: Pooled, scenario: str, measure: str, draws: list[int]) -> float:
    def of(name: str) -> float:
        values = pooled.by_draw(scenario, name)
        return float(np.mean([total(values[draw], None) for draw in draws])) if values else 0.0

    return of(measure) - of(_OF_SUSCEPTIBLE.get(measure, ""))


def _scatter(pooled: Pooled, scenario: str, measure: str, draws: list[int]) -> float | None:
    """The standard error of a sum over batches of simulants, from their scatter."""
    batches = pooled.by_draw(scenario, NOISE + measure)
    if not all(draw in batches for draw in draws):
        return None
    sums = np.mean([batches[draw].ravel() for draw in draws], axis=0)
    return float(np.std(sums, ddof=1) * np.sqrt(len(sums)))


def _counting_error(measure: str, people: float, scale: float, settings: Settings) -> float:
    """Entrants are Poisson. One's number of tests is geometric at most, which adds its spread."""
    chance = max(positive_chance(settings.testing, has_disease=True), 0.1)
    each = (2 - chance) / chance if measure == "bbbm_tests" else 1
    return float(np.sqrt(max(people, 0) * each / scale))
