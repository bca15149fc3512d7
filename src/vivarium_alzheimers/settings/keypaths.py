"""Nested configurations as dotted keys, and back."""

from collections.abc import Iterable, Mapping
from typing import Any

from vivarium_alzheimers.support.errors import InputError

#: Blocks that Vivarium and its commands fill in for each run, and that say nothing of the model.
BOOKKEEPING_BLOCKS = ("output_data", "run_configuration")
ENGINE_BLOCKS = ("interpolation", "stratification", *BOOKKEEPING_BLOCKS)


def flatten(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Each leaf by its dotted key. `{}` is a leaf, since it turns a block on."""
    flat: dict[str, Any] = {}
    for key, value in tree.items():
        name = f"{prefix}{key}"
        has_keys = isinstance(value, Mapping) and value
        leaves = flatten(value, f"{name}.") if has_keys else {name: value}
        if twice := sorted(leaves.keys() & flat.keys()):
            raise InputError(f"The key '{twice[0]}' is given twice, both nested and with dots.")
        flat |= leaves
    return flat


def nest(key: str, value: Any) -> dict[str, Any]:
    """`a.b` and 1 give `{"a": {"b": 1}}`."""
    first, dot, rest = key.partition(".")
    return {first: nest(rest, value) if dot else value}


def is_within(key: str, other: str) -> bool:
    """Whether a dotted key is the other, or a part of it."""
    return f"{key}.".startswith(f"{other}.")


def merge(tree: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `tree` in which `changes` win, leaf by leaf."""
    merged = dict(tree)
    for key, value in changes.items():
        if isinstance(value, Mapping) and isinstance(merged.get(key), Mapping):
            value = merge(merged[key], value)
        merged[key] = value
    return merged


def changed(tree: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `tree` with new values for some dotted keys."""
    result = dict(tree)
    for key, value in changes.items():
        result = merge(result, nest(key, value))
    return result


def column_names(keys: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """Each key's last part, as psimulate names a column, or all of it if that would be unclear."""
    last = {key: key.rpartition(".")[2] for key in keys}
    used = [*last.values(), *taken]
    return {key: name if used.count(name) == 1 else key for key, name in last.items()}
