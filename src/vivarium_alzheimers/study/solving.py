"""A specification's results from the equations."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from vivarium_alzheimers.analysis.solved import notices_of, solved
from vivarium_alzheimers.analysis.solving import Problem
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.inputs import Draws
from vivarium_alzheimers.settings import unused_settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.study.summary import Summary, summary_of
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
    case = case_of(specification, changes, location, draws, unused_settings.NOT_VALUED)
    return summary_of(lambda: [(solved(case), case.settings, notices_of(case))])


def case_of(
    source: Source,
    changes: Mapping[str, Any] | None = None,
    location: str | None = None,
    draws: Draws = None,
    *unused: unused_settings.Reason,
) -> Case:
    """The checked case. Its notices name the changes that have no effect, for these reasons too."""
    read = source if isinstance(source, Specification) else Specification.read(Path(source))
    specification = read.changed(checked_changes(changes))
    case = Case.of(choose_artifact(specification, location), draws)
    idle = unused_settings.idle_notices(
        specification, case.scenarios, unused_settings.NOT_SIMULATED, *unused
    )
    return replace(case, remarks=[*case.remarks, *idle])


def prepare(*arguments: Any) -> tuple[Problem, list[str]]:
    case = case_of(*arguments)
    return Problem(case.source, case), [*notices_of(case)]


def checked_changes(changes: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(changes, Mapping | None) or not all(type(x) is str for x in changes or ()):
        raise InputError('The changes should map keys to values: {"testing.sensitivity": 0.8}.')
    return dict(changes or {})
