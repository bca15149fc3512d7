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
from vivarium_alzheimers.data.tabular.rows import Row, listing, quote
from vivarium_alzheimers.settings.blocks.layout import HEADINGS, SECTION, SHEET
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

#: Subtotals are sought among every set of this many labels, and else only the grand total.
_FEW_PARTS = 12
#: Columns beside the people may hold anything, so their sum must add this share of the UN's.
_LEAST_GAIN = 0.05


def choose(rows: list[Row], request: Request) -> list[Cell]:
    """Cells that do not conflict. Parts with no total are put under `sum`, for `check_sum`."""
    fixed = [*(request.stated.keep or ()), *[SHEET] * bool(request.stated.sheets)]
    for heading in request.kept:
        if meaning.holds_variants(heading) and not is_among(heading, fixed):
            _keep_the_past(rows, heading, request)
    while isinstance(found := gather(cells := cells_in(rows, request), request), Conflict):
        if not (headings := _telling_apart(found.first.row, found.second.row, cells)):
            raise found.refuse("Keep one scenario, variant or draw of each location.")
        free = [x for x in headings if not is_among(x, fixed)]
        if not any(_keep_usual(x, cells, found.first, request) for x in free):
            heading = headings[0]
            may_sum = request.is_count and not meaning.holds_variants(heading)
            if not may_sum or request.stated.sum or heading not in free:
                labels = _contenders(cells, heading, found.first)
                raise found.refuse(_how_to_settle(heading, labels, may_sum, request))
            request.settle(sum=(*(request.layout.sum or ()), heading))
    return cells


def _how_to_settle(heading: str, labels: list[str], may_sum: bool, request: Request) -> str:
    if heading == HEADINGS:
        return (
            f"If the columns {listing(map(quote, labels))} are parts of the population, set "
            f"`sum: {HEADINGS}` in {request.key}. To choose one alone, leave only it under `value`."
        )
    add = f'If they are parts of the population, sum them: add "{heading}" to {request.key}.sum. '
    return (
        f"The choices of {heading} are {listing(map(quote, labels))}. {add * may_sum}To choose one "
        f"alone, {request.how_to_choose(heading, labels[0])}, or another of them."
    )


def _keep_the_past(rows: list[Row], heading: str, request: Request) -> None:
    """Past estimates, under a label of their own, lead up to the variant that the user chose."""
    chosen = request.kept[heading]
    start = min((x.year for x in cells_in(rows, request) if not x.is_blank), default=0)
    request.keep(heading, tuple({label(row, heading): None for row in rows}))
    covered = coverage(cells_in(rows, request), heading)
    request.keep(heading, (*chosen, *(x for x in covered if max(covered[x])[0] < start)))


def _telling_apart(one: Row, other: Row, cells: list[Cell]) -> list[str]:
    """The columns in which two rows differ, those that look most like a choice first."""
    headings = [*(x for x in shape_of(one).labels if x in shape_of(other).labels), SHEET, SECTION]
    differing = [x for x in headings if label(one, x) != label(other, x)]
    sizes = {x: len({label(cell.row, x) for cell in cells}) for x in differing}
    # A column with a new label in nearly every row holds serial numbers, or other values.
    most = max(2, len({id(cell.row) for cell in cells}) / 2)
    rank = {x: (not meaning.holds_variants(x), sizes[x], label(one, x).isdigit()) for x in sizes}
    found = [x for x in sizes if sizes[x] <= most and (x != SECTION or len(sizes) == 1)]
    return sorted(found, key=rank.__getitem__)


def _contenders(cells: list[Cell], heading: str, cell: Cell) -> list[str]:
    """Past estimates are no choice for the years after them, even if they are called Baseline."""
    covered = coverage(hand_over(cells, heading), heading)
    return [x for x in covered if cell[:3] in covered[x]]


def _keep_usual(heading: str, cells: list[Cell], cell: Cell, request: Request) -> bool:
    """Keep the usual label and those that share no year with it. False if that changes nothing."""
    covered, before = coverage(cells, heading), request.layout
    is_series = meaning.holds_variants(heading) or heading == SHEET
    labels = _contenders(cells, heading, cell) if is_series else list(covered)
    if len(found := labels if len(labels) == 1 else meaning.usual(heading, labels, request)) != 1:
        return False
    ours = {stratum[:2] for stratum in covered.pop(found[0])}
    left = coverage(hand_over(cells, heading), heading) if is_series else covered
    rivals = [x for x in covered if any(stratum[:2] in ours for stratum in left.get(x, ()))]
    request.keep(heading, (*found, *(x for x in covered if x not in rivals)))
    if rivals:
        passed = f"{listing(map(quote, rivals))}. {request.select_key} chooses otherwise"
        request.tell(f"took {heading} {quote(found[0])}, and not {passed}.")
    return request.layout != before


