"""Finishing a layout, key by key."""

import math
import re

from vivarium_alzheimers.data.sources.forecasts.cells import Cell, cells_in
from vivarium_alzheimers.data.sources.forecasts.groups import CENTENARIAN, YOUNGEST_TOP, tabulate
from vivarium_alzheimers.data.sources.forecasts.guess import choices, meaning, rates, sheets, units
from vivarium_alzheimers.data.sources.forecasts.guess.columns import sex_in, sexes_among
from vivarium_alzheimers.data.sources.forecasts.guess.mentions import COVERAGE, check_mentions
from vivarium_alzheimers.data.sources.forecasts.headings import sex_labels, short_name
from vivarium_alzheimers.data.sources.forecasts.request import UNKNOWN, Request
from vivarium_alzheimers.data.sources.forecasts.table import label, shape_of
from vivarium_alzheimers.data.tabular.labels import parse_sex, whole_number
from vivarium_alzheimers.data.tabular.rows import Row, listing, quote
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.blocks.layout import HEADINGS, SECTION, SHEET
from vivarium_alzheimers.support.errors import InputError

#: Agencies whose files leave something unsaid, by the names of their columns.
_AGENCIES = {
    "census": r".* (pop\d{1,3}|popest(imate)?\d{4}\w*|totalpop|sumlev|genc|nativity) .*",
    "un": r".* agegrp .*popfemale popmale .*time .*",
    "gbd": r".* measure.* metric.* val .*",
}
_CENSUS_SEXES = {"male": 1, "female": 2}


def propose(request: Request) -> list[Row]:
    """The rows that may be needed. `request.layout` is left whole, or as far as it got."""
    finder = sheets.Finder(request)
    rows = finder.rows()
    layouts = [shape.layout for shape in {*map(shape_of, rows)}]
    for key in sheets.COLUMN_KEYS:  # Where sheets differ, each is left to be guessed again.
        if len(found := {getattr(layout, key) for layout in layouts}) == 1:
            request.settle(**{key: found.pop()})
    if any(HEADINGS in (layout.sum or ()) for layout in layouts):
        request.settle(sum=tuple(dict.fromkeys((*(request.layout.sum or ()), HEADINGS))))
    names = f" {' '.join(sorted(map(short_name, shape_of(rows[0]).columns)))} "
    request.agency = next((x for x in _AGENCIES if re.fullmatch(_AGENCIES[x], names)), "")
    _guess_sexes(rows, request)
    cells = choices.choose(rows, request)
    if all(cell.is_blank for cell in cells):
        raise InputError(
            f"{request.path} has no rows by sex and age for {request.place.name}. Give Female and "
            "Male separately, in five-year age groups."
        )
    read = list({id(cell.row): cell.row for cell in cells}.values())
    shapes = list(dict.fromkeys(map(shape_of, read)))
    request.settle(sheets=tuple(shape.title for shape in shapes if shape.title) or None)
    if finder.unread and SHEET not in request.chosen:
        titles = listing(quote(shape.title) for shape in shapes)
        request.tell(f"read the sheets {titles}, not {listing(map(quote, finder.unread))}.")
    labels = {x: [*{label(row, x): None for row in read}] for each in shapes for x in each.labels}
    if not finder.places.is_named:
        lines = [line for shape in shapes for line in (*shape.titles, shape.title)]
        check_mentions(labels, [*lines, *filter(COVERAGE.match, finder.cover)], request)
    meaning.check_labels(labels, request)
    _guess_ages(cells, request)
    texts = [x for shape in shapes for x in (*shape.value_headings, shape.title, *shape.notes)]
    texts += [x for k, v in labels.items() for x in v[:20] if re.search(r"[^\W\d]{2}", x)]
    cells = cells_in(rows, request)
    if not request.is_count:
        rates.settle_rates(cells, texts + ["Rate"] * (request.agency == "gbd"), request)
        return rows
    said = units.said_unit(labels, texts if "value" in shapes[0].values else ["", *texts], request)
    choices.check_repeats(cells, request)
    if request.layout.sum:
        choices.check_sum(cells, said.factor, request)
    units.settle_unit(tabulate(cells, request)[0], said, finder.cover, request)
    return rows


def _guess_sexes(rows: list[Row], request: Request) -> None:
    named = {row.text("sex"): row for row in rows if row.has("sex")}
    found = {key: [*x] for key, x in sexes_among(named, request.stated).items()}
    plain = [*found["female"], *found["male"]]
    for key in (key for key in found if not getattr(request.stated, key)):
        code = _CENSUS_SEXES[key] if request.agency == "census" else -1
        found[key] += [text for text in named if whole_number(text) == code]
        for shape in dict.fromkeys(map(shape_of, rows)):
            found[key] += getattr(shape.layout, key) or ()
            if shape.layout.sex in ((SHEET,), (SECTION,)):
                above = " ".join(shape.titles) * (shape.layout.sex == (SHEET,))
                own = (x for x, row in named.items() if row.table is shape and x not in plain)
                found[key] += [x for x in own if (sex_in(x) or sex_in(above)) == key]
    request.settle(**{key: tuple(dict.fromkeys(x)) or None for key, x in found.items()})
    known = {each.casefold() for each in ("", *sex_labels(request.layout))}
    others = [x for x, row in named.items() if x.casefold() not in known and not row.has("sex_id")]
    if (others := [x for x in others if not parse_sex(x)]) and not all(found.values()):
        request.settle(**{key: UNKNOWN for key in found if not found[key]})
        mend = f"Say in {request.key} which of {listing(map(quote, named))} is female, and which"
        row = next(each for each in rows if each.text("sex") in others)
        raise row.refuse("sex", f"is not recognised. {mend} male.")
    if others and request.agency != "census":
        request.tell(f"left out the rows whose sex is {listing(map(quote, others))}.")


def _guess_ages(cells: list[Cell], request: Request) -> None:
    """Ages five years apart are bounds, and the last of them holds everyone older."""
    held = sorted({cell.ages for cell in cells})
    spans = {x.end - x.start for x in held if x.end < math.inf and x.start >= 25}
    width = 5 if all(x.start % 5 == 0 for x in held if x.start >= 25) else 1
    if not request.layout.age_width and spans <= {1, width + 1} and spans - {width}:
        request.settle(age_width=width)
        request.tell(f"took each age as the start of a {width}-year group.")
    top = max(held, key=lambda ages: ages[::-1])
    if request.layout.open_age or top.end == math.inf or top.start < YOUNGEST_TOP:
        return
    last = next(cell for cell in reversed(cells) if cell.ages == top)
    before = [x for x in cells if x[:2] == last[:2] and x.ages == (top.start - 1, top.start)]
    is_open = top.end == top.start + 1 and (top.start >= CENTENARIAN or not before)
    is_open |= top.start < grid.AGE_STARTS[-1] and top.end >= CENTENARIAN
    if before and not is_open and not (last.is_blank or before[0].is_blank):
        wordings = {re.sub(r"\d", "", x.row.text("age")) for x in (last, before[0])}
        is_open = len(wordings) > 1 or (request.is_count and last.number > 1.5 * before[0].number)
    if is_open or (top.start >= CENTENARIAN and not request.is_count):
        request.settle(open_age=int(top.start))
        request.tell(f"took its oldest age, {top}, to mean {top.start:g} and over.")
