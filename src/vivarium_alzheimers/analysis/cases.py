"""A study's results, grouped into cases: one location under one variant of the model."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from vivarium_alzheimers.analysis.solving import Problem
from vivarium_alzheimers.data.choosing import interval_draws
from vivarium_alzheimers.data.supply import Supply
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.results import component_list
from vivarium_alzheimers.results.discovery import Origin, Simulation, find_results
from vivarium_alzheimers.results.folder import artifact_copy, solution_path
from vivarium_alzheimers.results.record import RunRecord
from vivarium_alzheimers.results.variants import case_title, lacks_baseline, variant_columns
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, BUILT_IN
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import DRAW, SCENARIO, SEED
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.files import digest, identify

#: Simulations by draw, and then by seed.
Runs = dict[int, dict[int, Simulation]]


@dataclass
class Case:
    origin: Origin
    variant: dict[str, Any]
    #: Empty where only the equations were solved.
    scenarios: dict[str, Runs] = field(default_factory=dict)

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
    def simulations(self) -> list[Simulation]:
        draws = (seeds for runs in self.scenarios.values() for seeds in runs.values())
        return [simulation for seeds in draws for simulation in seeds.values()]

    @property
    def simulated_draws(self) -> list[int]:
        return sorted({draw for runs in self.scenarios.values() for draw in runs})

    @property
    def excluded(self) -> dict[str, list[str]]:
        return component_list.excluded_categories(self.record.configuration)

    @property
    def outsiders(self) -> list[str]:
        """The outside components that might change the model."""
        return component_list.changers(self.record.components or [])

    @property
    def has_stock_observers(self) -> bool:
        return any(
            x.record.versions and "deaths" in x.files and "deaths" not in x.record.tables
            for x in self.simulations
        )

    @cached_property
    def supply(self) -> Supply | None:
        """From the very file that the results came from, if it can still be found."""
        sha256, root = self.record.artifact_sha256, self.origin.root
        for path in (
            artifact_copy(root, sha256),
            root / str(self.settings.input_data.artifact_path),
        ):
            if path.is_file() and digest(path) == sha256:
                return Supply.of_file(path, self.settings)
        return None

    def inputs(self, draws: list[int]) -> list[Inputs]:
        """Nothing if the artifact is gone."""
        return self.supply.load(draws).draws if self.supply else []

    @cached_property
    def why_no_equations(self) -> str:
        record, plugins = self.record, self.origin.specification.get("plugins")
        reason = component_list.why_no_equations(
            self.settings, record.configuration, record.components, plugins
        )
        gone = f"The artifact of {self.title} is gone or has changed, and the equations need it."
        return reason or ("" if self.supply else gone)

    @cached_property
    def problem(self) -> Problem | None:
        """The equations of this case, if there are any."""
        if self.why_no_equations or not self.supply:
            return None
        planned, stored = self.origin.planned, {}
        if planned:
            draws, central = planned.draws, planned.central_draw
            stored = {
                int(k): solution_path(self.origin.root, v) for k, v in planned.solutions.items()
            }
        else:
            draws, central = self._draws_like_a_run_or_a_sweep(self.supply.draws)
        named = {BASELINE, *(planned.scenarios if planned else self.scenarios)}
        scenarios = [name for name in BUILT_IN if name in named]
        return Problem(
            self.supply,
            self.location,
            scenarios,
            draws,
            central,
            self.variant,
            self.excluded,
            stored,
        )

    def _draws_like_a_run_or_a_sweep(self, available: list[int]) -> tuple[list[int], int | None]:
        draws = self.simulated_draws
        if len(draws) == 1:
            return interval_draws(available, draws[0]), draws[0]
        own = keypaths.flatten(self.origin.specification.get("configuration") or {}).get(DRAW) or 0
        return draws, own if own in available else None


def read_cases(root: Path) -> tuple[list[Case], list[str]]:
    """The cases in order of location, and what a reader of their summary should know."""
    found = find_results(root)
    origins = found.origins
    variants = variant_columns([_in_full(each.record) for each in origins])
    _tell_apart(origins, variants, "components", _outside_components)
    _tell_apart(origins, variants, "artifact_path", _artifact)
    cases: dict[tuple[Any, ...], Case] = {}
    for origin, variant in zip(origins, variants, strict=True):
        case = cases.setdefault((origin.record.location, *variant.values()), Case(origin, variant))
        for simulation in origin.simulations:
            runs = case.scenarios.setdefault(simulation.setting(SCENARIO), {})
            runs.setdefault(simulation.setting(DRAW) or 0, {})[simulation.setting(SEED)] = (
                simulation
            )
    for case in cases.values():
        case.scenarios = {
            name: {draw: dict(sorted(seeds.items())) for draw, seeds in sorted(draws.items())}
            for name in BUILT_IN
            if (draws := case.scenarios.get(name))
        }
    ordered = [cases[key] for key in sorted(cases)]
    return ordered, list(dict.fromkeys(found.notices + _notices(origins, ordered)))


def _in_full(record: RunRecord) -> dict[str, Any]:
    """A record from before a key existed has that key's default."""
    settings = parse_settings(record.configuration)
    return keypaths.merge(record.configuration, settings.model_dump(mode="json"))


