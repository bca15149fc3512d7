"""The components that a specification lists: making them, and which need which."""

import re
from collections.abc import Collection, Iterable, Mapping
from pkgutil import resolve_name
from typing import Any

from vivarium_alzheimers.settings.blocks.scenarios import Scenario
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import InputError

_CALL = re.compile(r"\s*([^\s(]+)\s*\((.*)\)\s*", re.DOTALL)
_QUOTED = re.compile(r"""(['"])(.*)\1""", re.DOTALL)
CORE = ("Population", "Disease", "Mortality")
NEEDS = {
    "Disability": (),
    "Testing": (),
    "Treatment": ("Testing",),
    "DiseaseObserver": (),
    "MortalityObserver": (),
    "DisabilityObserver": ("Disability",),
    "TestingObserver": ("Testing",),
    "TreatmentObserver": ("Treatment",),
}


def calls(listed: Any, prefix: str = "") -> list[str]:
    """Each in full, from nested module names that end in calls such as `Risk("risk_factor.x")`."""
    if isinstance(listed, Mapping) and listed:
        return [call for name, each in listed.items() for call in calls(each, f"{prefix}{name}.")]
    if isinstance(listed, list) and listed:
        return [call for each in listed for call in calls(each, prefix)]
    return [prefix + (listed if isinstance(listed, str) else "")]


def make_component(call: str) -> Any:
    if not call.rpartition(".")[2]:
        raise ValueError(f"'{call.rstrip('.')}' should list components, such as Population()")
    if not (parts := _CALL.fullmatch(call)):
        raise ValueError(f"'{call}' should end in brackets, as Population() does")
    arguments = []
    for text in filter(None, map(str.strip, parts[2].split(","))):
        if not (quoted := _QUOTED.fullmatch(text)):
            raise ValueError(f"the argument {text} of {parts[1]} should be in quotes")
        arguments.append(quoted[2])
    module, _, name = parts[1].rpartition(".")
    kind = resolve_name(f"{module}:{name}")
    if not (isinstance(kind, type) and hasattr(kind, "configuration_defaults")):
        raise ValueError(f"{parts[1]} is not a Vivarium component")
    return kind(*arguments)


def own_classes(components: Iterable[object]) -> set[str]:
    """The names of the model's classes that these are, or are derived from."""
    kinds = (kind for component in components for kind in type(component).__mro__)
    return {kind.__name__ for kind in kinds if is_own(kind)}


def is_own(kind: type) -> bool:
    return kind.__module__.startswith("vivarium_alzheimers.")


def components_for(scenario: Scenario) -> tuple[str, ...]:
    return ("Testing",) * scenario.tests + ("Treatment",) * scenario.treats


def supported_scenarios(settings: Settings, components: Collection[str]) -> list[str]:
    return [
        name
        for name in settings.scenario_names
        if all(needed in components for needed in components_for(settings.scenario_named(name)))
    ]


def why_no_simulation(settings: Settings, scenarios: Iterable[str]) -> str:
    """A sentence, or nothing if these scenarios can be simulated."""
    preventing = [name for name in scenarios if settings.scenario_named(name).reduces_risk]
    if not preventing or settings.alzheimers.whole_population:
        return ""
    return (
        f"The scenario '{preventing[0]}' has risk reduction, which acts on people without the "
        "disease. A simulation holds them only if alzheimers.whole_population is true."
    )


def check_wiring(settings: Settings, components: Collection[str]) -> None:
    """Refuse a list of components, by class name, that lacks one which is needed."""
    for name in CORE:
        if name not in components:
            raise InputError(f"The specification's components must include {name}().")
    for name, needs in NEEDS.items():
        for needed in needs:
            if name in components and needed not in components:
                raise InputError(f"The component {name}() needs {needed}(). Add it, or drop both.")
    if settings.alzheimers.dementia_only and "Testing" in components:
        raise InputError(
            "The dementia-only model has no testing or treatment. Take Testing(), Treatment() and "
            "their observers out of the specification, as dementia_only.yaml does."
        )
    for name in (*(settings.scenarios or ()), settings.intervention.scenario):
        needs = components_for(settings.scenario_named(name))
        if not all(needed in components for needed in needs):
            listed = " and ".join(f"{each}()" for each in needs)
            raise InputError(f"The scenario '{name}' needs {listed} among the components.")
