"""The report's main figures, as text for a terminal."""

import textwrap
from collections.abc import Sequence

from vivarium_alzheimers.analysis.agreement import AGREES, TOO_FEW, Agreement
from vivarium_alzheimers.report.economics import EconomicsSection
from vivarium_alzheimers.report.headline import describe_draws
from vivarium_alzheimers.report.sections import Section

_WIDTH = 100


def headline_text(section: Section) -> str:
    """Only the last scenario has room for its intervals."""
    rows = section.headline.items()
    lines = [["", *section.scenarios, "(its 95% interval)" * section.has_intervals]]
    lines += [[label, *(x.value for x in row), row[-1].brief_interval] for label, row in rows]
    check = _check(section.agreement) if section.agreement else []
    return "\n".join([f"{section.title}, {section.runs}", "", *_aligned(lines), *check])


def economics_text(section: EconomicsSection) -> str:
    lines = [[label, row[-1].value, row[-1].interval] for label, row in section.table.items()]
    sentences = textwrap.fill(" ".join(section.conclusions), _WIDTH)
    heading = f"{section.title}: {section.columns[-1]}, {section.method}"
    return "\n".join([heading, "", sentences, "", *_aligned(lines)])


def _check(agreement: Agreement) -> list[str]:
    verdicts = [row.verdict for row in agreement.rows if row.verdict]
    unsure = verdicts.count(TOO_FEW)
    simulation = f"The simulation of {describe_draws(agreement.draws)}"
    if unsure == len(verdicts):
        return ["", f"{simulation} has too few simulants to check the equations."] * bool(unsure)
    sentence = (
        f"{simulation} agrees with the equations, within its noise, in {verdicts.count(AGREES)} of "
        f"{len(verdicts) - unsure} checks."
    )
    return ["", sentence + f" It has too few simulants for {unsure} more." * bool(unsure)]


def _aligned(lines: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return [
        "  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
        for label, *cells in lines
    ]
