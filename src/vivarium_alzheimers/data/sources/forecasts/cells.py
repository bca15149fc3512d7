"""The values in the rows that a layout keeps, each with its year, sex and ages."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from vivarium_alzheimers.data.sources import gbd_ids, strata
from vivarium_alzheimers.data.sources.forecasts import headings
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.forecasts.table import label, shape_of
from vivarium_alzheimers.data.tabular.labels import ALL_AGES, Ages, fold, readings, whole_number
from vivarium_alzheimers.data.tabular.rows import Row
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.blocks.layout import HEADINGS, Layout

_NO_VALUE = re.compile(r"|\.{1,3}|…|:|x|n/?a|nan|null", re.I)
#: The Human Mortality Database has years from 1751, and `1959-` for the old borders in 1959.
_PASSED_OVER_YEAR = re.compile(r"1[678]\d\d([-+].*)?|\d{4}-|total", re.I)


class Cell(NamedTuple):
    year: int
    sex: str
    ages: Ages
    row: Row
    column: str

    @property
    def is_blank(self) -> bool:
        return bool(_NO_VALUE.fullmatch(self.row.text(self.column)))

    @property
    def number(self) -> float:
        return self.row.number(self.column)

    def label(self, heading: str) -> str:
        """Its label in a column, or under `headings` the words that head its own column."""
        if heading == HEADINGS:
            return shape_of(self.row).values[self.column].rest
        return label(self.row, heading)


@lru_cache(maxsize=4096)
def spellings(text: str) -> set[str]:
    """`Projection scenario M1: medium-growth` is chosen by all of it, either half, or `M1`."""
    code = text.partition(":")[0].split()[-1:] if ":" in text else []
    return {each.casefold() for each in readings(text) + code}


def cells_in(rows: list[Row], request: Request) -> list[Cell]:
    """Totals over sexes or ages are left out, and so are ages below the model's."""
    layout, keep = request.layout, request.kept
    for heading, labels in keep.items():
        rows = _kept(rows, heading, labels)
    sexes = {text.casefold(): sex for text, sex in headings.sex_labels(layout).items()}
    cells = [cell for row in rows for cell in _cells_of(row, sexes, request)]
    for heading in (x for x in keep if len(keep[x]) > 1 and x not in (layout.sum or ())):
        cells = hand_over(cells, heading)
    return cells


def _kept(rows: list[Row], heading: str, labels: Iterable[str]) -> list[Row]:
    """The rows with these labels, or else with labels of which these are the code or the name."""
    held = {label(row, heading).casefold() for row in rows}
    wanted = {each.casefold() for each in labels}
    wanted |= {each for each in held if spellings(each) & (wanted - held)}
    lacking = {shape for shape in set(map(shape_of, rows)) if heading not in shape.columns}
    return [row for row in rows if row.table in lacking or label(row, heading).casefold() in wanted]


def coverage(cells: list[Cell], heading: str) -> dict[str, set[tuple[int, str, Ages]]]:
    """The years, sexes and ages that each label has values for."""
    found = defaultdict(set)
    for cell in cells:
        if not cell.is_blank:
            found[cell.label(heading)].add(cell[:3])
    return dict(found)


def hand_over(cells: list[Cell], heading: str) -> list[Cell]:
    """Without each label's last year, if another starts in it and goes on, as a projection does."""
    covered = coverage(cells, heading)
    spans = {name: (min(each)[0], max(each)[0]) for name, each in covered.items()}
    starts = {x for name, (a, b) in spans.items() for x in covered[name] if x[0] == a < b}
    past = {(name, *x) for name in spans for x in covered[name] & starts if x[0] == spans[name][1]}
    return [cell for cell in cells if (cell.label(heading), *cell[:3]) not in past]


def _cells_of(row: Row, sexes: dict[str, str], request: Request) -> Iterator[Cell]:
    values, layout = shape_of(row).values, request.layout
    stated = next(iter(values.values()))
    sex = stated.sex or sexes.get((row.text("sex") or row.text("sex_id")).casefold())
    if row.has("sex_id") and (row.has("sex") or not sexes):
        sex = strata.identify(row, "sex", gbd_ids.SEXES, lambda _: sex)
    if sex not in grid.SEXES or not (ages := stated.age or _wanted(_ages(row, layout), layout)):
        return
    years = stated.year or _years(row, request.is_count)
    for column, facets in values.items():
        if its_ages := _wanted(facets.age, layout) if facets.age else ages:
            for year in facets.year or years:
                yield Cell(year, facets.sex or sex, its_ages, row, column)


def _wanted(ages: Ages | None, layout: Layout) -> Ages | None:
    if ages is None or ages == ALL_AGES:
        return None
    if layout.age_width and ages.end - ages.start in (1, layout.age_width + 1):
        ages = Ages(ages.start, ages.start + layout.age_width)
    if ages.start == layout.open_age:
        ages = Ages(ages.start, math.inf)
    return ages if ages.end > grid.FIRST_AGE else None


def _ages(row: Row, layout: Layout) -> Ages | None:
    text = (layout.age_labels or {}).get(row.text("age"), row.text("age"))
    if row.has("age_id") and row.id("age_id") is not None:
        return strata.ages_of(row)
    if not row.has("age_end"):
        if (ages := headings.ages_in(text)) is None:
            raise row.refuse("age", "is not recognised. Write it like 80-84, or under age_labels.")
        return ages
    start, end = whole_number(text), whole_number(row.text("age_end"))
    if start == 0 or re.fullmatch(r"0[.,]\d+|\D*", text):
        return None
    if start is None:
        raise row.refuse("age", "is not a whole number of years. Give one such as 80.")
    if fold(row.text("age_end")) in ("", "inf"):
        return Ages(start, math.inf)
    if end is None or end < start:
        raise row.refuse("age_end", f"does not end a group that starts at {start}. Mend it.")
    is_whole_groups = start % grid.GROUP_WIDTH == (end + 1) % grid.GROUP_WIDTH == 0
    return Ages(start, end + (end == start or is_whole_groups))


def _years(row: Row, is_count: bool) -> range:
    """As in an artifact, a period holds from its start up to, but not including, its end."""
    if _PASSED_OVER_YEAR.fullmatch(row.text("year")):
        return range(0)
    if row.has("year_end"):
        start, end = row.year("year"), row.year("year_end")
        if not start <= end <= start + headings.LONGEST_PERIOD:
            raise row.refuse("year_end", f"must be within ten years after {start}.")
        return range(start, max(end, start + 1))
    # What is no year at all gets its refusal from the row.
    return headings.years_in(row.text("year"), not is_count) or range(row.year("year"))