def _artifact(record: RunRecord) -> tuple[str, str]:
    return str(record.configuration["input_data"]["artifact_path"]), record.artifact_sha256


def _outside_components(record: RunRecord) -> tuple[str, str]:
    outside = sorted((x for x in record.components or [] if not x.is_own), key=str)
    label = ", ".join(map(str, outside)) or "ours alone"
    return label, identify([(x.name, str(x), x.source) for x in outside])


def _tell_apart(
    origins: list[Origin],
    variants: list[dict[str, Any]],
    column: str,
    described: Callable[[RunRecord], tuple[str, str]],
) -> None:
    """Results that differ in this are never pooled or compared. It gives a label and a digest."""
    digests = defaultdict(set)
    for origin, variant in zip(origins, variants, strict=True):
        digests[origin.record.location, *variant.values()].add(described(origin.record)[1])
    if any(len(each) > 1 for each in digests.values()):
        labels: dict[str, str] = {}
        for origin, variant in zip(origins, variants, strict=True):
            label, mark = described(origin.record)
            label = f"{label} ({mark[:8]})" if label in labels.values() else label
            variant[column] = labels.setdefault(mark, label)


def _notices(origins: list[Origin], cases: list[Case]) -> list[str]:
    simulations = [each for origin in origins for each in origin.simulations]
    records = [each.record for each in origins] + [each.record for each in simulations]
    notices = [notice for record in records for notice in record.notices]
    if repeats := len(simulations) - sum(len(case.simulations) for case in cases):
        notices.append(f"{repeats} simulations were run again later. The latest of each is used.")
    if len({str(each.record.versions) for each in simulations}) > 1:
        notices.append("The simulations were made with different versions of the software.")
    for case in cases:
        if case.scenarios and BASELINE not in case.scenarios:
            notices.append(lacks_baseline(case.title))
        elif len({_keys(runs) for runs in case.scenarios.values()}) > 1:
            notices.append(
                f"The scenarios of {case.title} do not all have the same draws and seeds. "
                "Differences use only those that both have."
            )
        if excluded := "; ".join(f"{k} {', '.join(v)}" for k, v in case.excluded.items()):
            notices.append(f"Totals leave out these excluded categories: {excluded}.")
        if case.has_stock_observers:
            notices.append(
                "Stock observers count whole steps in the year where each ends, so yearly values "
                "are uneven, and a step that ends after the last year is left out."
            )
    return notices


def _keys(runs: Runs) -> frozenset[tuple[int, int]]:
    return frozenset((draw, seed) for draw, seeds in runs.items() for seed in seeds)
