"""Whether a specification's own artifact serves its changed settings, or another is needed."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Lock

from cachetools import LRUCache, cached

from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.artifact.builtin import builtin_digests
from vivarium_alzheimers.data.artifact.load import available_draws, load_inputs
from vivarium_alzheimers.data.artifact.staleness import (
    StaleArtifactError,
    build_values,
    recorded_values,
)
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.data.inputs import InputSource, build_key
from vivarium_alzheimers.data.locations import same_location
from vivarium_alzheimers.data.specified import at_location, open_artifact
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import ARTIFACT_PATH, Specification
from vivarium_alzheimers.support.files import digest, identify
from vivarium_alzheimers.support.notices import note

_LOCATION = "artifact.location"


@dataclass(frozen=True)
class Choice:
    specification: Specification
    #: Whether the settings need another artifact than the one at the specification's path.
    needs_another: bool = False
    #: Whether the user gave that path apart from the specification.
    is_explicit: bool = False
    notices: list[str] = field(default_factory=list)

    def built_in(self, folder: Path) -> Specification:
        """Pointing at a file in that folder, which is named after what it will hold."""
        settings = self.specification.settings
        name = f"built-{identify(build_key(settings), settings.artifact.draws)}.hdf"
        moved = self.specification.changed({ARTIFACT_PATH: str(folder.resolve() / name)})
        return replace(moved, holds_to_location=True)

    def source(self) -> tuple[InputSource, list[str]]:
        """Without writing any file. The second result is what the user should know."""
        settings, path = self.specification.settings, self.specification.artifact_path
        if self.needs_another or not (self.is_explicit or path.exists()):
            return InputSource(settings), self.notices
        found = _notices(open_artifact(self.specification), self.specification)
        return InputSource.of_file(path, settings), self.notices + found


def choose_artifact(specification: Specification, location: str | None = None) -> Choice:
    """A path that the user gave is always kept, so that a stale file there is refused."""
    is_explicit = not specification.holds_to_location
    changed = specification.origins.keys() & build_values(specification.settings).keys()
    typed = specification.settings.artifact.location if _LOCATION in changed else None
    if location is None and not is_explicit:
        location = typed
    if location is None:
        choice = _for_its_location(specification, is_explicit, set(changed))
        is_overruled = typed is not None and specification.artifact_path.exists()
        reason = f"the artifact that was given, {specification.artifact_path.name}, decides"
    else:
        choice = _for_its_location(at_location(specification, location), is_explicit, set(changed))
        is_overruled = typed is not None and not same_location(typed, location)
        reason = f"the location was given as {location}"
    told = [
        note("unused_setting", f"{_LOCATION} has no effect: {reason}.", _LOCATION)
    ] * is_overruled
    return replace(choice, notices=[*told, *choice.notices])


def _for_its_location(specification: Specification, is_explicit: bool, changed: set[str]) -> Choice:
    if is_explicit:
        return Choice(specification, is_explicit=True)
    if not specification.artifact_path.exists():
        return Choice(specification, needs_another=bool(changed - {_LOCATION}))
    try:
        store = open_artifact(specification)
    except StaleArtifactError:
        return _like(specification)
    lacks_draws = (stated_draws(specification) or 0) > max(available_draws(store))
    return (
        _like(specification) if lacks_draws and keys.BUILD in store.keys else Choice(specification)
    )


def stated_draws(specification: Specification) -> int | None:
    is_stated = "draws" in specification.stated_build()
    return specification.settings.artifact.draws if is_stated else None


def interval_draws(available: list[int], own: int, most: int | None = None) -> list[int]:
    """The draws behind a mean and its interval: those from 1 up, or else just the run's own."""
    return [draw for draw in available if draw > 0 and (most is None or draw <= most)] or [own]


def _what_decides_notices(store: Store, specification: Specification) -> str:
    values = build_values(specification.settings)
    return identify(
        store.path,
        digest(store.path),
        specification.path,
        values,
        builtin_digests(specification.settings.artifact),
    )


@cached(LRUCache(20), key=_what_decides_notices, lock=Lock())
def _notices(store: Store, specification: Specification) -> list[str]:
    """Finding them reads every table, which a mere change of price should not wait for."""
    return load_inputs(store, specification.settings, available_draws(store)[:1]).notices


def _like(specification: Specification) -> Choice:
    """What the settings leave unsaid, such as a user's own files, stays as the artifact has it."""
    path, defaults = specification.artifact_path, build_values(Settings())
    stated = {f"artifact.{key}" for key in specification.stated_build()}
    kept = {
        key: value
        for key, value in recorded_values(Store(path).load(keys.BUILD)).items()
        if key.startswith("artifact.") and key not in stated and value != defaults[key]
    }
    notice = f"These settings need other inputs than those in {path.name}, which is left as it is."
    if kept:
        notice += f" The new ones keep its {', '.join(kept)}."
    return Choice(
        specification.changed(kept), needs_another=True, notices=[note("other_inputs", notice)]
    )
