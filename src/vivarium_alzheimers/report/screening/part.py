"""Something that stands directly under the headline table."""

from dataclasses import dataclass, field

from vivarium_alzheimers.analysis.findings import Findings
from vivarium_alzheimers.report.tables import Table

#: A report solves more equations for only so many cases, so that a sweep stays quick.
MOST_IN_DEPTH = 3


@dataclass(frozen=True)
class Part:
    title: str
    words: str = ""
    tables: list[Table] = field(default_factory=list)
    #: Small print, after the tables.
    note: str = ""
    #: What the terminal says of it.
    sentence: str = ""


def why_not_solved(findings: Findings, in_depth: bool) -> str:
    """Why no more equations are solved for this case. Nothing if they can be."""
    too_many = (
        f"Only a report's first {MOST_IN_DEPTH} locations and variants are worked out so far. "
        "Run this one by itself."
    )
    return findings.case.why_no_equations or ("" if in_depth else too_many)
