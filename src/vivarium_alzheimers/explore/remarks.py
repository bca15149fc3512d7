"""What the page says of its controls: their values in force, odd values, and notices."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from vivarium_alzheimers.data.locations import same_location
from vivarium_alzheimers.economics.prices import default_price
from vivarium_alzheimers.explore.controls import EFFECT, THRESHOLD, Control
from vivarium_alzheimers.explore.form import Form
from vivarium_alzheimers.explore.kinds import Choice, Numbers, number
from vivarium_alzheimers.explore.result import Result
from vivarium_alzheimers.explore.starting import value_of
from vivarium_alzheimers.report.words.notices import KEY, POINTER, in_plain_words
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.support.formats import amount, listed
from vivarium_alzheimers.support.notices import stored

#: A price is odd above the first, or below the second, times the usual one.
_DEAR, _CHEAP = 10, 0.01


def grey_values(form: Form, effect: float | None = None) -> dict[str, list[str]]:
    """What each empty box of money stands for, and the drug's `effect` if that is known."""
    grey = {x.name: [""] * len(x.kind.parts) for x in form.question.controls.values() if x.is_money}
    for name, prices in form.usual.items():
        grey[name] = [f"{each:.{0 if each >= 100 else 2}f}" for each in prices]
    of_effect = (x.name for x in form.controls if x.key == EFFECT and effect is not None)
    return grey | {name: [f"{effect:.3g}"] for name in of_effect}


def values_in_force(result: Result) -> dict[str, str]:
    """Every assumption, by its label. An empty box has the value that it stands for."""
    form, grey = result.form, grey_values(result.form, result.effect)
    values = {"Question": form.question.title}
    for control in form.controls:
        kind, texts = control.kind, form.texts[control.name]
        if isinstance(kind, Choice):
            boxes = [kind.options[texts[0]]]
        else:
            usual = grey.get(control.name, [kind.grey] * len(texts))
            boxes = [
                f"{number(x):.12g}" if x else y or "not given"
                for x, y in zip(texts, usual, strict=True)
            ]
        values[control.title + f" ({control.unit})" * bool(control.unit)] = ", ".join(boxes)
    return values


def differences(results: Sequence[Result]) -> list[tuple[str, str, str]]:
    """Each label, value and pinned value. Of two questions, only what they share is compared."""
    if len(results) == 1:
        return []
    now, pinned = map(values_in_force, results)
    is_one_question = results[0].form.question is results[1].form.question
    labels = (x for x in now | pinned if is_one_question or (x in now and x in pinned))
    rows = ((x, now.get(x, "not used"), pinned.get(x, "not used")) for x in labels)
    return [row for row in rows if row[1] != row[2]]


def remarks(form: Form) -> dict[str, str]:
    """By the name of the control."""
    boxes = (x for x in form.controls if isinstance(x.kind, Numbers) and x.name not in form.errors)
    return {each.name: said for each in boxes if (said := next(_remarks(form, each), ""))}


def controls_of(keys: Iterable[str], form: Form) -> list[str]:
    """The labels, in quotes, of the controls in use that set those keys."""
    found = (y for x in keys for y in form.controls if is_within(y.name, x) or is_within(x, y.key))
    return list(dict.fromkeys(f"“{each.label}”" for each in found))


def in_page_words(text: str, form: Form) -> str:
    """With a control in place of each key. Advice that no control can follow is left out."""

    def named(found: re.Match[str]) -> str:
        return next(iter(controls_of([found[1]], form)), in_plain_words(found[0]))

    notice = stored(text)
    first, *rest = re.split(r"(?<=\.) (?=[A-Z])", POINTER.sub("", notice.words))
    kept = [x for x in rest if all(controls_of([key], form) for key in KEY.findall(x))]
    words = KEY.sub(named, " ".join([first, *kept]))
    if (labels := controls_of(notice.keys, form)) and not any(x in words for x in labels):
        words += f" See {listed(labels)}."
    return words[:1].upper() + words[1:]


def _remarks(form: Form, control: Control) -> Iterator[str]:
    typed = {box: number(text) for box, text in enumerate(form.texts[control.name]) if text}
    for box, value in typed.items():
        if control.key.endswith("hazard_ratio") and value > 1:
            yield f"A ratio above 1 does harm: it raises the rate by {amount(100 * (value - 1))}%."
        if control.unit == "%" and 0 < value < 1:
            yield f"This is {value:g}%, not {100 * value:g}%."
        if control.is_money and value:
            yield from _of_a_price(form, control, box, value)
    is_scaled = control.name in form.usual and not same_location(form.location, "USA")
    if is_scaled and 0 < len(typed) < len(control.kind.parts):
        yield "The empty boxes keep the usual values: the USA's, scaled by GDP per head."


def _of_a_price(form: Form, control: Control, box: int, price: float) -> Iterator[str]:
    settings, name = form.specification.settings, control.key.rpartition(".")[2]
    usual = form.usual.get(control.name) or value_of(control, form.base.settings)
    if like := usual or default_price(name, settings, "USA"):
        times = price / (np.atleast_1d(like)[box] or price)
        whose = "the usual" if usual else "the USA's"
        if times > _DEAR or (usual and times < _CHEAP):
            yield f"This is {amount(times)} times {whose} value. Check its unit."
    elif name == "risk_reduction_year":
        threshold = settings.economics.threshold or form.usual.get(THRESHOLD, [price])[0]
        if price > threshold:
            yield "This is more than a year in full health is worth. It is for each person."
