"""A study's simulations, grouped into cases: one location under one variant of the settings."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from vivarium_alzheimers.data.artifact.load import load_inputs
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.results.discovery import Simulation, find_simulations
from vivarium_alzheimers.results.folder import artifact_copy
from vivarium_alzheimers.results.variants import case_title, lacks_baseline, variant_columns
from vivarium_alzheimers.settings.blocks.intervention import BASELINE, SCENARIOS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import ARTIFACT_PATH, DRAW, SCENARIO, SEED
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.files import digest

#: Simulations by draw, and then by seed.
Runs = dict[int, dict[int, Simulation]]


@dataclass
class Case:
    location: str
    variant: dict[str, Any]
    example: Simulation
    scenarios: dict[str, Runs] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return case_title(self.location, self.variant)

    @cached_property
    def settings(self) -> Settings:
        return parse_settings(self.example.record.configuration)

    @property
    def simulations(self) -> list[Simulation]:
        draws = (seeds for runs in self.scenarios.values() for seeds in runs.values())
        return [simulation for seeds in draws for simulation in seeds.values()]

    @property
    def excluded(self) -> dict[str, list[str]]:
        """The categories that the observers were told to leave out."""
        block = self.example.record.configuration.get("stratification", {})
        categories = block.get("excluded_categories", {})
        return {name: [str(x) for x in labels] for name, labels in categories.items() if labels}

    @cached_property
    def artifact(self) -> Path | None:
        """The very file that the simulations used, if it can still be found."""
        sha256, root = self.example.record.artifact_sha256, self.example.root
        for path in (artifact_copy(root, sha256), root / str(self.example.setting(ARTIFACT_PATH))):
            if path.is_file() and digest(path) == sha256:
                return path
        return None

    def inputs(self, draws: list[int]) -> list[Inputs]:
        """Nothing if the artifact is gone."""
        return (
            load_inputs(Store(self.artifact), self.settings, draws).draws if self.artifact else []
        )


def read_cases(root: Path) -> tuple[list[Case], list[str]]:
    """The cases in order of location, and what a reader of their summary should know."""
    found = find_simulations(root)
    variants = variant_columns([each.record.configuration for each in found.simulations])
    _tell_artifacts_apart(found.simulations, variants)
    cases: dict[tuple[Any, ...], Case] = {}
    for simulation, variant in zip(found.simulations, variants, strict=True):
        location = simulation.record.location
        case = cases.setdefault((location, *variant.values()), Case(location, variant, simulation))
        runs = case.scenarios.setdefault(simulation.setting(SCENARIO), {})
        runs.setdefault(simulation.setting(DRAW) or 0, {})[simulation.setting(SEED)] = simulation
    for case in cases.values():
        case.scenarios = {
            name: {draw: dict(sorted(seeds.items())) for draw, seeds in sorted(draws.items())}
            for name in SCENARIOS
            if (draws := case.scenarios.get(name))
        }
    ordered = [cases[key] for key in sorted(cases)]
    return ordered, list(dict.fromkeys(found.notices + _notices(found.simulations, ordered)))


def _tell_artifacts_apart(simulations: list[Simulation], variants: list[dict[str, Any]]) -> None:
    """Results from two artifacts of one location are never pooled or compared."""
    digests = defaultdict(set)
    for simulation, variant in zip(simulations, variants, strict=True):
        digests[simulation.record.location, *variant.values()].add(
            simulation.record.artifact_sha256
        )
    if any(len(each) > 1 for each in digests.values()):
        names: dict[str, str] = {}
        for simulation, variant in zip(simulations, variants, strict=True):
            sha256, path = simulation.record.artifact_sha256, simulation.setting(ARTIFACT_PATH)
            name = f"{path} ({sha256[:8]})" if path in names.values() else path
            variant["artifact_path"] = names.setdefault(sha256, name)


def _notices(simulations: list[Simulation], cases: list[Case]) -> list[str]:
    notices = [notice for each in simulations for notice in each.record.notices]
    if repeats := len(simulations) - sum(len(case.simulations) for case in cases):
        notices.append(f"{repeats} simulations were run again later. The latest of each is used.")
    if len({str(each.record.versions) for each in simulations}) > 1:
        notices.append("The simulations were made with different versions of the software.")
    for case in cases:
        if BASELINE not in case.scenarios:
            notices.append(lacks_baseline(case.title))
        elif len({_keys(runs) for runs in case.scenarios.values()}) > 1:
            notices.append(
                f"The scenarios of {case.title} do not all have the same draws and seeds. "
                "Differences use only those that both have."
            )
        if excluded := "; ".join(f"{k} {', '.join(v)}" for k, v in case.excluded.items()):
            notices.append(f"Totals leave out these excluded categories: {excluded}.")
        record = case.example.record
        if record.versions and "deaths" in case.example.files and "deaths" not in record.tables:
            notices.append(
                "Stock observers count whole steps in the year where each ends, so yearly values "
                "are uneven, and a step that ends after the last year is left out."
            )
    return notices


def _keys(runs: Runs) -> frozenset[tuple[int, int]]:
    return frozenset((draw, seed) for draw, seeds in runs.items() for seed in seeds)
