"""One country's task in a group: build its inputs, solve, and keep only what the tables need."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.solved import notices_of, solved
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.plan import EvaluationPlan
from vivarium_alzheimers.economics.prices import prices_for
from vivarium_alzheimers.economics.valuation import Valuation
from vivarium_alzheimers.solutions import code
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.files import read_arrays, write_arrays
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.files import identify
from vivarium_alzheimers.support.methods import EQUATIONS
from vivarium_alzheimers.support.notices import Notice, Weight, in_order, notice_of

#: Before a measure's name: its total over the run by sex and age, where the years lack those.
BY_AGE = "by_age."
_CELLS = ("sex", "age_group")


@dataclass(frozen=True)
class CountryResult:
    dataset: xr.Dataset
    notices: list[Notice]
    #: Each option's valuation: by year, and by sex and age group.
    valued: dict[str, tuple[xr.Dataset, xr.Dataset]] = field(default_factory=dict)

    def write(self, path: Path) -> None:
        arrays: dict[str, Floats] = {}
        facts = {
            "dataset": _pack(self.dataset, arrays),
            "valued": {x: [_pack(y, arrays) for y in each] for x, each in self.valued.items()},
            "notices": [(x.kind, x.weight, x, x.keys) for x in self.notices],
        }
        write_arrays(path, arrays, facts)

    @classmethod
    def read(cls, path: Path) -> "CountryResult | None":
        """Nothing if the file is missing or damaged."""
        if (held := read_arrays(path)) is None:
            return None
        arrays, facts = held
        return cls(
            _unpack(facts["dataset"], arrays),
            [
                notice_of(kind, Weight(x), text, (*keys,))
                for kind, x, text, keys in facts["notices"]
            ],
            {x: (_unpack(a, arrays), _unpack(b, arrays)) for x, (a, b) in facts["valued"].items()},
        )


@dataclass(frozen=True, eq=False)
class CountryTask:
    case: Case
    #: Whether to keep each year by sex and age, which is thirty times the size.
    is_detailed: bool
    #: None where the country is not valued.
    plan: EvaluationPlan | None = None

    @cached_property
    def id(self) -> str:
        """A digest of all that decides its result."""
        cases = [self.case, *(self.plan.cases if self.plan else ())]
        asked = [(x.key, x.scenarios, x.every_draw, x.excluded) for x in cases]
        prices = self.plan and [self.plan.strategies, [x.settings for x in self.plan.cases]]
        return identify(asked, prices, self.is_detailed, code.code_digest(code.GROUPING))

    def run(self) -> CountryResult:
        """Valuing comes first: it follows people for longer, so its solutions serve both."""
        store, notices, valued = Store(), [], {}
        self.case.inputs(self.case.every_draw)
        if self.plan:
            appraisal = self.plan.appraise(store)
            notices = appraisal.all_notices
            valued = {x.name: (x.valuation.yearly, x.valuation.by_group) for x in appraisal.valued}
        dataset = solved(self.case, store)
        notices = in_order([*notices_of(self.case, store), *notices])
        return CountryResult(dataset if self.is_detailed else _margins(dataset), notices, valued)

    def appraisal(self, result: CountryResult) -> Appraisal | None:
        if self.plan is None:
            return None
        valued, place = [], self.case.location
        for strategy, own in zip(self.plan.strategies, self.plan.cases, strict=True):
            prices = prices_for(own.settings, place, [strategy.scenario])[strategy.scenario]
            yearly, by_group = result.valued[strategy.name]
            valuation = Valuation(prices, yearly, by_group, [*own.draws], own.central_draw)
            valued.append(Valued(strategy, own.settings, valuation))
        return Appraisal(place, EQUATIONS, valued, compares=self.plan.compares)


def by_age_and_sex(dataset: xr.Dataset) -> xr.Dataset:
    """The measures in their finest form that has sex and age."""
    names = {x: x.removeprefix(BY_AGE) for x in map(str, dataset) if x.startswith(BY_AGE)}
    return dataset.drop_vars(names.values()).rename(names)


def _margins(dataset: xr.Dataset) -> xr.Dataset:
    """By year, and apart from that by sex and age group."""
    variables = {}
    for name in map(str, dataset):
        variable = dataset.variables[name]
        variables[name] = variable.sum(_CELLS, skipna=False)
        variables[BY_AGE + name] = variable.sum("year", skipna=False)
    return xr.Dataset(variables, dataset.coords, dataset.attrs)


def _pack(dataset: xr.Dataset, arrays: dict[str, Floats]) -> dict[str, Any]:
    """Its labels. Its values join `arrays`, a scenario at a time, since equal ones share a file."""
    variables = {}
    for name in map(str, dataset):
        variable, first = dataset.variables[name], len(arrays)
        parts = variable.values if variable.dims[0] == "scenario" else [variable.values]
        arrays |= {str(first + number): part for number, part in enumerate(parts)}
        variables[name] = variable.dims, variable.shape, first, len(arrays)
    coords = {name: (each.dims, each.values.tolist()) for name, each in dataset.coords.items()}
    return {"variables": variables, "coords": coords, "attrs": dataset.attrs}


def _unpack(labels: dict[str, Any], arrays: dict[str, Floats]) -> xr.Dataset:
    variables = {
        name: (dims, np.reshape([arrays[str(number)] for number in range(first, last)], shape))
        for name, (dims, shape, first, last) in labels["variables"].items()
    }
    coords = {name: tuple(each) for name, each in labels["coords"].items()}
    return xr.Dataset(variables, coords, labels["attrs"])
