"""Measures from the equations and the life table, by the same definitions as a simulation's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.analysis import measures, parts
from vivarium_alzheimers.analysis.measures import Measures
from vivarium_alzheimers.analysis.parts import Excluded, Parts
from vivarium_alzheimers.analysis.pooled import EQUATIONS, Pooled
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.mslt.table import susceptible_flows
from vivarium_alzheimers.results.expected import result_arrays
from vivarium_alzheimers.settings.blocks.intervention import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Ints


@dataclass(frozen=True)
class Problem:
    """What to solve. `follow_years` carries on past the run, with no new tests or courses."""

    settings: Settings
    scenarios: Sequence[str]
    follow_years: int = 0
    excluded: Excluded | None = None

    @property
    def years(self) -> Ints:
        years = self.settings.time.timeline.years
        return np.arange(years[0], years[-1] + 1 + self.follow_years)

    def measures(
        self, inputs: Inputs, stored: Mapping[str, Parts] | None = None
    ) -> dict[str, Measures]:
        """One draw's, by scenario. `stored` is that draw's solution, if a sweep kept it."""
        tables = stored or self._solve(inputs)
        found = {name: self._with_life_table(inputs, name, tables[name]) for name in self.scenarios}
        for name in found.keys() - {BASELINE} if BASELINE in found else ():
            found[name] |= measures.averted(found[BASELINE], found[name])
        return {name: measures.shown(each) for name, each in found.items()}

    def _solve(self, inputs: Inputs) -> dict[str, Parts]:
        solution = solve_scenarios(inputs, self.settings, self.scenarios, self.follow_years)
        return {
            name: parts.from_arrays(result_arrays(expected, self.settings))
            for name, expected in solution.scenarios.items()
        }

    def _with_life_table(self, inputs: Inputs, scenario: str, tables: Parts) -> Measures:
        excluded, after = self.excluded or {}, ((0, self.follow_years), (0, 0), (0, 0))
        found = measures.from_parts(parts.without(excluded, tables, self.years))
        if self.settings.alzheimers.dementia_only:
            return found
        kept = parts.kept_cells(excluded, self.years)
        flows = susceptible_flows(self.settings, inputs, scenario)
        flows = {name: np.pad(values, after) * kept for name, values in flows.items()}
        return measures.with_life_table(found, flows, self.settings)


def solve_measures(
    inputs: Inputs,
    settings: Settings,
    scenarios: Sequence[str],
    follow_years: int = 0,
    excluded: Excluded | None = None,
) -> dict[str, Measures]:
    """Each scenario's measures in one draw. Averted ones need the baseline among `scenarios`."""
    return Problem(settings, scenarios, follow_years, excluded).measures(inputs)


def solve_draws(
    problem: Problem,
    draws: Sequence[Inputs],
    central: Inputs | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
    stored: Callable[[int], Mapping[str, Parts] | None] = lambda draw: None,
) -> Pooled:
    """`draws` give the means and intervals. `central` may be one of them, or another."""
    pooled = Pooled(EQUATIONS, draws[0].location, problem.years, excluded=problem.excluded or {})
    numbers = {each.draw for each in draws}
    every = [*draws, central] if central and central.draw not in numbers else draws
    for done, inputs in enumerate(every, 1):
        found = problem.measures(inputs, stored(inputs.draw))
        if central and inputs.draw == central.draw:
            pooled.central, pooled.central_draw = found, central.draw
        if inputs.draw in numbers:
            for scenario, each in found.items():
                pooled.add(scenario, inputs.draw, each)
        progress(done, len(every))
    return pooled
