"""A sheet as a layout describes it: which columns hold what, and its rows."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import cast

from vivarium_alzheimers.data.sources.forecasts.headings import Facets, facets_of, words_of
from vivarium_alzheimers.data.sources.forecasts.request import Request, is_among
from vivarium_alzheimers.data.tabular import rows
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.numbers import NumberFormat
from vivarium_alzheimers.data.tabular.rows import Row, cell_text, quote, quoted
from vivarium_alzheimers.data.tabular.sheets import Sheet
from vivarium_alzheimers.settings.blocks.layout import AXES, HEADINGS, SECTION, SHEET, Layout
from vivarium_alzheimers.support.errors import InputError, did_you_mean

_GBD_IDS = {"sexid": "sex_id", "ageid": "age_id", "agegroupid": "age_id"}
_PLACES = dict.fromkeys(("location", "locationname", "country", "countryname"), "location")


@dataclass(eq=False)
class Shape(rows.Table):
    """Each row ends with two cells of our own: its section's title, and its sheet's."""

    layout: Layout = field(default_factory=Layout)
    title: str = ""
    #: The lines above the header.
    titles: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    #: What each column of values is about, by its name in `positions`.
    values: dict[str, Facets] = field(default_factory=dict)
    #: The headings of the other columns, such as variants and places.
    labels: list[str] = field(default_factory=list)

    def find(self, name: str, key: str) -> str:
        """The heading that the user means in this key."""
        held = [each for each, position in self.columns.items() if position >= 0]
        found = [x for x in self.columns if is_among(x, [name])]
        found = found or [x for x in held if fold(name) == f"column{self.columns[x] + 1}"]
        if found:
            return min(found, key=lambda each: (each != name, fold(each) != fold(name)))
        raise InputError(
            f"{self.name} has no column {quote(name)}, which {key} names. It has "
            f"{quoted(held)}.{did_you_mean(name, held)}"
        )


def shape_of(row: Row) -> Shape:
    return cast(Shape, row.table)


def label(row: Row, heading: str) -> str:
    position = shape_of(row).columns.get(heading)
    return "" if position is None else cell_text(row.cells[position])


def headings_of(sheet: Sheet) -> list[str]:
    """A column whose heading is empty, or was used before, is called `column 3` or the like."""
    texts = [cell_text(cell) for cell in sheet.header]
    return [x if x and x not in texts[:n] else f"column {n + 1}" for n, x in enumerate(texts)]


def wide_columns(sheet: Sheet, layout: Layout, axes: set[str], is_count: bool) -> dict[int, Facets]:
    """The columns whose headings give just these axes, if need be with the row above them."""
    texts = [cell_text(cell) for cell in sheet.header]
    above = [*map(cell_text, sheet.above[-1] if sheet.above else ()), *[""] * len(texts)]
    joined, spanning = [], ""
    for upper, text in zip(above, texts, strict=False):
        spanning = upper or spanning
        joined.append(f"{spanning} {text}" * bool(facets_of(text, layout, is_count).axes))
    for headings in (texts, joined):
        facets = [facets_of(text, layout, is_count) for text in headings]
        found = {n: each for n, each in enumerate(facets) if each.axes == axes}
        # A few numbers, as in `Dim1` or `per 1 000`, are no ages.
        if len({each.age for each in found.values()}) > 5 * ("age" in axes):
            return found
    return {}


def lay_out(sheet: Sheet, layout: Layout, request: Request) -> Shape:
    """The layout must say where the sexes, ages, years and values are."""
    headings = headings_of(sheet)
    columns = {SECTION: -2, SHEET: -1} | {each: n for n, each in enumerate(headings)}
    above = rows.titles(sheet)
    marks = NumberFormat(layout.decimal, key=f"{request.key}.decimal")
    shape = Shape(sheet.name, {}, [*above], marks, layout, sheet.title, above, columns)
    axes = {axis for axis in AXES if getattr(layout, axis) == (HEADINGS,)}

    def take(key: str, role: str, position: int) -> None:
        if role in (*shape.positions, "sex_end") or position in shape.positions.values():
            raise InputError(f"{request.key}.{key} cannot also take {quote(name)}. Remove it.")
        shape.positions[role] = position

    for axis in (each for each in AXES if each not in axes):
        for name in getattr(layout, axis) or ("",):
            heading = shape.find(name, f"{request.key}.{axis}")
            role = _GBD_IDS.get(fold(heading), f"{axis}_end" if axis in shape.positions else axis)
            take(axis, role, columns[heading])
    for name in layout.value or ("",):
        for position, facets in _values_named(name, sheet, shape, axes, request).items():
            role = "value" if not (axes or shape.values) else f"{headings[position]} value"
            take("value", role, position)
            shape.values[role] = facets
    for name in (each for each in layout.sum or () if each != HEADINGS):
        if columns[shape.find(name, f"{request.key}.sum")] in shape.positions.values():
            raise InputError(f"{request.key}.sum cannot also take {quote(name)}. Remove it.")
    rests = {facets.rest for facets in shape.values.values()}
    for heading in (x for x in headings if columns[x] not in shape.positions.values()):
        sex, ages, years, rest = facets_of(heading, layout, request.is_count)
        is_other_value = sex or years or (ages and rest in rests) or "total" in fold(heading)
        shape.labels += [heading] * (not (axes and is_other_value))
    roles = _PLACES | {"locationid": "location_id"}
    shape.positions |= {roles[fold(x)]: columns[x] for x in shape.labels[::-1] if fold(x) in roles}
    return shape


def _values_named(
    name: str, sheet: Sheet, shape: Shape, axes: set[str], request: Request
) -> dict[int, Facets]:
    """The column of this name, or those whose headings give the axes beside these words."""
    if not axes:
        heading = shape.find(name, f"{request.key}.value")
        return {shape.columns[heading]: Facets(rest=heading)}
    wide, headings = wide_columns(sheet, shape.layout, axes, request.is_count), headings_of(sheet)
    found = {n: x for n, x in wide.items() if words_of(name) in (x.rest, words_of(headings[n]))}
    if not found:
        raise InputError(
            f"{shape.name} has no heading that gives the {' and '.join(sorted(axes))} with the "
            f"words {quote(name)}, which {request.key}.value names. It has {quoted(headings)}."
        )
    return found


def rows_in(sheet: Sheet, shape: Shape, request: Request) -> Iterator[Row]:
    key, width = f"{request.key}.fill_down", len(sheet.header)
    above = {shape.columns[shape.find(name, key)]: "" for name in shape.layout.fill_down or ()}
    for row in rows.rows_of(sheet, shape, list(shape.values)):
        section = shape.notes[-1] if shape.notes else ""
        cells = [*row.cells[:width], *[""] * (width - len(row.cells)), section, shape.title]
        for position in above:
            cells[position] = above[position] = cell_text(cells[position]) or above[position]
        yield Row(shape, row.line, cells)
