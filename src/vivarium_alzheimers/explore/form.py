"""From the text in the page's boxes to a specification, or to a message for each wrong value."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vivarium_alzheimers.economics.prices import INFUSIONS, default_price, infusion_share
from vivarium_alzheimers.explore.controls import (
    AGE,
    ASSUMPTIONS,
    CONFIRMATION,
    LOCATION,
    RETEST,
    STAGE,
    YEAR,
    Control,
)
from vivarium_alzheimers.explore.starting import Question, Texts, value_of
from vivarium_alzheimers.settings.blocks.kinds import FIRST_AGE, LAST_AGE
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

_LONGEST_TEXT = 200
_NO_SETTINGS = (ASSUMPTIONS, STAGE, AGE, YEAR)
#: The settings' reasons that speak of keys, or of other units than the page's.
_REWORDED = {
    r"^In the scenario '\w+': ": "",
    r"^(\S+ cannot take .*?: |In \S+, )": "",
    r".*a share from 0 to under 1.*": "It should be under 100%.",
    r"set completion to 1\b": "set completion to 100%",
    r".*tests at most once a year.*": "Tests should be at least a year apart.",
    r"a valid integer.*": "a whole number.",
}


@dataclass
class Form:
    """One set of assumptions. It can be solved if it has no `errors`."""

    question: Question
    #: What the changes were made to, and that with them.
    base: Specification
    specification: Specification
    #: All of these are by the name of the control. `texts` has those that are in use.
    texts: Texts = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    #: The prices that empty boxes stand for in this country, where it has any.
    usual: dict[str, list[float]] = field(default_factory=dict)

    @property
    def controls(self) -> list[Control]:
        return [self.question.controls[name] for name in self.texts]

    @property
    def location(self) -> str:
        return self.texts[LOCATION][0]

    @property
    def hints(self) -> dict[str, str]:
        """What follows from each value."""
        settings = self.specification.settings
        shown = (each for each in self.controls if each.key not in _NO_SETTINGS)
        return {each.name: each.kind.describe(value_of(each, settings)) for each in shown}

    def value(self, name: str) -> Any:
        control = self.question.controls[name]
        before = None if name in _NO_SETTINGS else value_of(control, self.base.settings)
        return control.kind.read(self.texts[name], before, self.usual.get(name, ()))


def read_form(question: Question, sent: Texts) -> Form:
    """`sent` differs from the starting values, and may hold anything at all.

    Only numbers and listed choices get through.
    """
    preset = next((x for x in question.presets if [x] == sent.get(ASSUMPTIONS)), None)
    preset = preset or next(iter(question.presets))
    base, before = question.presets[preset], question.texts[preset]
    form, values = Form(question, base, base), {}
    for name, control in question.controls.items():
        texts = [text.strip() for text in sent.get(name, before[name])]
        if len(texts) != len(control.kind.parts) or max(map(len, texts)) > _LONGEST_TEXT:
            texts, form.errors[name] = before[name], "This cannot be read. Enter it again."
        if not control.unless or form.texts[control.beside(control.unless[0])] != [
            control.unless[1]
        ]:
            form.texts[name] = texts
    form.usual = _usual_prices(form)
    # A box that was left alone changes nothing, so that rounding for show does no harm.
    touched = {_whole(name) for name, texts in form.texts.items() if texts != before[name]}
    for control in (each for each in form.controls if _whole(each.name) in touched):
        try:
            values[control.name] = _checked_value(form, control)
        except InputError as error:
            form.errors[control.name] = str(error)
    failed = {*map(_whole, form.errors), LOCATION, *_NO_SETTINGS}
    _apply(form, _changes({name: x for name, x in values.items() if _whole(name) not in failed}))
    if LOCATION in values:
        form.specification = form.specification.changed({LOCATION: values[LOCATION]})
    return form


def _usual_prices(form: Form) -> dict[str, list[float]]:
    kind, settings, usual = form.question.controls[LOCATION].kind, form.base.settings, {}
    for control in form.controls if form.location in getattr(kind, "options", ()) else ():
        name = control.key.rpartition(".")[2]
        own = settings.in_scenario(control.scenario) if control.scenario else settings
        if control.is_money and (price := default_price(name, own, form.location)):
            if name == INFUSIONS and control.scenario:
                price *= infusion_share(settings, control.scenario)
            usual[control.name] = np.atleast_1d(price).tolist()
    return usual


def _checked_value(form: Form, control: Control) -> Any:
    if control.fixed:
        raise InputError("This cannot be changed with these data.")
    value, years = form.value(control.name), form.base.settings.time.timeline.years
    limits = {AGE: range(FIRST_AGE, LAST_AGE), YEAR: range(years[0], years[-1] + 1)}
    if (allowed := limits.get(control.key)) and value not in allowed:
        raise InputError(f"Enter a whole number from {allowed[0]} to {allowed[-1]}.")
    return value


def _whole(name: str) -> str:
    """The confirmation's three controls make one value, and change together."""
    return f"{name.rpartition('.')[0]}.test" if CONFIRMATION in name else name


def _changes(values: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The changes to the specification that each control asks for."""
    changes: dict[str, dict[str, Any]] = {}
    for name, value in values.items():
        changes.setdefault(_whole(name), {})[name] = value
        if CONFIRMATION in name and value is None:
            changes[name] = {name.removesuffix(".test"): None}
        if name.endswith(RETEST):
            changes[name]["mslt.retest_years"] = "testing"
    return changes


def _apply(form: Form, changes: dict[str, dict[str, Any]]) -> None:
    """If they fail together, it makes the changes one by one, to know which control is at fault."""
    with suppress(InputError):
        together = {key: value for each in changes.values() for key, value in each.items()}
        form.specification = _checked(form.base, together)
        return
    # Twice, since one value may be possible only with a later one.
    for name in [*changes, *changes]:
        try:
            form.specification = _checked(form.specification, changes[name])
            form.errors.pop(name, None)
        except InputError as error:
            form.errors[name] = _plain(str(error))


def _checked(specification: Specification, changes: dict[str, Any]) -> Specification:
    changed = specification.changed(changes)
    parse_settings(changed.configuration)
    return changed


def _plain(reason: str) -> str:
    for pattern, words in _REWORDED.items():
        reason = re.sub(pattern, words, reason)
    return reason[:1].upper() + reason[1:]
