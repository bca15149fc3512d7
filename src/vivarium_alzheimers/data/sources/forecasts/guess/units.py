"""What a population is counted in: by the table's words, and by the UN's total."""

import math
import re
from functools import lru_cache

from vivarium_alzheimers.data.sources.forecasts import un_figures
from vivarium_alzheimers.data.sources.forecasts.headings import REMARK, short_name
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.tabular.labels import readings
from vivarium_alzheimers.data.tabular.rows import listing, quote
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.blocks.layout import UNITS
from vivarium_alzheimers.support.errors import InputError

_STATE_THE_UNIT = "Set artifact.population_unit to people, thousands or millions"
_POWERS = "unitmult(iplier)?|scalarid|powercode(code)?"
_COLUMN = "units?(of)?(measure(ment)?)?|uom|scal(e|ing|ar)(factor)?|multiplier|einheit|unite"
_SCALES = {
    10: "tens?",
    10**2: "hundreds?",
    10**3: "thousands?|k|ths|thsd|thous|tsd|milliers|tausend|miles|millares|milhares|migliaia"
    "|tys|tysi[aą]c\\w*|tusen\\w*|duizend\\w*|тыс\\w*|千人",
    10**4: "万人",
    10**5: "lakhs?|lacs",
    10**6: "million(s|en|es)?|millones|milh[oõ]es|mio|mn|mln|百万人",
    10**7: "crores?",
}
_PEOPLE = (
    r"persons?|people|inhabitants?|residents?|individuals?|head(s|count)?|ones?|pers|persone[nr]?"
    r"|personnes|personas|pessoas|einwohner|hab(itant(s|es))?|osób|人|명"
)
#: Words that say which population it is, or join others, and say nothing of its unit.
_NEUTRAL = (
    r"pop(ulation)?|numbers?|counts?|absolute|units?|per|ps|nr|no|num|n|na|none|anzahl|antal|aantal"
    r"|nombre|n[uú]mero|in|en|of|de|d|x|1|0|total|all|both|sexes|ages?|by|and|sex|mid|end|start"
    r"|year|midyear|the|on|at|as|facto|jure|project(ed|ions?)|estimate[ds]?|forecast|usual|rounded"
    r"|medium|central|principal|variant|jan(uary)?|june?|july?|dec(ember)?|1st|3[01](th|st)?"
    r"|(19|20)\d\d(-\d+)?"
)
_HINT = re.compile(
    rf"\b(?!k\b|ten\b)({'|'.join(_SCALES.values())}|mil|dozens|billions?)"
    r"\b(?! sep)|[千万萬천만]\s?[人명]|[(\[]k[)\]]|\bin k\b|['’(]000|\b000s|(\bx|×) ?1[, .]?0"
    r"|\b10\^\d|\b10{1,3}([, .]?000)*(s\b| (persons|people|inhabitants))"
    r"|\(10{0,2}([, .]?000)+\)|\bin 10{0,2}([, .]?000)+\b",
    re.I,
)
_NAMED = re.compile(r"(?i)(?:\bunits?(?: of measure\w*)?|单位|単位) ?[:：=] *([^;()\[\]]{1,60})")
_CLAUSE_END = re.compile(
    r"(?i)[()\[\]（）:;：]|[,.–-] |\b(?:in|en|em|w|i|в|a|al|por|par|nach|pop\w+|poblaci.n)\b"
    r"|(?= (?:miles|milliers|milhares) d)"
)
_NO_SCALE = re.compile(r"(?i)\b(nearest|rounded to|per|square) [\w,. ]*|(?-i:\b(Miles|Mil|Tys)\b)")
#: Each unit, or None for one that is not understood, with the words that give it.
_Said = dict[int | None, str]


def holds_units(heading: str) -> bool:
    return bool(re.fullmatch(f"{_POWERS}|{_COLUMN}", short_name(heading)))


@lru_cache(maxsize=4096)
def _factor_of(unit: str) -> int | None:
    """How many people the unit is. None unless every word of it is understood."""
    text, factor = re.sub(r"(?<=\d)[,.\s'’](?=000)", "", unit.casefold()), 1
    text = re.sub(r"\bmil(?= (pessoas|personas|habitantes))", "miles", text)  # Else a million, too.
    for word in re.findall(r"\d+(?:['’]?s\b|st\b|th\b|-\d+)?|[^\W\d_]+|[%‰^]", text):
        if re.fullmatch(f"{_PEOPLE}|{_NEUTRAL}", word):
            continue
        scale = next((x for x, words in _SCALES.items() if re.fullmatch(words, word)), 0)
        if match := re.fullmatch(r"(?:1(0{1,9})|(000|000000))['’]?s?", word):
            scale = 10 ** len(match[1] or match[2])
        # `Ten thousand` is a product, and `thousands (000s)` says one thing twice.
        if factor <= 100 and factor < scale:
            factor *= scale
        elif factor != scale:
            return None
    return None if factor > 1 and re.search(r"\bper (?!\()|/", text) else factor


