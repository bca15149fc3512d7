"""Costs, QALYs and decisions, as data frames."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.data.inputs import Draws
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.conclusions import conclusions
from vivarium_alzheimers.economics.evaluating import appraise_cases
from vivarium_alzheimers.economics.inquiry import Inquiry
from vivarium_alzheimers.economics.question import Question
from vivarium_alzheimers.economics.solving import Solver
from vivarium_alzheimers.economics.tables import tables_of
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.study.solving import Source, checked_changes, prepare
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION, check_method


@dataclass(frozen=True)
class Evaluation:
    """`totals` is `economics.csv`, and each other table is `economics_<name>.csv`.

    Those that need ranges or samples are empty without them.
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


def evaluate(
    specification: Source,
    changes: Mapping[str, Any] | None = None,
    location: str | None = None,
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
    is_folder = not isinstance(specification, Specification) and Path(specification).is_dir()
    prices = keypaths.flatten(checked_changes(changes)) if is_folder else {}
    question = Question(prices, method).with_options(strategies, ranges, samples)
    if not isinstance(specification, Specification) and is_folder:
        if location is not None or draws is not None:
            raise InputError(
                "Finished results have their own locations and draws. Leave those out."
            )
        cases, notices = read_cases(Path(specification))
        return _evaluation(appraise_cases(cases, question, Solver()), notices)
    if method == SIMULATION:
        raise InputError("Only finished simulations can be valued. Give the folder of a run.")
    if question.draws and draws is not None:
        raise InputError(f"{strategies} names its own draws, so leave out `draws`.")
    problem, notices = prepare(specification, changes, location, question.draws or draws)
    inquiry, solver = Inquiry(problem, question), Solver()
    solver.solve(inquiry.needs())
    return _evaluation([inquiry.appraise(solver)], notices)


def _evaluation(appraisals: list[Appraisal], notices: list[str]) -> Evaluation:
    notices = notices + [notice for each in appraisals for notice in each.all_notices]
    sentences = [" ".join(conclusions(each)) for each in appraisals]
    return Evaluation(sentences, list(dict.fromkeys(notices)), **tables_of(appraisals))
