"""Reading the model's settings from a running simulation's configuration."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vivarium.engine import Component
from vivarium.engine.framework.artifact.manager import parse_artifact_path_config
from vivarium.engine.framework.engine import Builder

from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.sources import absolute_sources
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings, refuse_unknown_blocks
from vivarium_alzheimers.settings.wiring import is_own
from vivarium_alzheimers.support.errors import InputError

_DEFAULT_LAYERS = ("base", "component_configs")


@dataclass(frozen=True)
class Configured:
    settings: Settings
    artifact_path: Path
    #: The `artifact` keys that the artifact must have been built with.
    stated: frozenset[str]
    #: The specification's path, for messages.
    specification: str
    #: What users stated outside the model's own blocks.
    other_blocks: dict[str, Any]


def read_configuration(builder: Builder) -> Configured:
    tree = builder.configuration
    components = builder.components.get_components_by_type(Component)
    refuse_unknown_blocks(
        list(tree),
        [block for component in components for block in component.configuration_defaults],
        strict=all(is_own(type(each)) for each in components),
    )
    values = tree.to_dict()
    settings = parse_settings(values)
    if not settings.input_data.artifact_path:
        raise InputError("The specification has no input_data.artifact_path.")
    *earlier, path_origin = tree.input_data.metadata("artifact_path")
    specification = Path(str((earlier[-1] if len(earlier) > 1 else path_origin)["source"]))
    stated = set(values.get("artifact", {}))
    if path_origin["layer"] == "override":
        stated.discard("location")
    if stated:
        source = Path(str(tree.artifact.metadata(min(stated))[-1]["source"]))
        build = absolute_sources(settings.artifact, source.parent)
        settings = settings.model_copy(update={"artifact": build})
    others = set(values) - {*Settings.model_fields, *keypaths.BOOKKEEPING_BLOCKS}
    return Configured(
        settings=settings,
        artifact_path=Path(parse_artifact_path_config(tree)).resolve(),
        stated=frozenset(stated),
        specification=str(specification) if specification.is_file() else "SPEC",
        other_blocks=dict(_stated_part(tree, sorted(others))),
    )


def is_stated(tree: Any, key: str) -> bool:
    """Whether a leaf's value comes from the user, and not from a default."""
    return tree.metadata(key)[-1]["layer"] not in _DEFAULT_LAYERS


def _stated_part(tree: Any, keys: list[str]) -> Iterator[tuple[str, Any]]:
    for key in keys:
        value = tree[key]
        if isinstance(value, type(tree)):
            if part := dict(_stated_part(value, list(value))):
                yield key, part
        elif is_stated(tree, key) and _is_plain(value):
            yield key, value


def _is_plain(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(_is_plain(item) for item in value)
    return value is None or isinstance(value, str | int | float)
