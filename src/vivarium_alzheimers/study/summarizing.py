"""A finished study's results, as data frames."""

from collections.abc import Iterator
from functools import partial
from os import PathLike
from pathlib import Path

from vivarium_alzheimers.analysis.cases import StoredCase, read_cases
from vivarium_alzheimers.analysis.findings import cases_for, find
from vivarium_alzheimers.study.summary import Result, Summary, summary_of
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION, check_method


def summarize(folder: str | PathLike[str], method: str | None = None) -> Summary:
    """Summarise the output of `alzsim run`, `alzsim sweep`, `simulate run` or psimulate.

    `method` is "simulation" or "equations". None gives what `summary.csv` holds: the simulation's
    results, if there are any.
    """
    if method is not None:
        check_method(method, (SIMULATION, EQUATIONS))
    cases, notices = read_cases(Path(folder))
    method = method or (SIMULATION if any(case.scenarios for case in cases) else EQUATIONS)
    return summary_of(partial(_results, cases_for(cases, method), method), notices)


def _results(cases: list[StoredCase], method: str) -> Iterator[Result]:
    for stored in cases:
        findings = find(stored, method)
        yield findings.datasets[0], stored.settings, findings.notices
