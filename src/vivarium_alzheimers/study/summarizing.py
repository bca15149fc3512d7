"""A finished study's results, as data frames."""

from collections.abc import Iterator
from functools import partial
from os import PathLike
from pathlib import Path

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.findings import cases_for, find
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.groups.folder import read_group, stored_results
from vivarium_alzheimers.groups.planning import refuse_simulation
from vivarium_alzheimers.study.summary import Result, Summary, summary_of, summary_of_group
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION, check_method


def summarize(folder: str | PathLike[str], method: str | None = None) -> Summary:
    """Summarise the output of `alzsim run`, `alzsim sweep`, `simulate run` or psimulate.

    `method` is "simulation" or "equations". None gives what `summary.csv` holds: the simulation's
    results, if there are any.
    """
    if method is not None:
        check_method(method, (SIMULATION, EQUATIONS))
    if record := read_group(Path(folder)):
        refuse_simulation(method)
        return summary_of_group(stored_results(Path(folder), record))
    cases, notices = read_cases(Path(folder))
    method = method or (SIMULATION if any(case.scenarios for case in cases) else EQUATIONS)
    return summary_of(partial(_results, cases_for(cases, method), method), notices)


def _results(cases: list[StoredCase], method: str) -> Iterator[Result]:
    for stored in cases:
        findings = find(stored, method)
        yield findings.datasets[0], stored.settings, findings.notices
