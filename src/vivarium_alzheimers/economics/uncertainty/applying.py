"""From a range's value to a change of the settings, refusing what leaves a key's bounds."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vivarium_alzheimers.economics.prices import key_of
from vivarium_alzheimers.economics.strategies import Strategy
from vivarium_alzheimers.economics.uncertainty.ranges import Interval, Range
from vivarium_alzheimers.economics.variation import Variant, Varied, refuse_if_fixed
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.settings.specification import SCENARIO
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

#: Samples stop at this share of each tail, so that a key's bounds can be checked beforehand.
TAIL = 1e-4


@dataclass
class Ranged:
    """One strategy, and the values in force to which its ranges apply."""

    varied: Varied
    strategy: Strategy
    origin: str
    in_force: dict[str, Any] = field(init=False)
    _checked: dict[str, Any] = field(init=False)

    def __post_init__(self) -> None:
        variant = self.varied.variant(self.strategy.changes)
        money = {key_of(name): value for name, value in variant.prices.money.items()}
        if not variant.prices.is_societal:
            # The payer's zeros are not what a relative range means, if the perspective varies too.
            money[key_of("informal")] = None
            with suppress(InputError):
                societal = self.strategy.changes | {"economics.perspective": "societal"}
                money[key_of("informal")] = self.varied.variant(societal).prices.money["informal"]
        # A default such as 6 years becomes a float only when it is validated.
        settings = parse_settings(variant.settings.model_dump(mode="json"))
        self._checked = keypaths.flatten(settings.model_dump())
        self.in_force = self._checked | money

    def variant(self, values: Sequence[tuple[Range, Any]]) -> Variant:
        changes = dict(self.strategy.changes)
        try:
            for each, value in values:
                key, new = self._change(each, value, changes)
                changes.pop(key, None)
                changes[key] = new
            return self.varied.variant(changes)
        except InputError as error:
            where = "; ".join(f"{each.key} at {each.label(value)}" for each, value in values)
            raise InputError(f"{error} (In {self.origin}, with {where}.)") from None

    def is_whole(self, each: Range) -> bool:
        """Checked settings hold an int only where a key takes nothing else."""
        key, place = self._split(each.key)
        value = self._checked.get(key)
        return (
            type(value[place] if isinstance(value, tuple) and place is not None else value) is int
        )

    def check(self, each: Range, sampled: bool) -> None:
        refuse_if_fixed(each.key, self.origin)
        if is_within(SCENARIO, each.key):
            raise InputError(f"In {self.origin}, {SCENARIO} is a choice. Use --strategies.")
        stated = self.strategy.changes
        clash = [key for key in stated if is_within(key, each.key) or is_within(each.key, key)]
        if clash and not each.relative:
            raise InputError(
                f"The strategies set {clash[0]}, so {self.origin} cannot give {each.key} a range "
                "too. Take it out of one of them, or make the range relative."
            )
        for value in each.ends:
            self.variant([(each, value)])
        if sampled and isinstance(each, Interval) and each.distribution != "uniform":
            for value in each.at(np.array([TAIL, 1 - TAIL]), self.is_whole(each)):
                try:
                    self.variant([(each, value)])
                except InputError as error:
                    raise InputError(
                        f"{error} That lies in the tail of its {each.distribution}. Narrow the "
                        "interval, or use beta for a share and gamma for a cost."
                    ) from None

    def _split(self, key: str) -> tuple[str, int | None]:
        """`economics.utility.0` is the first number of that list."""
        parent, _, last = key.rpartition(".")
        listed = self.in_force.get(parent)
        if not (last.isdecimal() and isinstance(listed, tuple)):
            return key, None
        if int(last) >= len(listed):
            raise InputError(f"{parent} has only the places 0 to {len(listed) - 1}.")
        return parent, int(last)

    def _change(self, each: Range, value: Any, changes: Mapping[str, Any]) -> tuple[str, Any]:
        key, place = self._split(each.key)
        if key not in self.in_force or not (each.relative or place is not None):
            return key, value
        current = self.in_force[key] if place is None else self.in_force[key][place]
        if each.relative:
            value = _times(current, value, each.key)
            value = round(value) if self.is_whole(each) else value
        if place is None:
            return key, value
        stated = changes.get(key)
        listed = list(stated if isinstance(stated, list) else self.in_force[key])
        listed[place] = value
        return key, listed


def _times(current: Any, factor: float, key: str) -> Any:
    numbers = current if isinstance(current, tuple) else (current,)
    if not all(type(number) in (int, float) for number in numbers):
        raise InputError(f"{key} is not a number or a list of numbers, so it cannot be multiplied.")
    return [each * factor for each in current] if isinstance(current, tuple) else current * factor
