"""From the text in the page's boxes to a specification, or to a message for each wrong value."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from vivarium_alzheimers.explore.controls import (
    ASSUMPTIONS,
    CONFIRMATION,
    LOCATION,
    RETEST,
    Control,
)
from vivarium_alzheimers.explore.starting import Start, Texts, value_at
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

_LONGEST_TEXT = 200
_KEY_AND_VALUE = re.compile(r"^(\S+ cannot take .*?: |In \S+, )")
#: The settings' reasons that speak of keys, or of other units than the page's.
_REWORDED = {
    r".*outside (\S+ to \S+)\. Give both.*": r"It should be from \1 years.",
    r".*a share from 0 to under 1.*": "It should be under 100%.",
    r"set completion to 1\b": "set completion to 100%",
    r".*tests at most once a year.*": "Tests should be at least a year apart.",
    r"a valid integer.*": "a whole number.",
}


@dataclass(frozen=True)
class Reading:
    specification: Specification
    #: What is in the boxes of each control that is in use.
    texts: Texts


class FormError(InputError):
    def __init__(self, errors: dict[str, str]) -> None:
        super().__init__(" ".join(errors.values()))
        #: By the control's key.
        self.errors = errors


def read_form(start: Start, sent: Any) -> Reading:
    """`sent` is the browser's, and may be anything. Only numbers and listed choices get through."""
    texts = _texts(start, sent)
    if texts[ASSUMPTIONS][0] not in start.presets:
        raise FormError({ASSUMPTIONS: "Choose one from the list."})
    base = start.presets[texts[ASSUMPTIONS][0]]
    if not texts[f"{CONFIRMATION}.test"][0]:
        del texts[f"{CONFIRMATION}.sensitivity"], texts[f"{CONFIRMATION}.specificity"]
    before, values, errors = start.texts(texts[ASSUMPTIONS][0]), {}, {}
    # A box that was left alone changes nothing, so that rounding for show does no harm.
    touched = {_whole(key) for key in texts if key != ASSUMPTIONS and texts[key] != before[key]}
    for key in [key for key in texts if _whole(key) in touched]:
        try:
            if start.controls[key].fixed:
                raise InputError("This cannot be changed with these data.")
            values[key] = start.controls[key].kind.read(texts[key], value_at(base.settings, key))
        except InputError as error:
            errors[key] = str(error)
    failed = {_whole(key) for key in errors}
    changes = _changes({key: values[key] for key in values if _whole(key) not in failed})
    specification, refused = _apply(base, changes)
    if errors or refused:
        raise FormError(errors | refused)
    if LOCATION in values:
        specification = specification.changed({LOCATION: values[LOCATION]})
    return Reading(specification, texts)


def hints(start: Start, reading: Reading) -> dict[str, str]:
    """For each control, what follows from its value."""
    settings = reading.specification.settings
    keys = [key for key in reading.texts if key != ASSUMPTIONS]
    return {key: start.controls[key].kind.describe(value_at(settings, key)) for key in keys}


def _texts(start: Start, sent: Any) -> Texts:
    found = sent if isinstance(sent, Mapping) else {}
    unreadable = [key for key, each in start.controls.items() if not _fits(each, found.get(key))]
    if unreadable:
        raise FormError(dict.fromkeys(unreadable, "This cannot be read. Enter it again."))
    return {key: list(found[key]) for key in start.controls}


def _fits(control: Control, texts: Any) -> bool:
    return (
        isinstance(texts, list | tuple)
        and len(texts) == len(control.kind.parts)
        and all(isinstance(text, str) and len(text) <= _LONGEST_TEXT for text in texts)
    )


def _whole(key: str) -> str:
    """The confirmation's three controls make one value, and change together."""
    return f"{CONFIRMATION}.test" if key.startswith(CONFIRMATION) else key


def _changes(values: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The changes to the specification that each control asks for."""
    changes: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        changes.setdefault(_whole(key), {})[key] = value
    if values.get(f"{CONFIRMATION}.test", "untouched") is None:
        changes[f"{CONFIRMATION}.test"] = {CONFIRMATION: None}
    if RETEST in changes:
        changes[RETEST]["mslt.retest_years"] = "testing"
    changes.pop(LOCATION, None)
    return changes


def _apply(
    specification: Specification, changes: dict[str, dict[str, Any]]
) -> tuple[Specification, dict[str, str]]:
    """Makes the changes one by one, to know which control is at fault."""
    with suppress(InputError):
        together = {key: value for each in changes.values() for key, value in each.items()}
        return _checked(specification, together), {}
    refused = dict.fromkeys(changes, "")
    # Twice, since one value may be possible only with a later one.
    for key in [*changes, *changes]:
        try:
            specification = _checked(specification, changes[key])
            refused.pop(key, None)
        except InputError as error:
            refused[key] = _plain(str(error))
    return specification, refused


def _checked(specification: Specification, changes: dict[str, Any]) -> Specification:
    changed = specification.changed(changes)
    parse_settings(changed.configuration)
    return changed


def _plain(message: str) -> str:
    reason = _KEY_AND_VALUE.sub("", message)
    for pattern, words in _REWORDED.items():
        reason = re.sub(pattern, words, reason)
    return reason[:1].upper() + reason[1:]
