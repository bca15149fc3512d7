"""One case's evaluation by the equations: checked when it is made, and then solved and valued."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.solved import notices_of, solved
from vivarium_alzheimers.data.countries import find_country
from vivarium_alzheimers.economics.amounts import (
    amounts_of,
    priced_tables,
    refuse_excluded_states,
    stored_amounts,
)
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.by_simulation import idle_component_notices
from vivarium_alzheimers.economics.costs_and_qalys import Amounts
from vivarium_alzheimers.economics.prices import prices_for, unused_notices
from vivarium_alzheimers.economics.request import EvaluationRequest
from vivarium_alzheimers.economics.strategies import (
    RETESTS,
    refuse_if_fixed,
    scenarios_as_strategies,
    strategies_from,
)
from vivarium_alzheimers.economics.uncertainty.ranges import parse_ranges
from vivarium_alzheimers.economics.uncertainty.sensitivity import Sensitivity
from vivarium_alzheimers.economics.valuation import Valuation, value_amounts
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.reach import overlap, reach_notices, split
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS
from vivarium_alzheimers.support.notices import Notice, note, warning

_SUSCEPTIBLE_RETESTS = "mslt.retest_years"


class EvaluationPlan:
    def __init__(
        self, case: Case, request: EvaluationRequest, set_keys: Collection[str] = ()
    ) -> None:
        """`set_keys` are those that the user changed in the specification."""
        case = replace(case, draws=request.draws or case.draws)
        self.case = case.changed(request.prices) if request.prices else case
        _refuse_what_cannot_be_valued(self.case)
        settings, self.compares = self.case.settings, bool(request.strategies)
        file = Path(request.strategies_file or request.ranges_file)
        origin, self._folder = Path(request.ranges_file).name, file.parent
        ranges = [] if request.ranges is None else parse_ranges(request.ranges, origin)
        for each in ranges:
            refuse_if_fixed(each.key, settings, origin)
        keys = list(dict.fromkeys(key for x in request.strategies or () for key in x))
        self.notices = list(_overruled([*set_keys, *request.prices], keys, file.name))
        varied = [*keys, *(each.key for each in ranges)]
        absolute = [*request.prices, *keys, *(each.key for each in ranges if not each.relative)]
        self.notices += reach_notices(absolute, settings, case.scenarios)
        self.notices += reach_notices(set_keys, settings, case.scenarios, only_in_part=True)
        self.notices += unused_notices([*request.prices, *keys], settings, case.scenarios)
        self.notices += idle_component_notices(settings, outsiders=())
        if overlap(RETESTS, (split(key)[1] for key in varied)):
            self._retest_everyone_alike(is_stated=_SUSCEPTIBLE_RETESTS in varied)
        self.strategies = (
            strategies_from(request.strategies, self.case.settings, case.scenarios, file.name)
            if request.strategies
            else scenarios_as_strategies(case.scenarios)
        )
        self.cases = [self.changed(each.changes) for each in self.strategies]
        offered = list(dict.fromkeys(each.scenario for each in self.strategies))
        for strategy, own in zip(self.strategies, self.cases, strict=True):
            prices_for(own.settings, case.location, offered)
            if strategy.changes:
                self.notices += replace(own, scenarios=[strategy.scenario]).setting_notices
        self.sensitivity = Sensitivity(
            self.changed, self.strategies, ranges, request.samples, origin
        )

    def changed(self, changes: Mapping[str, Any]) -> Case:
        """The case under those changes, followed for as long as its settings say."""
        case = self.case.changed(changes, self._folder) if changes else self.case
        return replace(case, follow_years=case.settings.economics.follow_years)

    def appraise(self, store: Store) -> Appraisal:
        case = self.changed({})
        dataset = solved(case, store)
        every = zip(self.strategies, self.cases, self.amounts(dataset, store), strict=True)
        appraisal = self.appraisal_of(
            value_amounts(amounts, dataset, own.settings, case.location, strategy.scenario)
            for strategy, own, amounts in every
        )
        appraisal.notices[:0] = notices_of(case, store)
        if self.sensitivity.ranges:
            varied = self.sensitivity.solve([x.strategy for x in appraisal.contenders], store)
            appraisal = self.sensitivity.added_to(appraisal, varied)
            appraisal.notices += self.sensitivity.notices(appraisal.tornadoes)
        return appraisal

    def amounts(self, dataset: xr.Dataset, store: Store) -> list[Amounts]:
        """Each strategy's, given the results of the case as it stands, with its follow-up.

        Of a strategy that needs other solutions, the store keeps only these.
        """
        draws = dataset.indexes["draw"].tolist()
        pairs = list(zip(self.strategies, self.cases, strict=True))
        others = {
            strategy.name: replace(own, scenarios=[BASELINE, strategy.scenario])
            for strategy, own in pairs
            if own.key != self.case.key
        }
        found = iter(stored_amounts([(x, draw) for x in others.values() for draw in draws], store))
        amounts = []
        for strategy, own in pairs:
            if strategy.name in others:
                by_draw = [next(found)[strategy.scenario] for _ in draws]
                amounts.append({x: np.concatenate([y[x] for y in by_draw]) for x in by_draw[0]})
            else:
                amounts.append(amounts_of(dataset, own.settings, strategy.scenario))
        return amounts

    def appraisal_of(self, valuations: Iterable[Valuation]) -> Appraisal:
        """From each strategy's valuation."""
        every = zip(self.strategies, self.cases, valuations, strict=True)
        valued = [Valued(strategy, own.settings, valuation) for strategy, own, valuation in every]
        place, variant = self.case.location, dict(self.case.variant)
        return Appraisal(place, EQUATIONS, valued, variant, self.compares, notices=[*self.notices])

    def _retest_everyone_alike(self, is_stated: bool) -> None:
        if self.case.settings.mslt.retest_years == "testing":
            return
        self.case = self.case.changed({_SUSCEPTIBLE_RETESTS: "testing"})
        if not is_stated:
            words = (
                "The interval between tests varies, so in all costs and QALYs people without AD "
                f"are retested as often as those with it ({_SUSCEPTIBLE_RETESTS}: testing)."
            )
            self.notices.append(note("retests_linked", words, _SUSCEPTIBLE_RETESTS))


def _refuse_what_cannot_be_valued(case: Case) -> None:
    refuse_excluded_states(case.excluded)
    if lacking := sorted(set(case.every_draw) - set(case.source.draws)):
        raise InputError(f"The inputs of {case.location} have no draw {lacking[0]}.")
    if find_country(case.location) is None:
        case.inputs(case.every_draw[:1])  # A place with no inputs is told that, and not of prices.
    if priced := priced_tables(case.settings):
        raise InputError(
            f"economics.costs.results prices '{priced[0]}', but the equations have no outside "
            "observer's table. Simulate with `alzsim run SPEC --out DIR`, and then evaluate DIR, "
            "with no strategies or ranges."
        )


def _overruled(set_keys: Collection[str], keys: list[str], origin: str) -> Iterator[Notice]:
    for key in dict.fromkeys(set_keys):
        if overlap(key, keys):
            words = f"{key} was changed, but the strategies in {origin} that set it overrule that."
            yield warning("overruled", words, key)
