"""One case's evaluation by the equations: checked when it is made, and then solved and valued."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vivarium_alzheimers.analysis.solving import Problem
from vivarium_alzheimers.economics.appraisal import Appraisal, Swing, Valued
from vivarium_alzheimers.economics.quantities import join, refuse_excluded_states
from vivarium_alzheimers.economics.question import Question
from vivarium_alzheimers.economics.solving import Need, Solver
from vivarium_alzheimers.economics.strategies import (
    Strategy,
    scenarios_as_strategies,
    strategies_from,
)
from vivarium_alzheimers.economics.uncertainty.applying import Ranged
from vivarium_alzheimers.economics.uncertainty.ranges import parse_ranges
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled, make_design
from vivarium_alzheimers.economics.valuation import Valuation, value
from vivarium_alzheimers.economics.variation import (
    SUSCEPTIBLE_RETESTS,
    Variant,
    Varied,
    changed_economics,
    varies_retests,
)
from vivarium_alzheimers.results.notices import scenario_notices
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS

_ENOUGH_SAMPLES = 200


class Inquiry:
    def __init__(self, problem: Problem, question: Question) -> None:
        self.problem, self.question = problem, question
        refuse_excluded_states(problem.excluded)
        self.draws = question.draws or problem.draws
        if lacking := sorted({*self.draws, *problem.every_draw} - set(problem.supply.draws)):
            raise InputError(f"The inputs of {problem.location} have no draw {lacking[0]}.")
        economics = changed_economics(problem.settings.economics, question.prices)
        file = Path(question.strategies_file or question.ranges_file)
        origin = Path(question.ranges_file).name
        self.ranges = [] if question.ranges is None else parse_ranges(question.ranges, origin)
        keys = [key for changes in question.strategies or () for key in changes]
        self.varies_retests = varies_retests([*keys, *(each.key for each in self.ranges)])
        is_linked = problem.settings.mslt.retest_years == "testing"
        varied = Varied(problem, economics, file.parent, self.varies_retests and not is_linked)
        self._links_retests = varied.links_retests and SUSCEPTIBLE_RETESTS not in keys
        self.strategies = (
            strategies_from(question.strategies, varied, file.name)
            if question.strategies
            else scenarios_as_strategies(problem.scenarios)
        )
        self.variants = [varied.variant(each.changes) for each in self.strategies]
        self.ranged = [Ranged(varied, each, origin) for each in self.strategies if self.ranges]
        for ranged in self.ranged:
            for each in self.ranges:
                ranged.check(each, sampled=bool(question.samples))
        #: By sample and strategy.
        self.sampled: list[list[Variant]] = []
        if question.samples:
            seed = problem.settings.randomness.random_seed
            self.design = make_design(
                self.ranged[0], self.ranges, self.draws, question.samples, seed
            )
            samples = map(self.design.sample, range(question.samples))
            self.sampled = [[each.variant(values) for each in self.ranged] for values in samples]

    def needs(self) -> Iterator[Need]:
        """All but the tornado's, which are those of the strategy that turns out to lead."""
        central = [] if self.problem.central_draw is None else [self.problem.central_draw]
        for variant in self.variants:
            yield from (Need.of(variant, draw, by_age=True) for draw in (*central, *self.draws))
        for number, variants in enumerate(self.sampled):
            yield from (Need.of(each, self.design.draws[number]) for each in variants)

    def appraise(self, solver: Solver) -> Appraisal:
        """`solver` has met its `needs`."""
        problem, valued = self.problem, []
        for strategy, variant in zip(self.strategies, self.variants, strict=True):
            own = problem.central_draw
            central = None if own is None else _value(solver, strategy, variant, [own])
            valuation = _value(solver, strategy, variant, self.draws)
            valued.append(Valued(strategy, variant.settings, self.draws, valuation, central))
        compares = bool(self.question.strategies)
        appraisal = Appraisal(problem.location, EQUATIONS, valued, problem.variant, compares)
        for each in valued:
            appraisal.notices += scenario_notices(each.settings, [each.strategy.scenario])
        appraisal.notices += self._cautions()
        if self.ranges:
            leader = self.strategies.index(appraisal.leader.strategy)
            appraisal.tornado = self._tornado(solver, self.ranged[leader])
        if self.sampled:
            appraisal.sampled = self._all_together(solver)
        return appraisal

    def _cautions(self) -> Iterator[str]:
        if self._links_retests:
            yield (
                "The interval between tests varies, so in all costs and QALYs people without AD "
                f"are retested as often as those with it ({SUSCEPTIBLE_RETESTS}: testing)."
            )
        if self.varies_retests and not all(
            each.settings.testing.entrant_history for each in self.variants
        ):
            yield (
                "Warning: people are tested as soon as they develop the disease, whatever the "
                "interval, so this comparison favours long intervals. To compare intervals, set "
                "testing.entrant_history to true."
            )
        if 0 < self.question.samples < _ENOUGH_SAMPLES:
            yield (
                f"{self.question.samples} samples are few. Chances and EVPI are rough, and an "
                f"EVPPI may read 0 for a key that matters. Use at least {_ENOUGH_SAMPLES}."
            )

    def _tornado(self, solver: Solver, ranged: Ranged) -> list[Swing]:
        draw = self.draws[0] if self.problem.central_draw is None else self.problem.central_draw
        ends = [[ranged.variant([(each, end)]) for end in each.ends] for each in self.ranges]
        solver.solve(Need.of(variant, draw) for variants in ends for variant in variants)

        def net_benefit(variant: Variant) -> float:
            return float(_value(solver, ranged.strategy, variant, [draw]).total("net_benefit")[0])

        middle = net_benefit(ranged.variant([]))
        swings = [
            Swing(each, list(map(net_benefit, variants)), middle)
            for each, variants in zip(self.ranges, ends, strict=True)
        ]
        return sorted(swings, key=lambda swing: -swing.width)

    def _all_together(self, solver: Solver) -> Sampled:
        measures = ("net_cost", "qalys_gained", "net_benefit")
        totals = np.zeros((len(measures), len(self.sampled), 1 + len(self.strategies)))
        for sample, (draw, variants) in enumerate(
            zip(self.design.draws, self.sampled, strict=True)
        ):
            for option, pair in enumerate(zip(self.strategies, variants, strict=True), 1):
                valuation = _value(solver, *pair, [draw], by_age=False)
                totals[:, sample, option] = [valuation.total(name)[0] for name in measures]
        return Sampled(self.design, [BASELINE, *(each.name for each in self.strategies)], *totals)


def _value(
    solver: Solver, strategy: Strategy, variant: Variant, draws: list[int], by_age: bool = True
) -> Valuation:
    found = [solver.quantities(Need.of(variant, draw), strategy.scenario) for draw in draws]
    if not by_age or len({each["life_years"].shape for each in found}) > 1:
        found = [each.for_all_ages() for each in found]
    return value(join(found), variant.prices)
