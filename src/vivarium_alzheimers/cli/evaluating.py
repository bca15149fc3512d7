"""The command that values a programme: `evaluate`."""

from dataclasses import replace as changed
from pathlib import Path
from typing import TYPE_CHECKING

import click

from vivarium_alzheimers.cli import options
from vivarium_alzheimers.cli.cluster_options import cluster_options
from vivarium_alzheimers.cli.messages import notify
from vivarium_alzheimers.cli.options import PATH
from vivarium_alzheimers.cli.reporting import show_report
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import BOTH, EQUATIONS, SIMULATION

if TYPE_CHECKING:
    from vivarium_alzheimers.data.choosing import Choice
    from vivarium_alzheimers.economics.question import Question
    from vivarium_alzheimers.runner.where import Where


@click.command()
@click.argument("source", type=PATH, metavar="SPEC|DIR")
@click.option("--out", type=PATH, metavar="DIR", help="With SPEC: the output folder.")
@options.location_option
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
    location: str | None,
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
    from vivarium_alzheimers.data.choosing import choose_artifact
    from vivarium_alzheimers.economics.question import Question, kept
    from vivarium_alzheimers.settings.specification import parse_assignments
    from vivarium_alzheimers.support.files import locked

    if source.is_dir():
        if out or location:
            raise InputError(
                f"{source} holds finished results, which are valued where they are. Leave out "
                "--out and --location."
            )
        before = (None if replace or method == SIMULATION else kept(source)) or Question()
        question = changed(before, prices=parse_assignments(assignments), method=method)
        question = question.with_options(strategies, ranges, samples)
        notify(_carried_and_dropped(before, question, bool(strategies), bool(ranges)))
        with locked(source):
            _answer(source, question, where, [])
        return
    specification = options.read_specification(source, assignments)
    if out is None:
        raise InputError("A specification needs --out, the folder to write to.")
    if method == SIMULATION:
        raise InputError("Simulate with `alzsim run SPEC --out DIR`, and then evaluate DIR.")
    question = Question(method=EQUATIONS).with_options(strategies, ranges, samples)
    _from_specification(choose_artifact(specification, location), out, replace, question, where)


def _carried_and_dropped(
    before: "Question", now: "Question", new_strategies: bool, new_ranges: bool
) -> list[str]:
    notices = []
    if dropped := [key for key in before.prices if key not in now.prices]:
        notices.append(
            f"The last evaluation set {', '.join(dropped)}. This one takes the specification's "
            "values instead. To keep a change, give its --set each time."
        )
    carried = ["strategies"] * bool(before.strategies and not new_strategies)
    carried += ["ranges"] * bool(before.ranges and not new_ranges)
    if carried:
        notices.append(
            f"The last evaluation's {' and '.join(carried)} still apply. --replace drops them."
        )
    return notices


def _from_specification(
    choice: "Choice", out: Path, replace: bool, question: "Question", where: "Where"
) -> None:
    from vivarium_alzheimers.analysis.solving import problem_of
    from vivarium_alzheimers.cli.preparing import with_artifact
    from vivarium_alzheimers.economics.inquiry import Inquiry
    from vivarium_alzheimers.runner.planning import plan_run
    from vivarium_alzheimers.runner.running import run_here
    from vivarium_alzheimers.runner.writing import StudyFolder

    Inquiry(problem_of(choice, None)[0], question)  # It refuses a bad question before any work.
    with with_artifact(choice, out) as specification:
        folder = StudyFolder(out, plan_run(specification, EQUATIONS, to_value=True), replace)
        folder.missing()
    notices = folder.plan.notices
    if question.samples:
        notices = [each for each in notices if not each.startswith("randomness.random_seed has")]
    notify(notices)
    with folder.writing() as missing:
        run_here(folder, missing)
        _answer(out, question, where, notices)


def _answer(root: Path, question: "Question", where: "Where", shown: list[str]) -> None:
    from vivarium_alzheimers.analysis.cases import read_cases
    from vivarium_alzheimers.economics.evaluating import appraise_cases
    from vivarium_alzheimers.economics.question import keep
    from vivarium_alzheimers.economics.solving import Solver
    from vivarium_alzheimers.results.folder import ECONOMICS, EQUATIONS_SUMMARY

    solver = Solver(root / ECONOMICS, where, shows_progress=True)
    appraisals = appraise_cases(read_cases(root)[0], question, solver)
    keep(question, root)
    is_solved = any(each.method == EQUATIONS for each in appraisals)
    method = BOTH if is_solved or (root / EQUATIONS_SUMMARY).exists() else SIMULATION
    show_report(root, method, shown, appraisals)
