"""A table of text, for the page and the terminal."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.formats import number, short, three_digits

#: More columns of scenarios than this fit neither on paper nor in a terminal.
_MOST_COLUMNS = 4


@dataclass(frozen=True)
class Cell:
    value: str = ""
    #: Small print, which is most often the 95% interval.
    interval: str = ""
    #: The same for a terminal, where that is not just the interval with its sizes cut short.
    brief: str = ""

    @property
    def brief_interval(self) -> str:
        return self.brief or self.interval.replace(" million", "M").replace(" billion", "bn")


@dataclass(frozen=True)
class Table:
    #: Its class in the page.
    kind: str
    corner: str
    columns: list[str]
    #: Each row's label and cells.
    rows: list[tuple[str, Sequence[Cell]]]
    #: The labels of rows that stand out.
    strong: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.rows)

    def parts(self, most: int = _MOST_COLUMNS) -> list[Self]:
        """Tables of nearly equal widths, none with more than `most` columns."""
        count, parts = len(self.columns), -(-len(self.columns) // most)
        spans = (range(count * x // parts, count * (x + 1) // parts) for x in range(parts))
        return [self._only(span).filled() for span in spans]

    def filled(self) -> Self:
        """Without the rows and the columns that are empty."""
        rows = [(label, cells) for label, cells in self.rows if any(x.value for x in cells)]
        used = [x for x in range(len(self.columns)) if any(cells[x].value for _, cells in rows)]
        return replace(self, rows=rows)._only(used)

    def _only(self, columns: Sequence[int]) -> Self:
        rows = [(label, [cells[x] for x in columns]) for label, cells in self.rows]
        return replace(self, columns=[self.columns[x] for x in columns], rows=[*rows])


def cell(text: Callable[[float], str], mean: float, *bounds: float) -> Cell:
    """Empty for NaN. An interval that is unknown, or has no width, is left out."""
    ends = [text(bound) for bound in bounds if math.isfinite(bound)]
    interval = " to ".join(ends) if len(set(ends)) > 1 else ""
    return Cell(text(mean), interval) if math.isfinite(mean) else Cell()


def figure(draws: Floats | None) -> Cell:
    """A count's mean over draws, with its 95% interval. None gives an empty cell."""
    if draws is None:
        return Cell()
    mean, *bounds = map(float, spread(draws))
    if len(draws) == 1 or not draws.any():
        return Cell(number(mean))
    brief = " to ".join(short(three_digits(bound)) for bound in bounds)
    return Cell(number(mean), " to ".join(map(number, bounds)), brief)


def table_of(
    kind: str, corner: str, columns: Iterable[str], rows: Mapping[str, Sequence[Cell]]
) -> Table:
    """From each row's cells by its label. What is empty is left out."""
    return Table(kind, corner, list(columns), list(rows.items())).filled()


def table_of_texts(kind: str, heads: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """The first head, and each row's first text, are labels."""
    listed = [(label, [Cell(text) for text in texts]) for label, *texts in rows]
    return Table(kind, heads[0], list(heads[1:]), [*listed]).filled()
