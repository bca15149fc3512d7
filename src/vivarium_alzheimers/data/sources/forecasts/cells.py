"""The values in a row, each with its sex, ages and year."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple, cast

from vivarium_alzheimers.data.sources import strata
from vivarium_alzheimers.data.sources.forecasts.headings import LONGEST_PERIOD, years_in
from vivarium_alzheimers.data.sources.forecasts.shape import Shape
from vivarium_alzheimers.data.tabular.labels import (
    ALL_AGES,
    BOTH_SEXES,
    FIRST_YEAR,
    LAST_YEAR,
    Ages,
    fold,
    whole_number,
)
from vivarium_alzheimers.data.tabular.rows import Row
from vivarium_alzheimers.model import grid

_CENSUS_SEXES = {0: BOTH_SEXES, 1: "Male", 2: "Female"}
_NO_VALUE = re.compile(r"|\.{1,3}|…|:|x|n/?a|nan|null", re.I)
#: The Human Mortality Database has years from 1751, and `1959-` for the old borders in 1959.
_PASSED_OVER_YEAR = re.compile(r"1[678]\d\d([-+].*)?|\d{4}-")
_UNKNOWN_AGE = ("unk", "unknown", "u", "notstated")


class Stratum(NamedTuple):
    year: int
    sex: str
    ages: Ages


class Cell(NamedTuple):
    row: Row
    column: str

    @property
    def text(self) -> str:
        return self.row.text(self.column)

    @property
    def is_blank(self) -> bool:
        return bool(_NO_VALUE.fullmatch(self.text))

    @property
    def number(self) -> float:
        return self.row.number(self.column)


def shape_of_row(row: Row) -> Shape:
    return cast(Shape, row.table)


def cells_of(row: Row, is_count: bool) -> Iterator[tuple[Stratum, Cell]]:
    """Totals over sexes or ages are left out, and so are ages below the model's."""
    values = shape_of_row(row).values
    stated = next(iter(values.values()))
    if _is_total(row) or (sex := stated.sex or _sex(row)) == BOTH_SEXES:
        return
    ages = stated.age or _ages(row)
    if not stated.age and not _is_wanted(ages):
        return
    years = stated.year or _years(row, is_count)
    for column, facets in values.items():
        if (its_ages := facets.age or ages) and _is_wanted(its_ages):
            for year in facets.year or years:
                yield Stratum(year, facets.sex or sex, its_ages), Cell(row, column)


def _is_wanted(ages: Ages | None) -> bool:
    return ages is not None and ages != ALL_AGES and ages.end > grid.FIRST_AGE


def _is_total(row: Row) -> bool:
    """A sum at the foot of a table."""
    return (
        fold(str(row.cells[0])) == "total"
        and not (row.text("sex") or row.text("sex_id"))
        and (row.has("sex") or row.has("sex_id") or not (row.text("age") and row.text("year")))
    )


def _sex(row: Row) -> str:
    if shape_of_row(row).is_census_bureau and not row.has("sex_id"):
        code = whole_number(row.text("sex"))
        if code is not None and code in _CENSUS_SEXES:
            return _CENSUS_SEXES[code]
    return strata.sex_of(row)


def _ages(row: Row) -> Ages | None:
    if not row.has("age_start") or row.has("age") or row.has("age_id"):
        return None if fold(row.text("age")) in _UNKNOWN_AGE else strata.ages_of(row)
    if not row.has("age_end"):
        raise row.error("age_start needs a column age_end. Add it, or label groups like 80-84.")
    start, end = whole_number(row.text("age_start")), whole_number(row.text("age_end"))
    if start == 0 or re.fullmatch(r"0[.,]\d+", row.text("age_start")):
        return None
    if start is None:
        raise row.refuse("age_start", "is not a whole number of years. Give one such as 80.")
    if fold(row.text("age_end")) in ("", "inf"):
        return Ages(start, math.inf)
    if end is None or end < start:
        raise row.refuse("age_end", f"does not end a group that starts at {start}. Mend it.")
    is_whole_groups = start % grid.GROUP_WIDTH == (end + 1) % grid.GROUP_WIDTH == 0
    return Ages(start, end + (end == start or is_whole_groups))


def _years(row: Row, is_count: bool) -> range:
    """As in an artifact, a period holds from `year_start` up to, but not including, `year_end`."""
    if row.has("year") or not row.has("year_end"):
        column = "year" if row.has("year") else "year_start"
        if _PASSED_OVER_YEAR.fullmatch(row.text(column)):
            return range(0)
        if (years := years_in(row.text(column), not is_count)) is None:
            raise row.refuse(
                column, f"is not a calendar year. Give one from {FIRST_YEAR} to {LAST_YEAR}."
            )
        return years
    start, end = row.year("year_start"), row.year("year_end")
    if not start <= end <= start + LONGEST_PERIOD:
        raise row.refuse(
            "year_end", f"must be within {LONGEST_PERIOD} years after {start}. Give single years."
        )
    return range(start, max(end, start + 1))
