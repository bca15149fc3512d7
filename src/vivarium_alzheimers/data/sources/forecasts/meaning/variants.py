"""Columns of variants, and the past estimates that the variants of a projection share."""

import re
from collections import defaultdict
from collections.abc import Callable

from vivarium_alzheimers.data.sources.forecasts.cells import cells_of
from vivarium_alzheimers.data.tabular.labels import fold
from vivarium_alzheimers.data.tabular.rows import Row

_VARIANT = re.compile(
    r"variant|scenario|projection|series|alternative|assumption|statistic|quantile|^sheet$"
)


def holds_variants(heading: str) -> bool:
    return bool(_VARIANT.search(fold(heading)))


def _years(row: Row, is_count: bool) -> set[int]:
    return {stratum.year for stratum, cell in cells_of(row, is_count) if not cell.is_blank}


def _years_by_label(
    rows: list[Row], label_of: Callable[[Row], str], is_count: bool
) -> dict[str, set[int]]:
    found: dict[str, set[int]] = defaultdict(set)
    for row in rows:
        found[label_of(row)] |= _years(row, is_count)
    return {label: years for label, years in found.items() if years}


def past_labels(rows: list[Row], label_of: Callable[[Row], str], is_count: bool) -> set[str]:
    """The labels that end by the year in which the furthest projections begin."""
    years = _years_by_label(rows, label_of, is_count)
    end = max(map(max, years.values()), default=0)
    start = min((min(each) for each in years.values() if end in each), default=0)
    return {label for label, each in years.items() if max(each) <= start and end not in each}


def leading_up_to(
    chosen: list[Row], others: list[Row], label_of: Callable[[Row], str], is_count: bool
) -> list[Row]:
    """The rows before the chosen ones begin, of the labels that go no further than that."""
    if not others:
        return []
    start = min((year for row in chosen for year in _years(row, is_count)), default=0)
    years = _years_by_label(others, label_of, is_count)
    past = {label for label, each in years.items() if max(each) <= start}
    return [row for row in others if label_of(row) in past and start not in _years(row, is_count)]
