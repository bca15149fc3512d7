"""The wordings of a population's unit: `thousands`, `THS_PER`, `10,000 persons`, `lakh`."""

import re
from functools import lru_cache

from vivarium_alzheimers.data.sources.forecasts.headings import short_name

POWER_COLUMNS = ("unitmult", "unitmultiplier", "scalarid", "powercode", "powercodecode")
_UNIT_COLUMN = re.compile(r"units?(of)?(measure(ment)?)?|uom|scal(e|ing|ar)(factor)?|multiplier")
_SCALES = {
    10: "ten|tens",
    10**2: "hundreds?",
    10**3: "thousands?|k|ths|thsd|thous|tsd|milliers|tausend|千人",
    10**4: "万人",
    10**5: "lakhs?|lacs",
    10**6: "millions?|mio|mn|mln|百万人",
    10**7: "crores?",
}
_PEOPLE = re.compile(
    r"persons?|people|pop(ulation)?|inhabitants?|residents?|individuals?|head(s|count)?|numbers?"
    r"|counts?|absolute|units?|ones?|per|pers|ps|nr|no|num|n|na|none|persone[nr]?|personnes"
    r"|personas|pessoas|anzahl|antal|aantal|nombre|n[uú]mero|einwohner|habitant(s|es)|人|명"
    r"|in|en|of|de|x|1|0"
)
#: Words in a heading that say which population it is, and nothing of its unit.
_DESCRIPTION = re.compile(
    r"total|all|both|sexes|ages?|by|and|sex|mid|end|start|year|midyear|the|on|at|as|de|facto|jure"
    r"|project(ed|ions?)|estimate[ds]?|forecast|usual|rounded|medium|central|principal|variant"
    r"|jan(uary)?|june?|july?|dec(ember)?|1st|3[01](th|st)?|(19|20)\d\d"
)
_WORDS = r"(thousands?|millions?|milliers|tausend|1[, .]?000s?|['’]?000s?)"
#: Wordings that can only be a unit, unlike `5 million people` or `to the nearest thousand`.
_UNIT = re.compile(
    rf"(?:^|[(\[:;]|,(?= )|[-–](?= )|\b(?:in|en|x)\b|×|\bx(?=1)|population) ?{_WORDS}"
    r"(?= ?(?:$|[)\];:]|[.,](?!\d)|(?:of )?(?:persons?|people|inhabitants)\b))",
    re.I,
)
_AFTER_UNIT = r"(?:\bunits?(?: of measure(?:ment)?)?|单位|単位) ?[:：=] *([^;()\[\]]{1,60})"
_SLOT = re.compile(
    rf"[(\[（]([^()\[\]]{{1,60}})[)\]）]|{_AFTER_UNIT}|(?:\bin |^)([^;:()\[\]]{{1,40}})$", re.I
)
_SCALE_WORD = re.compile(
    r"\b(tens|dozens|hundreds?|thousands?|[mb]illions?|lakhs?|lacs|crores?|myriads?|ths|thous|tsd"
    r"|mio|mln|milliers|tausend|tusen\w*|milhares|migliaia|en miles)\b(?! sep)"
    r"|[千万萬천만]\s?[人명]|[(\[]k[)\]]|\bin k\b"
    r"|\b10{1,3}([, .]?000)*(s\b| (persons|people|inhabitants))"
    r"|(\bx|×) ?10|\b10\^\d|\(1(0{0,2}[, .]?000)+\)",
    re.I,
)
_NO_SCALE = re.compile(r"\b(nearest|rounded to|per) [\w,. ]*", re.I)


def holds_units(heading: str) -> bool:
    name = short_name(heading)
    return name in POWER_COLUMNS or bool(_UNIT_COLUMN.fullmatch(name))


@lru_cache(maxsize=4096)
def factor_of(unit: str, *, in_heading: bool = False) -> int | None:
    """How many people the unit is. None unless every word of it is understood."""
    text = re.sub(r"(?<=\d)[,.\s'’](?=000)", "", unit.casefold())
    factor = 1
    for word in re.findall(r"\d+(?:['’]?s\b|st\b|th\b)?|[^\W\d_]+|[%‰^]", text):
        if _PEOPLE.fullmatch(word) or (in_heading and _DESCRIPTION.fullmatch(word)):
            continue
        if (scale := _scale(word)) is None:
            return None
        # `Ten thousand` is a product, and `thousands (000s)` says one thing twice.
        if factor <= 100 and factor < scale:
            factor *= scale
        elif factor != scale:
            return None
    is_a_rate = re.search(r"\bper (?!\()|/", text) and factor > 1
    return None if is_a_rate else factor


def _scale(word: str) -> int | None:
    if match := re.fullmatch(r"(?:1(0{1,9})|(000|000000))['’]?s?", word):
        return int(10 ** len(match[1] or match[2]))
    return next((scale for scale, names in _SCALES.items() if re.fullmatch(names, word)), None)


@lru_cache(maxsize=4096)
def factors_in(text: str) -> frozenset[int]:
    """The units that a title states beyond doubt. `(k)` may be a footnote, `POP_10` an age."""
    text = text.replace("_", " ").strip()
    found = {10**6 if "million" in word.casefold() else 10**3 for word in _UNIT.findall(text)}
    for bracketed, named, last in _SLOT.findall(text):
        unit = named or bracketed or last
        if named or (_SCALE_WORD.search(unit) and re.search(r"\w\w", unit)):
            found.add(factor_of(unit) or 1)
    return frozenset(found - {1})


@lru_cache(maxsize=4096)
def hints_at_a_unit(text: str) -> bool:
    """Whether a title or a label may give a unit other than people."""
    named = re.findall(_AFTER_UNIT, text, re.I)
    is_unknown = any(factor_of(re.split(r"[.,] ", x)[0], in_heading=True) is None for x in named)
    return is_unknown or bool(_SCALE_WORD.search(_NO_SCALE.sub("", text.replace("_", " "))))
