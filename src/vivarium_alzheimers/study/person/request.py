"""Whose outlook is asked for, checked against the specification."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from vivarium_alzheimers.equations.rounds import Rounds
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI, State
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.notices import Notice, note

TREATED, MILD = "treated", "mild"
#: The state of someone at each stage but `treated`, which is a mix.
STATES: dict[str, State] = {BBBM.key: BBBM, MCI.key: MCI, DEMENTIA.key: DEMENTIA, MILD: DEMENTIA}
STAGES = (*STATES, TREATED)
_USUAL_AGES = tuple(range(55, 95, 5))
#: Nobody starts a drug in a run's first years, so `treated` looks further on.
_USUAL_YEAR_OF_TREATMENT = 2050


@dataclass(frozen=True)
class Request:
    stage: str
    #: None for `treated`, which has its own.
    ages: tuple[int, ...]
    year: int


def checked_request(case: Case, stage: Any, ages: Any, year: Any) -> Request:
    _check_stage(case, stage)
    first, last = (int(x) for x in case.settings.time.timeline.years[[0, -1]])
    if year is None:
        year = min(max(_USUAL_YEAR_OF_TREATMENT, first), last) if stage == TREATED else first
    if not _is_whole_within(year, first, last):
        raise InputError(
            f"The year {year!r:.40} is outside the run. Give a whole year from {first} to {last}, "
            "or change time.start or time.end."
        )
    checked = _USUAL_AGES if ages is None else _checked_ages(ages)
    return Request(stage, () if stage == TREATED else checked, int(year))


def has_a_drug(scenario: Settings) -> bool:
    return scenario.scenario.treats or scenario.scenario.treats_symptoms


def may_start_later(scenario: Settings, stage: str) -> bool:
    """Whether its only drug is one that someone at that stage does not start now."""
    return stage == BBBM.key and scenario.scenario.treats_symptoms and not scenario.scenario.treats


def request_notices(case: Case, request: Request, stated_ages: bool) -> list[Notice]:
    if request.stage == TREATED:
        words = "The ages have no effect: the treated are all who start in that year, at any age."
        return [note("unused_setting", words)] * stated_ages
    found = []
    for name in case.scenarios:
        own = case.settings.in_scenario(name)
        if request.stage == BBBM.key:
            gives, key, limits = own.scenario.treats, "testing.ages", own.testing.ages
        else:
            gives, key = own.scenario.treats_symptoms, "symptomatic_treatment.ages"
            limits = own.symptomatic_treatment.ages
        if may_start_later(own, request.stage):
            words = (
                f"Under {name} they start no drug now, and only some of them do so after symptoms. "
                "Its figures are means over all of them, so it has no number needed to treat."
            )
            found.append(note("treated_later", words))
        outside = [str(age) for age in request.ages if not limits[0] <= age < limits[1]]
        if gives and outside:
            words = (
                f"The scenario {name} offers its drug from {limits[0]} to {limits[1] - 1}. "
                f"At {', '.join(outside)}, the outlook shows what it would do if it were given."
            )
            found.append(note("outside_the_ages", words, key))
    return found


def _check_stage(case: Case, stage: Any) -> None:
    if not isinstance(stage, str) or stage not in STAGES:
        hint = did_you_mean(str(stage), STAGES)
        raise InputError(
            f"There is no stage {stage!r:.40}.{hint} The stages are {', '.join(STAGES)}."
        )
    settings, lacks = case.settings, f"This specification has no stage '{stage}'"
    if settings.alzheimers.dementia_only and stage in (BBBM.key, MCI.key):
        raise InputError(f"{lacks}: alzheimers.dementia_only is true. Ask for 'dementia'.")
    if stage == MILD and not settings.alzheimers.severity:
        raise InputError(
            f"{lacks}, since it has no severities. Set alzheimers.severity to {{}}, or ask for "
            "'dementia'."
        )
    if stage == TREATED and not any(has_a_drug(settings.in_scenario(x)) for x in case.scenarios):
        raise InputError(
            f"{lacks}: none of its scenarios has treatment or symptomatic_treatment. Add one, or "
            "ask for another stage."
        )
    if stage in (BBBM.key, TREATED) and not Rounds(settings.time.timeline).count:
        raise InputError(
            f"The stage '{stage}' needs a run of at least one whole step. Set a later time.end."
        )


def _checked_ages(ages: Any) -> tuple[int, ...]:
    ages = ages.tolist() if isinstance(ages, np.ndarray) else ages
    listed = list(ages) if isinstance(ages, Iterable) and not isinstance(ages, str) else [ages]
    if not listed:
        raise InputError("The list of ages is empty. Give some, such as [65, 75], or leave it out.")
    for age in listed:
        if not _is_whole_within(age, grid.FIRST_AGE, grid.LAST_AGE - 1):
            shown = age if isinstance(age, Real) else repr(age)
            raise InputError(
                f"The age {shown!s:.40} is outside the model. Give a whole number from "
                f"{grid.FIRST_AGE} to {grid.LAST_AGE - 1}."
            )
    return tuple(dict.fromkeys(map(int, listed)))


def _is_whole_within(value: Any, first: int, last: int) -> bool:
    return isinstance(value, Real) and value in range(first, last + 1)
