"""Measures from the equations and the life table, by the same definitions as a simulation's."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from vivarium_alzheimers.analysis import measures, parts
from vivarium_alzheimers.analysis.checks import check
from vivarium_alzheimers.analysis.measures import Measures
from vivarium_alzheimers.analysis.parts import Excluded
from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.components import inspection
from vivarium_alzheimers.data.choosing import Choice, interval_draws, stated_draws
from vivarium_alzheimers.data.supply import Draws, Supply
from vivarium_alzheimers.equations.schedule import rounds_notices
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.mslt.table import susceptible_flows
from vivarium_alzheimers.results import component_list
from vivarium_alzheimers.results.expected import solved_arrays
from vivarium_alzheimers.results.notices import scenario_notices
from vivarium_alzheimers.results.solutions import unpack
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, BUILT_IN
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support import methods
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.files import identify

Progress = Callable[[list[int]], Iterable[int]]
_NOT_SOLVED = {"input_data", "randomness", "population", "intervention", "artifact", "economics"}
#: Enough for the 26 draws of one study, at 3 MB each, and for some central values besides.
_recent: LRUCache[tuple[str, int], tuple[int, dict[str, Measures]]] = LRUCache(40)
_REMEMBERING = Lock()


@dataclass(frozen=True)
class Problem:
    """What to solve for one case."""

    supply: Supply
    location: str
    #: The baseline first.
    scenarios: Sequence[str]
    #: Those behind the means and intervals.
    draws: list[int]
    central_draw: int | None
    variant: dict[str, Any] = field(default_factory=dict)
    excluded: Excluded = field(default_factory=dict)
    #: Where each draw's solution may be found already.
    stored: Mapping[int, Path] = field(default_factory=dict)

    @property
    def settings(self) -> Settings:
        return self.supply.settings

    @property
    def every_draw(self) -> list[int]:
        central = [] if self.central_draw is None else [self.central_draw]
        return list(dict.fromkeys([*central, *self.draws]))

    def measures(self, inputs: Inputs, follow_years: int = 0) -> dict[str, Measures]:
        """One draw's, by scenario. `follow_years` go on past the run, with no tests or courses."""
        path = None if follow_years else self.stored.get(inputs.draw)
        arrays = (path and unpack(path)) or solved_arrays(
            inputs, self.settings, self.scenarios, follow_years
        )
        found = {x: self._of_scenario(inputs, x, arrays, follow_years) for x in self.scenarios}
        for name in found.keys() - {BASELINE}:
            found[name] |= measures.averted(found[BASELINE], found[name])
        return {name: measures.shown(each) for name, each in found.items()}

    @cached_property
    def key(self) -> str:
        """A digest of all that decides a draw's measures. A newly added key leaves it be."""
        settings = self.settings.model_dump(mode="json", exclude=_NOT_SOLVED, exclude_defaults=True)
        return identify(self.supply.key, settings, self.scenarios, self.excluded)

    def remembered(
        self, draw: int, follow_years: int = 0, *, keep: bool = True
    ) -> dict[str, Measures]:
        """`measures`, from a solution that this process has made lately if one will serve."""
        timeline = self.settings.time.timeline
        with _REMEMBERING:
            followed, found = _recent.get((self.key, draw), (-1, {}))
        if followed == follow_years:
            return found
        if followed > follow_years == 0 and timeline.end == timeline.years[-1] + 1:
            return {x: {k: v[:-followed] for k, v in each.items()} for x, each in found.items()}
        found = self.measures(self.supply.load([draw]).draws[0], follow_years)
        if keep:
            with _REMEMBERING:
                _recent[self.key, draw] = follow_years, found
        return found

    def input_warnings(self) -> list[str]:
        """What building the inputs warned of, and where the model strays from them."""
        built = (self.supply.load(self.every_draw).build or {}).get("notices", [])
        tests = any(BUILT_IN[name].tests for name in self.scenarios)
        return [*built, *_straying(self.supply, self.every_draw[0], tests)]

    def pooled(
        self, measures_in: Callable[[int], dict[str, Measures]], draws: Iterable[int]
    ) -> Pooled:
        """`draws` is `every_draw`, perhaps behind a progress bar."""
        years = self.settings.time.timeline.years
        pooled = Pooled(methods.EQUATIONS, self.location, years, self.variant, self.excluded)
        for draw in draws:
            found = measures_in(draw)
            if draw == self.central_draw:
                pooled.central, pooled.central_draw = found, draw
            for scenario, each in found.items() if draw in self.draws else ():
                pooled.add(scenario, draw, each)
        pooled.notices = scenario_notices(self.settings, self.scenarios)
        pooled.notices += rounds_notices(self.settings, self.scenarios)
        return pooled

    def solve(self, progress: Progress = iter) -> Pooled:
        inputs = {each.draw: each for each in self.supply.load(self.every_draw).draws}
        draws = self.every_draw
        is_stored = all(draw in self.stored and self.stored[draw].is_file() for draw in draws)
        return self.pooled(
            lambda x: self.measures(inputs[x]), draws if is_stored else progress(draws)
        )

    def _of_scenario(
        self, inputs: Inputs, scenario: str, arrays: Mapping[str, Floats], follow_years: int
    ) -> Measures:
        run = self.settings.time.timeline.years
        years = np.arange(run[0], run[-1] + 1 + follow_years)
        tables = parts.without(self.excluded, parts.of_scenario(arrays, scenario), years)
        found = measures.from_parts(tables)
        if self.settings.alzheimers.dementia_only:
            return found
        kept, after = parts.kept_cells(self.excluded, years), ((0, follow_years), (0, 0), (0, 0))
        flows = susceptible_flows(self.settings, inputs, scenario)
        flows = {name: np.pad(values, after) * kept for name, values in flows.items()}
        return measures.with_life_table(found, flows, self.settings)


def _what_can_stray(supply: Supply, draw: int, tests: bool) -> str:
    settings = supply.settings
    blocks = (
        settings.time,
        settings.alzheimers,
        settings.testing.ages,
        settings.mslt.population_year,
    )
    return identify(supply.key, draw, tests, *blocks)


@cached(LRUCache(100), key=_what_can_stray, lock=Lock())
def _straying(supply: Supply, draw: int, tests: bool) -> list[str]:
    return check(supply, [draw], has_life_table=tests).warnings


def problem_of(choice: Choice, draws: Draws) -> tuple[Problem, list[str]]:
    """A specification's equations, and what their user should know. No file is written."""
    specification = choice.specification
    if reason := inspection.why_no_equations_for(specification):
        raise methods.refuse_equations(reason)
    supply, notices = choice.supply()
    own = specification.settings.input_data.draw
    chosen = supply.chosen(draws, interval_draws(supply.draws, own, stated_draws(specification)))
    excluded = component_list.excluded_categories(specification.configuration)
    parts.check_excluded(excluded, specification.settings.time.timeline.years)
    scenarios = specification.scenarios_to_run
    return Problem(supply, supply.location, scenarios, chosen, own, excluded=excluded), notices
