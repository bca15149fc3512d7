"""What a table of mortality holds: rates or probabilities, and per how many people."""

import math
import re
from collections import defaultdict
from statistics import median

from vivarium_alzheimers.data.sources.builtin_demography import load_demography
from vivarium_alzheimers.data.sources.forecasts import un_figures
from vivarium_alzheimers.data.sources.forecasts.cells import Cell
from vivarium_alzheimers.data.sources.forecasts.guess.columns import ABOUT_RATES, is_plain
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.rows import quote
from vivarium_alzheimers.model import grid

_PER = r"(?i)\b(?:per|pour|por|cada|je|pro) (?:(10*[,.\s]000|100+)(?![,.]?\d)|thousand|mille|mil\b)"
_PROBABILITY = re.compile(
    r"(?i)(?<![a-z])n?q\(?x(?![a-z])|(prob\w*|chances?|risks?) ?(of|to)? ?(dying|death|die)"
    r"|(^|death |mortality )prob|wahrscheinlichkeit|probabili(t[eéà]|dad)|quotient|riesgo de"
)
#: Words beside a mention of probabilities, here §, that make them only the rates' origin.
_ORIGIN = r"(?i)\b(from|based on|using|not|ln|log)\b[^:]*§|§.*\b(converted|turned) |^\W*source"
_MX = re.compile(r"(?i)(?<![a-z])n?m\(?x(?![a-z])|central (death|mortality) rate|person.year")
#: At these ages countries' rates differ by far less than tenfold, and five-year probabilities are
#: about this many times the rates.
_TELLING_AGES, _FIVE_YEARS = range(60, 95), 4.5


def settle_rates(cells: list[Cell], texts: list[str], request: Request) -> None:
    """A last value of 1, on any scale, marks probabilities. Else words and the UN's rates decide.

    `texts` is what the table says of its values, their heading first.
    """
    cells, stated = [cell for cell in cells if not cell.is_blank], request.layout
    texts = [text[:1_000].replace("_", " ") for text in texts]
    own, top = un_figures.reference(request.place), max(cell.ages for cell in cells)
    ratios, is_grouped = _against(cells, own.name if own else "United States of America")
    last = {cell.number for cell in cells if cell.ages == top}
    closing = int(min(last)) if len(last) == 1 and last <= {10**n for n in range(7)} else None
    mentions = [x for x in texts if _PROBABILITY.search(x) and not _MX.search(texts[0])]
    plain = [x for x in mentions if not re.search(_ORIGIN, _PROBABILITY.sub("§", x, count=1))]
    says_rates = any(_MX.search(text) for text in texts if text not in mentions)
    is_shown = stated.kind != "rates" if stated.kind else closing or (plain and not says_rates)

    per, ratio, why = stated.per or closing, median(ratios), "as its last value shows"
    said = {int(fold(m[1] or "1000")): x for x in texts if (m := re.search(_PER, x))}
    is_hinted = re.search(f"(?i){ABOUT_RATES}", " ".join(texts[is_plain(texts[0]) :]))
    if not per and ratio > 20 and len(said) == 1:
        per, why = min(said), f"as {quote(said[min(said)])} says"
    # Counts of deaths are not in one proportion to the UN's rates at every age.
    elif not per and ratio > 20 and is_hinted and max(ratios) < 3 * min(ratios):
        scale = ratio / (_FIVE_YEARS if is_shown and is_grouped else 1)
        if un_figures.agrees(scale / (power := 10 ** round(math.log10(scale))), 2):
            per, why = power, "which brings them close to the UN's"
    if (per := per or 1) > 1 and not stated.per:
        request.tell(f"divided the values by {per:,}, {why}.")
    is_high = is_grouped and 2 < ratio / per < 10 and all(cell.number <= per for cell in cells)
    kind = "probabilities" if is_shown or (is_high and own and ratio / per > 3) else "rates"
    kind = "yearly_probabilities" if is_shown and is_grouped and not is_high else kind
    request.settle(kind=(kind := stated.kind or kind), per=per)
    if kind != "rates":
        span = "the age group" if is_grouped and kind == "probabilities" else "a year"
        is_sure = is_shown and kind == "probabilities" and not says_rates
        request.tell(
            f"read the values as probabilities of dying within {span} (qx), and converted them to "
            f"deaths per person-year. If they are such rates, set {request.key}.kind to rates.",
            is_warning=not (stated.kind or is_sure),
        )
    elif not stated.kind and (plain or is_high or any(fold(x)[:6] == "source" for x in mentions)):
        words = f"its values were read as rates, but may be probabilities. Set {request.key}.kind."
        request.warn(words)


def _against(cells: list[Cell], country: str) -> tuple[list[float], bool]:
    """Values over the UN's rates, by age group in one year, and whether ages are grouped."""
    year = un_figures.nearest_year({cell.year for cell in cells})
    rates, found, is_grouped = load_demography(country)[1].at(year), defaultdict(list), False
    for cell in (x for x in cells if x.year == year and x.ages.start in _TELLING_AGES):
        if (width := cell.ages.end - cell.ages.start) <= grid.GROUP_WIDTH:
            group = (int(cell.ages.start) - grid.FIRST_AGE) // grid.GROUP_WIDTH
            found[group].append(cell.number / rates[grid.SEXES.index(cell.sex), group])
            is_grouped |= width > 1
    return [*map(median, found.values())] or [1], is_grouped
