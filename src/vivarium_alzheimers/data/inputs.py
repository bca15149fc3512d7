"""The one door from settings to a draw's inputs: read from an artifact, or built in memory."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from cachetools import LRUCache

from vivarium_alzheimers.data.artifact import keys, provenance
from vivarium_alzheimers.data.artifact.builtin import builtin_digests
from vivarium_alzheimers.data.artifact.load import (
    Loaded,
    available_draws,
    load_inputs,
    load_location,
)
from vivarium_alzheimers.data.artifact.staleness import build_values, recorded_values
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.data.build import build_inputs, building_notices
from vivarium_alzheimers.data.locations import canonical_name
from vivarium_alzheimers.equations.calibration.fit import Fit
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import with_changes
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import digest, identify

Draws = Sequence[int] | Literal["all"] | None
_kept: LRUCache[tuple[str, int], Loaded] = LRUCache(200)
#: Of inputs built in memory: each draw's fit, and the notices on each set of draws.
_fits: LRUCache[tuple[str, int], Fit | None] = LRUCache(10_000)
_said: LRUCache[tuple[Any, ...], list[str]] = LRUCache(500)
#: HDF5 is not safe across threads.
_READING = threading.RLock()


@dataclass(frozen=True)
class InputSource:
    """With a `path`, the `artifact` block of `settings` says how that file was built."""

    settings: Settings
    path: Path | None = None
    is_foreign: bool = False
    #: The file's, when it was chosen.
    sha256: str = ""

    @classmethod
    def of_file(cls, path: Path, settings: Settings) -> "InputSource":
        """The caller has checked that the file suits the settings."""
        with _READING:
            store = Store(path)
            if keys.BUILD not in store.keys:
                return cls(settings, path, True, digest(path))
            built = recorded_values(store.load(keys.BUILD))
        block = {key: value for key, value in built.items() if key.startswith("artifact.")}
        return cls(with_changes(settings, block), path, False, digest(path))

    def changed_to(self, settings: Settings) -> "InputSource":
        """For a variation of this one's own settings."""
        before, after = build_values(self.settings), build_values(settings)
        differing = [key for key in after if after[key] != before[key]]
        if differing and self.is_foreign:
            raise InputError(
                f"{differing[0]} needs another artifact, but {self.path} was not built by alzsim, "
                "so one like it cannot be made. Leave that key as it is."
            )
        return InputSource(settings) if differing else replace(self, settings=settings)

    @cached_property
    def key(self) -> str:
        """A digest of all that decides the inputs, but for a hazard ratio given as a number."""
        ratio = self.settings.treatment.hazard_ratio
        read = [self.settings.alzheimers.dementia_only, isinstance(ratio, str) and ratio]
        return identify(self.sha256 or build_key(self.settings), read)

    @property
    def location(self) -> str:
        if self.path is None:
            return canonical_name(self.settings.artifact.location)
        with _READING:
            return load_location(Store(self.path))

    @property
    def draws(self) -> list[int]:
        if self.path is None:
            return list(range(self.settings.artifact.draws + 1))
        with _READING:
            return available_draws(Store(self.path))

    def chosen(self, draws: Draws, default: list[int]) -> list[int]:
        if draws is None:
            return default
        if isinstance(draws, str) and draws == "all":
            return self.draws
        listed: list[Any] = list(draws) if hasattr(draws, "__iter__") else []
        are_numbers = all(hasattr(each, "__index__") and each is not True for each in listed)
        if not (listed and are_numbers and len(set(listed)) == len(listed)):
            raise InputError("The draws should be 'all', or draw numbers with none repeated.")
        return [int(each) for each in listed]

    def load(self, draws: Sequence[int]) -> Loaded:
        """Draws that this process has loaded lately are not loaded or built again."""
        with _READING:
            found = {x: _kept[self.key, x] for x in draws if (self.key, x) in _kept}
            if missing := [draw for draw in draws if draw not in found]:
                new = self._load(missing)
                found |= {x.draw: replace(new, draws=[x]) for x in new.draws}
            _kept.update({(self.key, draw): each for draw, each in found.items()})
        inputs = [found[draw].draws[0] for draw in draws]
        if not isinstance(ratio := self.settings.treatment.hazard_ratio, str):
            inputs = [replace(each, hazard_ratio=ratio) for each in inputs]
        return replace(found[draws[0]], draws=inputs)

    def build_notices(self, draws: Sequence[int]) -> list[str]:
        """What building the file said, or what building just these draws would say."""
        if self.path is not None:
            return list(provenance.recorded_notices(self.load(draws[:1]).build))
        with _READING:
            if any((self.key, draw) not in _fits for draw in draws):
                self._build([draw for draw in draws if (self.key, draw) not in _fits])
            if (name := (self.key, *sorted(draws))) not in _said:
                fits = {draw: fit for draw in draws if (fit := _fits[self.key, draw])}
                _said[name] = building_notices(self.settings, draws, fits)
            return list(_said[name])

    def _build(self, draws: Sequence[int]) -> Loaded:
        loaded, fits = build_inputs(self.settings, draws)
        _fits.update({(self.key, draw): fits.get(draw) for draw in draws})
        _said[self.key, *sorted(draws)] = (loaded.build or {})["notices"]
        _kept.update({(self.key, x.draw): replace(loaded, draws=[x]) for x in loaded.draws})
        return loaded

    def _load(self, draws: Sequence[int]) -> Loaded:
        if self.path is None:
            return self._build(draws)
        if digest(self.path) != self.sha256:
            raise InputError(f"The artifact {self.path} has changed since it was checked.")
        return load_inputs(Store(self.path), self.settings, draws)


def build_key(settings: Settings) -> str:
    """The same for any two builds that give the same draws."""
    values = build_values(settings) | {"artifact.draws": None}
    values["artifact.location"] = canonical_name(settings.artifact.location)
    files = provenance.describe_files(settings.artifact)
    return identify(values, files, builtin_digests(settings.artifact))
