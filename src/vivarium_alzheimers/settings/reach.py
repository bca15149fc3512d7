"""Which scenarios a dotted key reaches, and the value that it has there."""

from collections.abc import Collection, Iterable
from typing import Any, Literal

from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, INTERVENTIONS
from vivarium_alzheimers.settings.keypaths import flatten, is_within
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.notices import Notice, note

_OWNERS = {
    "mslt": "testing",
    **{name: name for name in INTERVENTIONS},
    **{f"economics.{key}": name for name, keys in INTERVENTIONS.items() for key in keys},
}


def split(key: str) -> tuple[str | None, str]:
    """`scenarios.slow.testing.ages` gives `slow` and `testing.ages`. Other keys give None."""
    if not is_within(key, "scenarios"):
        return None, key
    _, scenario, inner = [*key.split(".", 2), "", ""][:3]
    return scenario, inner


def reaches(key: str, settings: Settings, scenario: str) -> bool:
    """False where the key is another scenario's, or an absent intervention's, or is overruled."""
    named, inner = split(key)
    owners = (name for block, name in _OWNERS.items() if is_within(inner, block))
    if not set(owners) <= set(settings.scenario_named(scenario).interventions):
        return False
    return named == scenario if named is not None else not states_its_own(settings, scenario, key)


def states_its_own(settings: Settings, scenario: str, key: str) -> bool:
    """Whether a scenario has a value of its own for a key outside the scenarios."""
    stated = flatten(settings.scenario_named(scenario).stated())
    return any(is_within(key, own) for own, value in stated.items() if value != {})


def key_in(settings: Settings, scenario: str, key: str) -> str:
    """The key from which a scenario takes that value: its own, or else the shared one."""
    return f"scenarios.{scenario}.{key}" if states_its_own(settings, scenario, key) else key


def overlap(key: str, others: Iterable[str]) -> list[str]:
    """The others that are the key, a part of it, or hold it."""
    return [other for other in others if is_within(key, other) or is_within(other, key)]


def values_in_force(settings: Settings, mode: Literal["json", "python"]) -> dict[str, Any]:
    """Every leaf by its key, with all of each stated scenario's under that scenario's name."""
    values = flatten(settings.model_dump(mode=mode))
    for name in settings.scenarios or ():
        own = settings.in_scenario(name)
        blocks = own.model_dump(mode=mode, include={*own.scenario.interventions, "economics"})
        values |= flatten(blocks, f"scenarios.{name}.")
    return values


def refuse_unknown_scenario(key: str, settings: Settings, start: str) -> None:
    """A change inside a scenario must not add a scenario, or an intervention to one."""
    scenario, inner = split(key)
    if scenario is None:
        return
    if scenario not in (stated := settings.scenarios or {}):
        hint = did_you_mean(scenario, stated)
        raise InputError(f"{start}: this study states no scenario '{scenario}'.{hint}")
    blocks = (*stated[scenario].interventions, "economics")
    if inner.partition(".")[0] not in blocks:
        raise InputError(f"{start}: '{scenario}' has only the keys of {', '.join(blocks)}.")


def reach_notices(
    keys: Collection[str],
    settings: Settings,
    scenarios: Collection[str],
    only_in_part: bool = False,
) -> list[Notice]:
    """Of the changed keys that some scenario overrules, and of those that reach no scenario."""
    notices, names = [], [name for name in scenarios if name != BASELINE]
    for key in dict.fromkeys(keys):
        owners = (name for name in names if states_its_own(settings, name, key))
        own = [x for x in (f"scenarios.{name}.{key}" for name in owners) if not overlap(x, keys)]
        is_idle = not any(reaches(key, settings, name) for name in names)
        if is_idle and only_in_part:
            continue
        if own:
            words = f"{key} leaves a scenario's own value as it is. Use {', '.join(own)} for that."
            notices.append(note("overruled", words, key))
        elif is_idle:
            notices.append(
                note("unused_setting", f"{key} has no effect on any scenario here.", key)
            )
    return notices
