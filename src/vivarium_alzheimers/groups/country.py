"""One country's task in a group: build its inputs, solve, and keep only what the tables need."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.solved import notices_of, solved
from vivarium_alzheimers.economics.by_equations import EvaluationPlan
from vivarium_alzheimers.economics.request import EvaluationRequest
from vivarium_alzheimers.groups.valuing import CELLS, kept_amounts
from vivarium_alzheimers.solutions import code
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.files import read_arrays, write_arrays
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.files import identify
from vivarium_alzheimers.support.notices import Notice, Weight, notice_of

#: Before a measure's name: its total over the run by sex and age, where the years lack those.
BY_AGE = "by_age."
#: The blocks that decide samples, beyond what a case's key has.
_SAMPLED = {"economics", "scenarios", "randomness"}


@dataclass(frozen=True)
class CountryResult:
    #: That of its task.
    id: str
    dataset: xr.Dataset
    notices: list[Notice]
    #: `kept_amounts`, if the country is valued.
    amounts: list[xr.Dataset]
    #: `Sensitivity.solve`, which is empty without ranges.
    varied: xr.Dataset

    def write(self, path: Path) -> None:
        arrays: dict[str, Floats] = {}
        labels = [_pack(each, arrays) for each in (self.dataset, self.varied, *self.amounts)]
        notices = [(x.kind, x.weight, x, x.keys) for x in self.notices]
        facts = {"id": self.id, "datasets": labels, "notices": notices}
        write_arrays(path, arrays, facts, compresses=True)

    @classmethod
    def read(cls, path: Path) -> "CountryResult | None":
        """Nothing if the file is missing or damaged."""
        if (held := read_arrays(path)) is None:
            return None
        arrays, facts = held
        dataset, varied, *amounts = (_unpack(each, arrays) for each in facts["datasets"])
        notices = [notice_of(x, Weight(y), text, (*keys,)) for x, y, text, keys in facts["notices"]]
        return cls(facts["id"], dataset, notices, amounts, varied)

    @staticmethod
    def id_in(path: Path) -> str | None:
        """That of the result in a file, if it is whole."""
        held = read_arrays(path, facts_only=True)
        return held[1].get("id") if held else None


@dataclass(frozen=True, eq=False)
class CountryTask:
    case: Case
    #: Whether to keep each year by sex and age, which is thirty times the size.
    is_detailed: bool
    request: EvaluationRequest | None = None
    #: None where the country is not valued. It lacks the samples, which are large.
    plan: EvaluationPlan | None = None

    @cached_property
    def file(self) -> str:
        """A digest of all that decides its health figures, so a new valuation takes its place."""
        return identify(_asked(self.case), self.is_detailed)

    @cached_property
    def id(self) -> str:
        """A digest of all that decides its result. Prices do so only under ranges."""
        valuing: list[Any] = []
        if self.plan and self.request:
            valuing += [(each.name, each.scenario) for each in self.plan.strategies]
            valuing += [(_asked(x), x.settings.economics.discount) for x in self.plan.cases]
            if self.request.ranges:
                valuing += [self.request.ranges, self.request.samples]
                valuing += [x.settings.model_dump(include=_SAMPLED) for x in self.plan.cases]
        return identify(self.file, valuing, code.code_digest(code.GROUPING))

    def run(self) -> CountryResult:
        """Valuing comes first: it follows people for longer, so its solutions serve both."""
        store, varied = Store(), xr.Dataset()
        self.case.inputs(self.case.every_draw)
        amounts = kept_amounts(self.plan, store) if self.plan else []
        dataset, notices = solved(self.case, store), notices_of(self.case, store)
        if self.plan and self.request and self.request.ranges:
            # Every strategy gets a tornado, since which of them lead is known only from the total.
            plan = EvaluationPlan(self.case, self.request)
            varied = plan.sensitivity.solve(plan.strategies, store)
        dataset = dataset if self.is_detailed else _margins(dataset)
        return CountryResult(self.id, dataset, notices, amounts, varied)


def by_age_and_sex(dataset: xr.Dataset) -> xr.Dataset:
    """The measures in their finest form that has sex and age."""
    names = {x: x.removeprefix(BY_AGE) for x in map(str, dataset) if x.startswith(BY_AGE)}
    return dataset.drop_vars(names.values()).rename(names)


def _asked(case: Case) -> list[Any]:
    return [
        case.key,
        case.scenarios,
        case.draws,
        case.central_draw,
        case.excluded,
        case.follow_years,
    ]


def _margins(dataset: xr.Dataset) -> xr.Dataset:
    """By year, and apart from that by sex and age group."""
    variables = {}
    for name in map(str, dataset):
        variable = dataset.variables[name]
        variables[name] = variable.sum(CELLS, skipna=False)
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
