"""What labels mean: totals, variants, causes and the quantity itself."""

import re
from collections.abc import Iterable

from vivarium_alzheimers.data.sources.forecasts.guess import places, units
from vivarium_alzheimers.data.sources.forecasts.headings import REMARK, short_name, words_of
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.location_check import is_place
from vivarium_alzheimers.data.tabular.labels import fold, readings, whole_number
from vivarium_alzheimers.data.tabular.rows import listing, quote, quoted
from vivarium_alzheimers.settings.blocks.layout import SHEET
from vivarium_alzheimers.support.errors import InputError

TOTAL = r"t|tot|totale?|all|both( \w+)?|everyone|ensemble|tou(te)?s|tod[oa]s|(ins)?gesamt|zusammen"
ANY_TOTAL = rf"{TOTAL}|(?!.*\b(other|foreign|abroad))(all|total)[ -].*|whole .*"
_VARIANT = r"variant|s[cz]enari|projection|series|alternative|assumption|statistic|quantile|hypoth"
_MIDDLE = r"medium|principal|baseline|bsl|referen\w+|centrale?|main|middle|mid|median?|mean|base"
_OFF_CENTRE = r"\b(high|low|upper|zero|no|without|constant|old|young)(er)?\b"
_RATE = r"(central |age.specific |all.cause |crude )?(death|mortality)? ?rates?"
ABOUT_RATES = r"rate|mortal|taux|ta[sx]a|sterbe|ris[kc]|mx|asdr|1.?00|‰|%|\bper\b"
PROBABILITY = (
    r"(?<![a-z])n?q ?\(?x(?![a-z])|^n?q$|(prob\w*|chances?|risks?) ?(of|to)? ?(dying|death|die)"
    r"|(^|death |mortality )prob|wahrscheinlichkeit|probabili(t[eéà]|dad)|quotient|riesgo de"
    r"|death risk|prawdopod|sterftekans|d.dsrisk"
)
#: Whole names of the quantity, the plainest first.
_NAMES = {
    True: (
        r"|val(ue)?|pop(ulation)?|count|people|persons",
        r"obs ?value|popest(imate)?|jan|per|nr|population on .*|((total|projected|pop(ulation)?"
        r"|number|of persons|size|in|thousands|millions|'?000s?) ?)+",
    ),
    False: (
        r"|val(ue)?|mx|acmr|(all cause )?mortality|(death|mortality)? ?rate",
        rf"obs ?value|n? ?mx( - .*)?|{_RATE}( mx)?|(ta[sx]a|taux) de mortal\w+|sterbe(rate|ziffer)",
        rf".*({PROBABILITY}).*",
    ),
}
#: Words that any other name of it may hold.
_WORDS = {
    True: (
        r".*\b(total|all|insgesamt)\b(?! oth).*",
        r".*(pop|poblac|people|person|pesso|habit|einwohn|bev.lk|effectif|anzahl|val[eou]|wert).*",
    ),
    False: (rf".*({ABOUT_RATES}|val[eou]|wert).*",),
}
OTHER_TOPIC = r"birth|fertility|migra|border|expectancy|surviv|uberleb|exposure|share|density"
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


def likeliest(texts: Iterable[str], is_count: bool, is_strict: bool = True) -> list[str]:
    """Those that name the quantity most plainly. Unless strict, any that name no other serve."""
    other = OTHER_TOPIC + r"|death|mortal|dece|sterbe|defunc|obito|percent" * is_count
    texts = [x for x in dict.fromkeys(texts) if not re.search(other, fold(x))]
    for name in _NAMES[is_count] + (() if is_strict else _WORDS[is_count]):
        for remark in (r"$", REMARK):
            found = [x for x in texts if re.fullmatch(name, words_of(re.sub(remark, "", x) or x))]
            if found:
                return found
    return [] if is_strict else texts


def _wholes(labels: list[str], is_count: bool) -> list[str]:
    """The labels that are a total, or else that name the quantity."""
    for name in (ANY_TOTAL, *_NAMES[is_count]):
        if found := [x for x in labels if x and says(name, x)]:
            return found
    return []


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
        attempts.append(_wholes(labels, request.is_count))
    if not places.NOT_OF_RESIDENCE.search(fold(heading)):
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
            words = f"holds the figures of {heading} {quoted(others[heading])}"
            if not any(map(request.is_chosen, others)):
                mend = request.how_to_choose(heading, others[heading][0])
                mend = f" If that label means all causes, {mend}." * (demand == "all causes")
                raise InputError(f"{request.path} {words}, not of {demand}. Give those.{mend}")
            request.warn(f"it {words}, which were taken for {demand}.")
    lone, kept = [], request.layout.keep or {}
    for heading, (text, *more) in labels.items():
        name = short_name(heading)
        is_judged = units.holds_units(heading) or _demand(heading, request)
        if holds_variants(heading):
            if text and (more or heading not in kept) and not name.endswith("id"):
                request.tell(f"read {heading} {quoted([*more, text])}.")
        elif not (more or is_judged or heading in kept or re.search(_ABOUT_THE_TABLE, name)):
            is_word = re.search(r"[^\W\d]", text) and not units.factors_in(text)
            is_label = is_word or (re.search(_CODED_SUBGROUP, name) and whole_number(text))
            is_whole = _wholes([text], request.is_count) or fold(text) in places.WHOLE
            if is_label and not is_whole and not is_place(text, request.place.name):
                lone.append(f"{heading} {quote(text)}")
    if lone:
        whole = f"Check that this is the whole of {request.place.name}, and not a part of it."
        request.tell(f"every row that was read has {listing(lone)}. {whole}")
