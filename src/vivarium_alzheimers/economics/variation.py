"""A case under changes, split into what must be solved and what is only priced."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from vivarium_alzheimers.analysis.solving import Problem
from vivarium_alzheimers.economics.prices import Prices, prices_for
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.economics import Economics
from vivarium_alzheimers.settings.blocks.sources import absolute_sources
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings, with_changes
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import identify

ECONOMICS = "economics"
RETESTS, SUSCEPTIBLE_RETESTS = "testing.retest_years", "mslt.retest_years"
_NO_EFFECT = (
    *("randomness", "population", "stratification", "interpolation", "artifact.draws"),
    *keypaths.BOOKKEEPING_BLOCKS,
)
_ONE_PLACE = ("input_data", "artifact.location", "artifact.location_id")
_ONE_MODEL = ("alzheimers.dementia_only", "alzheimers.whole_population")
_ONE_MONEY = ("economics.currency", "economics.price_year")


@dataclass(frozen=True)
class Variant:
    #: Variants that differ only in their prices share this very object.
    problem: Problem
    prices: Prices

    @property
    def settings(self) -> Settings:
        return self.problem.settings.model_copy(update={ECONOMICS: self.prices.economics})


@dataclass
class Varied:
    """Makes the checked variants of one case."""

    problem: Problem
    economics: Economics
    #: Where relative paths among the changes start.
    folder: Path
    #: Whether the susceptible are to be retested like people with AD, whatever the case says.
    links_retests: bool = False
    _problems: dict[str, Problem] = field(default_factory=dict)

    def variant(self, changes: Mapping[str, Any]) -> Variant:
        priced = {key: each for key, each in changes.items() if is_within(key, ECONOMICS)}
        others = {key: each for key, each in changes.items() if key not in priced}
        if self.links_retests:
            others = {SUSCEPTIBLE_RETESTS: "testing"} | others
        if (name := identify(others)) not in self._problems:
            self._problems[name] = self._changed(others) if others else self.problem
        prices = prices_for(changed_economics(self.economics, priced), self.problem.location)
        return Variant(self._problems[name], prices)

    def _changed(self, changes: Mapping[str, Any]) -> Problem:
        settings = with_changes(self.problem.settings, changes)
        build = absolute_sources(settings.artifact, self.folder)
        supply = self.problem.supply.changed_to(settings.model_copy(update={"artifact": build}))
        return replace(self.problem, supply=supply, stored={})


def varies_retests(keys: Iterable[str]) -> bool:
    return any(is_within(key, RETESTS) or is_within(RETESTS, key) for key in keys)


def changed_economics(economics: Economics, changes: Mapping[str, Any]) -> Economics:
    if not changes:
        return economics
    return parse_settings(keypaths.changed({ECONOMICS: economics.model_dump()}, changes)).economics


def refuse_if_fixed(key: str, origin: str) -> None:
    """Some keys would change nothing, and others would make the figures incomparable."""
    for keys, reason in (
        (_NO_EFFECT, "it has no effect on the equations. Take it out"),
        (_ONE_PLACE, "an evaluation is for one place. Choose that with --location"),
        (_ONE_MODEL, "the equations value only the model of people with AD. Take it out"),
        (_ONE_MONEY, "all figures must be in the same money. State it in the specification"),
    ):
        if any(is_within(key, each) for each in keys):
            raise InputError(f"In {origin}, {key} cannot vary: {reason}.")
