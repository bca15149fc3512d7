"""Which of the model's components need which, and the scenarios that a set of them can run."""

from collections.abc import Collection, Iterable

from vivarium_alzheimers.settings.blocks.intervention import SCENARIOS, Scenario
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import InputError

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


def own_classes(components: Iterable[object]) -> set[str]:
    """The names of the model's classes that these are, or are derived from."""
    kinds = (kind for component in components for kind in type(component).__mro__)
    return {kind.__name__ for kind in kinds if is_own(kind)}


def is_own(kind: type) -> bool:
    return kind.__module__.startswith("vivarium_alzheimers.")


def components_for(scenario: Scenario) -> list[str]:
    if scenario.treats:
        return ["Testing", "Treatment"]
    return ["Testing"] if scenario.tests else []


def supported_scenarios(components: Collection[str]) -> list[str]:
    return [
        name
        for name, scenario in SCENARIOS.items()
        if all(needed in components for needed in components_for(scenario))
    ]


def check_wiring(settings: Settings, components: Collection[str]) -> None:
    """`components` are class names."""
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
    scenario = settings.intervention.scenario
    if scenario not in supported_scenarios(components):
        needed = " and ".join(f"{name}()" for name in components_for(settings.scenario))
        raise InputError(f"The scenario '{scenario}' needs {needed} among the components.")
