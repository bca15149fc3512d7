"""Where the page starts: a specification, the sets of assumptions on offer, and its controls."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vivarium_alzheimers.analysis.solving import problem_of
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.countries import countries
from vivarium_alzheimers.data.locations import canonical_name
from vivarium_alzheimers.economics.prices import prices_for
from vivarium_alzheimers.explore.controls import (
    ASSUMPTIONS,
    CONTROLS,
    DWELL,
    LOCATION,
    MCI,
    Control,
)
from vivarium_alzheimers.explore.kinds import Choice
from vivarium_alzheimers.runner.starter import shipped_specifications
from vivarium_alzheimers.settings.blocks.sources import FILE_KEYS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.errors import InputError

#: What is in each control's boxes, by its key.
Texts = dict[str, list[str]]

PROGRAMME = "bbbm_testing_and_treatment"
#: The keys that a set of assumptions decides.
PRESET_KEYS = (DWELL, MCI, "testing.sensitivity", "testing.entrant_history")
_PRESETS = {
    "notes": ("The research notes'", "forecast.yaml"),
    "ihme": ("IHME's of 2026", "forecast_ihme_2026.yaml"),
}
_OWN = "own"
_BUILT_IN = (LOCATION, ASSUMPTIONS, DWELL, MCI)


@dataclass(frozen=True)
class Start:
    name: str
    location: str
    #: The specification under each set of assumptions. The page starts with the first.
    presets: dict[str, Specification]
    controls: dict[str, Control]

    def texts(self, preset: str) -> Texts:
        settings, found = self.presets[preset].settings, {}
        for key, control in self.controls.items():
            own = {ASSUMPTIONS: preset, LOCATION: self.location}
            value: Any = own[key] if key in own else value_at(settings, key)
            value = control.example if value is None else value
            found[key] = control.kind.show(value)
        return found


def value_at(settings: Settings, key: str) -> Any:
    """None inside a block that is null."""
    value: Any = settings
    for part in key.split("."):
        value = None if value is None else getattr(value, part)
    return value


def read_start(path: Path | None, assignments: Sequence[str]) -> Start:
    """Refuses what the page could never show, before it opens."""
    path = path or shipped_specifications() / "forecast.yaml"
    specification = Specification.read(path, assignments)
    choice = choose_artifact(specification)
    problem, _ = problem_of(choice, None)
    if PROGRAMME not in problem.scenarios:
        raise InputError(
            f"The page shows the scenario {PROGRAMME}, which these settings leave out. Start from "
            "forecast.yaml, and do not set intervention.scenario."
        )
    prices_for(problem.settings, problem.location, [PROGRAMME])
    build = problem.settings.artifact
    is_rebuildable = not (problem.supply.is_foreign or choice.is_explicit)
    has_own_data = build.source != "builtin" or any(getattr(build, key) for key in FILE_KEYS)
    fixed = [LOCATION] * has_own_data if is_rebuildable else list(_BUILT_IN)
    presets, labels = _presets(specification, is_rebuildable)
    names = sorted({problem.location, *map(canonical_name, countries())})
    shown = {name: name.replace("Cote dIvoire", "Côte d'Ivoire") for name in names}
    options = {LOCATION: shown, ASSUMPTIONS: labels}
    controls = {
        key: replace(
            control,
            unit=control.unit.replace("{currency}", problem.settings.economics.currency),
            help=f"The data of {path.name} decide this." if key in fixed else control.help,
            kind=Choice(options[key]) if key in options else control.kind,
            fixed=key in fixed,
        )
        for key, control in CONTROLS.items()
    }
    return Start(path.name, problem.location, presets, controls)


def _presets(
    specification: Specification, offers_others: bool
) -> tuple[dict[str, Specification], dict[str, str]]:
    """The specification's own comes first, under the name of the set that it equals, if any."""
    shipped = {
        name: _assumed(Specification.read(shipped_specifications() / file))
        for name, (_, file) in _PRESETS.items()
    }
    own = next((name for name in shipped if shipped[name] == _assumed(specification)), _OWN)
    presets = {own: specification}
    for name in shipped if offers_others else ():
        presets.setdefault(name, specification.changed(shipped[name]))
    mine = f"As in {specification.path.name}"
    return presets, {name: _PRESETS.get(name, (mine,))[0] for name in presets}


def _assumed(specification: Specification) -> dict[str, Any]:
    values = {key: value_at(specification.settings, key) for key in PRESET_KEYS}
    return values | {DWELL: values[DWELL].model_dump()}
