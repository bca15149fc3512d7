"""Which rows to keep or add up, where variants, parts or sheets give a stratum several values."""

import math
from collections import Counter, defaultdict
from itertools import combinations

import numpy as np

from vivarium_alzheimers.data.sources.forecasts import un_figures
from vivarium_alzheimers.data.sources.forecasts.cells import Cell, cells_in, coverage, hand_over
from vivarium_alzheimers.data.sources.forecasts.groups import Conflict, gather, tabulate
from vivarium_alzheimers.data.sources.forecasts.guess import meaning
from vivarium_alzheimers.data.sources.forecasts.request import Request, is_among
from vivarium_alzheimers.data.sources.forecasts.table import label, shape_of
from vivarium_alzheimers.data.tabular.rows import Row, listing, quote, quoted
from vivarium_alzheimers.settings.blocks.layout import HEADINGS, SECTION, SHEET
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import COUNTED_TWICE, InputError

#: Subtotals are sought among every set of this many labels, and else only the grand total.
_FEW_PARTS = 12
_ROUNDING = 1e-3


def choose(rows: list[Row], request: Request) -> list[Cell]:
    """Cells that do not conflict. Parts with no total are put under `sum`, for `check_sum`."""
    fixed = [*(request.stated.keep or ()), *[SHEET] * bool(request.stated.sheets)]
    for heading in request.kept:
        if meaning.holds_variants(heading) and not is_among(heading, fixed):
            _keep_the_past(rows, heading, request)
    while isinstance(found := gather(cells := cells_in(rows, request), request), Conflict):
        if not (headings := _telling_apart(*found, cells)):
            raise found.refuse("Keep one scenario, variant or draw of each location.")
        free = [x for x in headings if not is_among(x, fixed)]
        if not any(_keep_usual(x, cells, found.first, request) for x in free if x != HEADINGS):
            heading = headings[0]
            may_sum = request.is_count and not meaning.holds_variants(heading)
            if not may_sum or request.stated.sum or heading not in free:
                covered = coverage(hand_over(cells, heading), heading)
                labels = [x for x in covered if found.first[:3] in covered[x]]
                raise found.refuse(_how_to_settle(heading, labels, may_sum, request))
            request.settle(sum=(*(request.layout.sum or ()), heading))
    # Equal values under several labels count once, but may be equal parts.
    for cell in [x for x in cells[:-1] if x[:3] == cells[-1][:3]][:_FEW_PARTS]:
        request.left_out += _telling_apart(cell, cells[-1], cells)
    return cells


def _how_to_settle(heading: str, labels: list[str], may_sum: bool, request: Request) -> str:
    add = f'If they are parts of the population, sum them: add "{heading}" to {request.key}.sum. '
    choose = f"{request.how_to_choose(heading, labels[0])}, or another of them"
    return (
        f"The choices of {heading} are {quoted(labels)}. {add * may_sum}To choose one alone, "
        f"{'leave only it under `value`' if heading == HEADINGS else choose}."
    )


def _keep_the_past(rows: list[Row], heading: str, request: Request) -> None:
    """Past estimates, under a label of their own, lead up to the variant that the user chose."""
    chosen = request.kept[heading]
    start = min((x.year for x in cells_in(rows, request) if not x.is_blank), default=0)
    request.keep(heading, tuple({label(row, heading): None for row in rows}))
    covered = coverage(cells_in(rows, request), heading)
    request.keep(heading, (*chosen, *(x for x in covered if max(covered[x])[0] < start)))


def _telling_apart(one: Cell, other: Cell, cells: list[Cell]) -> list[str]:
    """The columns in which two cells differ, those that look most like a choice first."""
    shared = [x for x in shape_of(one.row).labels if x in shape_of(other.row).labels]
    differing = [x for x in (*shared, SHEET, SECTION, HEADINGS) if one.label(x) != other.label(x)]
    sizes = {x: len({cell.label(x) for cell in cells}) for x in differing}
    # A column with a new label in nearly every row holds serial numbers, or other values.
    most = max(2, len({id(cell.row) for cell in cells}) / 2)
    found = [x for x in sizes if sizes[x] <= most and (x != SECTION or len(sizes) == 1)]
    return sorted(
        found, key=lambda x: (not meaning.holds_variants(x), sizes[x], one.label(x).isdigit())
    )


def _keep_usual(heading: str, cells: list[Cell], cell: Cell, request: Request) -> bool:
    """Keep the usual label and those that share no year with it. False if that changes nothing.

    Past estimates are no choice for the years after them, even if they are called Baseline.
    """
    is_variant, before = meaning.holds_variants(heading), request.layout
    covered = coverage(hand_over(cells, heading), heading)
    labels = [x for x in covered if cell[:3] in covered[x] or not (is_variant or heading == SHEET)]
    found = labels if len(labels) == 1 else meaning.usual(heading, labels, request)
    if len(found) != 1:
        return False
    ours = {stratum[:2] for stratum in covered.pop(found[0])}
    rivals = [x for x in covered if any(stratum[:2] in ours for stratum in covered[x])]
    request.keep(heading, (*found, *(x for x in covered if x not in rivals)))
    if rivals:
        request.left_out += [heading] * (not (is_variant or meaning.says(meaning.TOTAL, found[0])))
        passed = f"{quoted(rivals)}. {request.select_key} chooses otherwise"
        request.tell(f"took {heading} {quote(found[0])}, and not {passed}.")
    return request.layout != before


