"""psimulate's branches files: which draws, seeds and changes to a specification make a study."""

import itertools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.kinds import MAX_DRAWS, MAX_SEED
from vivarium_alzheimers.settings.specification import DRAW, SEED
from vivarium_alzheimers.settings.yaml_files import read_yaml
from vivarium_alzheimers.support.errors import InputError, did_you_mean

MAX_JOBS = 100_000
QUOTE_LISTS = (
    "A list in a branches file gives alternatives, so quote a value that is itself a list: "
    '"[[2027, 0], [2045, 0.5]]".'
)
_KEYS = ("input_draws", "input_draw_count", "random_seeds", "random_seed_count", "branches")
#: For a count, psimulate takes the first so many of a range, shuffled with a fixed seed.
_SHUFFLES = {"input_draw": (250, 123456), "random_seed": (10_000, 654321)}
_LARGEST = {"input_draw": MAX_DRAWS, "random_seed": MAX_SEED}


@dataclass(frozen=True)
class Branches:
    draws: list[int]
    seeds: list[int]
    #: Each branch's dotted keys and values.
    changes: list[dict[str, Any]]
    #: Whether the draws were picked by `input_draw_count`.
    counted_draws: bool = False


def read_branches(path: Path) -> Branches:
    content = read_yaml(path)
    for key in content:
        if key not in _KEYS:
            hint = did_you_mean(key, _KEYS) or f" It takes {', '.join(_KEYS)}."
            raise InputError(f"The branches file {path} has the unknown key '{key}'.{hint}")
    draws, seeds = (_numbers(content, name, path) for name in _SHUFFLES)
    templates = content.get("branches", [{}])
    if not (templates and isinstance(templates, list) and all(type(t) is dict for t in templates)):
        raise InputError(f"In {path}, 'branches' should be a list, each entry starting with '- '.")
    choices = [_alternatives(template, path) for template in templates]
    count = len(draws) * len(seeds) * sum(math.prod(map(len, c.values())) for c in choices)
    if count > MAX_JOBS:
        raise InputError(f"{path} asks for more than the limit of {MAX_JOBS:,} jobs. Split it.")
    changes = [
        dict(zip(choice, values, strict=True))
        for choice in choices
        for values in itertools.product(*choice.values())
    ]
    return Branches(draws, seeds, changes, counted_draws="input_draws" not in content)


def _numbers(content: dict[str, Any], name: str, path: Path) -> list[int]:
    listed, count = content.get(f"{name}s"), content.get(f"{name}_count")
    if f"{name}s" not in content:
        size, seed = _SHUFFLES[name]
        count = 1 if count is None else count
        if type(count) is not int or not 1 <= count <= size:
            raise InputError(f"In {path}, {name}_count should be a whole number from 1 to {size}.")
        return [int(number) for number in np.random.default_rng(seed).permutation(size)[:count]]
    if not (
        listed
        and isinstance(listed, list)
        and all(type(number) is int and 0 <= number <= _LARGEST[name] for number in listed)
    ):
        raise InputError(
            f"In {path}, {name}s should be a list of whole numbers from 0 to {_LARGEST[name]:,}."
        )
    if len(set(listed)) < len(listed):
        raise InputError(f"In {path}, {name}s names a number twice.")
    if count not in (None, len(listed)):
        raise InputError(f"In {path}, {name}_count is {count}, but {name}s has {len(listed)}.")
    return listed


def _alternatives(template: dict[str, Any], path: Path) -> dict[str, list[Any]]:
    choices = {}
    for key, value in keypaths.flatten(template).items():
        choices[key] = value if isinstance(value, list) else [value]
        if key in (DRAW, SEED):
            raise InputError(f"In {path}, vary {key} with input_draws or random_seeds instead.")
        if not choices[key]:
            raise InputError(f"In {path}, the list for {key} is empty.")
        if any(isinstance(choice, dict) for choice in choices[key]):
            raise InputError(
                f"In {path}, {key} has a nested value. Give each such value a branch of its own."
            )
        if any(isinstance(choice, list) for choice in choices[key]):
            raise InputError(f"In {path}, {key} has a nested value. {QUOTE_LISTS}")
    return choices
