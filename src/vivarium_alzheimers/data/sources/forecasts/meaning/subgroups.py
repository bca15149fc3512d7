"""Whether the rows that were read are of everyone and all causes, or of only a part."""

import re

from vivarium_alzheimers.data.sources.forecasts.cells import shape_of_row
from vivarium_alzheimers.data.sources.forecasts.headings import short_name
from vivarium_alzheimers.data.sources.forecasts.meaning.unit_words import factors_in, holds_units
from vivarium_alzheimers.data.sources.forecasts.meaning.variants import holds_variants
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.whose import is_place
from vivarium_alzheimers.data.tabular.labels import fold, readings, whole_number
from vivarium_alzheimers.data.tabular.rows import Row, listing, quote
from vivarium_alzheimers.support.errors import InputError

#: The labels in each column of the rows that were read, by heading.
Labels = dict[str, list[str]]

_CAUSE = re.compile(
    r"(a|ghe|gbd|death|underlying|dimghe)?causes?(ofdeaths?|dedeces)?"
    r"(name|id|code|label|title|group)?|icd(9|10|11)?(code|chapter)?|causa|todesursache|disease"
)
#: In words, then as GBD, the WHO and Eurostat code it.
_ALL_CAUSES = re.compile(
    r"(total|all|any|totalall)(causes?)?(of)?(deaths?|mortality)?(combined|total|rates?)?"
    r"|t|tot|overall|(toutes|todas|tutte)(les|las|as|le)?caus[ea]s?|alle(todes)?ursachen|insgesamt"
    r"|全因|全死因|所有原因|294|0|1000|aaa|arvy|a00[yz]\d\d"
)
_TOTAL = re.compile(r"_?(t|tot|total|all)|(all|both|total)[ _-].*|everyone|national|whole .*", re.I)
_QUANTITY = re.compile(
    r"(total|projected|midyear)?(population|pop)(size|on.*|byage.*)?|jan|persons|people|number"
    r"|count|value|n?mx|deaths?|(central|agespecific|allcause)?(death|mortality)?(rates?)?"
)
#: Columns that describe the table, and not who is in it.
_ABOUT_THE_TABLE = re.compile(
    r"source|note|comment|flag|^(obs|conf)?status$|freq|dataflow|dataset|^structure|^action$"
    r"|update|version|release|revision|publish|author|decimals|^loctype|^symbol$|^dguid$"
    r"|^(age|sex|year|time)"
)
_CODED_SUBGROUP = re.compile(r"race|origin|hisp|nativity|ethnic|citizen|urban|educ|marital")


def labels_in(rows: list[Row]) -> Labels:
    found: dict[str, dict[str, None]] = {}
    for row in rows:
        shape = shape_of_row(row)
        for heading in shape.labels:
            found.setdefault(heading, {})[shape.label(row, heading)] = None
    return {heading: list(labels) for heading, labels in found.items()}


def holds_causes(heading: str) -> bool:
    return bool(_CAUSE.fullmatch(short_name(heading)))


def is_all_causes(label: str) -> bool:
    """`All causes (A00-Y89)` is, and neither `All cancers` nor `Cancer (total)` is."""
    whole, *parts = (fold(str(whole_number(each) or each)) for each in readings(label))
    if _ALL_CAUSES.fullmatch(whole):
        return True
    found = [part for part in parts if _ALL_CAUSES.fullmatch(part)]
    return bool(found) and (found == parts or any("cause" in part for part in found))


def check_cause(labels: Labels, request: Request) -> None:
    """One column that says all causes is enough, since an id may stand beside any language."""
    causes = {h: [*filter(None, each)] for h, each in labels.items() if holds_causes(h)}
    others = {h: [x for x in each if not is_all_causes(x)] for h, each in causes.items() if each}
    if not others or not all(others.values()):
        return
    heading = min(others, key=lambda each: others[each][0].isdigit())
    held = f"{heading} {listing(map(quote, others[heading]))}"
    if not any(map(request.is_chosen, others)):
        raise InputError(
            f"{request.path} holds the rates of {held}, not of all causes. Give all-cause "
            "mortality. If that label does mean all causes, "
            f"{request.how_to_choose(heading, others[heading][0])}."
        )
    request.tell(f"the rates of {held} were read as those of all causes.", warning=True)


def name_lone_labels(labels: Labels, request: Request) -> None:
    """A label that is the same in every row may mark a part, such as `Urban` or `Citizens`."""
    lone = [
        f"{heading} {quote(each[0])}"
        for heading, each in labels.items()
        if len(each) == 1 and _may_be_a_part(heading, each[0], request)
    ]
    if lone:
        request.tell(
            f"every row that was read has {listing(lone)}. They were taken for the whole of "
            f"{request.place.name}: check that they are not a part of it."
        )


def _may_be_a_part(heading: str, label: str, request: Request) -> bool:
    name = short_name(heading)
    is_judged = holds_units(heading) or holds_variants(heading) or holds_causes(heading)
    if is_judged or request.is_chosen(heading) or _ABOUT_THE_TABLE.search(name):
        return False
    if factors_in(label):
        return False
    if not any(map(str.isalpha, label)):
        return bool(_CODED_SUBGROUP.search(name) and whole_number(label))
    is_whole = any(_TOTAL.fullmatch(x) or _QUANTITY.fullmatch(fold(x)) for x in readings(label)[:2])
    return not is_whole and not is_place(label, request.place.name)
