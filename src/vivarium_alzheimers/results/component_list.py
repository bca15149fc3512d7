"""What a simulation is made of, and whether the equations describe that."""

import inspect
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vivarium_alzheimers.results.excluding import categories, excluded_categories
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.wiring import calls, is_own
from vivarium_alzheimers.support.files import digest

_OURS, _ENGINE = "vivarium_alzheimers.", "vivarium.engine."
_STOCK, _STOCK_RESULTS = "vivarium.", "vivarium.public_health.results."
_OBSERVER = "vivarium.engine.framework.results.observer.Observer"


@dataclass(frozen=True)
class Listed:
    """One component. `name` is that of its class, with the module."""

    name: str
    #: Vivarium's name for an outside instance, which tells two `Risk`s apart.
    instance: str = ""
    may_change_model: bool = False
    #: A digest of the file of a user's own component.
    source: str = ""

    @property
    def is_own(self) -> bool:
        return self.name.startswith(_OURS)

    def __str__(self) -> str:
        arguments = self.instance.partition(".")[2]
        return f"{self.name.rpartition('.')[2]}({arguments})"


def describe(components: Sequence[Any], modifying: Collection[str]) -> list[Listed]:
    """Of instances. One that another brought along goes with that one.

    An outside component may change the model unless it is an observer, and is not among the names
    in `modifying`: those of the components that modify another's pipeline.
    """
    brought = {id(part) for each in components for part in _parts(each)}
    return [_describe(each, modifying) for each in components if id(each) not in brought]


def describe_listing(listed: Any) -> list[Listed]:
    """From a specification's `components`, without importing any."""
    found = []
    for call in (each for each in calls(listed) if "(" in each):
        name, _, arguments = call.partition("(")
        arguments = arguments.rstrip(") ").replace('"', "").replace("'", "")
        harmless = name.startswith((_OURS, _STOCK_RESULTS))
        found.append(Listed(name.strip(), f".{arguments}" * bool(arguments), not harmless))
    return found


def unproven_observers(components: Sequence[Any]) -> list[Any]:
    """The users' own observers. Only setting them up shows whether they change the model."""
    return [
        each
        for each, listed in ((x, _describe(x, ())) for x in components)
        if not (listed.may_change_model or listed.name.startswith((_OURS, _STOCK_RESULTS)))
    ]


def names_within(component: Any) -> set[str]:
    """Its name, and those of the components that it brings along."""
    return {each.name for each in (component, *_parts(component))}


def settled(listed: Sequence[Listed], among: Iterable[Listed]) -> list[Listed]:
    """One simulation's components, given those of all that were found with it.

    An observer that changes one scenario changes the study. The file of one that changes none does
    not tell results apart.
    """
    changing = {replace(each, may_change_model=False) for each in among if each.may_change_model}
    return [
        replace(each, may_change_model=True)
        if each.may_change_model or each in changing
        else replace(each, source="")
        for each in listed
    ]


def changers(components: Iterable[Listed]) -> list[str]:
    return [str(each) for each in components if each.may_change_model]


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
    countable = categories(settings.time.timeline.years)
    for name in sorted(excluded_categories(configuration).keys() - countable):
        return f"The equations cannot apply stratification.excluded_categories.{name}."
    return ""


def _describe(component: Any, modifying: Collection[str]) -> Listed:
    kind = type(component)
    if is_own(kind):
        return Listed(f"{_OURS}components.{kind.__name__}")
    name, parts = _full_name(kind), (component, *_parts(component))
    harmless = all(_is_observer(each) and each.name not in modifying for each in parts)
    source = "" if name.startswith(_STOCK) else source_digest(kind)
    return Listed(name, str(component.name), not harmless, source)


def _parts(component: Any) -> Iterator[Any]:
    for part in component.sub_components:
        yield part
        yield from _parts(part)


def _is_observer(component: Any) -> bool:
    names = [_full_name(kind) for kind in type(component).__mro__]
    return names[0].startswith(_STOCK_RESULTS) or _OBSERVER in names


def source_digest(kind: type) -> str:
    try:
        return digest(Path(inspect.getsourcefile(kind) or ""))[:16]
    except (OSError, TypeError):
        return ""


def _full_name(kind: type) -> str:
    return f"{kind.__module__}.{kind.__qualname__}"
