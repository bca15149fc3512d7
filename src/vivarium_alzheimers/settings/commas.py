"""Finding a number that YAML would split at its commas, as in `[1,500, 2,208]` or `[0,4, 0,6]`.

A comma with no space after it is no fault in itself: `[65,80]` is two numbers. So a list is
doubted only where its spacing or its values suggest the other reading.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

import yaml

_PIECE = re.compile(r"[-+]?\d[\d.]*([eE][-+]?\d+)?")
#: With Indian groups too, as in 1,50,000.
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d+)?")
_DECIMAL = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(\.\d{3})+),\d+([eE][-+]?\d+)?")
_LEADING_ZERO = re.compile(r"0\d")
#: Under these keys a list may have any length, so nothing later would notice a split number.
_ALTERNATIVES = {"branches", "choices"}
_NEVER_DECIMAL = {"input_draws", "random_seeds"}


def doubtful_number(node: yaml.Node, keys: tuple[str, ...]) -> tuple[str, yaml.Node] | None:
    """The first text among this list's or mapping's own items that may be a split number.

    It comes with the node at which it starts. `keys` lead from the top of the file to `node`.
    """
    is_mapping = isinstance(node, yaml.MappingNode)
    items = [part for pair in node.value for part in pair] if is_mapping else node.value
    for run in _runs(items):
        pieces = [each.value for each in run]
        is_spaced = len(run) < len(items)
        # In a mapping, the rest of the number has become a key.
        if is_mapping or _is_doubtful(pieces, is_spaced, keys):
            return ",".join(pieces), run[0]
    return None


def _runs(items: list[yaml.Node]) -> Iterator[list[yaml.Node]]:
    """Each series of two or more numbers with a bare comma between them."""
    run: list[yaml.Node] = []
    for item in filter(_is_number, items):
        if run and item.start_mark.index != run[-1].end_mark.index + 1:
            if len(run) > 1:
                yield run
            run = []
        run.append(item)
    if len(run) > 1:
        yield run


def _is_number(node: yaml.Node) -> bool:
    is_plain = isinstance(node, yaml.ScalarNode) and node.style is None
    return is_plain and _PIECE.fullmatch(node.value) is not None


def _is_doubtful(pieces: list[str], is_spaced: bool, keys: tuple[str, ...]) -> bool:
    text = ",".join(pieces)
    if not _LEADING_ZERO.match(pieces[0]) and any(map(_LEADING_ZERO.match, pieces)):
        return True
    if is_spaced and _THOUSANDS.fullmatch(text):
        return True
    if _NEVER_DECIMAL.intersection(keys):
        return False
    if is_spaced and _DECIMAL.fullmatch(text):
        return True
    if not (_ALTERNATIVES.intersection(keys) and all(map(str.isdecimal, pieces))):
        return False
    return _has_thousands(pieces) or _has_decimals(pieces)


def _has_thousands(pieces: list[str]) -> bool:
    """`26,500` leaps and `500,2,208` falls, where `50,100,200` climbs like any list."""
    if any(len(piece) > 3 for piece in pieces):
        return False
    numbers = list(map(int, pieces))
    is_ordered = numbers in (sorted(numbers), sorted(numbers, reverse=True))
    return any(
        0 < first < 100 <= second and (second > 10 * first or not is_ordered)
        for first, second in pairwise(numbers)
    )


def _has_decimals(pieces: list[str]) -> bool:
    """`0,4,0,6` names an alternative twice."""
    return len(pieces) > 2 and len(set(pieces)) < len(pieces)
