"""Whether a specification's outside observers change the model, from what they register."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any, cast

from cachetools import LRUCache, cached
from loguru import logger
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder, SimulationContext

from vivarium_alzheimers.components.engine.pipelines import Modifiers
from vivarium_alzheimers.results import component_list
from vivarium_alzheimers.results.component_list import Listed
from vivarium_alzheimers.settings import keypaths, wiring
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import ARTIFACT_PATH, SCENARIO, Specification
from vivarium_alzheimers.support.files import identify


def components_of(specification: Specification) -> list[Listed]:
    """What it lists. Nothing is set up unless it has an observer of the user's own."""
    has_observers = component_list.unproven_observers(specification.components)
    modifying = _modifying(specification) if has_observers else set()
    return component_list.describe(specification.components, modifying)


def why_no_equations_for(specification: Specification) -> str:
    """A sentence, or nothing if the equations describe this specification."""
    return component_list.why_no_equations(
        specification.settings,
        specification.configuration,
        components_of(specification),
        specification.sections.get("plugins"),
    )


def set_up(specification: dict[str, Any], *more: Component) -> SimulationContext:
    """A resolved specification, ready for its simulants. The caller shows the model's notices."""
    with _silenced("vivarium_alzheimers"):
        name, source = uuid.uuid4().hex, cast(Any, specification)  # It takes a dictionary too.
        simulation = SimulationContext(source, list(more), sim_name=name, logging_verbosity=0)
        simulation.setup()
    return simulation


@contextmanager
def _silenced(package: str) -> Iterator[None]:
    logger.disable(package)
    try:
        yield
    finally:
        logger.enable(package)


def _scenarios(specification: Specification) -> list[str]:
    return list(
        dict.fromkeys([*specification.scenarios, specification.settings.intervention.scenario])
    )


def _what_decides(specification: Specification) -> str:
    """The model's own values are left out, so that a thousand samples need one inspection."""
    stated = specification.configuration
    theirs = {block: stated[block] for block in stated if block not in Settings.model_fields}
    kinds = [(id(x), component_list.source_digest(x)) for x in map(type, specification.components)]
    return identify(specification.sections, theirs, _scenarios(specification), kinds)


@cached(LRUCache(100), key=_what_decides, lock=Lock())
@_silenced("vivarium")
def _modifying(specification: Specification) -> set[str]:
    """The names of the components that modify another's pipeline in any scenario.

    Where the model cannot be set up, as when its artifact is yet to be built, the observers are set
    up alone. If that fails too, nothing is known, and they all count as modifying.
    """
    found: set[str] = set()
    for scenario in _scenarios(specification):
        for attempt in (_with_the_model, _alone):
            try:
                found |= attempt(specification.changed({SCENARIO: scenario}))
                break
            except Exception:
                continue
        else:
            observers = component_list.unproven_observers(specification.components)
            return {name for each in observers for name in component_list.names_within(each)}
    return found


class _Onlooker(Component):
    def setup(self, builder: Builder) -> None:
        self.modifiers = Modifiers(builder)


def _with_the_model(specification: Specification) -> set[str]:
    set_up(specification.resolved(), onlooker := _Onlooker())
    return onlooker.modifiers.components()


def _alone(specification: Specification) -> set[str]:
    listed = map(wiring.make_component, wiring.calls(specification.sections["components"]))
    outside = [each for each in listed if not wiring.is_own(type(each))]
    stated = keypaths.changed(specification.configuration, {ARTIFACT_PATH: None})
    set_up({"configuration": stated}, *outside, onlooker := _Onlooker())
    return onlooker.modifiers.components()
