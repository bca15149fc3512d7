"""Costs, QALYs and decisions, as data frames and one dataset."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.data.inputs import Draws
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.by_equations import EvaluationPlan
from vivarium_alzheimers.economics.finished import appraise_cases
from vivarium_alzheimers.economics.request import EvaluationRequest
from vivarium_alzheimers.economics.tables import dataset_of, tables_of
from vivarium_alzheimers.economics.words.conclusions import conclusions
from vivarium_alzheimers.groups.folder import plan_again, read_group, solve_in_memory
from vivarium_alzheimers.groups.planning import group_for, plan_group, refuse_simulation
from vivarium_alzheimers.groups.totals import GroupResults
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.solutions.store import IN_MEMORY
from vivarium_alzheimers.study.display import Displayed
from vivarium_alzheimers.study.shown import Shown, about_appraisals, shown_appraisal
from vivarium_alzheimers.study.solving import (
    Source,
    case_of,
    checked_changes,
    one_place,
    specification_of,
)
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION, check_method
from vivarium_alzheimers.support.notices import in_order


@dataclass(frozen=True, repr=False)
class Evaluation(Displayed):
    """`totals` is `economics.csv`, `budget` is `budget.csv`, and so on.

    The tables that need ranges or samples are empty without them.
    """

    conclusions: list[str]
    notices: list[str]
    totals: pd.DataFrame
    draws: pd.DataFrame
    frontier: pd.DataFrame
    by_age: pd.DataFrame = field(default_factory=pd.DataFrame)
    tornado: pd.DataFrame = field(default_factory=pd.DataFrame)
    samples: pd.DataFrame = field(default_factory=pd.DataFrame)
    acceptability: pd.DataFrame = field(default_factory=pd.DataFrame)
    information: pd.DataFrame = field(default_factory=pd.DataFrame)
    by_sex: pd.DataFrame = field(default_factory=pd.DataFrame)
    budget: pd.DataFrame = field(default_factory=pd.DataFrame)
    budget_counts: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: One for each case.
    appraisals: Sequence[Appraisal] = field(default=(), repr=False)
    has_total: bool = False

    @classmethod
    def of(cls, appraisals: Sequence[Appraisal], notices: Iterable[str] = ()) -> "Evaluation":
        told = in_order(
            [*(x for each in appraisals for x in each.all_notices + each.left_out), *notices]
        )
        sentences = [" ".join(conclusions(each)) for each in appraisals]
        return cls(
            sentences, [*told], **tables_of(appraisals), appraisals=appraisals, has_total=False
        )

    @cached_property
    def dataset(self) -> xr.Dataset:
        """Each measure and count, by location, scenario (or strategy), draw and year.

        The draws include the central one: `attrs["draws"]` are those behind means and intervals.
        """
        return dataset_of(self.appraisals)

    def shown(self) -> Iterator[Shown]:
        return map(shown_appraisal, self.appraisals)

    def about(self) -> tuple[int, list[str]]:
        main = self.appraisals[:1] if self.has_total else self.appraisals
        return len(self.appraisals), about_appraisals(main)


def evaluate(
    specification: Source,
    changes: Mapping[str, Any] | None = None,
    location: str | Sequence[str] | None = None,
    draws: Draws = None,
    *,
    strategies: str | PathLike[str] | None = None,
    ranges: str | PathLike[str] | Mapping[str, Any] | None = None,
    samples: int | None = None,
    method: str | None = None,
) -> Evaluation:
    """Value a specification through the equations, with the arguments of `solve`.

    In its place, a folder of finished results takes changes under `economics`, and a `method`.
    The rest are the options of `alzsim evaluate`. A new price solves nothing again.
    """
    if method is not None:
        check_method(method, (SIMULATION, EQUATIONS))
    changed = keypaths.flatten(checked_changes(changes))
    if not isinstance(specification, Specification) and (root := Path(specification)).is_dir():
        if location is not None or draws is not None:
            raise InputError(
                "Finished results have their own locations and draws. Leave those out."
            )
        request = EvaluationRequest(changed, method).with_options(strategies, ranges, samples)
        if record := read_group(root):
            refuse_simulation(method)
            return _of_group(solve_in_memory(plan_again(root, record, request), root))
        cases, notices = read_cases(root)
        return Evaluation.of(appraise_cases(cases, request, IN_MEMORY.reading(root)), notices)
    if method == SIMULATION:
        raise InputError("Only finished simulations can be valued. Give the folder of a run.")
    request = EvaluationRequest().with_options(strategies, ranges, samples)
    if request.draws and draws is not None:
        raise InputError(f"{strategies} names its own draws, so leave out `draws`.")
    stated = specification_of(specification, changes)
    if group := group_for(stated, location):
        return _of_group(solve_in_memory(plan_group(stated, group, request, draws)))
    case = case_of(stated, None, one_place(location), request.draws or draws)
    return Evaluation.of([EvaluationPlan(case, request, changed).appraise(IN_MEMORY)])


def _of_group(results: GroupResults) -> Evaluation:
    return replace(Evaluation.of(results.appraisals), notices=[*results.notices], has_total=True)
