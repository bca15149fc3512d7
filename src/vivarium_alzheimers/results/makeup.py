"""What a simulation is made of, and whether the equations describe that."""

import inspect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vivarium_alzheimers.results import tables
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.wiring import is_own
from vivarium_alzheimers.support.files import digest

_OURS, _ENGINE = "vivarium_alzheimers.", "vivarium.engine."
_STOCK, _STOCK_RESULTS = "vivarium.", "vivarium.public_health.results."
#: Each table's key under `stratification.excluded_categories`.
CATEGORIES = {
    x.name: x.category for x in vars(tables).values() if isinstance(x, tables.ResultTable)
}
_OBSERVER = "vivarium.engine.framework.results.observer.Observer"


@dataclass(frozen=True)
class Listed:
    """One component. `name` is that of its class, with the module."""

    name: str
    #: Vivarium's name for an outside instance, which tells two `Risk`s apart.
    instance: str = ""
    may_change_model: bool = False
    #: A digest of the file of a user's own component, if it may change the model.
    source: str = ""

    @property
    def is_own(self) -> bool:
        return self.name.startswith(_OURS)

    def __str__(self) -> str:
        arguments = self.instance.partition(".")[2]
        return f"{self.name.rpartition('.')[2]}({arguments})"


def describe(components: Sequence[Any]) -> list[Listed]:
    """Of instances. One that another brought along goes with that one."""
    brought = {id(part) for each in components for part in _parts(each)}
    return [_describe(each) for each in components if id(each) not in brought]


def describe_listing(listed: Any, prefix: str = "") -> list[Listed]:
    """From a specification's `components`, without importing any."""
    if isinstance(listed, Mapping):
        return [x for k, v in listed.items() for x in describe_listing(v, f"{prefix}{k}.")]
    if isinstance(listed, list):
        return [x for each in listed for x in describe_listing(each, prefix)]
    name, _, arguments = f"{prefix}{listed}".partition("(")
    arguments = arguments.rstrip(") ").replace('"', "").replace("'", "")
    harmless = name.startswith((_OURS, _STOCK_RESULTS))
    return [Listed(name.strip(), f".{arguments}" * bool(arguments), not harmless)]


def changers(components: Iterable[Listed]) -> list[str]:
    return [str(each) for each in components if each.may_change_model]


def excluded_categories(configuration: Mapping[str, Any]) -> dict[str, list[str]]:
    """The categories that the observers are told to leave out."""
    stated = configuration.get("stratification", {}).get("excluded_categories") or {}
    return {
        name: [str(label) for label in labels]
        for name, labels in (stated.items() if isinstance(stated, Mapping) else ())
        if labels and isinstance(labels, list | tuple)
    }


def why_no_equations(
    settings: Settings,
    configuration: Mapping[str, Any],
    components: Sequence[Listed] | None,
    plugins: Any = None,
) -> str:
    """A sentence, or nothing if the equations describe this model and can count as it does."""
    if components is None:
        return "The equations may not describe this model, since its components are not on record."
    controllers = keypaths.flatten(plugins) if isinstance(plugins, Mapping) else {}
    outside = changers(components) + [
        name
        for key, name in controllers.items()
        if key.endswith("controller") and name and not str(name).startswith((_OURS, _ENGINE))
    ]
    if outside:
        return (
            f"The equations know only this package's components, and {', '.join(outside)} "
            "might change the model."
        )
    if settings.alzheimers.whole_population:
        return "The equations do not describe the whole population (alzheimers.whole_population)."
    countable = {*tables.grid_strata(settings.time.timeline.years), *CATEGORIES.values()}
    for name in sorted(excluded_categories(configuration).keys() - countable):
        return f"The equations cannot apply stratification.excluded_categories.{name}."
    return ""


def why_no_equations_for(specification: Specification) -> str:
    components, plugins = describe(specification.components), specification.sections.get("plugins")
    return why_no_equations(
        specification.settings, specification.configuration, components, plugins
    )


def _describe(component: Any) -> Listed:
    kind = type(component)
    if is_own(kind):
        return Listed(f"{_OURS}components.{kind.__name__}")
    name, instance = _full_name(kind), str(component.name)
    if all(map(_only_observes, (component, *_parts(component)))):
        return Listed(name, instance)
    return Listed(name, instance, True, "" if name.startswith(_STOCK) else source_digest(kind))


def _parts(component: Any) -> Iterator[Any]:
    for part in component.sub_components:
        yield part
        yield from _parts(part)


def _only_observes(component: Any) -> bool:
    """An observer could change the model only through a pipeline's modifier."""
    kinds = type(component).__mro__
    if _full_name(kinds[0]).startswith(_STOCK_RESULTS):
        return True
    written_here = [x for x in kinds[:-1] if not x.__module__.startswith((_STOCK, _OURS, "abc"))]
    try:
        modifies = any("_modifier" in inspect.getsource(kind) for kind in written_here)
    except (OSError, TypeError):
        return False
    return _OBSERVER in map(_full_name, kinds) and not modifies


def source_digest(kind: type) -> str:
    try:
        return digest(Path(inspect.getsourcefile(kind) or ""))[:16]
    except (OSError, TypeError):
        return ""


def _full_name(kind: type) -> str:
    return f"{kind.__module__}.{kind.__qualname__}"
