"""Where the page starts: the questions on offer, each with its specification and controls."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from vivarium_alzheimers.data.countries import countries
from vivarium_alzheimers.data.locations import canonical_name, readable_name
from vivarium_alzheimers.economics.prices import SCANS, key_of, names_used
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.explore import controls
from vivarium_alzheimers.explore.controls import (
    AGE,
    ASSUMPTIONS,
    CONFIRMATION,
    DWELL,
    LOCATION,
    MCI,
    SHARE,
    STAGE,
    YEAR,
    Control,
)
from vivarium_alzheimers.explore.kinds import Choice
from vivarium_alzheimers.runner.starter import shipped_specifications
from vivarium_alzheimers.settings.blocks.sources import FILE_KEYS
from vivarium_alzheimers.settings.histories import HISTORIES
from vivarium_alzheimers.settings.keypaths import flatten, is_within
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.unused_settings import HISTORY
from vivarium_alzheimers.study.solving import case_of
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import identify

#: What is in each control's boxes, by its name.
Texts = dict[str, list[str]]

_QUESTIONS = {
    "screening": ("Should we screen?", "forecast.yaml"),
    "drugs": ("Are the drugs on sale worth their price?", "licensed_drugs.yaml"),
    "prevention": ("Prevent, screen, or both?", "risk_reduction.yaml"),
}
_OF_DISEASE = (DWELL, MCI, SHARE)
_OF_TEST = ("testing.sensitivity", "testing.specificity", CONFIRMATION, *HISTORY)
_OWN = "own"


@dataclass(frozen=True)
class Question:
    title: str
    location: str
    #: The specification under each course of the disease. The page starts with the first.
    presets: dict[str, Specification]
    #: The controls that it needs, under their headings.
    groups: dict[str, list[Control]]

    @cached_property
    def controls(self) -> dict[str, Control]:
        return {each.name: each for group in self.groups.values() for each in group}

    @cached_property
    def texts(self) -> dict[str, Texts]:
        """What the boxes start with, under each preset."""
        return {preset: dict(self._texts(preset)) for preset in self.presets}

    def _texts(self, preset: str) -> Iterator[tuple[str, list[str]]]:
        settings = self.presets[preset].settings
        own = {ASSUMPTIONS: preset, LOCATION: self.location, YEAR: settings.time.timeline.years[0]}
        treats = any(settings.scenario_named(x).treats_symptoms for x in settings.scenario_names)
        own |= {STAGE: "mci" if treats else "bbbm", AGE: 70}
        for name, control in self.controls.items():
            value = own[name] if name in own else value_of(control, settings)
            yield name, control.kind.show(control.example if value is None else value)


@dataclass(frozen=True)
class Start:
    #: The user's file, if there is one.
    name: str
    #: The page opens with the first.
    questions: dict[str, Question]

    @cached_property
    def mark(self) -> str:
        """An address holds only what was changed. This tells what it was changed from."""
        every = (x.settings for each in self.questions.values() for x in each.presets.values())
        no_paths: Any = {"input_data": {"artifact_path"}, "artifact": set(FILE_KEYS)}
        return identify(*(each.model_dump(mode="json", exclude=no_paths) for each in every))[:6]


def value_of(control: Control, settings: Settings) -> Any:
    """From a study's settings. None inside a block that is null."""
    return _at(
        settings.in_scenario(control.scenario) if control.scenario else settings, control.key
    )


def read_start(path: Path | None, assignments: Sequence[str]) -> Start:
    """The shipped questions, or a file's own and then the others on its data and values.

    It refuses a first question that the page could never show, and leaves out a later one.
    """
    first = Specification.read(path or _shipped("forecast.yaml").path, assignments)
    stated = first.settings.scenarios
    name = next(
        (x for x, y in _QUESTIONS.items() if _shipped(y[1]).settings.scenarios == stated), ""
    )
    title = _QUESTIONS[name][0] if name else f"The scenarios of {first.path.name}"
    questions = {name or _OWN: _question(title, first)}
    for name, (title, file) in _QUESTIONS.items():
        with suppress(InputError):
            if name not in questions:
                other = _shipped(file)
                other = (
                    _asking(other, first) if path else Specification.read(other.path, assignments)
                )
                questions[name] = _question(title, other)
    return Start(path.name if path else "", questions)


@cache
def _shipped(file: str) -> Specification:
    return Specification.read(shipped_specifications() / file)


