"""From a configuration to `Settings`, or to one message in the user's own keys."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from vivarium_alzheimers.errors import InputError, did_you_mean
from vivarium_alzheimers.model.parameters import Settings

#: Where users' next step is not plain from the rule that they broke.
_ADVICE = {
    "time.standard_step_size": "All simulants share one step: use time.step_size.",
    "population.untracking_age": "Simulants are followed until they die.",
    "input_data.artifact_filter_term": "The model reads whole tables.",
}


def parse_settings(configuration: Mapping[str, Any]) -> Settings:
    """Validate the model's blocks. Blocks that belong to other components are passed over."""
    blocks = {key: value for key, value in configuration.items() if key in Settings.model_fields}
    try:
        return Settings.model_validate(blocks)
    except ValidationError as error:
        raise InputError(_describe(error.errors()[0])) from None


def _describe(error: ErrorDetails) -> str:
    path = [part for part in error["loc"] if isinstance(part, str)]
    key = ".".join(path)
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if not path:
        return f"{reason}."
    if error["type"] == "extra_forbidden":
        known = [".".join([*path[:-1], name]) for name in _block(path[:-1]).model_fields]
        hint = did_you_mean(key, known) or f" The keys there are: {', '.join(known)}."
        return f"Unknown configuration key '{key}'.{hint}"
    if key in _ADVICE:
        return f"{key} is not supported. {_ADVICE[key]}"
    if error["type"] == "model_type":
        reason = f"it should hold the keys {', '.join(_block(path).model_fields)}"
    elif error["type"] in ("tuple_type", "too_long", "missing"):
        default = _block(path[:-1]).model_fields[path[-1]].default
        if isinstance(default, tuple):
            reason = f"it should be a list like {str(default).replace('(', '[').replace(')', ']')}"
    elif isinstance(error["input"], dict):
        return f"In {key}, {reason}."
    hint = ""
    if error["type"] == "literal_error":
        choices = get_args(_block(path[:-1]).model_fields[path[-1]].annotation)
        hint = did_you_mean(error["input"], [c for c in choices if isinstance(c, str)])
    return f"{key} cannot take {error['input']!r:.200}: {reason}.{hint}"


def _block(path: list[str]) -> type[BaseModel]:
    block: Any = Settings
    for name in path:
        block = block.model_fields[name].annotation
    assert issubclass(block, BaseModel)
    return block  # type: ignore[no-any-return]
