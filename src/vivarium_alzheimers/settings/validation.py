"""From a configuration to `Settings`, or to one message in the user's own keys."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import INTERVENTIONS, Scenario
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import NOT_A_LIST, InputError, did_you_mean, nearest

#: Where users' next step is not plain from the rule that they broke.
_ADVICE = {
    "time.standard_step_size": "All simulants share one step: use time.step_size.",
    "population.untracking_age": "Simulants are followed until they die.",
    "input_data.artifact_filter_term": "The model reads whole tables.",
}


def parse_settings(configuration: Mapping[str, Any]) -> Settings:
    """Validate the model's blocks. Blocks that belong to other components are passed over."""
    blocks = {key: value for key, value in configuration.items() if key in Settings.model_fields}
    settings = _validated(blocks)
    for name, scenario in (settings.scenarios or {}).items():
        try:
            _validated(keypaths.merge(blocks, scenario.stated()))
        except InputError as error:
            raise InputError(f"In the scenario '{name}': {error}", error.kind) from None
    _check_scenarios(settings)
    return settings


def _validated(blocks: Mapping[str, Any]) -> Settings:
    try:
        return Settings.model_validate(blocks)
    except ValidationError as error:
        first = error.errors()[0]
        kind = getattr(first.get("ctx", {}).get("error"), "kind", "")
        is_list = first["type"] == "tuple_type"
        raise InputError(_describe(first), NOT_A_LIST if is_list else kind) from None


def with_changes(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """Validated again, with new values for some dotted keys."""
    refuse_unknown_blocks((key.partition(".")[0] for key in changes), (), strict=True)
    return parse_settings(keypaths.changed(settings.model_dump(mode="json"), changes))


def refuse_unknown_blocks(stated: Iterable[str], declared: Iterable[str], strict: bool) -> None:
    """Refuse a block that nothing declares, or unless `strict`, only a slip for one of ours.

    Other people's components may read blocks that they do not declare.
    """
    ours = [*Settings.model_fields, *keypaths.ENGINE_BLOCKS]
    known = [*ours, *declared]
    for block in stated:
        if block not in known and (strict or nearest(block, ours, cutoff=0.85)):
            raise InputError(f"Unknown configuration key '{block}'.{did_you_mean(block, known)}")


def _check_scenarios(settings: Settings) -> None:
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


def _describe(error: ErrorDetails) -> str:
    path, kinds = _known_part(error["loc"])
    # What follows the key is a position, a type or an unknown key.
    key, beyond = ".".join(path), error["loc"][len(path) :]
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if not path:
        return f"{reason}."
    if error["type"] in ("extra_forbidden", "invalid_key"):
        return _describe_unknown(key, str(beyond[0]), list(kinds[-1].model_fields))
    if key in _ADVICE:
        return f"{key} is not supported. {_ADVICE[key]}"
    block = kinds[-2]
    field = block.model_fields[path[-1]]
    if error["type"] == "missing" and not beyond:
        return f"{key} is missing. Give all of {', '.join(block.model_fields)}."
    if error["type"] == "model_type":
        reason = f"it should hold the keys {', '.join(kinds[-1].model_fields)}"
    elif error["type"] in ("tuple_type", "too_long", "missing"):
        example = str(field.default).replace("(", "[").replace(")", "]")
        reason = f"it should be a list like {example}" if field.default else "it should be a list"
        reason += "".join(f", or '{word}'" for word in _words(field.annotation))
    elif isinstance(error["input"], dict):
        return f"In {key}, {reason}{'' if reason.endswith('?') else '.'}"
    hint = ""
    if error["type"] == "literal_error":
        choices = [choice for choice in get_args(field.annotation) if isinstance(choice, str)]
        hint = did_you_mean(error["input"], choices)
    return f"{key} cannot take {error['input']!r:.200}: {reason}.{hint}"


def _describe_unknown(key: str, name: str, names: list[str]) -> str:
    # Whole keys would all look alike, since they begin with the same block.
    match = nearest(name, names)
    hint = f"Did you mean '{key}.{match}'?" if match else f"The keys there are: {', '.join(names)}."
    return f"Unknown configuration key '{key}.{name}'. {hint}"


def _known_part(location: tuple[int | str, ...]) -> tuple[list[str], list[Any]]:
    """The keys that lead to a setting, and the kinds of value on the way: `Settings` first."""
    path: list[str] = []
    kinds: list[Any] = [Settings]
    for part in location:
        if part not in getattr(kinds[-1], "model_fields", ()):
            break
        path.append(str(part))
        kinds.append(_held(kinds[-1].model_fields[part].annotation))
    return path, kinds


def _words(annotation: Any) -> list[str]:
    """The fixed words that a key takes beside its usual kind of value."""
    literals = [each for each in get_args(annotation) if get_origin(each) is Literal]
    return [word for each in literals for word in get_args(each)]


def _held(annotation: Any) -> Any:
    """The block that an optional key holds, when it is not null."""
    blocks = [each for each in get_args(annotation) if hasattr(each, "model_fields")]
    return blocks[0] if blocks else annotation
