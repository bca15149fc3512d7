"""From a specification and branches to jobs, each of them checked before any starts."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from vivarium_alzheimers.components.inspection import why_no_equations_for
from vivarium_alzheimers.data.choosing import interval_draws, stated_draws
from vivarium_alzheimers.data.groups import group_of
from vivarium_alzheimers.data.inputs import InputSource
from vivarium_alzheimers.data.locations import same_location
from vivarium_alzheimers.data.specified import at_location, load_specified
from vivarium_alzheimers.results.folder import PlannedCase
from vivarium_alzheimers.results.notices import scenario_notices
from vivarium_alzheimers.results.variants import lacks_baseline, variant_columns
from vivarium_alzheimers.runner.branch import Branch
from vivarium_alzheimers.runner.jobs import Job, SolvingJob
from vivarium_alzheimers.settings import unused_settings
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.branches import QUOTE_LISTS, Branches
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.settings.reach import split
from vivarium_alzheimers.settings.specification import DRAW, SCENARIO, SEED, Specification
from vivarium_alzheimers.settings.wiring import why_no_simulation
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.solution import ends_with_a_year
from vivarium_alzheimers.support import methods
from vivarium_alzheimers.support.errors import NO_SUCH_DRAW, NOT_A_LIST, InputError
from vivarium_alzheimers.support.methods import BOTH, EQUATIONS, SIMULATION
from vivarium_alzheimers.support.notices import Notice, in_order, note

_DRAWS, _LOCATION = "artifact.draws", "artifact.location"


@dataclass(frozen=True)
class Plan:
    """The jobs of both methods, whichever is wanted, so that a folder can hold both."""

    specification: Specification
    method: str
    is_sweep: bool = False
    #: Whether its results will be valued.
    to_value: bool = False
    jobs: list[Job] = field(default_factory=list)
    solving_jobs: list[SolvingJob] = field(default_factory=list)
    cases: list[PlannedCase] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @property
    def wanted(self) -> list[Job | SolvingJob]:
        """The quick ones first."""
        solving = self.solving_jobs if self.method != SIMULATION else []
        return [*solving, *(self.jobs if self.method != EQUATIONS else [])]


def plan_run(specification: Specification, method: str = BOTH, to_value: bool = False) -> Plan:
    """The specification's scenarios, for its own draw and seed."""
    settings = specification.settings
    changes = [{SCENARIO: scenario} for scenario in specification.scenarios_to_run]
    branches = Branches([settings.input_data.draw], [settings.randomness.random_seed], changes)
    return _plan(Plan(specification, method, to_value=to_value), branches, None)


def plan_sweep(
    specification: Specification, branches: Branches, path: Path | None, method: str = BOTH
) -> Plan:
    """Every branch, draw and seed. `path` is that of the branches file."""
    if path is not None:
        _refuse_to_no_effect(specification, branches, path)
    if specification.settings.input_data.artifact_path:
        specification = _at_its_location(specification)
    return _plan(Plan(specification, method, is_sweep=True), branches, path)


def refuse_method(specification: Specification, scenarios: Iterable[str], method: str) -> None:
    """Refuse a method that cannot give these scenarios' results."""
    no_simulation = why_no_simulation(specification.settings, scenarios)
    if no_simulation and method == SIMULATION:
        raise methods.refuse_simulation(no_simulation)
    if (no_simulation or method == EQUATIONS) and (reason := why_no_equations_for(specification)):
        if no_simulation:
            raise InputError(f"{reason} {no_simulation}")
        raise methods.refuse_equations(reason)


def _plan(plan: Plan, branches: Branches, path: Path | None) -> Plan:
    folder, checked = path.resolve().parent if path else None, []
    for changes in branches.changes:
        with _naming_the_branch(changes, branches, path):
            changed = plan.specification.changed(changes | {DRAW: branches.draws[0]}, folder)
            changed = _at_its_location(changed) if plan.is_sweep else changed
            refuse_method(changed, [changed.settings.intervention.scenario], plan.method)
            checked.append(Branch(changed, load_specified(changed, branches.draws)))
    cases: dict[str, tuple[dict[str, Any], list[Branch]]] = {}
    variants = variant_columns([branch.configuration for branch in checked])
    for branch, variant in zip(checked, variants, strict=True):
        cases.setdefault(branch.case_id, (variant, []))[1].append(branch)
    for variant, members in cases.values():
        _add_case(plan, members, variant, branches)
    simulated = {
        name
        for name, case in zip(cases, plan.cases, strict=True)
        if case.jobs and plan.method != EQUATIONS
    }
    unused = [unused_settings.NOT_SIMULATED] * (not simulated)
    unused += [unused_settings.NOT_VALUED] * (not plan.to_value)
    scenarios = {branch.scenario for branch in checked}
    for changes, branch in zip(branches.changes, checked, strict=True):
        with _naming_the_branch(changes, branches, path):
            branch.check(to_simulate=branch.case_id in simulated)
        changed = plan.specification.changed(changes, folder)
        plan.notices.extend(unused_settings.idle_notices(changed, scenarios, *unused))
    has_artifact = plan.specification.settings.input_data.artifact_path
    return replace(
        plan,
        specification=plan.specification if has_artifact else checked[0].specification,
        jobs=list({job.id: job for job in plan.jobs}.values()),
        solving_jobs=list({job.id: job for job in plan.solving_jobs}.values()),
        notices=in_order(plan.notices),
    )


