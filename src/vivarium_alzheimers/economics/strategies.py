"""The options that an evaluation compares with the baseline."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from vivarium_alzheimers.economics.variation import RETESTS, Variant, Varied, refuse_if_fixed
from vivarium_alzheimers.economics.wording import option_name
from vivarium_alzheimers.results.variants import as_text
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.branches import QUOTE_LISTS
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.settings.specification import SCENARIO
from vivarium_alzheimers.support.errors import InputError

_CONFIRMATION = "testing.confirmation"
_TAKEN = ("location", "scenario", "strategy", "measure", "mean", "lower", "upper", "central")
_YARDSTICKS = (
    *("time", "economics.threshold", "economics.perspective"),
    *("economics.discount", "economics.follow_years"),
)


@dataclass(frozen=True)
class Strategy:
    name: str
    scenario: str
    changes: dict[str, Any]
    #: Its values of the keys in which the strategies differ, as in a sweep's summary.
    columns: dict[str, Any]


def scenarios_as_strategies(scenarios: Sequence[str]) -> list[Strategy]:
    if found := [Strategy(name, name, {}, {}) for name in scenarios if name != BASELINE]:
        return found
    raise InputError(
        "There is no scenario with testing or treatment, and so no programme to value. Use "
        "forecast.yaml, with all its scenarios."
    )


def strategies_from(branches: list[dict[str, Any]], varied: Varied, origin: str) -> list[Strategy]:
    """A branch that names no scenario has the fullest that the specification supports."""
    keys = list(dict.fromkeys(key for changes in branches for key in changes))
    for key in keys:
        refuse_if_fixed(key, origin)
        if any(is_within(key, each) for each in _YARDSTICKS):
            raise InputError(
                f"In {origin}, {key} cannot vary: strategies must be measured alike. State it in "
                "the specification, or with --set."
            )
    fullest, found = scenarios_as_strategies(varied.problem.scenarios)[-1].name, dict[str, Any]()
    for branch in branches:
        changes = {SCENARIO: fullest} | branch
        variant = _checked(varied, changes, origin)
        values = keypaths.flatten(variant.settings.model_dump(mode="json"))
        if (scenario := changes.pop(SCENARIO)) not in varied.problem.scenarios:
            raise InputError(f"{origin} names the scenario {scenario}, which this study lacks.")
        if scenario != BASELINE:
            found.setdefault(as_text(values), (changes, values))
    if not found:
        raise InputError(f"{origin} has no strategy but the baseline. Give it another scenario.")
    every = [values for _, values in found.values()]
    varying = [key for key in keys if len({as_text(each.get(key)) for each in every}) > 1]
    columns = keypaths.column_names([key for key in varying if key != SCENARIO], _TAKEN)
    return [
        Strategy(
            _name(varying, values),
            values[SCENARIO],
            changes,
            {name: _cell(values.get(key)) for key, name in columns.items()},
        )
        for changes, values in found.values()
    ]


def _checked(varied: Varied, changes: dict[str, Any], origin: str) -> Variant:
    try:
        return varied.variant(changes)
    except InputError as error:
        hint = f" {QUOTE_LISTS}" * ("should be a list" in str(error))
        raise InputError(f"{error}{hint} (In {origin}.)") from None


def _name(varying: list[str], values: dict[str, Any]) -> str:
    if varying in ([], [SCENARIO]):
        return str(values[SCENARIO])
    return ", ".join(dict.fromkeys(_words(key, values) for key in varying))


def _words(key: str, values: dict[str, Any]) -> str:
    value: Any = values.get(key)
    if key == "testing.ages":
        return f"ages {value[0]}-{value[1] - 1}"
    if key == RETESTS:
        waits = "-".join(dict.fromkeys(f"{years:g}" for years in value))
        return "every year" if waits == "1" else f"every {waits} years"
    if is_within(key, _CONFIRMATION) and value is None:
        return "no confirmation"
    if key == f"{_CONFIRMATION}.test":
        return f"confirmed by {value.upper()}"
    return option_name(value).lower() if key == SCENARIO else f"{key} = {as_text(value)}"


def _cell(value: Any) -> Any:
    return value if isinstance(value, int | float) else as_text(value)
