"""A group's folder: one file for each finished country, so that a run resumes."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

from vivarium_alzheimers.data.groups import Group, countries_listed, members
from vivarium_alzheimers.economics.request import EvaluationRequest, keep
from vivarium_alzheimers.groups.country import CountryResult
from vivarium_alzheimers.groups.planning import GroupPlan, plan_group
from vivarium_alzheimers.groups.totals import GroupResults
from vivarium_alzheimers.results import folder, ownership
from vivarium_alzheimers.runner.output_folder import OutputFolder
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import note
from vivarium_alzheimers.support.versioned import JsonFormat


@dataclass(frozen=True)
class GroupRecord:
    name: str
    countries: list[str]
    scenarios: list[str]
    #: Only those that were stated, so that a later release's keys and defaults apply to them.
    settings: dict[str, Any]
    #: `GroupPlan.source_files`.
    source_files: list[str]
    #: The name of each country's file in `countries/`, which is there once it has finished.
    files: dict[str, str]
    failures: dict[str, str]
    #: `GroupPlan.own_inputs`.
    own_inputs: dict[str, str]

    def __post_init__(self) -> None:
        if not (self.group.members and all(map(ownership.is_digest, self.files.values()))):
            raise ValueError

    @property
    def group(self) -> Group:
        return Group(self.name, tuple(members()[name] for name in self.countries))

    def is_part_of(self, plan: GroupPlan) -> bool:
        return (
            plan.has_the_health_of(parse_settings(self.settings))
            and self.source_files == plan.source_files
            and {*self.scenarios} <= {*plan.scenarios}
            and {*self.group.members} <= {*plan.group.members}
        )

    def refuse_other_inputs(self, plan: GroupPlan, root: Path) -> None:
        """The folder keeps no artifact, so a country's own data could silently be swapped."""
        now = plan.own_inputs
        if names := [x for x in self.files if self.own_inputs.get(x) != now.get(x)]:
            raise InputError(
                f"{root} has results for {countries_listed(names)} from other inputs: an artifact "
                "with data or settings of its own is gone, changed or new. Put the artifacts back "
                "as they were, or run the specification again with --replace."
            )


_FORMAT = JsonFormat(1, lambda fields: GroupRecord(**fields))


class GroupFolder(OutputFolder[str]):
    """Its tasks are the names of countries."""

    RECORD = folder.GROUP

    def __init__(self, root: Path, plan: GroupPlan, replace: bool) -> None:
        super().__init__(root, plan.specification, plan.request is not None, replace)
        self.plan = plan

    def solve(self, names: Sequence[str], where: Where) -> GroupResults:
        """Every country's results, once those are solved and stored. Call it within `writing`."""
        plan = self.plan
        for name, result in plan.run(names, where):
            self.begin()
            result.write(_path(self.root, plan.tasks[name].file))
        self.begin()
        if plan.failures:
            self._record()
        return GroupResults.of(plan, partial(_read, self.root, plan.files))

    def _missing(self) -> list[str]:
        plan = self.plan
        if not self.replace and (record := read_group(self.root)):
            if not record.is_part_of(plan):
                raise self.another_run("another run, with other settings, data or more countries")
            record.refuse_other_inputs(plan, self.root)
            # The same run, by other code or from rebuilt artifacts, is replaced without asking.
            self.replace = not record.files.items() <= plan.files.items()
            if self.replace:
                words = (
                    "The software, artifacts or scenarios changed, so results were solved again."
                )
                plan.notices.append(note("earlier_code", words))
        return _unfinished(self.root, plan)

    def _needed(self) -> list[Path]:
        return [_path(self.root, name).resolve() for name in self.plan.files.values()]

    def _record(self) -> None:
        plan, countries = self.plan, [each.name for each in self.plan.group.members]
        stated = plan.settings.model_dump(mode="json", exclude_unset=True)
        asked = plan.group.name, countries, [*plan.scenarios], stated, plan.source_files
        record = GroupRecord(*asked, plan.files, plan.failures, plan.own_inputs)
        _FORMAT.write(self.root / self.RECORD, asdict(record))
        if plan.request:
            keep(plan.request, self.root)


def read_group(root: Path) -> GroupRecord | None:
    """None for any other folder."""
    return None if (root / folder.MANIFEST).exists() else _FORMAT.read(root / folder.GROUP)


def stored_results(root: Path, record: GroupRecord) -> GroupResults:
    """The health figures as they are stored, whatever code made them."""
    settings = parse_settings(record.settings)
    return GroupResults(record.group, settings, partial(_read, root, record.files), record.failures)


def plan_again(root: Path, record: GroupRecord, request: EvaluationRequest | None) -> GroupPlan:
    specification = Specification.read(root / folder.SPECIFICATION)
    plan = plan_group(specification, record.group, request, scenarios=record.scenarios)
    record.refuse_other_inputs(plan, root)
    return plan


def solve_in_memory(plan: GroupPlan, root: Path | None = None) -> GroupResults:
    """In this process. What a folder at `root` holds is read, and nothing is written."""
    if root is None:
        return GroupResults.of(plan, dict(plan.run([*plan.tasks], None)).get)
    held, files = dict(plan.run(_unfinished(root, plan), None)), plan.files
    return GroupResults.of(plan, lambda name: held.get(name) or _read(root, files, name))


def _unfinished(root: Path, plan: GroupPlan) -> list[str]:
    return [x for x, y in plan.tasks.items() if CountryResult.id_in(_path(root, y.file)) != y.id]


def _read(root: Path, files: Mapping[str, str], name: str) -> CountryResult | None:
    return CountryResult.read(_path(root, files[name])) if name in files else None


def _path(root: Path, name: str) -> Path:
    return root / folder.COUNTRIES / f"{name}.npz"
