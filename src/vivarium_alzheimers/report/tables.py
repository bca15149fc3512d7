"""A table of text, for the pages, the terminal and a notebook."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.formats import amount

#: More columns of scenarios than this fit neither on paper nor in a terminal.
MOST_COLUMNS = 4


@dataclass(frozen=True)
class Cell:
    value: str = ""
    #: Small print, which is most often the 95% interval.
    interval: str = ""


@dataclass(frozen=True)
class Table:
    #: Its class in the page.
    kind: str
    corner: str
    columns: list[str]
    #: Each row's label and cells.
    rows: Sequence[tuple[str, Sequence[Cell]]]
    #: The labels of rows that stand out.
    strong: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.rows)

    def column(self, name: str) -> dict[str, Cell]:
        """Its cells by their labels. Nothing if there is no such column."""
        rows = self.rows if name in self.columns else ()
        return {label: cells[self.columns.index(name)] for label, cells in rows}

    def parts(self, most: int = MOST_COLUMNS) -> list[Self]:
        """Tables of nearly equal widths, none with more than `most` columns."""
        count, parts = len(self.columns), math.ceil(len(self.columns) / most)
        return [
            self.only(range(count * x // parts, count * (x + 1) // parts)) for x in range(parts)
        ]

    def only(self, columns: Iterable[int]) -> Self:
        """Those columns, without any row or column that is empty."""
        used = [x for x in columns if any(cells[x].value for _, cells in self.rows)]
        rows = [(label, [cells[x] for x in used]) for label, cells in self.rows]
        filled = [(label, cells) for label, cells in rows if any(x.value for x in cells)]
        return replace(self, columns=[self.columns[x] for x in used], rows=filled)


@dataclass(frozen=True)
class Part:
    """Some tables under a heading."""

    title: str
    words: str = ""
    tables: list[Table] = field(default_factory=list)
    #: Small print, after the tables.
    note: str = ""
    #: What the terminal says of it.
    sentence: str = ""


def cell(text: Callable[[float], str], mean: float, *bounds: float) -> Cell:
    """Empty for NaN. An interval that is unknown, or has no width, is left out."""
    ends = [text(bound) for bound in bounds if math.isfinite(bound)]
    interval = " to ".join(ends) if len(set(ends)) > 1 else ""
    return Cell(text(mean), interval) if math.isfinite(mean) else Cell()


def figure(draws: Floats | None, text: Callable[[float], str] = amount) -> Cell:
    """The mean over draws, with its 95% interval. None gives an empty cell."""
    return Cell() if draws is None else cell(text, *map(float, spread(draws)))


def of_rows(
    kind: str, heads: Sequence[str], rows: Iterable[Sequence[Cell | str]], *strong: str
) -> Table:
    """The first head, and the first of each row, are labels. What is empty is left out."""
    listed = [(str(x), [Cell(y) if isinstance(y, str) else y for y in rest]) for x, *rest in rows]
    return Table(kind, heads[0], list(heads[1:]), listed, strong).only(range(len(heads) - 1))


def of_columns(
    kind: str,
    corner: str,
    columns: Sequence[tuple[str, Mapping[str, Cell | str]]],
    labels: Iterable[str] = (),
    *strong: str,
) -> Table:
    """From each column's name and its cells by label. `labels` choose and order the rows."""
    labels = dict.fromkeys(labels or (label for _, cells in columns for label in cells))
    rows = ([label, *(cells.get(label, "") for _, cells in columns)] for label in labels)
    return of_rows(kind, [corner, *(name for name, _ in columns)], rows, *strong)