def _asking(shipped: Specification, own: Specification) -> Specification:
    """A user's specification with a shipped one's scenarios, and what those need that it lacks."""
    settings, asked = own.settings, shipped.settings
    scenarios = {name: each.stated() for name, each in (asked.scenarios or {}).items()}
    blocks: dict[str, Any] = {"scenarios": scenarios or None, "intervention": {}}
    if not any(settings.scenario_named(name).tests for name in settings.scenario_names):
        blocks |= {x: shipped.configuration.get(x, {}) for x in ("testing", "mslt")}
    changes: dict[str, Any] = {"alzheimers.severity": {}} if asked.alzheimers.severity else {}
    return replace(own, configuration=own.configuration | blocks).changed(changes)


def _question(title: str, specification: Specification) -> Question:
    case = case_of(specification)
    settings, scenarios, build = case.settings, case.scenarios[1:], case.settings.artifact
    if not scenarios:
        raise InputError(
            "The page compares scenarios with the baseline, and these settings have no other. "
            "Start from forecast.yaml, and do not set intervention.scenario to baseline."
        )
    is_rebuildable = specification.holds_to_location and not case.source.is_foreign
    has_own_data = build.source != "builtin" or any(getattr(build, key) for key in FILE_KEYS)
    fixed = [LOCATION] * has_own_data if is_rebuildable else [LOCATION, ASSUMPTIONS, *_OF_DISEASE]
    tests = any(settings.scenario_named(name).tests for name in scenarios)
    presets = _presets(specification, _OF_DISEASE + _OF_TEST * tests, is_rebuildable)
    names = sorted({case.location, *map(canonical_name, countries())}, key=readable_name)
    mine = f"As in {specification.path.name}"
    options = {
        LOCATION: {name: readable_name(name) for name in names},
        ASSUMPTIONS: {
            name: HISTORIES[name].label if name in HISTORIES else mine for name in presets
        },
    }

    def fitted(control: Control) -> Control:
        kind = Choice(options[control.key]) if control.key in options else control.kind
        if control.key == STAGE and isinstance(kind, Choice) and not settings.alzheimers.severity:
            kind = Choice({stage: x for stage, x in kind.options.items() if stage != "mild"})
        unit = control.unit.replace("{currency}", settings.economics.currency)
        if control.key in fixed:
            control = replace(control, fixed=True, help="The specification's data decide this.")
        return replace(control, unit=unit, kind=kind)

    groups = {name: [*map(fitted, x)] for name, x in _groups(settings, scenarios).items() if x}
    return Question(title, case.location, presets, groups)


def _groups(settings: Settings, scenarios: Sequence[str]) -> dict[str, list[Control]]:
    """A value that any scenario states for itself has a control in each scenario that uses it."""
    named = {name: settings.scenario_named(name) for name in scenarios}
    groups, own = {"Setting": list(controls.SETTING)}, {name: list[Control]() for name in named}
    for block in dict.fromkeys(x for each in named.values() for x in each.interventions):
        title, its_controls = controls.OF_INTERVENTIONS[block]
        having, groups[title] = [name for name in named if block in named[name].interventions], []
        for control in its_controls:
            key = CONFIRMATION if control.key.startswith(CONFIRMATION) else control.key
            if any(is_within(x, key) for name in having for x in flatten(named[name].stated())):
                for name in having:
                    own[name].append(replace(control, scenario=name))
            else:
                groups[title].append(control)
    groups |= {f"Scenario: {option_name(name)}": each for name, each in own.items()}
    used = {name for each in scenarios for name in names_used(settings.in_scenario(each))}
    unused = [key_of(scan) for scan in SCANS if scan not in used]
    unused += ["alzheimers.severity"] * (settings.alzheimers.severity is None)
    for title, shared in controls.SHARED.items():
        groups[title] = [each for each in shared if not each.key.startswith(tuple(unused))]
    return groups


def _presets(
    specification: Specification, keys: Sequence[str], offers_others: bool
) -> dict[str, Specification]:
    """The specification's own comes first, under the name of the one that it equals, if any."""

    def assumed(each: Specification) -> dict[str, Any]:
        values = {key: _at(each.settings, key) for key in keys}
        return {k: x.model_dump() if hasattr(x, "model_dump") else x for k, x in values.items()}

    shipped = {name: assumed(_shipped(x.specification)) for name, x in HISTORIES.items()}
    own = assumed(specification)
    presets = {next((name for name in shipped if shipped[name] == own), _OWN): specification}
    for name, values in shipped.items() if offers_others else ():
        differing = {key: value for key, value in values.items() if value != own[key]}
        presets.setdefault(name, specification.changed(differing))
    return presets


def _at(settings: Settings, key: str) -> Any:
    value: Any = settings
    for part in key.split("."):
        value = None if value is None else getattr(value, part)
    return value
