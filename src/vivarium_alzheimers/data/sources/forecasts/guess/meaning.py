"""What labels mean: totals, variants, causes and the quantity itself."""

import re

from vivarium_alzheimers.data.sources.forecasts.guess import places, units
from vivarium_alzheimers.data.sources.forecasts.headings import short_name
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.location_check import is_place
from vivarium_alzheimers.data.tabular.labels import fold, readings, whole_number
from vivarium_alzheimers.data.tabular.rows import listing, quote
from vivarium_alzheimers.settings.blocks.layout import SHEET
from vivarium_alzheimers.support.errors import InputError

TOTAL = (
    r"t|tot|totale?|all|both( \w+)?|(?!.*\b(other|foreign|abroad))(all|total)[ -].*|everyone"
    r"|whole .*|ensemble|tou(te)?s|tod[oa]s|insgesamt|gesamt|zusammen"
)
_ABROAD = r"(?i)abroad|foreign|overseas|e[sx]tran|[eé]trang|ausl[aä]nd"
_VARIANT = r"variant|s[cz]enari|projection|series|alternative|assumption|statistic|quantile|hypoth"
_MIDDLE = r"medium|principal|baseline|bsl|reference|centrale?|main|middle|mid|median?|mean|base"
_OFF_CENTRE = r"\b(high|low|upper|zero|no|without|constant|old|young)(er)?\b"
_POPULATION = r"(total |projected )?population( size| on .*)?|pop|jan|per|nr|persons|people|number"
RATE = (
    r"n?mx( - .*)?|(central |age.specific |all.cause )?(death|mortality)? ?rates?( \(?mx\)?)?"
    r"|(ta[sx]a|taux) de mortal\w+|sterbe(rate|ziffer)"
)
_PROBABILITY = (
    r"n?q\(?x\)?( - .*)?|probdeath|probability of (death|dying).*|sterbewahrscheinlichkeit"
    r"|(riesgo|probabili\w+|quotient) de (muerte|mor\w+|décès)"
)
_WHOLES = {True: (TOTAL, _POPULATION), False: (TOTAL, RATE, _PROBABILITY)}
#: The columns that may keep a table from being all-cause mortality, and the labels that do not.
_MORTALITY = {
    "all causes": (
        r"(a|ghe|gbd|death|underlying|dimghe)?causes?(ofdeaths?|dedeces)?(name|id|code|label)?"
        r"|icd(9|10|11)?(code|chapter)?|causa|todesursache|disease",
        r"(total|all|any|totalall)(causes?)?(of)?(deaths?|mortality)?(combined|total|rates?)?|t|tot"
        r"|overall|(toutes|todas|tutte)(les|las|as|le)?caus[ea]s?|alle(todes)?ursachen|insgesamt"
        r"|全因|全死因|所有原因|294|0|1000|aaa|arvy|a00[yz]\d\d",
    ),
    "GBD's Deaths": (r"measure(name|id)?", r"1|deaths|probabilityofdeath"),
    "GBD's Rate": (r"metric(name|id)?", r"3|rate|probabilityofdeath"),
}
#: Columns that describe the table, and not who is in it.
_ABOUT_THE_TABLE = (
    r"source|note|comment|flag|^(obs|conf)?status$|freq|data(flow|set)|^structure|^action$|update"
    r"|version|release|revision|publish|author|decimals|^(loctype|symbol|dguid|age|sex|year|time)"
)
_CODED_SUBGROUP = r"race|origin|hisp|nativity|ethnic|citizen|urban|educ|marital"


def holds_variants(heading: str) -> bool:
    return bool(re.search(_VARIANT, fold(heading)))


def says(pattern: str, text: str) -> bool:
    return any(re.fullmatch(pattern, x.lower().replace("_", " ").strip()) for x in readings(text))


def usual(heading: str, labels: list[str], request: Request) -> list[str]:
    """The labels that are the central variant, the total, the quantity or the place."""
    if request.agency == "census" and re.match(_CODED_SUBGROUP, fold(heading)) and "0" in labels:
        return ["0"]
    if demand := _demand(heading, request):
        return [each for each in labels if _meets(demand, each)][:1]
    central = [each for each in labels if says(rf".*\b({_MIDDLE})\b.*", each)]
    attempts = [
        [x for x in central if says(rf"({_MIDDLE})( variant| projections?| scenario| series)?", x)],
        [x for x in central if not re.search(_OFF_CENTRE, x.casefold().replace("_", " "))],
    ] * (holds_variants(heading) or heading == SHEET)
    if not holds_variants(heading):
        attempts += [[x for x in labels if says(each, x)] for each in _WHOLES[request.is_count]]
    if not places.NOT_OF_RESIDENCE.search(fold(heading)) and not re.search(_ABROAD, str(labels)):
        attempts.append([each for each in labels if each and is_place(each, request.place.name)])
    return next(filter(None, attempts), [])


def _demand(heading: str, request: Request) -> str | None:
    demands = [] if request.is_count else _MORTALITY if request.agency == "gbd" else ["all causes"]
    return next((x for x in demands if re.fullmatch(_MORTALITY[x][0], short_name(heading))), None)


def _meets(demand: str, text: str) -> bool:
    """`All causes (A00-Y89)` is all causes, and neither `All cancers` nor `Cancer (total)` is."""
    whole, *parts = (fold(str(whole_number(each) or each)) for each in readings(text))
    found = [part for part in (whole, *parts) if re.fullmatch(_MORTALITY[demand][1], part)]
    return bool(found) and (whole in found or found == parts or "cause" in "".join(found))


def check_labels(labels: dict[str, list[str]], request: Request) -> None:
    """Refuse what is not all-cause mortality, and name the variant or lone part that was read."""
    for demand in _MORTALITY:
        held = {k: v for k, v in labels.items() if _demand(k, request) == demand and any(v)}
        others = {k: [x for x in v if x and not _meets(demand, x)] for k, v in held.items()}
        # One column that meets it is enough, since an id may stand beside any language.
        if others and all(others.values()):
            heading = min(others, key=lambda each: others[each][0].isdigit())
            words = f"holds the figures of {heading} {listing(map(quote, others[heading]))}"
            if not any(map(request.is_chosen, others)):
                mend = request.how_to_choose(heading, others[heading][0])
                mend = f" If that label means all causes, {mend}." * (demand == "all causes")
                raise InputError(f"{request.path} {words}, not of {demand}. Give those.{mend}")
            request.warn(f"it {words}, which were taken for {demand}.")
    lone, kept, wholes = [], request.layout.keep or {}, _WHOLES[request.is_count]
    for heading, (text, *more) in labels.items():
        name = short_name(heading)
        is_judged = units.holds_units(heading) or _demand(heading, request)
        if holds_variants(heading):
            if text and (more or heading not in kept) and not name.endswith("id"):
                request.tell(f"read {heading} {listing(map(quote, [*more, text]))}.")
        elif not (more or is_judged or heading in kept or re.search(_ABOUT_THE_TABLE, name)):
            is_word = re.search(r"[^\W\d]", text) and not units.factors_in(text)
            is_label = is_word or (re.search(_CODED_SUBGROUP, name) and whole_number(text))
            is_whole = any(says(x, text) for x in wholes) or fold(text) in places.WHOLE
            if is_label and not is_whole and not is_place(text, request.place.name):
                lone.append(f"{heading} {quote(text)}")
    if lone:
        whole = f"Check that this is the whole of {request.place.name}, and not a part of it."
        request.tell(f"every row that was read has {listing(lone)}. {whole}")
