"""What a table of mortality holds: rates or probabilities, and per how many people."""

import math
import re
from collections import defaultdict
from statistics import median

from vivarium_alzheimers.data.sources.builtin_demography import load_demography
from vivarium_alzheimers.data.sources.forecasts import un_figures
from vivarium_alzheimers.data.sources.forecasts.cells import Cell
from vivarium_alzheimers.data.sources.forecasts.groups import CENTENARIAN, is_certain
from vivarium_alzheimers.data.sources.forecasts.guess.meaning import ABOUT_RATES, PROBABILITY
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.rows import quote
from vivarium_alzheimers.model import grid

_PER = (
    r"\b(?:per|pour|por|cada|je|pro) "
    r"(?:(10*[,.\s]000|100+)(?![,.]?\d|k| mil| th)|thousand|mil(?:le)?\b)"
)
#: Words beside a mention of probabilities, here §, that make them only the rates' origin.
_ORIGIN = r"\b(from|based on|using|not|ln|log)\b[^:]*§|§.*\b(converted|turned) |^\W*source"
_MX = r"(?<![a-z])n?m ?x(?![a-z])|central (death|mortality) rate|person.year"
#: Headings of the plain table, which is in deaths per person-year.
_PLAIN = ("rate", "mx", "mortality", "death rate", "mortality rate")
#: At these ages countries' rates differ by far less than tenfold, and five-year probabilities are
#: about this many times the rates.
_TELLING_AGES, _FIVE_YEARS = range(60, 95), 4.5


def settle_rates(cells: list[Cell], texts: list[str], request: Request) -> None:
    """A last value of 1, on any scale, marks probabilities. Else words and the UN's rates decide.

    `texts` is what the table says of its values, their heading first.
    """
    cells, stated = [cell for cell in cells if not cell.is_blank], request.layout
    texts = [re.sub(r"[_(]", " ", text[:1_000].casefold()) for text in texts]
    own = un_figures.reference(request.place)
    ratios, is_grouped = _against(cells, own.name if own else "United States of America")
    closing = _closing(cells)
    mentions = [x for x in texts if re.search(PROBABILITY, x) and not re.search(_MX, texts[0])]
    plain = [x for x in mentions if not re.search(_ORIGIN, re.sub(PROBABILITY, "§", x, count=1))]
    says_rates = any(re.search(_MX, text) for text in texts if text not in mentions)
    is_shown = stated.kind != "rates" if stated.kind else closing or (plain and not says_rates)

    per, ratio, why = stated.per or closing, median(ratios), "as its last value shows"
    said = {int(fold(m[1] or "1000")): x for x in texts if (m := re.search(_PER, x))}
    is_hinted = is_shown or re.search(ABOUT_RATES, " ".join(texts[texts[0] in _PLAIN :]))
    if not per and ratio > 20 and len(said) == 1:
        per, why = min(said), f"as {quote(said[min(said)])} says"
    # Counts of deaths are not in one proportion to the UN's rates at every age.
    elif not per and 20 < ratio < 1e6 and is_hinted and max(ratios) < 3 * min(ratios):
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
    elif not (stated.kind or says_rates or is_grouped or max(x.number for x in cells) > per):
        # No value can decide: yearly probabilities differ from rates by less than countries do.
        is_open = not request.layout.open_age and max(x.ages.end for x in cells) == math.inf
        request.tell(
            "nothing says whether its values by single age are rates or probabilities of dying, so "
            "they were read as rates. If they are a life table's qx, that is over 10% too low at "
            f"95+: set {request.key}.kind to probabilities, or else to rates.",
            is_warning=not (is_open or re.search(r"rate|deaths|taux|ta[sx]a|ziffer", texts[0])),
        )


def _closing(cells: list[Cell]) -> int | None:
    """The power of ten that the last age has, or that is the most of any past the age of 100."""
    top, most = max(cell.ages for cell in cells), max(cell.number for cell in cells)
    last = {cell.number for cell in cells if cell.ages == top}
    if len(last) == 1 or (top.start > CENTENARIAN and most in last):
        return next((10**n for n in range(7) if is_certain(max(last), 10**n)), None)
    return None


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
