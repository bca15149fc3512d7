"""What a table of mortality holds: rates per person, rates per 1,000, or probabilities."""

import re

from vivarium_alzheimers.data.sources.forecasts.cells import shape_of_row
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.rows import Row, quote

HIGHEST_RATE = 3
_PER = re.compile(r"\bper[ _](1[, .]?000|100[, .]?000|thousand)(?![,.]?\d)", re.I)
_PROBABILITY = re.compile(
    r"(?<![a-z])n?q[(_]?x(?![a-z])|(probabilit(y|ies)|chances?)[ _](of|to)[ _](dying|death|die)"
    r"|(death|mortality)[ _]probabilit|probdeath|sterbewahrscheinlichkeit"
    r"|quotients? de mortalit|probabilit\w+ de d[eé]c[eè]s|probabilidad\w* de m(uerte|orir|orte)",
    re.I,
)
_MX = re.compile(r"(?<![a-z])n?m[(_]?x(?![a-z])|central (death|mortality) rate|person.year", re.I)
#: Words before or after a mention of probabilities that make them only the rates' origin.
_MADE_FROM = re.compile(
    r"\b(rates?|hazards?|mortality)\b[^:]*\b(from|based on|using)\b[^:]*$|\b(ln|log) ?\("
    r"|\b(derived|converted|computed|calculated|made|obtained) from\b[^:]*$|\bnot (the )?$",
    re.I,
)
_MADE_INTO = re.compile(r"\b(converted|turned|transformed) (in)?to\b", re.I)
_SOURCE = re.compile(r"\W*sources?\b", re.I)
_LONGEST_NOTE = 1_000


def rate_divisor(row: Row, highest: float, request: Request) -> int:
    """1,000 or 100,000, where rates are too high to be per person and the table says so."""
    shape = shape_of_row(row)
    labels = [shape.label(row, heading) for heading in shape.labels]
    said = [text[:_LONGEST_NOTE] for text in labels + shape.statements]
    is_scaled = highest > HIGHEST_RATE
    if not any(_MX.search(heading) or "mx" in fold(heading) for heading in shape.value_headings):
        _refuse_probabilities(row, said, is_scaled, request)
    found = {fold(match[1]): text for text in said if (match := _PER.search(text))}
    if not is_scaled or len(found) != 1:
        return 1
    words, text = found.popitem()
    divisor = 1_000 if words == "thousand" else int(words)
    request.tell(f"divided the rates by {divisor:,}, as {quote(text)} says.")
    return divisor


def _refuse_probabilities(row: Row, said: list[str], is_scaled: bool, request: Request) -> None:
    """A note may well say which probabilities the rates were made from."""
    shape = shape_of_row(row)
    says_rates = any(_MX.search(text) and not _PROBABILITY.search(text) for text in said)
    for text in filter(_says_probabilities, said):
        is_in_doubt = says_rates or (_SOURCE.match(text) and not is_scaled)
        if text not in shape.notes or not is_in_doubt:
            raise row.error(
                f"{quote(text)} says that these are probabilities of dying (qx). Give deaths per "
                "person-year (mx), which are -ln(1 - qx) / n for a group of n years. If they are "
                "such rates already, head their column mx."
            )
        request.tell(
            f"{quote(text)} speaks of probabilities of dying (qx), but the values were read as "
            "deaths per person-year (mx).",
            warning=True,
        )


def _says_probabilities(text: str) -> bool:
    if not (match := _PROBABILITY.search(text)):
        return False
    before, after = text[: match.start()], text[match.end() :]
    is_origin = _MADE_FROM.search(before) or _MADE_INTO.search(after)
    return not is_origin
