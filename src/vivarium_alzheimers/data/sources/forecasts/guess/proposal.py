"""Finishing a layout, key by key."""

import math
import re

from vivarium_alzheimers.data.sources.forecasts.cells import Cell, cells_in
from vivarium_alzheimers.data.sources.forecasts.groups import CENTENARIAN, YOUNGEST_TOP, tabulate
from vivarium_alzheimers.data.sources.forecasts.guess import choices, meaning, rates, sheets, units
from vivarium_alzheimers.data.sources.forecasts.guess.columns import sex_in, sex_keys, sexes_among
from vivarium_alzheimers.data.sources.forecasts.guess.mentions import COVERAGE, check_mentions
from vivarium_alzheimers.data.sources.forecasts.headings import ages_in, sex_labels, short_name
from vivarium_alzheimers.data.sources.forecasts.request import UNKNOWN, Request
from vivarium_alzheimers.data.sources.forecasts.table import label, shape_of
from vivarium_alzheimers.data.tabular.labels import whole_number
from vivarium_alzheimers.data.tabular.rows import Row, quoted
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.blocks.layout import SECTION, SHEET
from vivarium_alzheimers.support.errors import InputError

#: Agencies whose files leave something unsaid, by the names of their columns.
_AGENCIES = {
    "census": r".* (pop\d{1,3}|popest(imate)?\d{4}\w*|totalpop|sumlev|genc|nativity) .*",
    "un": r".* agegrp .*popfemale popmale .*time .*",
    "gbd": r".* measure.* metric.* val .*",
}


def propose(request: Request) -> list[Row]:
    """The rows that may be needed. `request.layout` is left whole, or as far as it got."""
    finder = sheets.Finder(request)
    rows = finder.rows()
    layouts = [shape.layout for shape in {*map(shape_of, rows)}]
    for key in sheets.COLUMN_KEYS:  # Where sheets differ, each is left to be guessed again.
        if len(found := {getattr(layout, key) for layout in layouts}) == 1:
            request.settle(**{key: found.pop()})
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
        titles = quoted(shape.title for shape in shapes)
        request.tell(f"read the sheets {titles}, not {quoted(finder.unread)}.")
        request.left_out.append(SHEET)
    labels = {x: [*{label(row, x): None for row in read}] for each in shapes for x in each.labels}
    if not finder.places.is_named:
        lines = [line for shape in shapes for line in (*shape.titles, shape.title)]
        check_mentions(labels, [*lines, *filter(COVERAGE.match, finder.cover)], request)
    meaning.check_labels(labels, request)
    cells = _guess_ages(rows, cells, request)
    rests = [x.rest for shape in shapes for x in shape.values.values()]
    texts = [*dict.fromkeys(rests), *(x for each in shapes for x in (each.title, *each.notes))]
    texts += [x for each in labels.values() for x in each[:20] if re.search(r"[^\W\d]{2}", x)]
    if request.is_count:
        units.settle_unit(tabulate(cells, request)[0], labels, texts, request)
        choices.check_sum(cells, request)
    else:
        rates.settle_rates(cells, texts + ["Rate"] * (request.agency == "gbd"), request)
    return rows


def _guess_sexes(rows: list[Row], request: Request) -> None:
    shapes = {row.text("sex"): shape_of(row) for row in rows if row.has("sex")}
    sexes = sexes_among(shapes)
    for text, shape in shapes.items():
        if not sexes[text] and shape.layout.sex in ((SHEET,), (SECTION,)):
            above = " ".join(shape.titles) * (shape.layout.sex == (SHEET,))
            sexes[text] = sex_in(text) or sex_in(above)
        if request.agency == "census" and not sex_labels(request.layout):
            sexes[text] = sexes[text] or {1: "Male", 2: "Female"}.get(whole_number(text) or 0)
    keys = sex_keys(sexes, request.layout)
    request.settle(**{key: labels or None for key, labels in keys.items()})
    known = {each.casefold() for each in ("", *sex_labels(request.layout))}
    others = [x for x in sexes if not (sexes[x] or x.casefold() in known)]
    others = [x for x in others if "sex_id" not in shapes[x].positions]
    if others and not all(keys.values()):
        request.settle(female=request.stated.female or UNKNOWN, male=request.stated.male or UNKNOWN)
        row = next(each for each in rows if each.text("sex") in others)
        mend = f"Say in {request.key} which of {quoted(shapes)} is female, and which male."
        raise row.refuse("sex", f"is not recognised. {mend}")
    if others and request.agency != "census":
        request.tell(f"left out the rows whose sex is {quoted(others)}.")


def _guess_ages(rows: list[Row], cells: list[Cell], request: Request) -> list[Cell]:
    """Ages five years apart are bounds, and the last of them holds everyone older."""
    held = {cell.ages for cell in cells if cell.ages.start >= grid.FIRST_AGE}
    spans = {x.end - x.start for x in held} - {math.inf}
    width = 5 if all(x.start % 5 == 0 for x in held) else 1
    if request.layout.age_width == 5 and any(x.start % 5 for x in held if x.end == x.start + 5):
        raise InputError(f"{request.path} has single ages. Remove {request.key}.age_width.")
    if not request.layout.age_width and spans <= {1, width + 1} and spans - {width}:
        request.settle(age_width=width)
        request.tell(f"took each age as the start of a {width}-year group.")
        cells = cells_in(rows, request)
    last = max(reversed(cells), key=lambda cell: cell.ages[::-1])
    top, text = last.ages, last.row.text("age")
    if request.layout.open_age or top.end == math.inf or top.start < YOUNGEST_TOP:
        return cells
    written = shape_of(last.row).values[last.column].age or ages_in(text) or top
    before = [x for x in cells if x[:2] == last[:2] and x.ages == (top.start - 1, top.start)]
    is_single = written.end == written.start + 1 and not last.row.has("age_end")
    is_open = (is_single or top.end == top.start + 1) and (top.start >= CENTENARIAN or not before)
    is_open |= top.start < grid.AGE_STARTS[-1] and top.end >= CENTENARIAN
    if before and not is_open and not (last.is_blank or before[0].is_blank):
        is_reworded = re.sub(r"\d", "", text) != re.sub(r"\d", "", before[0].row.text("age"))
        is_open = is_reworded or (request.is_count and last.number > 1.5 * before[0].number)
    if is_open or (top.start >= CENTENARIAN and not request.is_count):
        request.settle(open_age=int(top.start))
        request.tell(f"took its oldest age, {top.start:g}, to mean {top.start:g} and over.")
        return cells_in(rows, request)
    return cells