def check_sum(cells: list[Cell], request: Request) -> None:
    """A guessed sum must agree with the UN's total. A stated one must only count nobody twice."""
    summed, is_stated = request.layout.sum or (), bool(request.stated.sum)
    if not summed:
        return None
    year, _, ratio = un_figures.adults(tabulate(cells, request)[0], request.place)
    size = "" if math.isnan(ratio) else f" Their sum is {ratio:.0%} of the UN's population."
    told, has_subtotal = [], False
    for heading in summed:
        sizes = _sizes(cells, heading, year)
        shares = {name: x.sum() / np.sum([*sizes.values()]) for name, x in sizes.items()}
        labels, subtotals = [*sizes], _subtotals(sizes)
        largest = max(shares, key=shares.__getitem__)
        # A part may equal the rest by chance, or be called `Total urban`: the UN's total tells.
        excess = {x: abs(ratio - 1) - abs(ratio * (1 - shares[x]) - 1) for x in labels}
        twice = [x for x in labels if meaning.says(meaning.TOTAL, x)]
        twice += [x for x in labels if meaning.says(meaning.ANY_TOTAL, x) and not excess[x] < 0]
        twice += [x for x in subtotals if excess[x] > 0]
        is_total = largest in twice and math.isclose(shares[largest], 0.5, rel_tol=_ROUNDING)
        if is_total and not is_stated and heading != HEADINGS:
            request.keep(heading, (largest,))
            request.settle(sum=tuple(x for x in summed if x != heading) or None)
            request.tell(f"took {heading} {quote(largest)}, which is the sum of the others.")
            return check_sum([x for x in cells if x.label(heading) == largest], request)
        is_each_whole = ratio * min(shares.values()) > 1 / un_figures.FAR
        if is_stated and labels[1:] and (twice or is_each_whole or meaning.holds_variants(heading)):
            why = f"{quote(twice[0])} already holds others" if twice else "they are alternatives"
            raise InputError(
                f"{request.path}: {request.key}.sum adds up {heading} {quoted(labels)}, which "
                f"counts people twice: {why}. Under `{'value' if heading == HEADINGS else 'keep'}`,"
                " list only the labels that you mean.",
                COUNTED_TWICE,
            )
        # How much nearer the UN's the sum is than the largest part, which may be the whole.
        gain = math.inf if is_stated else abs(ratio * shares[largest] - 1) - abs(ratio - 1)
        twice += [largest] * bool(heading == HEADINGS and gain < un_figures.NOTICEABLE)
        if not is_stated and (twice or not un_figures.agrees(ratio)):
            request.settle(sum=None)
            raise InputError(
                f"{request.path} has several values for each sex, age and year, and none is called "
                f"the total.{size} {_how_to_settle(heading, twice + labels, True, request)}"
            )
        doubts = [f"{quote(x)} equals the sum of others" for x in subtotals if not size]
        has_subtotal |= bool(doubts)
        doubts += [f"{quote(largest)} alone is nearer"] * bool(gain < 0)
        counts = Counter(cell[:3] for cell in cells).values()
        doubts += ["some lack an age or a year"] * (min(counts) < max(counts))
        check = f" Check them: {listing(doubts)}." if doubts else ""
        told.append((f"added up the parts of {heading} {quoted(labels)}.{size}{check}", doubts))
    request.may_count_twice = has_subtotal
    for words, doubts in told:
        request.tell(words, is_warning=bool(doubts))
    return None


def _sizes(cells: list[Cell], heading: str, year: int) -> dict[str, Floats]:
    """Each label's people in one year, by sex and ages."""
    strata = {x: n for n, x in enumerate({cell[1:3] for cell in cells})}
    found: dict[str, Floats] = defaultdict(lambda: np.zeros(len(strata)))
    for cell in (x for x in cells if x.year == year and not x.is_blank):
        found[cell.label(heading)][strata[cell[1:3]]] += cell.number
    return found


def _subtotals(sizes: dict[str, Floats]) -> list[str]:
    """The labels that are the sum of two or more others at every age, but for rounding."""
    found = []
    for name, own in sizes.items():
        others = [each for other, each in sizes.items() if other != name and each.any()]
        counts = range(2 if len(sizes) <= _FEW_PARTS else len(others), len(others) + 1)
        sums = (np.sum(some, axis=0) for count in counts for some in combinations(others, count))
        found += [name] * any(np.abs(each - own).sum() < _ROUNDING * own.sum() for each in sums)
    return found
