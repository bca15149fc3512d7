"""A group's folder: one file for each finished country, so that a run resumes."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import yaml

from vivarium_alzheimers.data.groups import Group, members
from vivarium_alzheimers.economics.request import EvaluationRequest, keep
from vivarium_alzheimers.groups.country import CountryResult
from vivarium_alzheimers.groups.planning import GroupPlan, plan_group
from vivarium_alzheimers.groups.totals import GroupResults
from vivarium_alzheimers.results import folder, ownership
from vivarium_alzheimers.runner.study_folder import refuse_if_foreign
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
    #: Each country's file in `countries/`, once it has finished.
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

    def read(name: str) -> CountryResult | None:
        return CountryResult.read(_path(root, record.files.get(name, "")))

    if not any(map(read, record.countries)):
        raise InputError(f"{root} holds no finished country. Run its command again.")
    settings = parse_settings(Specification.read(root / folder.SPECIFICATION).configuration)
    return GroupResults(record.group, settings, read, record.failures)


def plan_again(root: Path, record: GroupRecord, request: EvaluationRequest | None) -> GroupPlan:
    specification = Specification.read(root / folder.SPECIFICATION)
    return plan_group(specification, record.group, request, scenarios=record.scenarios)


def finished(root: Path, plan: GroupPlan) -> list[str]:
    """The countries whose results the folder holds already."""
    return [x for x, task in plan.tasks.items() if read_arrays(_path(root, task.id), True)]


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


def solve_into(root: Path, plan: GroupPlan, where: Where | None, replace: bool) -> GroupResults:
    """Solve the countries that the folder lacks. An earlier run goes once a new result has come."""
    check_folder(root, plan, replace)
    done, has_begun = finished(root, plan), False
    earlier = record.files if (record := read_group(root)) and not replace else {}
    for name, result in plan.run([x for x in plan.tasks if x not in done], where):
        if not has_begun:
            has_begun = _begin(root, plan, earlier, done, replace)
        result.write(_path(root, plan.tasks[name].id))
        done.append(name)
        _record(root, plan, earlier, done)
    if not has_begun:
        _begin(root, plan, earlier, done, replace)
    record = _record(root, plan, {}, done)
    stale = (
        x for x in (root / folder.COUNTRIES).glob("*.npz") if x.stem not in record.files.values()
    )
    ownership.remove(root, (path for path in stale if ownership.is_digest(path.stem)))
    return results_of(root, plan, {})


def results_of(root: Path | None, plan: GroupPlan, held: dict[str, CountryResult]) -> GroupResults:
    """From those `held` in memory, and from the folder for the rest."""

    def read(name: str) -> CountryResult | None:
        if name in held or root is None:
            return held.get(name)
        return CountryResult.read(_path(root, plan.tasks[name].id))

    return GroupResults(plan.group, plan.settings, read, plan.failures, plan.tasks, plan.notices)


def solve_in_memory(plan: GroupPlan, root: Path | None = None) -> GroupResults:
    """In this process. What a folder at `root` holds is read, and nothing is written."""
    done = finished(root, plan) if root else []
    return results_of(root, plan, dict(plan.run([x for x in plan.tasks if x not in done], None)))


def _begin(
    root: Path, plan: GroupPlan, earlier: dict[str, str], done: list[str], replace: bool
) -> bool:
    if replace:
        ownership.clear_study(root, {_path(root, plan.tasks[x].id).resolve() for x in done})
        (root / folder.MANIFEST).unlink(missing_ok=True)
    _record(root, plan, earlier, done)
    resolved = yaml.safe_dump(plan.specification.resolved(), sort_keys=False)
    write_text(root / folder.SPECIFICATION, resolved)
    if plan.request:
        keep(plan.request, root)
    return True


def _record(root: Path, plan: GroupPlan, earlier: dict[str, str], done: list[str]) -> GroupRecord:
    """Until a run ends, a country that it has not reached keeps the `earlier` run's file."""
    files = earlier | {name: plan.tasks[name].id for name in sorted(done)}
    countries = [each.name for each in plan.group.members]
    record = GroupRecord(
        plan.group.name, countries, [*plan.scenarios], plan.identity, files, plan.failures
    )
    content = {"format_version": FORMAT_VERSION} | asdict(record)
    write_text(root / folder.GROUP, json.dumps(content, indent=1))
    return record


def _path(root: Path, name: str) -> Path:
    return root / folder.COUNTRIES / f"{name}.npz"
