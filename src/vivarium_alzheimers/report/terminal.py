"""The report's main figures, as text for a terminal."""

from collections.abc import Collection

from vivarium_alzheimers.report.contents.economics import EconomicsSection
from vivarium_alzheimers.report.sections import Section
from vivarium_alzheimers.report.tables import Table
from vivarium_alzheimers.support.formats import paragraphs


def headline_text(section: Section) -> str:
    """Only the figures at a glance have room for their intervals."""
    first = {label for figures in section.glance.values() for label in figures}
    parts = [] if section.economics else section.under_headline
    said = [*(part.sentence for part in parts), section.checked.sentence]
    tables = tables_text(section.headline, 3, first)
    return "\n\n".join(filter(None, [f"{section.title}, {section.runs}", tables, paragraphs(said)]))


def economics_text(section: Section, valued: EconomicsSection) -> str:
    """The decision first."""
    said = [*valued.conclusions, *(part.sentence for part in section.under_headline)]
    heading = f"{section.title}: discounted costs and QALYs, from {valued.method}"
    return "\n\n".join(
        [paragraphs(said), heading, tables_text(valued.totals, 2, valued.totals.strong)]
    )


def tables_text(table: Table, most_columns: int, with_intervals: Collection[str]) -> str:
    return "\n\n".join(_aligned(part, with_intervals) for part in table.parts(most_columns))


def _aligned(table: Table, with_intervals: Collection[str]) -> str:
    lines = [["", *table.columns]]
    for label, cells in table.rows:
        lines.append([label, *(cell.value for cell in cells)])
        intervals = [x.interval.replace(" million", "M").replace(" billion", "bn") for x in cells]
        if label in with_intervals and any(intervals):
            lines.append(["  95% interval", *intervals])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
        for label, *cells in lines
    )
