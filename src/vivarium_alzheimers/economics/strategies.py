"""The options that an evaluation compares with the baseline."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.results.variants import as_text
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, BUILT_IN
from vivarium_alzheimers.settings.branches import QUOTE_LISTS
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.reach import (
    reaches,
    refuse_unknown_scenario,
    split,
    values_in_force,
)
from vivarium_alzheimers.settings.specification import SCENARIO
from vivarium_alzheimers.settings.validation import with_changes
from vivarium_alzheimers.support.errors import NOT_A_LIST, InputError

RETESTS = "testing.retest_years"
_CONFIRMATION = "testing.confirmation"
_TAKEN = (
    *("location", "scenario", "strategy", "measure", "mean", "lower", "upper", "central"),
    *("line", "period", "sex"),
)
#: The keys that neither strategies nor ranges can vary, by the reason.
_FIXED = {
    "it has no effect on the equations. Take it out": (
        *("randomness", "population", "stratification", "interpolation", "artifact.draws"),
        *("economics.costs.results", "economics.costed_components", *keypaths.BOOKKEEPING_BLOCKS),
    ),
    "an evaluation is for one place. Choose that with --location": (
        *("input_data", "artifact.location", "artifact.location_id"),
    ),
    "the equations value only the model of people with AD. Take it out": (
        *("alzheimers.dementia_only", "alzheimers.whole_population"),
    ),
    "all figures must be in the same money. State it in the specification": (
        *("economics.currency", "economics.price_year"),
    ),
}
_YARDSTICKS = (
    *("time", "economics.threshold", "economics.perspective"),
    *("economics.discount", "economics.follow_years"),
)


@dataclass(frozen=True)
class Strategy:
    name: str
    scenario: str
    changes: dict[str, Any] = field(default_factory=dict)
    #: Its values of the keys in which the strategies differ, as in a sweep's summary.
    columns: dict[str, Any] = field(default_factory=dict)


def scenarios_as_strategies(scenarios: Sequence[str]) -> list[Strategy]:
    if found := [Strategy(name, name) for name in scenarios if name != BASELINE]:
        return found
    raise InputError(
        "There is no scenario but the baseline, and so no programme to value. Use a "
        "specification such as forecast.yaml, with all its scenarios."
    )


def programmes(settings: Settings, scenarios: Sequence[str]) -> list[str]:
    """The scenarios on offer. Built-in testing alone is only a step to testing and treatment."""
    names = [each.name for each in scenarios_as_strategies(scenarios)]
    treating = [name for name in names if name in BUILT_IN and BUILT_IN[name].treats]
    return treating if treating and not settings.scenarios else names


def strategies_from(
    branches: list[dict[str, Any]], settings: Settings, scenarios: Sequence[str], origin: str
) -> list[Strategy]:
    """A branch that names no scenario is tried in each programme, with the keys that reach it."""
    keys = list(dict.fromkeys(key for changes in branches for key in changes))
    for key in keys:
        refuse_if_fixed(key, settings, origin)
        if any(is_within(key, each) for each in _YARDSTICKS):
            raise InputError(
                f"In {origin}, {key} cannot vary: strategies must be measured alike. State it in "
                "the specification, or with --set."
            )
    found: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {}
    for branch in branches:
        changes = {key: value for key, value in branch.items() if key != SCENARIO}
        checked = _checked(settings, branch, origin)
        in_force = values_in_force(checked, "json")
        named = [checked.intervention.scenario] if SCENARIO in branch else []
        for scenario in named or programmes(settings, scenarios):
            if scenario not in scenarios:
                raise InputError(f"{origin} names the scenario {scenario}, which this study lacks.")
            own = [key for key in keys if split(key)[0] in (None, scenario)]
            own = [key for key in own if named or reaches(key, settings, scenario)]
            values = {SCENARIO: scenario} | {x: in_force.get(x) for x in own if x != SCENARIO}
            if scenario != BASELINE:
                kept = {key: value for key, value in changes.items() if key in own}
                found.setdefault(as_text(values), (kept, values))
    if not found:
        raise InputError(f"{origin} has no strategy but the baseline. Give it another scenario.")
    if not any(changes for changes, _ in found.values()) and SCENARIO not in keys and keys:
        raise InputError(
            f"The strategies in {origin} change nothing: no scenario here takes its value from "
            f"{', '.join(keys)}. A scenario's own values are under scenarios.NAME."
        )
    return _named(list(found.values()), keys if SCENARIO in keys else [SCENARIO, *keys])


def refuse_if_fixed(key: str, settings: Settings, origin: str) -> None:
    """Some keys would change nothing, and others would make the figures incomparable."""
    start = f"In {origin}, {key} cannot vary"
    for reason, keys in _FIXED.items():
        if any(is_within(split(key)[1], each) for each in keys):
            raise InputError(f"{start}: {reason}.")
    refuse_unknown_scenario(key, settings, start)


def _checked(settings: Settings, changes: dict[str, Any], origin: str) -> Settings:
    try:
        return with_changes(settings, changes)
    except InputError as error:
        hint = f" {QUOTE_LISTS}" * (error.kind == NOT_A_LIST)
        raise InputError(f"{error}{hint} (In {origin}.)") from None


def _named(found: list[tuple[dict[str, Any], dict[str, Any]]], keys: list[str]) -> list[Strategy]:
    """From each one's changes, and its values of the keys that reach it."""
    varying = [x for x in keys if len({as_text(each[x]) for _, each in found if x in each}) > 1]
    columns = keypaths.column_names([key for key in varying if key != SCENARIO], _TAKEN)
    strategies, uses = [], Counter[str]()
    for changes, values in found:
        own, name = [key for key in varying if key in values], values[SCENARIO]
        if own not in ([], [SCENARIO]):
            name = ", ".join(dict.fromkeys(_words(split(key)[1], values[key]) for key in own))
        uses[name] += 1
        cells = {column: _cell(values.get(key, math.nan)) for key, column in columns.items()}
        distinct = f"{name} ({uses[name]})" if uses[name] > 1 else name
        strategies.append(Strategy(distinct, values[SCENARIO], changes, cells))
    return strategies


def _words(key: str, value: Any) -> str:
    if key == "testing.ages":
        return f"ages {value[0]}-{value[1] - 1}"
    if key == RETESTS:
        waits = "-".join(dict.fromkeys(f"{years:g}" for years in value))
        return "every year" if waits == "1" else f"every {waits} years"
    if is_within(key, _CONFIRMATION) and value is None:
        return "no confirmation"
    if key == f"{_CONFIRMATION}.test":
        return f"confirmed by {value.upper()}"
    if key == SCENARIO:
        return option_name(value).lower() if value in BUILT_IN else option_name(value)
    return f"{key} = {as_text(value)}"


def _cell(value: Any) -> Any:
    return value if isinstance(value, int | float) else as_text(value)
