"""Where a sheet has its sexes, ages, years and values: by their names, or by what columns hold."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain, product

from vivarium_alzheimers.data.sources.forecasts.guess.meaning import RATE, says
from vivarium_alzheimers.data.sources.forecasts.headings import (
    ages_in,
    short_name,
    words_of,
    years_in,
)
from vivarium_alzheimers.data.sources.forecasts.request import UNKNOWN, Request, is_among
from vivarium_alzheimers.data.sources.forecasts.table import headings_of, wide_columns
from vivarium_alzheimers.data.tabular.labels import ALL_AGES, fold, parse_sex, readings
from vivarium_alzheimers.data.tabular.rows import cell_text, titles
from vivarium_alzheimers.data.tabular.sheets import Cells, Sheet
from vivarium_alzheimers.settings.blocks.layout import AXES, HEADINGS, SECTION, SHEET, Layout

#: Folded names, the likelier first. Those in one group, between bars, are equally likely.
_NAMES = {
    "sex": "sex sexname gender|sexatbirth|sexcode|sexe|sexo|geschlecht",
    "age": "age agename agegroup agegroupname agegrp ages ageband|agegroups|ageclass|agerange"
    "|agelastbirthday|singleage|agecode|edad|alter|idade",
    "year": "timeperiod|year yearid time|refdate|calendaryear|referenceperiod|period|yr|date"
    "|annee|ano|jahr",
    "sex_id": "sexid",
    "age_id": "ageid agegroupid",
    **{f"{axis}_{end}": axis + end for axis in ("age", "year") for end in ("start", "end")},
}
_VALUES = {
    True: "value val population pop count people persons|obsvalue|projectedpopulation|number"
    "|numberofpersons|popestimate",
    False: "value val rate mx acmr mortality mortalityrate deathrate allcausemortality|obsvalue|nmx"
    "|centraldeathrate|deathrates|mortalityrates|qx|nqx q",
}
#: Words that a heading of values may have beside its sex, ages and year.
_USUAL = {
    True: r"pop(ulation|est(imate)?)?|count|number|value|x|in|thousands|millions|'?000s?",
    False: r"n?mx|(death|mortality)?rates?|death|mortality|value|x",
}
_ABOUT_PEOPLE = r"pop|poblac|people|person|pesso|habit|einwohn|bevolk|effectif|anzahl"
ABOUT_RATES = r"rate|mortal|taux|ta[sx]a|sterbe|prob|ris[kc]|riesgo|quotient|qx|mx|asdr|1.?00|‰|%"
OTHER_TOPIC = r"birth|fertility|migra|border|expectancy|surviv|uberleb|exposure|share|density"
_Keys = dict[str, tuple[str, ...]]
NAMES_AN_AXIS = 10**6
_SEXES = {
    "Female": "femme femmes feminin mujer mujeres femenino frau frauen weiblich w mulher mulheres "
    "feminino femmine donne vrouwen kobiety kvinnor kvinner kvinder",
    "Male": "homme hommes masculin hombre hombres varones masculino mann manner mannlich h homem "
    "homens maschi uomini mannen mezczyzni menn mænd",
}
_SEX_OF = {word: sex for sex, words in _SEXES.items() for word in words.split()}


def sexes_among(labels: Iterable[str], stated: Layout) -> _Keys:
    """The keys `female` and `male`. Beside H for hombres, M is for mujeres."""
    words = {x: re.sub(r".*[a-z_](?=[FMHW]$)", "", x) for x in labels}  # As in the sheet popF.
    found = {x: parse_sex(y) or _SEX_OF.get(fold(readings(y)[-1])) for x, y in words.items()}
    if "h" in map(fold, words.values()):
        found |= {x: "Female" for x in found if fold(words[x]) == "m"}
    found |= dict.fromkeys((*(stated.female or ()), *(stated.male or ())))
    return {
        key: getattr(stated, key) or tuple(x for x in found if found[x] == key.title())
        for key in ("female", "male")
    }


def sex_in(text: str) -> str | None:
    """`female` or `male`, if a title names just one sex."""
    words = [word for word in re.findall(r"[^\W\d_]+", text) if len(word) > 1]
    named = [key for key, labels in sexes_among(words, Layout()).items() if labels]
    return named[0] if len(named) == 1 and not re.search(r"(?i)\b(both|sexes)\b", text) else None


@lru_cache(maxsize=4096)
def _claim(heading: str, is_count: bool) -> tuple[str, int] | None:
    """A column's part in the table, and the rank of its claim to it. The best rank is 0."""
    for penalty, name in ((0, fold(heading)), (100, short_name(heading))):
        for role, groups in (_NAMES | {"value": _VALUES[is_count]}).items():
            for rank, group in enumerate(groups.split("|")):
                if name in group.split() and not (role == "value" and sex_in(heading)):
                    return role, rank + penalty
    return None


