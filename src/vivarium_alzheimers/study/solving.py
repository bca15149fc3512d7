"""A specification's results from the equations."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from vivarium_alzheimers.analysis.solving import Problem, problem_of
from vivarium_alzheimers.analysis.summary import Summary, summary_of
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.supply import Draws
from vivarium_alzheimers.settings import unused_settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.errors import InputError

Source = str | PathLike[str] | Specification


def solve(
    specification: Source,
    changes: Mapping[str, Any] | None = None,
    location: str | None = None,
    draws: Draws = None,
) -> Summary:
    """Every scenario, without noise. Inputs that no artifact holds are built in memory.

    `changes` maps dotted configuration keys to values. `draws` are those behind the means and
    intervals: "all", a list, or by default those from 1 up. `central` is the specification's own.
    """
    problem, notices = prepare(specification, changes, location, draws, unused_settings.NOT_VALUED)
    return summary_of([problem.pooled(problem.remembered, problem.every_draw)], notices)


def prepare(
    source: Source,
    changes: Mapping[str, Any] | None,
    location: str | None,
    draws: Draws,
    *unused: unused_settings.Reason,
) -> tuple[Problem, list[str]]:
    """The checked problem, with its inputs at hand, and what its user should know."""
    read = source if isinstance(source, Specification) else Specification.read(Path(source))
    specification = read.changed(checked_changes(changes))
    problem, notices = problem_of(choose_artifact(specification, location), draws)
    notices += unused_settings.idle_notices(
        specification, problem.scenarios, unused_settings.NOT_SIMULATED, *unused
    )
    return problem, notices + problem.input_warnings()


def checked_changes(changes: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(changes, Mapping | None) or not all(type(x) is str for x in changes or ()):
        raise InputError('The changes should map keys to values: {"testing.sensitivity": 0.8}.')
    return dict(changes or {})
