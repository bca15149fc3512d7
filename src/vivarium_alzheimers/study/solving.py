"""A specification's results from the equations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from vivarium_alzheimers.analysis.solved import notices_of, solved
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.inputs import Draws
from vivarium_alzheimers.groups.folder import solve_in_memory
from vivarium_alzheimers.groups.planning import group_for, plan_group
from vivarium_alzheimers.settings import unused_settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.study.summary import Summary, summary_of, summary_of_group
from vivarium_alzheimers.support.errors import InputError

Source = str | PathLike[str] | Specification


def solve(
    specification: Source,
    changes: Mapping[str, Any] | None = None,
    location: str | Sequence[str] | None = None,
    draws: Draws = None,
) -> Summary:
    """Every scenario, without noise. Inputs that no artifact holds are built in memory.

    `changes` maps dotted configuration keys to values. `draws` are those behind the means and
    intervals: "all", a list, or by default those from 1 up. `central` is the specification's own.
    `location` may be a group, such as "World", or a list: the total then comes first.
    """
    changed = specification_of(specification, changes)
    if group := group_for(changed, location):
        return summary_of_group(solve_in_memory(plan_group(changed, group, draws=draws)))
    case = case_of(changed, None, one_place(location), draws, unused_settings.NOT_VALUED)
    return summary_of(lambda: [(solved(case), case.settings, notices_of(case))])


def case_of(
    source: Source,
    changes: Mapping[str, Any] | None = None,
    location: str | None = None,
    draws: Draws = None,
    *unused: unused_settings.Reason,
) -> Case:
    """The checked case. Its notices name the changes that have no effect, for these reasons too."""
    specification = specification_of(source, changes)
    if group_for(specification, location):
        raise InputError("This is for one country at a time. Give one as the location.")
    case = Case.of(choose_artifact(specification, location), draws)
    idle = unused_settings.idle_notices(
        specification, case.scenarios, unused_settings.NOT_SIMULATED, *unused
    )
    return replace(case, remarks=[*case.remarks, *idle])


def specification_of(source: Source, changes: Mapping[str, Any] | None) -> Specification:
    read = source if isinstance(source, Specification) else Specification.read(Path(source))
    return read.changed(checked_changes(changes))


def one_place(location: str | Sequence[str] | None) -> str | None:
    """The name of a location that is no group, which a list of one may give."""
    return location if isinstance(location, str | None) else location[0]


def checked_changes(changes: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(changes, Mapping | None) or not all(type(x) is str for x in changes or ()):
        raise InputError('The changes should map keys to values: {"testing.sensitivity": 0.8}.')
    return dict(changes or {})