def check_repeats(cells: list[Cell], request: Request) -> None:
    """Equal values under several labels are one value repeated, unless the UN's total needs all."""
    same = defaultdict(list)
    for cell in (x for x in cells if not x.is_blank):
        same[cell[:3], *map(cell.label, request.layout.sum or ())].append(cell)
    first, *others = min(same.values(), key=len)
    headings = {x: None for y in others for x in _telling_apart(first.row, y.row, cells)[:1]}
    if not headings or any(map(meaning.holds_variants, headings)):
        return
    ratio = _against_the_un(cells, None, request)[1]
    if un_figures.agrees(ratio):
        return
    if un_figures.agrees(ratio * (1 + len(others))) and not request.stated.sum:
        return request.settle(sum=(*(request.layout.sum or ()), *headings))
    heading = next(iter(headings))
    labels = [x.label(heading) for x in (first, *others)]
    mend = _how_to_settle(heading, labels, True, request)
    return request.warn(f"its values are repeated, and were counted once. {mend}")


def _against_the_un(cells: list[Cell], unit: int | None, request: Request) -> tuple[int, float]:
    """A year, and the total in it over the UN's, or NaN. With no unit, thousands serve too."""
    year, total, expected = un_figures.adults(tabulate(cells, request)[0], request.place)
    ratio = total * (unit or 1) / (request.layout.unit or 1) / (expected or math.nan)
    return year, ratio / 1000 ** round(math.log(ratio, 1000)) if not unit and ratio > 0 else ratio


def check_sum(cells: list[Cell], unit: int | None, request: Request) -> None:
    """A guessed sum must agree with the UN's total. A stated one must only count nobody twice."""
    year, ratio = _against_the_un(cells, unit, request)
    expected = not math.isnan(ratio)
    size = f" Their sum is {ratio:.0%} of the UN's population." * expected
    for heading in request.layout.sum or ():
        sizes = _sizes(cells, heading, year)
        alone = {name: ratio * x.sum() / np.sum([*sizes.values()]) for name, x in sizes.items()}
        labels, subtotals = list({x.label(heading): None for x in cells}), _subtotals(sizes)
        twice = [x for x in labels if meaning.says(meaning.TOTAL, x)]
        twice += [x for x in subtotals if abs(ratio - alone[x] - 1) < abs(ratio - 1)]
        held = f"{heading} {listing(map(quote, labels))}"
        are_variants = meaning.holds_variants(heading) or min(alone.values()) > 1 / un_figures.FAR
        if request.stated.sum and len(labels) > 1 and (twice or are_variants):
            why = f"{quote(twice[0])} already holds others" if twice else "they are alternatives"
            raise InputError(
                f"{request.path}: {request.key}.sum adds up {held}, which counts people twice: "
                f"{why}. Under `{'value' if heading == HEADINGS else 'keep'}`, list only the "
                "labels that you mean."
            )
        # How much nearer the UN's the sum is than the largest part, which may be the whole.
        largest = max(alone, key=alone.__getitem__)
        gain = math.inf if request.stated.sum else float(abs(alone[largest] - 1) - abs(ratio - 1))
        twice += [largest] * (heading == HEADINGS and gain < _LEAST_GAIN)
        if not request.stated.sum and (twice or not un_figures.agrees(ratio)):
            request.settle(sum=None)
            raise InputError(
                f"{request.path} has several values for each sex, age and year, and none is called "
                f"the total.{size} {_how_to_settle(heading, twice + labels, True, request)}"
            )
        doubts = [f"{quote(x)} equals the sum of others" for x in subtotals if not expected]
        doubts += [f"{quote(largest)} alone is nearer"] * (gain < 0)
        counts = set(Counter(cell[:3] for cell in cells).values())
        doubts += ["some lack an age or a year"] * (len(counts) > 1)
        check = size + f" Check them: {listing(doubts)}." * bool(doubts)
        request.tell(f"added up the parts of {held}.{check}", is_warning=bool(doubts))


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
        found += [name] * any(np.abs(each - own).sum() < 1e-3 * own.sum() for each in sums)
    return found
