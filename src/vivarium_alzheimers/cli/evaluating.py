"""The command that values a programme: `evaluate`."""

from collections.abc import Collection
from dataclasses import replace as changed
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from vivarium_alzheimers.cli import options
from vivarium_alzheimers.cli.building import planned_folder
from vivarium_alzheimers.cli.cluster_options import cluster_options
from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.cli.options import PATH
from vivarium_alzheimers.cli.reporting import show_report
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import BOTH, EQUATIONS, SIMULATION
from vivarium_alzheimers.support.notices import Notice, note

if TYPE_CHECKING:
    from vivarium_alzheimers.data.choosing import Choice
    from vivarium_alzheimers.economics.request import EvaluationRequest
    from vivarium_alzheimers.runner.where import Where


@click.command()
@click.argument("source", type=PATH, metavar="SPEC|DIR")
@click.option("--out", type=PATH, metavar="DIR", help="With SPEC: the output folder.")
@options.locations_option
@click.option("--strategies", type=PATH, metavar="BRANCHES", help="Options to compare.")
@click.option("--ranges", type=PATH, metavar="FILE", help="How unsure each assumption is.")
@click.option("--samples", type=int, metavar="N", help="Vary all the ranges at once, N times.")
@click.option(
    "--method",
    type=click.Choice([SIMULATION, EQUATIONS]),
    help="With DIR: which results to value. Default: the equations, if DIR has their solutions.",
)
@options.replace_option
@cluster_options
@options.set_option
def evaluate(
    source: Path,
    out: Path | None,
    locations: tuple[str, ...],
    strategies: Path | None,
    ranges: Path | None,
    samples: int | None,
    method: str | None,
    replace: bool,
    where: "Where",
    assignments: tuple[str, ...],
) -> None:
    """Value costs and QALYs, from a specification or from finished results.

    With DIR, --set takes keys under `economics`, and nothing is run again. --replace then
    drops only the strategies and ranges of the last evaluation.
    """
    from vivarium_alzheimers.cli import groups
    from vivarium_alzheimers.data.choosing import choose_artifact
    from vivarium_alzheimers.economics.request import EvaluationRequest, kept
    from vivarium_alzheimers.results import ownership
    from vivarium_alzheimers.settings.specification import parse_assignments
    from vivarium_alzheimers.support.files import locked

    def request_for(root: Path, prices: dict[str, Any], method: str | None) -> EvaluationRequest:
        before = (None if replace else kept(root)) or EvaluationRequest()
        given = {"strategies": strategies, "ranges": ranges, "samples": samples}
        start = EvaluationRequest() if method == SIMULATION else before
        request = changed(start, prices=prices, method=method)
        request = request.with_options(strategies, ranges, samples)
        notify(_carried_and_dropped(before, request, given))
        return request

    if source.is_dir():
        if out or locations:
            raise InputError(
                f"{source} holds finished results, which are valued where they are. Leave out "
                "--out and --location."
            )
        request = request_for(source, parse_assignments(assignments), method)
        ownership.refuse_to_overwrite(source, ownership.report_names(evaluates=True))
        if groups.report_group(source, method, where, request):
            return
        with locked(source):
            _answer(source, request, where)
        return
    specification = options.read_specification(source, assignments)
    if out is None:
        raise InputError("A specification needs --out, the folder to write to.")
    if method == SIMULATION:
        raise InputError("Simulate with `alzsim run SPEC --out DIR`, and then evaluate DIR.")
    if group := groups.asked_for(specification, locations, method):
        groups.run_group(out, specification, group, where, replace, request_for(out, {}, EQUATIONS))
        return
    choice = choose_artifact(specification, next(iter(locations), None))
    _from_specification(choice, out, replace, request_for(out, {}, EQUATIONS), where)


def _carried_and_dropped(
    before: "EvaluationRequest", now: "EvaluationRequest", given: dict[str, Any]
) -> list[Notice]:
    notices = []
    if dropped := [key for key in before.prices if key not in now.prices]:
        words = (
            f"The last evaluation set {', '.join(dropped)}. This one takes the specification's "
            "values instead. To keep a change, give its --set each time."
        )
        notices.append(note("last_evaluation", words))
    if carried := ", ".join(x for x, is_new in given.items() if getattr(before, x) and not is_new):
        words = f"The last evaluation's {carried} still apply. --replace drops them."
        if now.method == SIMULATION:
            words = f"The last evaluation's {carried} need the equations, so they are dropped."
        notices.append(note("last_evaluation", words))
    return notices


def _from_specification(
    choice: "Choice", out: Path, replace: bool, request: "EvaluationRequest", where: "Where"
) -> None:
    from vivarium_alzheimers.economics.by_equations import EvaluationPlan
    from vivarium_alzheimers.runner.running import run_jobs
    from vivarium_alzheimers.settings.specification import SEED
    from vivarium_alzheimers.solutions.case import Case

    EvaluationPlan(Case.of(choice), request)  # It refuses a bad request before any work.
    folder = planned_folder(choice, out, EQUATIONS, replace, to_value=True)
    notify(x for x in folder.plan.notices if not (request.samples and x.keys == (SEED,)))
    with folder.writing() as missing:
        run_jobs(folder, missing, where)
        _answer(out, request, where, list(choice.specification.origins))


def _answer(
    root: Path,
    request: "EvaluationRequest",
    where: "Where",
    set_keys: Collection[str] = (),
) -> None:
    from vivarium_alzheimers.analysis.cases import read_cases
    from vivarium_alzheimers.economics.finished import appraise_cases
    from vivarium_alzheimers.economics.request import keep
    from vivarium_alzheimers.results.folder import EQUATIONS_SUMMARY
    from vivarium_alzheimers.runner.running import store_for

    appraisals = appraise_cases(read_cases(root)[0], request, store_for(root, where), set_keys)
    keep(request, root)
    is_solved = any(each.method == EQUATIONS for each in appraisals)
    method = BOTH if is_solved or (root / EQUATIONS_SUMMARY).exists() else SIMULATION
    show_report(root, method, appraisals)
