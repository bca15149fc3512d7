"""All that an evaluation found for one case: each option's valuation, and which is best."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from vivarium_alzheimers.economics.frontier import EFFICIENT, UNRANKED, Option, frontier
from vivarium_alzheimers.economics.strategies import Strategy, programmes
from vivarium_alzheimers.economics.uncertainty.ranges import Swing
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled
from vivarium_alzheimers.economics.valuation import Valuation
from vivarium_alzheimers.economics.words.wording import price_notices
from vivarium_alzheimers.results.variants import case_title
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.notices import Notice, in_order, warning


@dataclass(frozen=True)
class Valued:
    strategy: Strategy
    #: The study's, with the strategy's changes.
    settings: Settings
    valuation: Valuation

    @property
    def name(self) -> str:
        return self.strategy.name


@dataclass
class Appraisal:
    location: str
    method: str
    valued: list[Valued]
    #: What tells it from a sweep's other results for that place.
    variant: dict[str, Any] = field(default_factory=dict)
    #: Whether the options came from a file of strategies.
    compares: bool = False
    #: For each of the `contenders`, by name, with the widest bar first.
    tornadoes: dict[str, list[Swing]] = field(default_factory=dict)
    sampled: Sampled | None = None
    notices: list[str] = field(default_factory=list)
    #: Why there is no ratio or verdict, if a cost is known to be missing.
    unpriced: str = ""
    #: Of the study's other cases, which have no prices. They are the study's, and not this case's.
    left_out: list[Notice] = field(default_factory=list)

    @property
    def title(self) -> str:
        return case_title(self.location, self.variant)

    @property
    def all_notices(self) -> list[Notice]:
        first = [warning("unpriced", self.unpriced)] if self.unpriced else []
        prices = [each.valuation.prices for each in self.valued]
        return in_order([*first, *self.notices, *price_notices(prices, self.location)])

    @cached_property
    def shown(self) -> list[Valued]:
        """For each scenario, its strategy with the most net benefit."""
        scenarios = dict.fromkeys(each.strategy.scenario for each in self.valued)
        groups = ([x for x in self.valued if x.strategy.scenario == name] for name in scenarios)
        return [max(group, key=_merit) for group in groups]

    @cached_property
    def contenders(self) -> list[Valued]:
        """Those shown that are programmes in their own right, the most net benefit first."""
        ranked = sorted(self.shown, key=_merit, reverse=True)
        offered = programmes(ranked[0].settings, [each.strategy.scenario for each in ranked])
        offered += [ranked[0].strategy.scenario] * self.compares
        return [each for each in ranked if each.strategy.scenario in offered]

    @property
    def leader(self) -> Valued:
        return self.contenders[0]

    @cached_property
    def options(self) -> list[Option]:
        """The baseline among them."""
        points = {BASELINE: (0.0, 0.0)}
        for each in self.valued:
            cost, qalys = (each.valuation.total(x).mean() for x in ("net_cost", "qalys_gained"))
            points[each.name] = float(cost), float(qalys)
        if self.unpriced:
            return [Option(name, *point, UNRANKED, None) for name, point in points.items()]
        return frontier(points)

    @property
    def best(self) -> Option | None:
        """The one with the most net benefit. Of two that tie, the cheaper."""
        # Among places with their own thresholds, even a dominated total can be the best.
        is_total = self.leader.valuation.is_total
        options = [x for x in self.options if is_total or x.status == EFFICIENT]
        return None if self.unpriced else max(options, key=self.net_benefit)

    def net_benefit(self, option: Option) -> float:
        """NaN if a cost is missing."""
        found = [x.valuation.total("net_benefit") for x in self.valued if x.name == option.name]
        return float(found[0].mean()) if found else math.nan if self.unpriced else 0.0


def _merit(valued: Valued) -> float:
    valuation = valued.valuation
    return float(valuation.total("net_benefit" if valuation.is_complete else "qalys_gained").mean())
