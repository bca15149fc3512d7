"""From a specification and branches to jobs, each of them checked before any starts."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from vivarium_alzheimers.components.inspection import why_no_equations_for
from vivarium_alzheimers.data.choosing import interval_draws, stated_draws
from vivarium_alzheimers.results.folder import PlannedCase
from vivarium_alzheimers.results.notices import scenario_notices
from vivarium_alzheimers.results.variants import case_title, lacks_baseline, variant_columns
from vivarium_alzheimers.runner.branch import Branch
from vivarium_alzheimers.runner.jobs import Job
from vivarium_alzheimers.runner.solving import SolvingJob
from vivarium_alzheimers.settings import keypaths, unused_settings
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.branches import QUOTE_LISTS, Branches
from vivarium_alzheimers.settings.specification import DRAW, SCENARIO, SEED, Specification
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.support import methods
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import BOTH, EQUATIONS, SIMULATION


@dataclass(frozen=True)
class Plan:
    """It lists the jobs of both methods, whichever is wanted, so that a folder can hold both."""

    specification: Specification
    method: str
    jobs: list[Job] = field(default_factory=list)
    solving_jobs: list[SolvingJob] = field(default_factory=list)
    cases: list[PlannedCase] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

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
    return _plan(specification, branches, None, method, is_sweep=False, to_value=to_value)


def plan_sweep(
    specification: Specification, branches: Branches, path: Path | None, method: str = BOTH
) -> Plan:
    """`path` is that of the branches file."""
    if path is not None:
        _refuse_to_no_effect(specification, branches, path)
    return _plan(specification, branches, path, method, is_sweep=True, to_value=False)


def _plan(
    specification: Specification,
    branches: Branches,
    path: Path | None,
    method: str,
    is_sweep: bool,
    to_value: bool,
) -> Plan:
    checked = [_check(specification, each, branches, path, method) for each in branches.changes]
    cases: dict[str, tuple[dict[str, Any], list[Branch]]] = {}
    variants = variant_columns([branch.configuration for branch in checked])
    for branch, variant in zip(checked, variants, strict=True):
        cases.setdefault(branch.case_id, (variant, []))[1].append(branch)
    plan = Plan(specification, method)
    for variant, members in cases.values():
        _add_case(plan, members, variant, branches, is_sweep)
    unused = [unused_settings.NOT_SIMULATED] * (method == EQUATIONS) + [
        unused_settings.NOT_VALUED
    ] * (not to_value)
    scenarios = {branch.scenario for branch in checked}
    for changes in branches.changes:
        changed = specification.changed(changes, path.resolve().parent if path else None)
        plan.notices.extend(unused_settings.idle_notices(changed, scenarios, *unused))
    return replace(
        plan,
        jobs=list({job.id: job for job in plan.jobs}.values()),
        solving_jobs=list({job.id: job for job in plan.solving_jobs}.values()),
        notices=list(dict.fromkeys(plan.notices)),
    )


def _add_case(
    plan: Plan, members: list[Branch], variant: dict[str, Any], branches: Branches, is_sweep: bool
) -> None:
    first, own = members[0], plan.specification.settings.input_data.draw
    jobs = [job for each in members for job in each.jobs(branches.draws, branches.seeds, variant)]
    available, most = first.source.draws, stated_draws(first.specification)
    draws = branches.draws if is_sweep else interval_draws(available, own, most)
    central = own if own in available else None
    reason = why_no_equations_for(first.specification)
    solved = [] if reason else sorted({*draws, *([] if central is None else [central])})
    scenarios = list(dict.fromkeys(each.scenario for each in members))
    with_baseline = list(dict.fromkeys([BASELINE, *scenarios]))
    case = Case(first.source, first.location, with_baseline, draws, central, variant=variant)
    solving = [SolvingJob(case, draw) for draw in solved]
    ids = {str(job.draw): job.id for job in solving}
    plan.cases.append(
        PlannedCase(first.record, scenarios, [job.id for job in jobs], draws, central, ids)
    )
    plan.jobs.extend(jobs)
    plan.solving_jobs.extend(solving)
    plan.notices.extend(first.loaded.notices)
    plan.notices.extend(scenario_notices(first.specification.settings, scenarios))
    if reason and plan.method == BOTH:
        plan.notices.append(methods.simulated_alone(reason))
    if BASELINE not in scenarios and plan.method != EQUATIONS:
        plan.notices.append(lacks_baseline(case_title(first.location, variant)))
    if is_sweep and "artifact.draws" in plan.specification.origins and (most or 0) < max(draws):
        plan.notices.append("artifact.draws has no effect: the branches file chooses the draws.")
    if not is_sweep and (most or 0) > max(available):
        plan.notices.append(
            f"artifact.draws has no effect: {first.specification.artifact_path.name} has only "
            f"draws up to {max(available)}."
        )


def _refuse_to_no_effect(specification: Specification, branches: Branches, path: Path) -> None:
    for key in specification.origins:
        if key in (DRAW, SEED) or all(key in changes for changes in branches.changes):
            raise InputError(
                f"--set {key} would have no effect, because {path} decides that for every job. "
                "Change it there."
            )
    for key in (key for changes in branches.changes for key in changes):
        if keypaths.is_within(key, "economics"):
            raise InputError(
                f"In {path}, {key} would change no simulation or solution. Vary it with "
                "`alzsim evaluate --strategies` or `--ranges`."
            )


def _check(
    specification: Specification,
    changes: dict[str, Any],
    branches: Branches,
    path: Path | None,
    method: str,
) -> Branch:
    folder = path.resolve().parent if path else None
    try:
        branch = specification.changed(changes | {DRAW: branches.draws[0]}, folder)
        if method == EQUATIONS and (reason := why_no_equations_for(branch)):
            raise methods.refuse_equations(reason)
        return Branch.checked(branch, branches.draws, to_simulate=method != EQUATIONS)
    except InputError as error:
        if path is None:
            raise
        raise InputError(_in_branch(str(error), changes, branches, path)) from error


def _in_branch(message: str, changes: dict[str, Any], branches: Branches, path: Path) -> str:
    if "should be a list" in message:
        message += f" {QUOTE_LISTS}"
    if "has no draw" in message and branches.counted_draws:
        message += " Without input_draws, draws are picked from 0-249: list those that you want."
    described = ", ".join(f"{key}={value}" for key, value in changes.items())
    return f"{message} (In {path}{f', the branch {described}' if described else ''}.)"
