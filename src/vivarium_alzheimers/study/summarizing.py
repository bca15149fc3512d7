"""A finished study's results, as data frames."""

from os import PathLike
from pathlib import Path

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.pooling import pool
from vivarium_alzheimers.analysis.summary import Summary, summary_of


def summarize(folder: str | PathLike[str]) -> Summary:
    """Summarise the output of `alzsim run`, `alzsim sweep`, `simulate run` or psimulate."""
    cases, notices = read_cases(Path(folder))
    return summary_of(map(pool, cases), notices)