def _add_case(
    plan: Plan, members: list[Branch], variant: dict[str, Any], branches: Branches
) -> None:
    first, own = members[0], plan.specification.settings.input_data.draw
    settings, scenarios = first.source.settings, list(dict.fromkeys(x.scenario for x in members))
    available, most = first.source.draws, stated_draws(first.specification)
    draws = branches.draws if plan.is_sweep else interval_draws(available, own, most)
    central = own if own in available else None
    with_baseline = list(dict.fromkeys([BASELINE, *scenarios]))
    case = Case(first.source, first.location, with_baseline, draws, central, variant=variant)
    if plan.to_value and ends_with_a_year(case):
        # Its follow-up holds the run, so one solution serves the valuation and the report.
        case = replace(case, follow_years=settings.economics.follow_years)
    jobs, solving = [], []
    if not (no_equations := why_no_equations_for(first.specification)):
        solving = [SolvingJob(case, draw) for draw in sorted(case.every_draw)]
    if not (no_simulation := why_no_simulation(settings, scenarios)):
        jobs = [job for x in members for job in x.jobs(branches.draws, branches.seeds, variant)]
    ids = {str(job.draw): job.id for job in solving}
    plan.cases.append(
        PlannedCase(first.record, scenarios, [x.id for x in jobs], draws, central, ids)
    )
    plan.jobs.extend(jobs)
    plan.solving_jobs.extend(solving)
    plan.notices.extend(in_order([*first.loaded.notices, *scenario_notices(settings, scenarios)]))
    if plan.method == BOTH:
        plan.notices.extend(methods.one_method_notices(no_equations, no_simulation))
    if BASELINE not in scenarios and jobs and plan.method != EQUATIONS:
        plan.notices.append(lacks_baseline(case.title))
    if plan.is_sweep and _DRAWS in plan.specification.origins and (most or 0) < max(draws):
        plan.notices.append(_unused_draws("the branches file chooses the draws"))
    if not plan.is_sweep and (most or 0) > max(available):
        name = first.specification.artifact_path.name
        plan.notices.append(_unused_draws(f"{name} has only draws up to {max(available)}"))


def _at_its_location(specification: Specification) -> Specification:
    """A changed location takes that country's artifact, as in `run`, unless a path was given."""
    if _LOCATION not in specification.origins or not specification.holds_to_location:
        return specification
    settings, path = specification.settings, specification.artifact_path
    if group_of(name := settings.artifact.location):
        raise InputError(
            f"A sweep takes single countries, and {name} is a group. List its countries, or give "
            "it to `alzsim run` as --location."
        )
    is_there = path.exists() and same_location(InputSource.of_file(path, settings).location, name)
    return specification if is_there else at_location(specification, name)


def _unused_draws(reason: str) -> Notice:
    return note("unused_setting", f"{_DRAWS} has no effect: {reason}.", _DRAWS)


def _refuse_to_no_effect(specification: Specification, branches: Branches, path: Path) -> None:
    for key in specification.origins:
        if key in (DRAW, SEED) or all(key in changes for changes in branches.changes):
            raise InputError(
                f"--set {key} would have no effect, because {path} decides that for every job. "
                "Change it there."
            )
    for key in (key for changes in branches.changes for key in changes):
        if is_within(split(key)[1], "economics"):
            raise InputError(
                f"In {path}, {key} would change no simulation or solution. Vary it with "
                "`alzsim evaluate --strategies` or `--ranges`."
            )


@contextmanager
def _naming_the_branch(
    changes: dict[str, Any], branches: Branches, path: Path | None
) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if path is None:
            raise
        message = str(error) + f" {QUOTE_LISTS}" * (error.kind == NOT_A_LIST)
        if error.kind == NO_SUCH_DRAW and branches.counted_draws:
            message += " Without input_draws, draws are picked from 0-249: list those you want."
        described = ", ".join(f"{key}={value}" for key, value in changes.items())
        branch = f", the branch {described}" if described else ""
        raise InputError(f"{message} (In {path}{branch}.)") from error
