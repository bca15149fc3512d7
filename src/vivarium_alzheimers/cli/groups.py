"""What `run`, `evaluate` and `report` do for a group of countries."""

from collections.abc import Sequence
from pathlib import Path

import click

from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.data.groups import Group, countries_listed
from vivarium_alzheimers.economics.request import EvaluationRequest, kept
from vivarium_alzheimers.groups import folder
from vivarium_alzheimers.groups.planning import GroupPlan, group_for, plan_group, refuse_simulation
from vivarium_alzheimers.groups.totals import GroupResults
from vivarium_alzheimers.report.world.writing import write_group_report
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import locked


def asked_for(
    specification: Specification, locations: Sequence[str], method: str | None
) -> Group | None:
    """The group that the options or the specification name. None for one place."""
    group = group_for(specification, locations or None)
    if group:
        refuse_simulation(method)
    return group


def run_group(
    out: Path,
    specification: Specification,
    group: Group,
    where: Where,
    replace: bool,
    request: EvaluationRequest | None = None,
) -> None:
    """Solve and report. With no `request`, an earlier evaluation is brought up to date."""
    earlier = None if replace or not folder.read_group(out) else kept(out)
    _solve(out, plan_group(specification, group, request or earlier), where, replace)


def report_group(
    root: Path, method: str | None, where: Where, request: EvaluationRequest | None = None
) -> bool:
    """Report again, and value, if the folder is a group's. Says whether it is."""
    if (record := folder.read_group(root)) is None:
        return False
    refuse_simulation(method)
    if request := request or kept(root):
        _solve(root, folder.plan_again(root, record, request), where, replace=False)
    else:
        with locked(root):
            _show(root, folder.stored_results(root, record))
    return True


def _solve(out: Path, plan: GroupPlan, where: Where, replace: bool) -> None:
    """Solve the countries that the folder lacks, and report. It fails last if any country did."""
    where.check()
    output = folder.GroupFolder(out, plan, replace)
    with output.writing() as missing:
        notify(plan.notices)
        if done := len(plan.tasks) - len(missing):
            click.echo(f"{done} of {len(plan.tasks)} countries are already in {out}.")
        _show(out, output.solve(missing, where))
    if plan.failures:
        causes = "".join(f"\n{name}\n    {cause}" for name, cause in sorted(plan.failures.items()))
        raise InputError(
            f"The total lacks {countries_listed(sorted(plan.failures))}. Run the command again "
            f"to retry those countries.{causes}"
        )


def _show(root: Path, results: GroupResults) -> None:
    text, written = write_group_report(root, results)
    click.echo(f"\n{text}\n")
    notify(results.notices)
    *tables, page = (str(root / name) for name in written)
    click.echo(f"Wrote {', '.join(tables)} and {page}")
