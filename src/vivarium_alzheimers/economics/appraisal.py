"""All that an evaluation found for one place."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from vivarium_alzheimers.economics.frontier import Option, best, frontier
from vivarium_alzheimers.economics.strategies import Strategy
from vivarium_alzheimers.economics.uncertainty.ranges import Range
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled
from vivarium_alzheimers.economics.valuation import Valuation
from vivarium_alzheimers.economics.wording import price_notices
from vivarium_alzheimers.results.variants import case_title
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings


@dataclass(frozen=True)
class Valued:
    strategy: Strategy
    settings: Settings
    draws: list[int]
    valuation: Valuation
    #: In the specification's own draw, if that is known.
    central: Valuation | None


@dataclass(frozen=True)
class Swing:
    """One bar of the tornado: net benefit at each end of a range, in the central draw."""

    range: Range
    net_benefit: list[float]
    #: With nothing changed.
    middle: float

    @property
    def width(self) -> float:
        return max(self.net_benefit) - min(self.net_benefit)


@dataclass
class Appraisal:
    location: str
    method: str
    valued: list[Valued]
    #: What tells it from a sweep's other results for that place.
    variant: dict[str, Any] = field(default_factory=dict)
    #: Whether the options came from a file of strategies.
    compares: bool = False
    #: Widest first, for the `leader`.
    tornado: list[Swing] = field(default_factory=list)
    sampled: Sampled | None = None
    notices: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return case_title(self.location, self.variant)

    @property
    def all_notices(self) -> list[str]:
        rough = price_notices(self.leader.valuation.prices, self.location)
        return list(dict.fromkeys(self.notices + rough))

    @cached_property
    def leader(self) -> Valued:
        """The strategy with the most net benefit, or else the fullest scenario."""
        if not self.compares:
            return self.valued[-1]
        return max(self.valued, key=lambda each: each.valuation.total("net_benefit").mean())

    @cached_property
    def options(self) -> list[Option]:
        """The baseline among them."""
        icers = {each.strategy.name: each.valuation.icer for each in self.valued}
        points = {name: (float(x.top.mean()), float(x.bottom.mean())) for name, x in icers.items()}
        return frontier({BASELINE: (0.0, 0.0)} | points)

    @property
    def best(self) -> Option:
        return best(self.options, self.leader.valuation.prices.threshold)
