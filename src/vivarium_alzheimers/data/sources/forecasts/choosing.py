"""Choosing between the variants, subgroups and sheets that give one stratum several values."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from vivarium_alzheimers.data.sources import strata
from vivarium_alzheimers.data.sources.forecasts.cells import Cell, Stratum, cells_of, shape_of_row
from vivarium_alzheimers.data.sources.forecasts.meaning.subgroups import holds_causes, is_all_causes
from vivarium_alzheimers.data.sources.forecasts.meaning.variants import (
    holds_variants,
    leading_up_to,
    past_labels,
)
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.data.sources.whose import is_place
from vivarium_alzheimers.data.tabular.labels import fold, readings
from vivarium_alzheimers.data.tabular.rows import Row, listing, quote
from vivarium_alzheimers.support.errors import InputError

SHEET = "sheet"
_CENTRAL = r"medium|principal|baseline|bsl|reference|central|main|middle|mid|median|mean|base"
_OFF_CENTRE = re.compile(r"\b(high|low|upper|zero|no|without|constant|old|young)(er)?\b")
_TOTAL = re.compile(r"t|tot|total|(all|both|total)[ -].*|all")
_CENSUS_SUBGROUPS = ("origin", "race", "hisp", "nativity", "racehisp")
_POPULATION = re.compile(r"(total |projected )?population( size| on .*)?|pop|jan|per|persons|nr")
_DEATH_RATE = re.compile(r"n?mx|(central |age.specific )?(death|mortality) ?rates?( \(?mx\)?)?")


@dataclass(frozen=True)
class _Conflict:
    stratum: Stratum
    first: Cell
    second: Cell


def label_of(row: Row, heading: str) -> str:
    shape = shape_of_row(row)
    return shape.title if heading == SHEET else shape.label(row, heading)


def choose(rows: list[Row], request: Request) -> dict[Stratum, Cell]:
    """One cell for each stratum. A choice is made only where values conflict."""
    settled: set[str] = set()
    while isinstance(found := _gather(rows, request), _Conflict):
        candidates = _telling_apart(found, rows)
        for heading in (each for each in candidates if each not in settled):
            labels = _contenders(rows, heading, found, request)
            if (label := _usual(heading, labels, found, request)) is not None:
                break
        else:
            candidates.sort(key=lambda each: each in settled)
            raise _ambiguous(found, candidates, rows, request)
        settled.add(heading)
        rows, rivals = _without_rivals(rows, heading, label, request)
        if rivals:
            request.tell(
                f"took {heading} {quote(label)}, and not {listing(map(quote, rivals))}. "
                f"{request.select_key} chooses otherwise."
            )
    _name_variants(rows, settled, request)
    return found


def _gather(rows: list[Row], request: Request) -> dict[Stratum, Cell] | _Conflict:
    found: dict[Stratum, Cell] = {}
    for row in rows:
        for stratum, cell in cells_of(row, request.is_count):
            first = found.setdefault(stratum, cell)
            if first is not cell and not _agree(first, cell):
                return _Conflict(stratum, first, cell)
    return found


def _agree(one: Cell, other: Cell) -> bool:
    if one.is_blank or other.is_blank:
        return one.is_blank and other.is_blank
    return math.isclose(one.number, other.number, rel_tol=strata.SAME_VALUE)


def _labels(rows: Iterable[Row], heading: str) -> list[str]:
    return list(dict.fromkeys(label_of(row, heading) for row in rows))


def _contenders(rows: list[Row], heading: str, conflict: _Conflict, request: Request) -> list[str]:
    """Past estimates are no choice for the years after them, even if they are called Baseline."""
    labels = _labels(rows, heading)
    if not holds_variants(heading):
        return labels
    past = past_labels(rows, partial(label_of, heading=heading), request.is_count)
    is_in_the_past = past >= {*_labels([conflict.first.row, conflict.second.row], heading)}
    return [label for label in labels if (label in past) == is_in_the_past]


def _telling_apart(conflict: _Conflict, rows: list[Row]) -> list[str]:
    """The columns in which two rows differ, those that look most like a choice first."""
    one, other = conflict.first.row, conflict.second.row
    shared = [each for each in shape_of_row(one).labels if each in shape_of_row(other).labels]
    sizes = {
        heading: len(_labels(rows, heading))
        for heading in (*shared, SHEET)
        if label_of(one, heading) != label_of(other, heading)
    }
    # A column with a new label in nearly every row holds serial numbers, or other values.
    choices = [heading for heading, size in sizes.items() if size <= max(2, len(rows) / 2)]
    return sorted(choices, key=lambda each: (sizes[each], label_of(one, each).isdigit()))


def _usual(heading: str, labels: list[str], conflict: _Conflict, request: Request) -> str | None:
    """The one label that is the place, the total, the quantity or the central variant."""
    if shape_of_row(conflict.first.row).is_census_bureau and fold(heading) in _CENSUS_SUBGROUPS:
        return "0" if "0" in labels else None
    if holds_causes(heading):
        return next(filter(is_all_causes, labels), None)
    spellings = {
        label: [each.casefold().replace("_", " ").strip() for each in readings(label)]
        for label in labels
    }

    def matching(pattern: str | re.Pattern[str]) -> list[str]:
        return [
            label for label in labels if any(re.fullmatch(pattern, s) for s in spellings[label])
        ]

    attempts = [matching(_TOTAL), matching(_POPULATION if request.is_count else _DEATH_RATE)]
    if holds_variants(heading):
        loosely = matching(rf".*\b({_CENTRAL})\b.*")
        attempts = [
            matching(rf"({_CENTRAL})( variant| projections?| scenario| series)?"),
            [label for label in loosely if not _OFF_CENTRE.search(spellings[label][0])],
            *attempts * (heading == SHEET),
        ]
    attempts.append([each for each in labels if each and is_place(each, request.place.name)])
    found = next(filter(None, attempts), [])
    return found[0] if len(found) == 1 else None


def _without_rivals(
    rows: list[Row], heading: str, label: str, request: Request
) -> tuple[list[Row], list[str]]:
    """Labels that share no year with the chosen one stay, as past estimates do beside variants."""
    covered: dict[str, set[tuple[int, str]]] = defaultdict(set)
    for row in rows:
        found = cells_of(row, request.is_count)
        covered[label_of(row, heading)].update((each.year, each.sex) for each, _ in found)
    chosen = covered.pop(label)
    rivals = dict.fromkeys(each for each in covered if not chosen.isdisjoint(covered[each]))
    kept = [row for row in rows if label_of(row, heading) not in rivals]
    if holds_variants(heading):
        of_row = partial(label_of, heading=heading)
        ours = [row for row in rows if of_row(row) == label]
        others = [row for row in rows if of_row(row) in rivals]
        kept += leading_up_to(ours, others, of_row, request.is_count)
    return kept, list(rivals)


def _ambiguous(
    conflict: _Conflict, candidates: list[str], rows: list[Row], request: Request
) -> InputError:
    (year, sex, ages), first, second = conflict.stratum, conflict.first, conflict.second
    mend = "Keep one scenario, variant or draw of each location."
    if candidates:
        labels = _contenders(rows, candidates[0], conflict, request)
        mend = (
            f"The choices of {candidates[0]} are {listing(map(quote, labels))}. To choose, "
            f"{request.how_to_choose(candidates[0], labels[0])}, or another of them."
        )
    return second.row.refuse(
        second.column,
        f"conflicts with {quote(first.text)} in {first.row}. Both are for {sex}, age {ages} in "
        f"{year}. {mend}",
    )


def _name_variants(rows: list[Row], settled: set[str], request: Request) -> None:
    """Say which variants were read, where there was no choice to make or more than one stays."""
    shapes = dict.fromkeys(map(shape_of_row, rows))
    for heading in dict.fromkeys(each for shape in shapes for each in shape.labels):
        if holds_variants(heading) and not fold(heading).endswith("id"):
            labels = [*filter(None, _labels(rows, heading))]
            if len(labels) > (heading in settled):
                request.tell(f"read {heading} {listing(map(quote, labels))}.")
