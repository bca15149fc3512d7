"""From a range's value to a change of the settings, refusing what leaves a key's bounds."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from vivarium_alzheimers.economics.prices import (
    DRUG_YEAR,
    INFUSIONS,
    THRESHOLD,
    default_price,
    key_of,
    money_in,
)
from vivarium_alzheimers.economics.uncertainty.ranges import Interval, Range
from vivarium_alzheimers.settings.blocks.economics import USA_COSTS
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.settings.reach import overlap, split, states_its_own, values_in_force
from vivarium_alzheimers.settings.specification import SCENARIO
from vivarium_alzheimers.settings.validation import with_changes
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.support.errors import InputError

#: Samples stop at this share of each tail, so that a key's bounds can be checked beforehand.
TAIL = 1e-4
_MONEY = {key_of(name): name for name in (THRESHOLD, *USA_COSTS.model_fields_set)}
#: The keys from which a price follows.
_DECIDES = {
    "symptomatic_treatment.drug": key_of(DRUG_YEAR),
    "economics.symptomatic_infusions": key_of(INFUSIONS),
}


class Assumptions:
    """The values in force under some strategies' changes, to which ranges apply."""

    def __init__(
        self, changed: Callable[[Mapping[str, Any]], Case], changes: Mapping[str, Any], origin: str
    ) -> None:
        """`changed` gives the study's case under any changes."""
        self._changed, self._changes, self._origin = changed, changes, origin
        case = changed(changes)
        # A default such as 6 years becomes a float only when it is validated.
        self._settings = with_changes(case.settings, {})
        self._stated = values_in_force(self._settings, "python")
        self._in_force = self._stated | {
            key: default_price(name, self._settings, case.location)
            for key, name in _MONEY.items()
            if self._stated[key] is None
        }
        for scenario in self._settings.scenarios or ():
            money = money_in(self._settings, scenario, case.location, _MONEY.values())
            self._in_force |= {f"scenarios.{scenario}.{key_of(x)}": money[x] for x in money}

    def case(self, values: Sequence[tuple[Range, Any]]) -> Case:
        """With each range at its value.

        A relative one multiplies each scenario's own value too, and what other ranges made of it.
        """
        changes, moved, so_far = dict(self._changes), list[str](), self
        try:
            for each, value in sorted(values, key=lambda x: _turn(x[0])):
                inner = split(each.key)[1]
                if each.relative and overlap(inner, moved):
                    so_far = Assumptions(self._changed, changes, self._origin)
                for key in so_far._targets(each):
                    so_far._change(changes, key, each, value)
                moved += [inner, _DECIDES.get(inner, inner)]
            return self._changed(changes)
        except InputError as error:
            where = "; ".join(f"{each.key} at {each.cell(value)}" for each, value in values)
            raise InputError(f"{error} (In {self._origin}, with {where}.)") from None

    def is_whole(self, each: Range) -> bool:
        """Checked settings hold an int only where a key takes nothing else."""
        key, place = self._split(each.key)
        value = self._stated.get(key)
        value = value[place] if isinstance(value, tuple) and place is not None else value
        return type(value) is int

    def check(self, each: Range, sampled: bool) -> None:
        if is_within(SCENARIO, each.key):
            raise InputError(f"In {self._origin}, {SCENARIO} is a choice. Use --strategies.")
        if (clash := overlap(each.key, self._changes)) and not each.relative:
            raise InputError(
                f"The strategies set {clash[0]}, so {self._origin} cannot give {each.key} a range "
                "too. Take it out of one of them, or make the range relative."
            )
        for value in each.ends:
            self.case([(each, value)])
        if sampled and isinstance(each, Interval) and each.distribution != "uniform":
            for value in each.at(np.array([TAIL, 1 - TAIL]), self.is_whole(each)):
                try:
                    self.case([(each, value)])
                except InputError as error:
                    raise InputError(
                        f"{error} That lies in the tail of its {each.distribution}. Narrow the "
                        "interval, or use beta for a share and gamma for a cost."
                    ) from None

    def _targets(self, each: Range) -> Iterable[str]:
        yield each.key
        for name in self._settings.scenarios or () if each.relative else ():
            own = f"scenarios.{name}.{each.key}"
            has_list_price = each.key == key_of(DRUG_YEAR) and (
                self._in_force[own] != self._in_force[each.key]
            )
            if has_list_price or states_its_own(self._settings, name, each.key):
                yield own

    def _split(self, key: str) -> tuple[str, int | None]:
        """`economics.utility.0` is the first number of that list."""
        parent, _, last = key.rpartition(".")
        listed = self._in_force.get(parent)
        if not (last.isdecimal() and isinstance(listed, tuple)):
            return key, None
        if int(last) >= len(listed):
            raise InputError(f"{parent} has only the places 0 to {len(listed) - 1}.")
        return parent, int(last)

    def _change(self, changes: dict[str, Any], target: str, each: Range, value: Any) -> None:
        key, place = self._split(target)
        if each.relative and key in self._in_force:
            if self._in_force[key] is None and split(key)[1] in _MONEY:
                return  # It has no value, so the study does not use it.
            value = _times(self._in_force[key], value, target)
            value = value if place is None else value[place]
            value = round(value) if self.is_whole(each) else value
        stated = changes.pop(key, None)
        if place is not None:
            listed = list(stated if isinstance(stated, list) else self._in_force[key])
            value = [*listed[:place], value, *listed[place + 1 :]]
        changes[key] = value


def _turn(each: Range) -> tuple[bool, bool]:
    """Values are set before they are multiplied, and shared ones before a scenario's own."""
    return each.relative, split(each.key)[0] is not None


def _times(current: Any, factor: float, key: str) -> Any:
    """Of knots, the values are multiplied and not the years or ages."""
    if isinstance(current, tuple) and all(isinstance(knot, tuple) for knot in current):
        return [[at, value * factor] for at, value in current]
    numbers = current if isinstance(current, tuple) else (current,)
    if not all(type(number) in (int, float) for number in numbers):
        raise InputError(f"{key} is not a number or a list of numbers, so it cannot be multiplied.")
    return [each * factor for each in current] if isinstance(current, tuple) else current * factor
