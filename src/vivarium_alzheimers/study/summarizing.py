"""A finished study's results, as data frames."""

from os import PathLike
from pathlib import Path

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.findings import cases_for, find
from vivarium_alzheimers.analysis.summary import Summary, summary_of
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
    return summary_of((find(case, method).leading for case in cases_for(cases, method)), notices)
