"""The simulation beside the equations, with the noise by which to judge their difference."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.dataset import BATCHES, PAIRED_SCALE, SCALE, by_draw, scenarios_of
from vivarium_alzheimers.analysis.measures import total
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.model.testing import positive_chance
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.notices import Notice, warning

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
    **{f"{name}_person_years": f"Years with {name} dementia, baseline" for name in SEVERITIES},
}
_SCENARIO_ROWS = {
    "bbbm_tests": "Blood tests of people with AD",
    "treatments": "Treatments of people with AD",
    "symptomatic_starts": "Starts of the drug for symptoms",
    "symptomatic_starts_denied": "Starts denied for lack of capacity",
    "symptomatic_treatment_years": "Years on the drug for symptoms",
    "dementia_person_years_averted": "Dementia years averted",
    **{f"{x}_person_years_averted": f"Years with {x} dementia averted" for x in SEVERITIES},
    "ad_deaths_averted": "AD deaths averted",
    "dalys_averted": "DALYs averted",
    "life_years_gained": "Life years gained",
}
#: The life table's part of a total is the same by both methods, so it is taken out.
_OF_SUSCEPTIBLE = {"bbbm_tests": "susceptible_tests", "treatments": "needless_treatments"}
_STARTS, _DENIED = "symptomatic_starts", "symptomatic_starts_denied"
_COUNTS = (*_OF_SUSCEPTIBLE, _STARTS)
#: By a word in a measure's name, about what one simulant adds to it. Otherwise it is 1.
_FROM_ONE_SIMULANT = {"dalys": 15, "years": 5, "denied": 4}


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
    scenario: str = BASELINE
    #: A difference that chance could make and `error` miss, as when rare events fail to come.
    chance: float = 0.0

    @property
    def verdict(self) -> str:
        if self.expected is None or self.error is None or not self.is_like_for_like:
            return ""
        if max(abs(self.expected), abs(self.simulated)) * self.scale < _FEWEST_EVENTS:
            return TOO_FEW
        allowed = RELATIVE * abs(self.expected) + STANDARD_ERRORS * self.error
        apart = abs(self.simulated - self.expected)
        return AGREES if apart <= allowed else TOO_FEW if apart <= self.chance else DISAGREES


@dataclass(frozen=True)
class Agreement:
    draws: list[int]
    rows: list[Comparison]

    @property
    def warning(self) -> Notice | None:
        several = len({row.scenario for row in self.rows} - {BASELINE}) > 1
        apart = "; ".join(
            f"{row.label} ({row.scenario})" if several and row.scenario != BASELINE else row.label
            for row in self.rows
            if row.verdict == DISAGREES
        )
        words = f"the two methods differ by more than noise explains in: {apart}."
        return warning("methods_disagree", words) if apart else None


def compare(
    stored: StoredCase, simulation: xr.Dataset, equations: xr.Dataset | None, draws: list[int]
) -> Agreement:
    """The baseline, and each scenario in which something differs from it, in those draws."""
    rows, is_alike = [], not stored.has_stock_observers
    for scenario in scenarios_of(simulation):
        settings = stored.settings.in_scenario(scenario)
        scales = by_draw(simulation, scenario, SCALE) | by_draw(simulation, scenario, PAIRED_SCALE)
        for measure, label in (_BASELINE_ROWS if scenario == BASELINE else _SCENARIO_ROWS).items():
            used = [draw for draw in by_draw(simulation, scenario, measure) if draw in draws]
            if not used:
                continue
            found = _mean(simulation, scenario, measure, used)
            expected = None if equations is None else _mean(equations, scenario, measure, used)
            scale = float(sum(scales[draw].item() for draw in used))
            error = _scatter(simulation, scenario, measure, used)
            if error is None and measure in _COUNTS:
                error = _counting_error(measure, max(found, expected or 0), scale, settings)
            size = abs(expected or 0)
            if measure == _DENIED:
                # They are all requests less the places, and so have the noise of all requests.
                size += _mean(simulation, scenario, _STARTS, used)
            if found or expected:
                row = label, found, error, expected, scale, is_alike, scenario
                rows.append(Comparison(*row, _by_chance(measure, size, scale)))
    return Agreement(draws, rows)


def _mean(dataset: xr.Dataset, scenario: str, measure: str, draws: list[int]) -> float:
    def of(name: str) -> float:
        values = by_draw(dataset, scenario, name)
        return float(np.mean([total(values[draw], None) for draw in draws])) if values else 0.0

    return of(measure) - of(_OF_SUSCEPTIBLE.get(measure, ""))


def _scatter(dataset: xr.Dataset, scenario: str, measure: str, draws: list[int]) -> float | None:
    """The standard error of a sum over batches of simulants, from their scatter."""
    batches = by_draw(dataset, scenario, BATCHES + measure)
    if not all(draw in batches for draw in draws):
        return None
    sums = np.mean([batches[draw] for draw in draws], axis=0)
    return float(np.std(sums, ddof=1) * np.sqrt(len(sums)))


def _by_chance(measure: str, size: float, scale: float) -> float:
    """How far a Poisson number of simulants could take a total from its expected size."""
    each = next((x for word, x in _FROM_ONE_SIMULANT.items() if word in measure), 1)
    return RELATIVE * size + STANDARD_ERRORS * float(np.sqrt(size * each / scale))


def _counting_error(measure: str, people: float, scale: float, settings: Settings) -> float:
    """Entrants are Poisson. One's number of tests is geometric at most, which adds its spread."""
    chance = max(positive_chance(settings.testing, has_disease=True), 0.1)
    each = (2 - chance) / chance if measure == "bbbm_tests" else 1
    return float(np.sqrt(max(people, 0) * each / scale))
