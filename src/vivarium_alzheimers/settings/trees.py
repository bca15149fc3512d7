"""Laying one nested configuration over another."""

from collections.abc import Mapping
from typing import Any


def merge(tree: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `tree` in which `changes` win, leaf by leaf."""
    merged = dict(tree)
    for key, value in changes.items():
        if isinstance(value, Mapping) and isinstance(merged.get(key), Mapping):
            value = merge(merged[key], value)
        merged[key] = value
    return merged
