"""A model specification with the user's changes, checked as far as it can be without running."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from vivarium_alzheimers.settings import keypaths, wiring
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.blocks.sources import FILE_KEYS, absolute_sources
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings, refuse_unknown_blocks
from vivarium_alzheimers.settings.yaml_files import MAX_DEPTH, parse_yaml, read_yaml
from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.files import locate

ARTIFACT_PATH = "input_data.artifact_path"
SCENARIO = "intervention.scenario"
DRAW = "input_data.input_draw_number"
SEED = "randomness.random_seed"
_SECTIONS = ("plugins", "components", "configuration")


@dataclass(frozen=True)
class Specification:
    """What the user stated. `origins` has each changed key, and where its relative paths start."""

    path: Path
    sections: dict[str, Any]
    configuration: dict[str, Any]
    origins: dict[str, Path]
    #: Whether the artifact's location must be the one in `artifact.location`, if that is stated.
    holds_to_location: bool = True

    @classmethod
    def read(cls, path: Path, assignments: Sequence[str] = ()) -> "Specification":
        """`assignments` are of the form `dotted.key=YAML_VALUE`."""
        sections = read_yaml(path)
        for name in sections:
            if name not in _SECTIONS:
                raise InputError(
                    f"{path} has the section '{name}', but a specification has only "
                    f"{', '.join(_SECTIONS)}.{did_you_mean(name, _SECTIONS)}"
                )
        configuration = sections.pop("configuration", None) or {}
        if not isinstance(configuration, dict):
            raise InputError(f"In {path}, 'configuration' should hold keys and their values.")
        specification = cls(path, sections, configuration, {})
        for assignment in assignments:
            specification = specification.changed(_parse_assignment(assignment), Path.cwd())
        return specification

    def changed(self, changes: Mapping[str, Any], folder: Path | None = None) -> "Specification":
        """With some dotted keys changed. Relative paths among them start from `folder`."""
        leaves = keypaths.flatten(changes)
        return replace(
            self,
            configuration=keypaths.changed(self.configuration, changes),
            origins=self.origins | dict.fromkeys(leaves, folder or Path.cwd()),
            holds_to_location=self.holds_to_location and ARTIFACT_PATH not in leaves,
        )

    @cached_property
    def components(self) -> list[Any]:
        """Instances for inspection. A simulation makes its own."""
        listed = self.sections.get("components")
        if not listed:
            raise InputError(f"{self.path} lists no components. Start from model_spec.yaml.")
        try:
            return [wiring.make_component(call) for call in wiring.calls(listed)]
        except Exception as error:
            raise InputError(f"A component in {self.path} cannot be made: {error}") from error

    @cached_property
    def settings(self) -> Settings:
        """Validated, with absolute paths."""
        refuse_unknown_blocks(
            self.configuration,
            [block for each in self.components for block in each.configuration_defaults],
            strict=all(wiring.is_own(type(each)) for each in self.components),
        )
        if not isinstance(self.configuration.get("stratification", {}), dict):
            raise InputError("stratification should hold keys, like {default: [sex, event_year]}.")
        settings = parse_settings(self.configuration)
        wiring.check_wiring(settings, wiring.own_classes(self.components))
        files = {
            key: getattr(absolute_sources(settings.artifact, self._folder(f"artifact.{key}")), key)
            for key in FILE_KEYS
        }
        return settings.model_copy(update={"artifact": settings.artifact.model_copy(update=files)})

    @property
    def scenarios(self) -> list[str]:
        return wiring.supported_scenarios(self.settings, wiring.own_classes(self.components))

    @property
    def scenarios_to_run(self) -> list[str]:
        """All that it supports, unless a change names one: then that and the baseline."""
        if SCENARIO not in self.origins:
            return self.scenarios
        return list(dict.fromkeys([BASELINE, self.settings.intervention.scenario]))

    @property
    def artifact_path(self) -> Path:
        if not self.settings.input_data.artifact_path:
            raise InputError(f"{self.path} has no {ARTIFACT_PATH}. Add it, or use --set.")
        return locate(self.settings.input_data.artifact_path, self._folder(ARTIFACT_PATH))

    @property
    def knows_location(self) -> bool:
        """An artifact whose path was given apart could be any country's."""
        return self.holds_to_location or "artifact.location" in self.origins

    def resolved(self) -> dict[str, Any]:
        """A specification that Vivarium can run from any folder, with our defaults for its own."""
        dump = self.settings.model_dump(mode="json")
        stated = {
            "input_data": {"artifact_path": str(self.artifact_path)},
            "randomness": {"random_seed": dump["randomness"]["random_seed"]},
            "population": {"population_size": dump["population"]["population_size"]},
            "time": {key: dump["time"][key] for key in ("start", "end", "step_size")},
        }
        stated["input_data"]["input_draw_number"] = self.settings.input_data.draw
        configuration = keypaths.merge(self.configuration, stated)
        configuration["artifact"] = {key: dump["artifact"][key] for key in self.stated_build()}
        return self.sections | {"configuration": configuration}

    def stated_build(self) -> list[str]:
        stated = self.configuration.get("artifact", {})
        return [key for key in stated if key != "location" or self.holds_to_location]

    def _folder(self, key: str) -> Path:
        return self.origins.get(key, self.path.resolve().parent)


def parse_assignments(assignments: Sequence[str]) -> dict[str, Any]:
    """Each leaf that they set, by its dotted key."""
    leaves = (keypaths.flatten(_parse_assignment(each)) for each in assignments)
    return {key: value for each in leaves for key, value in each.items()}


def _parse_assignment(assignment: str) -> dict[str, Any]:
    key, equals, text = assignment.partition("=")
    parts = key.strip().split(".")
    if not equals or not all(parts) or len(parts) > MAX_DEPTH:
        raise InputError(
            f"--set takes KEY=VALUE, such as testing.sensitivity=0.8, not '{assignment:.200}'."
        )
    return {".".join(parts): parse_yaml(text, f"The value of --set {key}")}
