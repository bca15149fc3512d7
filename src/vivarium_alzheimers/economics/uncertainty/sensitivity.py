"""Net benefit under the ranges: one at a time for a tornado, and all at once for the samples."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from vivarium_alzheimers.economics.amounts import stored_amounts
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.costs_and_qalys import flows_of
from vivarium_alzheimers.economics.prices import prices_for
from vivarium_alzheimers.economics.strategies import Strategy
from vivarium_alzheimers.economics.uncertainty.applying import Assumptions
from vivarium_alzheimers.economics.uncertainty.information import has_enough
from vivarium_alzheimers.economics.uncertainty.ranges import Range, Swing
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled, make_design
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.files import identify
from vivarium_alzheimers.support.notices import Notice, note, warning

_ENOUGH_SAMPLES = 200
#: A bar this narrow, beside the net benefit, is only rounding.
_ROUNDING = 1e-9
_MEASURES = ("net_cost", "qalys_gained", "net_benefit")
#: A draw, and a value for some ranges.
_Point = tuple[int, Sequence[tuple[Range, Any]]]


class Sensitivity:
    """The ranges of one case. They are checked when this is made, before anything is solved."""

    def __init__(
        self,
        changed: Callable[[Mapping[str, Any]], Case],
        strategies: Sequence[Strategy],
        ranges: Sequence[Range],
        samples: int,
        origin: str,
    ) -> None:
        self.strategies, self.ranges, self.samples = strategies, ranges, samples
        self.case = changed({})
        distinct = {identify(x.changes): x.changes for x in strategies if ranges}
        self.assumptions = {k: Assumptions(changed, each, origin) for k, each in distinct.items()}
        for assumptions in self.assumptions.values():
            for each in ranges:
                assumptions.check(each, sampled=bool(samples))
        if samples:
            first, seed = next(iter(self.assumptions.values())), self.case.settings.randomness
            self.design = make_design(first, ranges, self.case.draws, samples, seed.random_seed)
            points = [(draw, self.design.sample(x)) for x, draw in enumerate(self.design.draws)]
            self._sampled = self._cases(strategies, points)

    def solve(self, barred: Sequence[Strategy], store: Store) -> xr.Dataset:
        """Net benefit at each range's ends for those strategies, and the samples of them all.

        Every figure adds up over countries.
        """
        ends = [[(each, end)] for each in self.ranges for end in each.ends]
        points = [(self.case.every_draw[0], values) for values in ([], *ends)]
        *_, net_benefit = _totals(self._cases(barred, points), store)
        names = {"strategy": [each.name for each in barred]}
        found = xr.Dataset({"ends": (("end", "strategy"), net_benefit)}, names)
        if self.samples:
            with_baseline = np.pad(_totals(self._sampled, store), ((0, 0), (0, 0), (1, 0)))
            found["samples"] = ("measure", "sample", "option"), with_baseline
        return found

    def added_to(self, appraisal: Appraisal, solved: xr.Dataset) -> Appraisal:
        """With the tornadoes and samples of `solve`, or of a sum of those."""
        tornadoes, sampled = {}, None
        for name in (each.name for each in appraisal.contenders):
            values = iter(solved["ends"].sel(strategy=name).values.tolist())
            middle = next(values)
            swings = [Swing(x, [next(values) for _ in x.ends], middle) for x in self.ranges]
            tornadoes[name] = sorted(swings, key=lambda swing: -swing.width)
        if self.samples:
            options = [BASELINE, *(each.name for each in self.strategies)]
            sampled = Sampled(self.design, options, *solved["samples"].values)
        return replace(appraisal, tornadoes=tornadoes, sampled=sampled)

    def notices(self, tornadoes: Mapping[str, list[Swing]]) -> Iterator[Notice]:
        swings = [swing for each in tornadoes.values() for swing in each]
        moving = {x.range.key for x in swings if x.width > _ROUNDING * abs(x.middle)}
        if idle := [each.key for each in self.ranges if each.key not in moving]:
            words = f"These ranges change no net benefit in this study: {', '.join(idle)}."
            yield warning("unused_range", words, *idle)
        if 0 < self.samples < _ENOUGH_SAMPLES:
            yield note(
                "few_samples",
                f"{self.samples} samples are few. Chances and EVPI are rough, and an EVPPI may "
                f"read 0 for a key that matters. Use at least {_ENOUGH_SAMPLES}.",
            )
        predictors = self.design.predictors if self.samples else {}
        if keys := [key for key, each in predictors.items() if not has_enough(*each)]:
            yield note(
                "few_samples",
                f"The samples are too few to estimate some EVPPIs ({', '.join(keys)}). That takes "
                "4 for each draw or alternative, and 8 for a number.",
            )

    def _cases(
        self, strategies: Sequence[Strategy], points: Sequence[_Point]
    ) -> list[list[tuple[Case, int, str]]]:
        """By point and strategy, with its draw and scenario. Equal changes share one case."""
        names = [identify(each.changes) for each in strategies]
        scenarios = {name: [BASELINE] for name in names}
        for name, each in zip(names, strategies, strict=True):
            scenarios[name].append(each.scenario)
        rows = []
        for draw, values in points:
            cases = {
                name: replace(self.assumptions[name].case(values), scenarios=needed)
                for name, needed in scenarios.items()
            }
            rows.append(
                [(cases[x], draw, y.scenario) for x, y in zip(names, strategies, strict=True)]
            )
        return rows


def _totals(rows: list[list[tuple[Case, int, str]]], store: Store) -> Floats:
    """By each of `_MEASURES`, and then like `rows`."""
    cells = [cell for row in rows for cell in row]
    found = stored_amounts([(case, draw) for case, draw, _ in cells], store, by_group=False)
    totals = []
    for (case, _, scenario), amounts in zip(cells, found, strict=True):
        prices = prices_for(case.settings, case.location, [scenario])[scenario]
        flows = flows_of(amounts[scenario], prices)
        totals.append([flows[name].sum() for name in _MEASURES])
    return np.moveaxis(np.reshape(totals, (len(rows), -1, len(_MEASURES))), -1, 0)
