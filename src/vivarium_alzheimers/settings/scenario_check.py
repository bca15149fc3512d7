"""Refusing scenarios that the rest of the settings cannot serve."""

from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import INTERVENTIONS, Scenario
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import InputError


def check_scenarios(settings: Settings) -> None:
    """Refuse a stated or chosen scenario that the other settings cannot serve."""
    for name in dict.fromkeys([*(settings.scenarios or ()), settings.intervention.scenario]):
        scenario = settings.scenario_named(name)
        if settings.alzheimers.dementia_only and scenario.interventions:
            raise InputError(
                "The dementia-only model has no testing or treatment, so it cannot run the "
                f"scenario '{name}'. Use 'baseline', or model_spec.yaml."
            )
        if scenario.treats_symptoms and settings.alzheimers.severity is None:
            raise InputError(
                f"The scenario '{name}' has symptomatic_treatment, which needs the severities of "
                "dementia. Set alzheimers.severity to {}, as licensed_drugs.yaml does."
            )
        ratio = settings.in_scenario(name).treatment.hazard_ratio
        if isinstance(ratio, str) and ratio != settings.treatment.hazard_ratio:
            raise InputError(
                f"scenarios.{name}.treatment.hazard_ratio should be a number: all scenarios read "
                "the same inputs."
            )
        _check_prices(name, scenario)


def _check_prices(name: str, scenario: Scenario) -> None:
    own = [key for each in scenario.interventions for key in INTERVENTIONS[each]]
    for key in keypaths.flatten(scenario.economics or {}):
        if key not in own and not keypaths.is_within(key, "costs.results"):
            raise InputError(
                f"scenarios.{name}.economics.{key} cannot differ between scenarios. Only the "
                f"prices of its own interventions can: {', '.join([*own, 'costs.results'])}."
            )