def is_plain(heading: str) -> bool:
    return _claim(heading, False) == ("value", 0)


def score(cells: Cells, request: Request) -> int:
    """How much a row looks like the header: by the axes that it names, and then by its width."""
    texts = [cell_text(cell) for cell in cells]
    named = {claim[0].partition("_")[0] for x in texts if (claim := _claim(x, request.is_count))}
    for key in (key for key in (*AXES, "value") if getattr(request.stated, key)):
        named |= {key for text in texts if is_among(text, getattr(request.stated, key))}
    count = len(named - {"value"})
    width = max((n for n, text in enumerate(texts, 1) if text), default=0)
    return 10**9 if len(named) > len(AXES) else (width > 2) * (count * NAMES_AN_AXIS + width)


def guess(sheet: Sheet, sample: list[Cells], request: Request) -> tuple[Layout, bool]:
    """The stated layout with what this sheet adds, and whether names alone gave it."""
    headings, stated = headings_of(sheet), request.stated
    texts = [[cell_text(cell) for cell in cells] for cells in sample]
    rows = [each + [""] * len(headings) for each in texts if sum(map(bool, each)) > 1]
    held = {heading: [row[n] for row in rows] for n, heading in enumerate(headings)}
    sections = ["".join(each) for each in texts if sum(map(bool, each)) == 1]
    keys = {key: labels for key in (*AXES, "value") if (labels := getattr(stated, key))}
    named = _by_name(sheet, request.is_count) | keys
    above = map(cell_text, sheet.above[-1] if sheet.above else ())
    words = [word for text in (*headings, *above) for word in re.findall(r"\w+", words_of(text))]
    layout = stated.model_copy(update=sexes_among(words, stated))
    outer = _outside(sheet, sections, stated)
    evident = _by_content(held, named, request)
    for (by_name, inner), extra in product(((True, named), (False, evident)), outer):
        found = extra | inner
        axes = {axis for axis in AXES if found.get(axis, (HEADINGS,)) == (HEADINGS,)}
        if axes:
            wide = wide_columns(sheet, layout, axes, request.is_count).values()
            rests = [facets.rest for _, facets in wide]
            found |= dict.fromkeys(axes, (HEADINGS,))
            found["value"] = stated.value or _usual(rests, axes, by_name, request.is_count)
        if found.get("value"):
            break
    else:
        found = dict.fromkeys((*AXES, "value"), UNKNOWN) | outer[-1] | evident
        if "year" not in evident and wide_columns(sheet, layout, {"year"}, request.is_count):
            found |= {"year": (HEADINGS,), "value": ()}
    sparse = [x for x in headings if held[x][:1] != [""] and held[x].count("") > len(rows) / 3]
    if not stated.fill_down and any(found[axis][0] in sparse for axis in AXES):
        last = max(headings.index(found[x][0]) for x in AXES if found[x][0] in held)
        found["fill_down"] = tuple(each for each in sparse if headings.index(each) <= last)
    if request.is_count and not stated.value and len(_parts_among(found)) > 1:
        found["sum"] = stated.sum or (HEADINGS,)
    layout = (layout if found["sex"] == (HEADINGS,) else stated).model_copy(update=found)
    unsaid = {key: None for key, value in layout if value in ((), ("",))}
    return layout.model_copy(update=unsaid | {"header_row": len(sheet.above) + 1}), by_name


def _parts_among(found: _Keys) -> list[str]:
    """Headings of values that differ in more than such words as `population` may head parts."""
    usual = _USUAL[True] if (HEADINGS,) in found.values() else ""
    return [x for x in found["value"] if not all(re.fullmatch(usual, y) for y in x.split())]


