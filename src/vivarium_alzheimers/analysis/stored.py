"""A case as a study's folder holds it: its simulations, its artifact and its solutions."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from vivarium_alzheimers.data.choosing import interval_draws
from vivarium_alzheimers.data.inputs import InputSource
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.results import component_list
from vivarium_alzheimers.results.discovery import Origin, Simulation
from vivarium_alzheimers.results.excluding import excluded_categories
from vivarium_alzheimers.results.folder import artifact_copy, solution_path
from vivarium_alzheimers.results.record import RunRecord
from vivarium_alzheimers.results.variants import case_title
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, BUILT_IN
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import DRAW
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.files import read_arrays
from vivarium_alzheimers.solutions.solution import LIFE_TABLE, Solution, with_the_susceptible
from vivarium_alzheimers.solutions.store import Store, solution_id
from vivarium_alzheimers.support.files import digest


@dataclass
class StoredCase:
    """One location under one variant of the model, with whatever has finished for it."""

    origin: Origin
    variant: dict[str, Any]
    #: By scenario, draw and seed. Empty where only the equations were solved.
    simulations: dict[tuple[str, int, int], Simulation] = field(default_factory=dict)

    @property
    def record(self) -> RunRecord:
        return self.origin.record

    @property
    def location(self) -> str:
        return self.record.location

    @property
    def title(self) -> str:
        return case_title(self.location, self.variant)

    @cached_property
    def settings(self) -> Settings:
        return parse_settings(self.record.configuration)

    @property
    def scenarios(self) -> list[str]:
        """Those that were simulated."""
        return self._in_order({scenario for scenario, _, _ in self.simulations})

    @property
    def simulated_draws(self) -> list[int]:
        return sorted({draw for _, draw, _ in self.simulations})

    def seeds(self, scenario: str, draw: int) -> dict[int, Simulation]:
        jobs = sorted(job for job in self.simulations if job[:2] == (scenario, draw))
        return {job[2]: self.simulations[job] for job in jobs}

    @property
    def excluded(self) -> dict[str, list[str]]:
        return excluded_categories(self.record.configuration)

    @property
    def outsiders(self) -> list[str]:
        """The outside components that might change the model."""
        return component_list.changers(self.record.components or [])

    @property
    def has_stock_observers(self) -> bool:
        return any(
            x.record.versions and "deaths" in x.files and "deaths" not in x.record.tables
            for x in self.simulations.values()
        )

    @cached_property
    def source(self) -> InputSource | None:
        """From the very file that the results came from, if it can still be found."""
        sha256, root = self.record.artifact_sha256, self.origin.root
        for path in (
            artifact_copy(root, sha256),
            root / str(self.settings.input_data.artifact_path),
        ):
            if path.is_file() and digest(path) == sha256:
                return InputSource.of_file(path, self.settings)
        return None

    def inputs(self, draws: list[int]) -> list[Inputs]:
        """Nothing if the artifact is gone."""
        return self.source.load(draws).draws if self.source else []

    @cached_property
    def why_no_equations(self) -> str:
        record, plugins = self.record, self.origin.specification.get("plugins")
        reason = component_list.why_no_equations(
            self.settings, record.configuration, record.components, plugins
        )
        gone = f"The artifact of {self.title} is gone or has changed, and the equations need it."
        return reason or ("" if self.source else gone)

    @cached_property
    def own_model(self) -> Case | None:
        """Its settings and inputs with this package's components alone, if the artifact is here."""
        if not self.source:
            return None
        if planned := self.origin.planned:
            draws, central = planned.draws, planned.central_draw
        else:
            draws, central = self._draws_like_a_run_or_a_sweep(self.source.draws)
        scenarios = self._in_order([BASELINE, *(planned.scenarios if planned else self.scenarios)])
        return Case(
            self.source, self.location, scenarios, draws, central, 0, self.variant, self.excluded
        )

    @property
    def case(self) -> Case | None:
        """What to solve, if the equations describe this model."""
        return None if self.why_no_equations else self.own_model

    @property
    def was_solved(self) -> bool:
        """Whether the folder holds any solution that was planned for it, by whatever code."""
        return any(path.is_file() for path in self._planned_solutions.values())

    def earlier_solutions(self, store: Store) -> dict[int, Solution]:
        """Every draw's, if other code solved them all, and this code has not. Never a part."""
        case, paths = self.case, self._planned_solutions
        if not case or not paths or all(Store(store.root).has(case, x) for x in case.every_draw):
            return {}
        found = {}
        for draw in case.every_draw:
            is_earlier = draw in paths and paths[draw].stem != solution_id(case, draw)
            if not (is_earlier and (held := read_arrays(paths[draw]))):
                return {}
            if not (solution := Solution.from_arrays(*held)).covers(case):
                return {}
            found[draw] = solution.cut_to(case)
            if LIFE_TABLE not in found[draw].scenarios[BASELINE]:
                found[draw] = with_the_susceptible(found[draw], case, case.inputs([draw])[0])
        return found

    def _in_order(self, scenarios: Collection[str]) -> list[str]:
        """The baseline, and then as the specification lists them."""
        known = dict.fromkeys([*self.settings.scenario_names, *BUILT_IN])
        return [name for name in known if name in scenarios]

    @property
    def _planned_solutions(self) -> dict[int, Path]:
        names = self.origin.planned.solutions if self.origin.planned else {}
        return {int(draw): solution_path(self.origin.root, x) for draw, x in names.items()}

    def _draws_like_a_run_or_a_sweep(self, available: list[int]) -> tuple[list[int], int | None]:
        draws = self.simulated_draws
        if len(draws) == 1:
            return interval_draws(available, draws[0]), draws[0]
        own = keypaths.flatten(self.origin.specification.get("configuration") or {}).get(DRAW) or 0
        return draws, own if own in available else None
