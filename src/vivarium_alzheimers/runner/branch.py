"""One checked branch of a study, and its jobs. An id is a digest of all that decides a result."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from vivarium_alzheimers.components import inspection
from vivarium_alzheimers.data.artifact.load import Loaded, model_scale
from vivarium_alzheimers.data.inputs import InputSource
from vivarium_alzheimers.results import component_list
from vivarium_alzheimers.results.excluding import checked_excluded
from vivarium_alzheimers.results.record import RunRecord, package_versions
from vivarium_alzheimers.results.variants import without_prices
from vivarium_alzheimers.runner.jobs import Job
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.specification import ARTIFACT_PATH, SCENARIO, Specification
from vivarium_alzheimers.settings.wiring import own_classes
from vivarium_alzheimers.solutions import code
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import digest, identify


@dataclass(frozen=True)
class Branch:
    specification: Specification
    loaded: Loaded

    def check(self, to_simulate: bool) -> None:
        if not to_simulate:
            checked_excluded(self.specification)
            return
        for inputs in self.loaded.draws:
            model_scale(inputs, self.specification.settings)
        try:
            inspection.set_up(self.specification.resolved())
        except InputError:
            raise
        except Exception as error:
            path = self.specification.path
            raise InputError(f"Vivarium cannot set up {path}: {error}") from error

    @property
    def location(self) -> str:
        return self.loaded.draws[0].location

    @property
    def scenario(self) -> str:
        return self.specification.settings.intervention.scenario

    @property
    def has_life_table(self) -> bool:
        tests = "Testing" in own_classes(self.specification.components)
        return tests and not self.specification.settings.alzheimers.whole_population

    @cached_property
    def configuration(self) -> dict[str, Any]:
        """The same for two specifications that spell the same settings differently."""
        stated, settings = self.specification.configuration, self.specification.settings
        path = keypaths.nest(ARTIFACT_PATH, str(self.specification.artifact_path))
        return keypaths.merge(keypaths.merge(stated, settings.model_dump(mode="json")), path)

    @cached_property
    def record(self) -> RunRecord:
        return RunRecord(
            location=self.location,
            artifact_sha256=digest(self.specification.artifact_path),
            configuration=self.configuration,
            build=self.loaded.build,
            tables=[],
            notices=self.loaded.notices,
            versions=package_versions(),
            components=inspection.components_of(self.specification),
        )

    @cached_property
    def source(self) -> InputSource:
        return InputSource.of_file(self.specification.artifact_path, self.specification.settings)

    @cached_property
    def case_id(self) -> str:
        """Shared by the branches that differ only in their scenario."""
        return self._identity(keypaths.nest(SCENARIO, None))

    def jobs(self, draws: list[int], seeds: list[int], variant: dict[str, Any]) -> list[Job]:
        identity, resolved = self._identity({}), self.specification.resolved()
        place = {"artifact_path": str(self.specification.artifact_path), "scenario": self.scenario}
        return [
            Job(
                id=identify(identity, draw, seed),
                life_table_id=identify(identity, draw) if self.has_life_table else None,
                location=self.location,
                branch=resolved,
                artifact_sha256=self.record.artifact_sha256,
                columns=place | variant | {"input_draw": draw, "random_seed": seed},
            )
            for draw in draws
            for seed in seeds
        ]

    def _identity(self, blanks: dict[str, Any]) -> str:
        """The artifact's content stands for its path and how it was built. Prices come later."""
        always = {"input_data": self.record.artifact_sha256, "artifact": None}
        configuration = keypaths.merge(
            without_prices(self.configuration), {"randomness": {"random_seed": None}}
        )
        sources = [
            component_list.source_digest(type(each)) for each in self.specification.components
        ]
        return identify(
            self.specification.sections,
            keypaths.merge(configuration, always | blanks),
            [code.code_digest(code.SIMULATING), *sources],
        )