def _by_name(sheet: Sheet, is_count: bool) -> _Keys:
    """SDMX may follow each column of codes with one of names. The UN's portal has its own ids."""
    headings, claims = headings_of(sheet), dict[str, list[tuple[int, int]]]()
    for position, cell in enumerate(sheet.header):
        if claim := _claim(cell_text(cell), is_count):
            claims.setdefault(claim[0], []).append((claim[1], position))
    known = set(map(short_name, headings))
    if known >= {"timeid", "variantid"} and "age" in claims:
        claims.pop("age_id", None)
    best = {role: headings[min(each)[1]] for role, each in claims.items()}
    for role, (first, *others) in ((role, sorted(each)) for role, each in claims.items()):
        if others and first[0] == others[0][0] and "obsvalue" not in known:
            best[role] = UNKNOWN[0]
    ways = [(x, roles) for x in (*AXES, "value") for roles in (("_start", "_end"), ("", "_id"))]
    found = [(key, tuple(best[key + x] for x in roles if key + x in best)) for key, roles in ways]
    return {key: each for key, each in found if each}


def _outside(sheet: Sheet, sections: list[str], stated: Layout) -> list[_Keys]:
    """The ways in which the titles of sections or of the sheet may give the sex and the year."""
    sex, year = _Keys(), _Keys()
    for source, texts in ((SHEET, [sheet.title]), (SECTION, [x for x in sections if len(x) < 30])):
        above = " ".join(titles(sheet)) * bool(source == SHEET and sheet.title)
        labels = chain(*sexes_among(texts, stated).values())
        if any(map(sex_in, [*texts, above])) or set(labels) & set(texts):
            sex = {"sex": (source,)}
        if any(years_in(text, False) for text in texts):
            year = {"year": (source,)}
    return [sex] * (SECTION in sex.get("sex", ())) + [{}, sex, year, sex | year]


def _by_content(held: dict[str, list[str]], named: _Keys, request: Request) -> _Keys:
    """With each missing key that just one column could be."""

    def is_age(labels: set[str]) -> bool:
        starts = {x.start for x in map(ages_in, labels) if x and x != ALL_AGES}
        is_steady = starts >= {25, 30, 35, 40, 45, 50, 55} and max(starts) <= 1_000
        return is_steady and len(starts) > 0.7 * len(labels) and sorted(starts)[-3] < 130

    def is_value(labels: set[str]) -> bool:
        numbers = sum(bool(re.fullmatch(r"[\d\s.,'’]+(e[-+]?\d+)?", x, re.I)) for x in labels)
        return numbers > max(10, 0.9 * len(labels))

    tests = {
        "sex": lambda x: all(set(y) & x for y in sexes_among(x, request.stated).values()),
        "year": lambda x: x and sum(bool(years_in(y, True)) for y in x) > 0.7 * len(x),
        "age": is_age,
        "value": is_value,
    }
    found = dict(named)
    for key in (key for key in tests if key not in named):
        free = [x for x in held if not is_among(x, chain(*found.values()))]
        free = [x for x in free if not years_in(x, True) or x.startswith("column")]
        fitting = [x for x in free if tests[key](set(held[x]) - {""})]
        if key == "value":
            fitting = _about([x for x in fitting if not sex_in(x)], request.is_count)
            fitting = [x for x in fitting if says(RATE, x)] or fitting
        if len(fitting) == 1 or (fitting and key == "sex"):
            found[key] = (fitting[0],)
        elif key == "value" and request.is_count and fitting and {"year", "age"} <= {*found}:
            found[key] = _total_or_parts(fitting)
    return found


def _about(texts: list[str], is_count: bool) -> list[str]:
    """Those that name the quantity, or else those that name no other."""
    other = OTHER_TOPIC + r"|death|mortal|dece|sterbe|defunc|obito|percent" * is_count
    possible = [text for text in texts if not re.search(other, fold(text))]
    own = (_ABOUT_PEOPLE if is_count else ABOUT_RATES) + "|val[eou]|wert"
    return [text for text in possible if re.search(own, fold(text))] or possible


def _usual(rests: list[str], axes: set[str], by_name: bool, is_count: bool) -> tuple[str, ...]:
    """The other words in the headings of values: usual ones, or else the same in all."""
    usual = [x for x in rests if all(re.fullmatch(_USUAL[is_count], y) for y in x.split())]
    if not usual and not by_name:
        usual = _about([x for x in rests if rests.count(x) > (9 if "age" in axes else 1)], is_count)
        if is_count and len(set(usual)) > 1:
            return _total_or_parts(usual)
        usual *= len(set(usual)) == 1
    return tuple(dict.fromkeys(usual))


def _total_or_parts(texts: list[str]) -> tuple[str, ...]:
    totals = [x for x in texts if re.search(r"\b(total|all|insgesamt)\b(?! oth)", words_of(x))]
    return tuple(dict.fromkeys(totals if len(set(totals)) == 1 else texts))
