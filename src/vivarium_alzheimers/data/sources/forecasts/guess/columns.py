"""Where a sheet has its sexes, ages, years and values: by their names, or by what columns hold."""

import re
from collections.abc import Iterable
from itertools import chain, product

from vivarium_alzheimers.data.sources.forecasts.guess.meaning import likeliest
from vivarium_alzheimers.data.sources.forecasts.headings import (
    ages_in,
    sex_labels,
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
_AXIS_OF = {x: role.split("_")[0] for role in _NAMES for x in re.findall(r"\w+", _NAMES[role])}
_Keys = dict[str, tuple[str, ...]]
_NO_PART = re.compile("(?i)^age|lower|upper")
NAMES_AN_AXIS = 10**6
_SEXES = {
    "Female": "femme femmes feminin mujer mujeres femenino frau frauen weiblich w mulher mulheres "
    "feminino femmine donne vrouwen kobiety kvinnor kvinner kvinder",
    "Male": "homme hommes masculin hombre hombres varones masculino mann manner mannlich h homem "
    "homens maschi uomini mannen mezczyzni menn mænd",
}
_SEX_OF = {word: sex for sex, words in _SEXES.items() for word in words.split()}


def sexes_among(labels: Iterable[str]) -> dict[str, str | None]:
    """The sex that each label names, if any. Beside H for hombres, M is for mujeres."""
    words = {x: re.sub(r".*[a-z_](?=[FMHW]$)", "", x) for x in labels}  # As in the sheet popF.
    found = {x: parse_sex(y) or _SEX_OF.get(fold(readings(y)[-1])) for x, y in words.items()}
    if "h" in map(fold, words.values()):
        found |= {x: "Female" for x in found if fold(words[x]) == "m"}
    return found


def sex_keys(sexes: dict[str, str | None], stated: Layout) -> _Keys:
    """The keys `female` and `male`: as stated, or else the other labels of that sex."""
    free = [x for x in sexes if x not in sex_labels(stated)]
    return {
        key: getattr(stated, key) or tuple(x for x in free if sexes[x] == key.title())
        for key in ("female", "male")
    }


def sex_in(text: str) -> str | None:
    """The sex, if a title names just one."""
    named = set(sexes_among(re.findall(r"[^\W\d_]{2,}", text)).values()) & {*_SEXES}
    return named.pop() if len(named) == 1 and not re.search(r"(?i)\b(both|sexes)\b", text) else None


def score(cells: Cells, request: Request) -> int:
    """How much a row looks like the header: by the axes that it names, and then by its width."""
    texts = [cell_text(cell) for cell in cells]
    named = {_AXIS_OF[x] for x in (*map(fold, texts), *map(short_name, texts)) if x in _AXIS_OF}
    named |= {x for x in AXES for y in texts if is_among(y, getattr(request.stated, x) or ())}
    width = max((n for n, text in enumerate(texts, 1) if text), default=0)
    return (width > 2) * (len(named) * NAMES_AN_AXIS + width)


def guess(sheet: Sheet, sample: list[Cells], request: Request) -> tuple[Layout, bool]:
    """The stated layout with what this sheet adds, and whether names alone gave it."""
    headings, stated, is_count = headings_of(sheet), request.stated, request.is_count
    texts = [[cell_text(cell) for cell in cells] for cells in sample]
    rows = [each + [""] * len(headings) for each in texts if sum(map(bool, each)) > 1]
    held = {heading: [row[n] for row in rows] for n, heading in enumerate(headings)}
    sections = ["".join(each) for each in texts if sum(map(bool, each)) == 1]
    keys = {key: labels for key in (*AXES, "value") if (labels := getattr(stated, key))}
    named = _by_name(sheet, is_count) | keys
    above = map(cell_text, sheet.above[-1] if sheet.above else ())
    words = [word for text in (*headings, *above) for word in re.findall(r"\w+", words_of(text))]
    layout = stated.model_copy(update=sex_keys(sexes_among(words), stated))
    outer = _outside(sheet, sections, stated)
    evident = _by_content(held, named, request)
    # Serial numbers are in order, and they, ages and bounds are no parts of a population.
    amounts = [x for x, y in held.items() if y != sorted(y, key=lambda text: (len(text), text))]
    amounts = [x for x in amounts if _is_value({*held[x]}) and not _NO_PART.search(x)]
    for (by_name, inner), extra in product(((True, named), (False, evident)), outer):
        found = extra | inner
        common = [x for x in amounts if not any(x in found.get(axis, ()) for axis in AXES)]
        if axes := {axis for axis in AXES if found.get(axis, (HEADINGS,)) == (HEADINGS,)}:
            rests = [x.rest for x in wide_columns(sheet, layout, axes, is_count).values()]
            common = [x for x in rests if rests.count(x) > 1]
            values = likeliest(rests, is_count) or likeliest(common, is_count, by_name)
            if stated.value and rests:
                values = [*stated.value]
            found |= dict.fromkeys(axes, (HEADINGS,)) | {"value": tuple(values)}
        if HEADINGS in (stated.sum or ()) and not stated.value:
            found["value"] = tuple(dict.fromkeys(common))
        if found.get("value"):
            request.left_out += [HEADINGS] * (len({*common}) > len(found["value"]))
            break
    else:
        found = dict.fromkeys((*AXES, "value"), UNKNOWN) | outer[-1] | evident
        if "year" not in evident and wide_columns(sheet, layout, {"year"}, is_count):
            found |= {"year": (HEADINGS,), "value": ()}
    sparse = [x for x in headings if held[x][:1] != [""] and held[x].count("") > len(rows) / 3]
    if not stated.fill_down and any(found[axis][0] in sparse for axis in AXES):
        last = max(headings.index(found[x][0]) for x in AXES if found[x][0] in held)
        found["fill_down"] = tuple(each for each in sparse if headings.index(each) <= last)
    layout = (layout if found["sex"] == (HEADINGS,) else stated).model_copy(update=found)
    unsaid = {key: None for key, value in layout if value in ((), ("",))}
    return layout.model_copy(update=unsaid | {"header_row": len(sheet.above) + 1}), by_name


def _by_name(sheet: Sheet, is_count: bool) -> _Keys:
    """SDMX may follow each column of codes with one of names. The UN's portal has its own ids."""
    headings, texts, best = headings_of(sheet), [*map(cell_text, sheet.header)], dict[str, str]()
    known = set(map(short_name, texts))
    for role, spell in product(_NAMES, (fold, short_name)):
        for group in _NAMES[role].split("|"):
            if fitting := [headings[n] for n, x in enumerate(texts) if spell(x) in group.split()]:
                is_clear = len(fitting) == 1 or "obsvalue" in known
                best.setdefault(role, fitting[0] if is_clear else UNKNOWN[0])
    if known >= {"timeid", "variantid"} and "age" in best:
        best.pop("age_id", None)
    ways = [(x, roles) for x in AXES for roles in (("_start", "_end"), ("", "_id"))]
    found = [(key, tuple(best[key + x] for x in roles if key + x in best)) for key, roles in ways]
    values = likeliest((x for x in texts if x[:1].isalpha() and not sex_in(x)), is_count)
    found.append(("value", tuple(x for x, y in zip(headings, texts, strict=True) if y in values)))
    return {key: each for key, each in found if each}


def _outside(sheet: Sheet, sections: list[str], stated: Layout) -> list[_Keys]:
    """The ways in which the titles of sections or of the sheet may give the sex and the year."""
    sex, year = _Keys(), _Keys()
    for source, texts in ((SHEET, [sheet.title]), (SECTION, [x for x in sections if len(x) < 30])):
        above = " ".join(titles(sheet)) * bool(source == SHEET and sheet.title)
        labels = chain(*sex_keys(sexes_among(texts), stated).values())
        if any(map(sex_in, [*texts, above])) or set(labels) & set(texts):
            sex = {"sex": (source,)}
        if any(years_in(text, False) for text in texts):
            year = {"year": (source,)}
    return [sex] * (SECTION in sex.get("sex", ())) + [{}, sex, year, sex | year]


def _is_value(labels: set[str]) -> bool:
    numbers = sum(bool(re.fullmatch(r"[\d\s.,'’]+(e[-+]?\d+)?", x, re.I)) for x in labels)
    return numbers > max(10, 0.9 * len(labels))


def _by_content(held: dict[str, list[str]], named: _Keys, request: Request) -> _Keys:
    """With each missing key that just one column could be."""

    def is_age(labels: set[str]) -> bool:
        starts = {x.start for x in map(ages_in, labels) if x and x != ALL_AGES}
        is_steady = starts >= {25, 30, 35, 40, 45, 50, 55}
        return is_steady and len(starts) > 0.7 * len(labels) and sorted(starts)[-3] < 130

    tests = {
        "sex": lambda x: all(set(y) & x for y in sex_keys(sexes_among(x), request.stated).values()),
        "year": lambda x: x and sum(bool(years_in(y, True)) for y in x) > 0.7 * len(x),
        "age": is_age,
        "value": _is_value,
    }
    found = dict(named)
    for key in (key for key in tests if key not in named):
        free = [x for x in held if not is_among(x, chain(*found.values()))]
        free = [x for x in free if not years_in(x, True) or x.startswith("column")]
        fitting = [x for x in free if tests[key](set(held[x]) - {""})]
        if key == "value":
            fitting = likeliest((x for x in fitting if not sex_in(x)), request.is_count, False)
            if len(fitting) == 1 or (fitting and {"year", "age"} <= {*found}):
                found[key] = tuple(fitting)
        # Two columns may give one axis, as a name and its code do.
        elif fitting and (key == "sex" or len({len(set(held[x])) for x in fitting}) == 1):
            found[key] = (fitting[0],)
    return found
