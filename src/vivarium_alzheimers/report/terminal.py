"""The report's main figures, as text for a terminal."""

from collections.abc import Collection, Iterator

from vivarium_alzheimers.report.contents.economics import EconomicsSection
from vivarium_alzheimers.report.page import Page
from vivarium_alzheimers.report.sections import Section
from vivarium_alzheimers.report.tables import Table
from vivarium_alzheimers.support.formats import paragraphs


def opening_text(page: Page) -> str:
    return paragraphs([f"{page.title}. {' '.join(page.cautions)}"])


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
    heading = f"{section.title}: discounted costs and QALYs, {valued.method}"
    return "\n\n".join(
        [paragraphs(said), heading, tables_text(valued.totals, 2, valued.totals.strong)]
    )


def tables_text(table: Table, most_columns: int, with_intervals: Collection[str]) -> str:
    parts = table.parts(most_columns) if table else []
    return "\n\n".join(_aligned(list(_lines(part, with_intervals))) for part in parts)


def _lines(table: Table, with_intervals: Collection[str]) -> Iterator[list[str]]:
    yield ["", *table.columns]
    for label, cells in table.rows:
        yield [label, *(cell.value for cell in cells)]
        intervals = [cell.brief_interval for cell in cells]
        if label in with_intervals and any(intervals):
            yield ["  95% interval", *intervals]


def _aligned(lines: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
        for label, *cells in lines
    )
