"""What the page's address asks for. It is all that the browser sends, and may hold anything.

    ?question=drugs&artifact.location=Japan&intervals=on&pinned.question=drugs

A control's name is given once for each of its boxes, and only if it was changed.
"""

from dataclasses import dataclass
from urllib.parse import parse_qs

from vivarium_alzheimers.explore.form import Form, read_form
from vivarium_alzheimers.explore.starting import Start, Texts
from vivarium_alzheimers.support.errors import InputError

_QUESTION, _PINNED, _INTERVALS, _MARK = "question", "pinned.", "intervals", "start"


@dataclass(frozen=True)
class Request:
    form: Form
    pinned: Form | None
    wants_intervals: bool
    #: About the parts of the address that could not be followed.
    warnings: list[str]


def read_address(start: Start, query: str) -> Request:
    sent, warnings = parse_qs(query.removeprefix("?"), keep_blank_values=True), []
    wants_intervals = sent.pop(_INTERVALS, None) == ["on"]
    if sent.pop(_MARK, [start.mark]) != [start.mark]:
        warnings.append(
            "This address was made on a page that started from other values, so its figures may "
            "have differed. Start alzsim explore with the same specification, in the same version."
        )
    held = {x.removeprefix(_PINNED): sent.pop(x) for x in list(sent) if x.startswith(_PINNED)}
    form, pinned = _form(start, sent, warnings), None
    try:
        pinned = _form(start, held, warnings) if held else None
        if pinned and pinned.errors:
            name, reason = next(iter(pinned.errors.items()))
            raise InputError(f"{pinned.question.controls[name].title}: {reason}")
    except InputError as error:
        pinned = None
        warnings.append(f"The pinned assumptions in the address were left out. {error}")
    return Request(form, pinned, wants_intervals, warnings)


def _form(start: Start, sent: Texts, warnings: list[str]) -> Form:
    name = sent.pop(_QUESTION, [next(iter(start.questions))])[0]
    if name not in start.questions:
        raise InputError(
            "The address has a question that this page lacks. Choose one from the list."
        )
    question = start.questions[name]
    if unknown := [each for each in sent if each not in question.controls]:
        warnings.append(
            f"This question has no control for {', '.join(unknown):.200}, in the address."
        )
    return read_form(question, sent)