@lru_cache(maxsize=4096)
def factors_in(text: str) -> frozenset[int]:
    """The units that a title states beyond doubt, each in a clause of its own."""
    text = re.sub(r"_|(?<=[a-z])(?=[A-Z])|Source: \w+", " ", text)
    hinted = [x for x in _CLAUSE_END.split(text) if _HINT.search(x) or "000" in x]
    return frozenset({_factor_of(x) or 1 for x in (*hinted, *_NAMED.findall(text))} - {1})


def _hints(text: str) -> bool:
    is_unknown = any(_factor_of(re.split(r"[.,] ", x)[0]) is None for x in _NAMED.findall(text))
    return is_unknown or bool(_HINT.search(_NO_SCALE.sub("", text.replace("_", " "))))


def _said(labels: dict[str, list[str]], texts: list[str], request: Request) -> _Said:
    said, name = _Said(), request.place.name
    for column in filter(holds_units, labels):
        own = _Said()
        for text in (each for each in labels[column] if each not in ("", name)):
            code, where = readings(text)[:2][-1].casefold(), f"the {column} {quote(text)}"
            if re.fullmatch(r"pc|%|per ?cent.*", code):
                raise InputError(f"{request.path}: {where} is a share. Give numbers of people.")
            is_power = re.fullmatch(rf"({_POWERS}) \d", f"{short_name(column)} {code}")
            factor = _factor_of(text) or _factor_of(text.partition(":")[2] or text)
            own[10 ** int(code) if is_power else factor] = where
        if len(own.keys() - {None}) > 1:
            raise InputError(f"{request.path} mixes {listing(own.values())}. Give one unit.")
        said |= own
    for text in (each.replace(name, "") for each in texts):  # It may be Thousand Oaks.
        said = dict.fromkeys(factors_in(text) or [None] * _hints(text), quote(text)) | said
    if (remark := REMARK.search(texts[0])) and not factors_in(texts[0]):
        said[_factor_of(remark[0].replace(name, ""))] = quote(texts[0])
    return said


def settle_unit(
    table: Yearly, labels: dict[str, list[str]], texts: list[str], request: Request
) -> None:
    """The UN's total checks a country's unit. With neither, the user is given the total.

    `texts` is what the table says of its values, their heading first.
    """
    year, total, ratio = un_figures.adults(table, request.place)
    unit, is_checked = request.layout.unit, not math.isnan(ratio)
    said: _Said = {unit: "the specification"} if unit else _said(labels, texts, request)
    if len(scaled := [x for x in said if x and x > 1]) > 1:
        both = " and ".join(said[x] for x in scaled)
        raise InputError(f"{request.path}: {both} disagree about the unit. {_STATE_THE_UNIT}.")
    # The UN's files do not say that they count thousands, and a user may have multiplied them out.
    if request.agency == "un" and not said:
        is_scaled = ratio < 1 / 30 if is_checked else (table.values % 1).any()
        factor = 1_000 if is_scaled else 1 if is_checked else None
        said[factor] = "the UN's layout, which is in thousands,"
    if (words := said.get(None)) and max(x or 1 for x in said) == 1:
        fitting = [x for x in UNITS.values() if un_figures.agrees(ratio * x)]
        if not fitting:
            raise InputError(f"{request.path}: the unit of {words} is in doubt. {_STATE_THE_UNIT}.")
        request.tell(f"{words} is unclear, so took the unit that agrees with the UN's total.")
        said[fitting[0]] = "that total"
    request.settle(unit=(factor := max((x for x in said if x), default=1)))
    if factor > 1:
        request.tell(f"multiplied the population by {factor:,}, as {said[factor]} says.")
    elif not said and not is_checked:
        request.warn(
            f"it gives no unit, and was read as {total:,.0f} people aged 25 and over in "
            f"{request.place.name} in {year}. Check that, and set artifact.population_unit."
        )
