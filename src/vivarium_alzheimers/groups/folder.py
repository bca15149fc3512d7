"""A group's folder: one file for each finished country, so that a run resumes."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path

import yaml

from vivarium_alzheimers.data.groups import Group, members
from vivarium_alzheimers.economics.request import EvaluationRequest, keep
from vivarium_alzheimers.groups.country import CountryResult, CountryTask
from vivarium_alzheimers.groups.planning import GroupPlan, plan_group
from vivarium_alzheimers.groups.totals import GroupResults
from vivarium_alzheimers.results import folder, ownership
from vivarium_alzheimers.runner.output_folder import refuse_if_foreign
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.solutions.files import read_arrays
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import write_text

FORMAT_VERSION = 1


@dataclass(frozen=True)
class GroupRecord:
    name: str
    countries: list[str]
    scenarios: list[str]
    #: `GroupPlan.identity`.
    identity: str
    #: The name of each country's file in `countries/`, which is there once it has finished.
    files: dict[str, str]
    failures: dict[str, str]

    @property
    def group(self) -> Group:
        return Group(self.name, tuple(members()[name] for name in self.countries))


def read_group(root: Path) -> GroupRecord | None:
    """None for any other folder."""
    if not (path := root / folder.GROUP).is_file() or (root / folder.MANIFEST).exists():
        return None
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        if content.pop("format_version") <= FORMAT_VERSION:
            record = GroupRecord(**content)
            if record.group and all(map(ownership.is_digest, record.files.values())):
                return record
            raise ValueError
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path} is damaged, or was not written by alzsim. Restore it, or use another folder."
        ) from None
    raise InputError(f"{path} was written by a later release. Upgrade vivarium-alzheimers.")


def stored_results(root: Path, record: GroupRecord) -> GroupResults:
    """The health figures as they are stored, whatever code made them."""
    settings = parse_settings(Specification.read(root / folder.SPECIFICATION).configuration)
    return GroupResults(record.group, settings, partial(_read, root, record.files), record.failures)


def plan_again(root: Path, record: GroupRecord, request: EvaluationRequest | None) -> GroupPlan:
    specification = Specification.read(root / folder.SPECIFICATION)
    return plan_group(specification, record.group, request, scenarios=record.scenarios)


def unfinished(root: Path, plan: GroupPlan) -> list[str]:
    """The countries whose results the folder lacks."""

    def is_held(task: CountryTask) -> bool:
        held = read_arrays(_path(root, task.file), facts_only=True)
        return held is not None and held[1].get("id") == task.id

    return [name for name, task in plan.tasks.items() if not is_held(task)]


def check_folder(root: Path, plan: GroupPlan, replace: bool) -> None:
    """Refuse one that holds another run, or files of the user's own that would be overwritten."""
    if (record := read_group(root)) is None:
        if (root / folder.MANIFEST).exists() and not replace:
            raise InputError(
                f"{root} already holds a run that is not of a group. Choose another --out, or add "
                "--replace to remove what that run wrote."
            )
        refuse_if_foreign(root, evaluates=True)
        return
    ownership.refuse_to_overwrite(root, ownership.report_names(plan.request is not None))
    is_kept = record.identity == plan.identity and {*record.scenarios} <= {*plan.scenarios}
    if not (replace or (is_kept and {*record.group.members} <= {*plan.group.members})):
        raise InputError(
            f"{root} already holds another run, with other settings or more countries. Choose "
            "another --out, or add --replace to remove what that run wrote."
        )


def solve_into(
    root: Path, plan: GroupPlan, names: Sequence[str], where: Where | None, replace: bool
) -> GroupResults:
    """Solve and store those countries. An earlier run goes once a new result has come."""
    results = plan.run(names, where)
    first = list(islice(results, 1))
    _begin(root, plan, replace)
    for name, result in chain(first, results):
        result.write(_path(root, plan.files[name]))
    if plan.failures:
        _record(root, plan)
    return _results(plan, partial(_read, root, plan.files))


def solve_in_memory(plan: GroupPlan, root: Path | None = None) -> GroupResults:
    """In this process. What a folder at `root` holds is read, and nothing is written."""
    held = dict(plan.run(unfinished(root, plan) if root else [*plan.tasks], None))
    return _results(plan, lambda name: held.get(name) or (root and _read(root, plan.files, name)))


def _results(plan: GroupPlan, read: Callable[[str], CountryResult | None]) -> GroupResults:
    return GroupResults(plan.group, plan.settings, read, plan.failures, plan)


def _begin(root: Path, plan: GroupPlan, replace: bool) -> None:
    """Record the plan, and remove the results that are no part of it."""
    wanted = {_path(root, name).resolve() for name in plan.files.values()}
    if replace:
        ownership.clear_study(root, wanted)
        (root / folder.MANIFEST).unlink(missing_ok=True)
    _record(root, plan)
    resolved = yaml.safe_dump(plan.specification.resolved(), sort_keys=False)
    write_text(root / folder.SPECIFICATION, resolved)
    if plan.request:
        keep(plan.request, root)
    held = (x for x in (root / folder.COUNTRIES).glob("*.npz") if ownership.is_digest(x.stem))
    ownership.remove(root, (path for path in held if path.resolve() not in wanted))


def _record(root: Path, plan: GroupPlan) -> None:
    countries = [each.name for each in plan.group.members]
    record = GroupRecord(
        plan.group.name, countries, [*plan.scenarios], plan.identity, plan.files, plan.failures
    )
    content = {"format_version": FORMAT_VERSION} | asdict(record)
    write_text(root / folder.GROUP, json.dumps(content, indent=1))


def _read(root: Path, files: Mapping[str, str], name: str) -> CountryResult | None:
    return CountryResult.read(_path(root, files[name])) if name in files else None


def _path(root: Path, name: str) -> Path:
    return root / folder.COUNTRIES / f"{name}.npz"
