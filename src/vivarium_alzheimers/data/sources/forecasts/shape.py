"""How a sheet is laid out: which columns hold values, and where their sex, age and year are."""

import re
from collections import Counter
from dataclasses import dataclass, field

from vivarium_alzheimers.data.sources.forecasts import headings
from vivarium_alzheimers.data.sources.forecasts.headings import Facets, facets_of
from vivarium_alzheimers.data.tabular.labels import BOTH_SEXES, fold
from vivarium_alzheimers.data.tabular.rows import Row, Table, cell_text, titles
from vivarium_alzheimers.data.tabular.sheets import Cells, Sheet
from vivarium_alzheimers.data.tabular.table import two_columns

#: Each of these must be in a named column, unless the headings of the values give it.
AXES = {
    "sex": ("sex", "sex_id"),
    "age": ("age", "age_id", "age_start"),
    "year": ("year", "year_start"),
}
_CENSUS_BUREAU = re.compile(r"pop\d{1,3}|popest(imate)?\d{4}.*|totalpop|sumlev|genc|nativity")
_UNITED_NATIONS = {"popmale", "popfemale", "agegrp", "time"}
_SDMX = {"obsvalue", "timeperiod"}
#: The UN's data portal has ids of its own for ages and sexes.
_UN_PORTAL = {"timeid", "variantid"}


@dataclass(eq=False)
class Shape(Table):
    """A table of forecasts. A sheet of one sex has that sex in each of its `values`."""

    title: str = ""
    #: How many of the notes stand above the header.
    title_lines: int = 0
    headings: list[str] = field(default_factory=list)
    #: What each column of values is about, by its name in `positions`.
    values: dict[str, Facets] = field(default_factory=dict)
    #: The positions of the other columns, such as variants and places, by heading.
    labels: dict[str, int] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)

    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __post_init__(self) -> None:
        self.names = {headings.short_name(heading) for heading in self.headings}
        #: The US Census Bureau codes totals as 0, men as 1 and women as 2.
        self.is_census_bureau = any(map(_CENSUS_BUREAU.fullmatch, self.names))
        #: The World Population Prospects' CSV files count in thousands, and do not say so.
        self.is_united_nations = self.names >= _UNITED_NATIONS and "value" not in self.values

    @property
    def value_headings(self) -> list[str]:
        return [self.headings[self.positions[column]] for column in self.values]

    @property
    def statements(self) -> list[str]:
        """What the table says of all its values."""
        return [self.title, *self.notes, *self.value_headings]

    def label(self, row: Row, heading: str) -> str:
        position = self.labels.get(heading, len(row.cells))
        return cell_text(row.cells[position]) if position < len(row.cells) else ""


def score(cells: Cells, is_count: bool) -> int:
    """How much a row looks like the header: 0 if it lacks nothing."""
    texts = [cell_text(cell) for cell in cells]
    roles = {claim[0] for text in texts if (claim := headings.role_of(text, is_count))}
    wide = _wide_columns(texts, roles, is_count) if roles else {}
    return -len(_missing(roles, [*wide.values()]))


def shape_of(sheet: Sheet, is_count: bool) -> Shape:
    texts = [cell_text(cell) for cell in sheet.header]
    positions = _named_columns(sheet, texts, is_count)
    wide = _wide_columns(texts, set(positions), is_count)
    if _missing(set(positions), [*wide.values()]):
        joined = _with_row_above(sheet, texts, is_count)
        taller = _wide_columns(joined, set(positions), is_count)
        if taller and not _missing(set(positions), [*taller.values()]):
            texts, wide = joined, taller
    values = {"value": Facets()} if "value" in positions and not wide else {}
    seen: dict[Facets, int] = {}
    for position, facets in wide.items():
        if seen.setdefault(facets, position) != position:
            raise two_columns(sheet, "same", seen[facets], position)
        positions[f"{texts[position]} value"] = position
        values[f"{texts[position]} value"] = facets
    notes = titles(sheet)
    if _missing(set(positions), [*values.values()]) == ["sex"]:
        sex = headings.sex_in(sheet.title) or headings.sex_in(" ".join(notes))
        if sex != BOTH_SEXES:
            values = {name: facets._replace(sex=sex) for name, facets in values.items()}
    taken = {place for name, place in positions.items() if not name.startswith("location")}
    labels = {
        text: position
        for position, text in enumerate(texts)
        if text and position not in taken and not (wide and _is_other_value(text, is_count))
    }
    return Shape(
        sheet.name,
        positions,
        notes,
        title=sheet.title,
        title_lines=len(notes),
        headings=texts,
        values=values,
        labels=labels,
        missing=_missing(set(positions), [*values.values()]),
    )


def _is_other_value(heading: str, is_count: bool) -> bool:
    """Whether a wide table's column holds totals, or values that are not needed."""
    return bool(facets_of(heading, is_count).stated) or "total" in fold(heading)


def _missing(roles: set[str], values: list[Facets]) -> list[str]:
    stated = values[0].stated if values else frozenset()
    axes = [axis for axis in AXES if roles.isdisjoint(AXES[axis]) and axis not in stated]
    return axes + ["value"] * (not values and "value" not in roles)


def _named_columns(sheet: Sheet, texts: list[str], is_count: bool) -> dict[str, int]:
    """The best claim to each part. SDMX may follow each column of codes with one of names."""
    names = {headings.short_name(text) for text in texts}
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, text in enumerate(texts):
        if claim := headings.role_of(text, is_count):
            is_sdmx_time = claim[0] == "year" and names >= _SDMX and fold(text) == "timeperiod"
            claims.setdefault(claim[0], []).append((-1 if is_sdmx_time else claim[1], position))
    if names >= _UN_PORTAL and "age" in claims:
        claims.pop("age_id", None)
    for role, found in claims.items():
        found.sort()
        if len(found) > 1 and found[0][0] == found[1][0] and not names >= _SDMX:
            is_needless = role == "value" and _wide_columns(texts, set(claims), is_count)
            if role != "location" and not is_needless:
                raise two_columns(sheet, role, found[0][1], found[1][1])
    return {role: found[0][1] for role, found in claims.items()}


def _wide_columns(texts: list[str], roles: set[str], is_count: bool) -> dict[int, Facets]:
    """The columns whose headings give the most of what no named column gives."""
    lacking = {axis for axis, names in AXES.items() if roles.isdisjoint(names)}
    found = {
        position: facets
        for position, text in enumerate(texts if lacking else ())
        if (facets := facets_of(text, is_count)).stated and facets.stated <= lacking
    }
    kinds = Counter(facets.stated for facets in found.values())
    best = max(kinds, key=lambda kind: (len(kind), kinds[kind]), default=None)
    return {position: facets for position, facets in found.items() if facets.stated == best}


def _with_row_above(sheet: Sheet, texts: list[str], is_count: bool) -> list[str]:
    """Headings joined to those above them, each of which spans the columns up to the next."""
    above = [cell_text(cell) for cell in sheet.above[-1]] if sheet.above else []
    joined, spanning = [], ""
    for position, text in enumerate(texts):
        spanning = (above[position] if position < len(above) else "") or spanning
        is_value = facets_of(text, is_count).stated
        joined.append(f"{spanning} {text}".strip() if is_value else text)
    return joined
