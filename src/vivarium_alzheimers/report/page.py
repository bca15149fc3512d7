"""Writing a folder's summary tables and its one-page report."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import jinja2
import pyarrow as pa
import pyarrow.parquet as pq

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.pooling import pool
from vivarium_alzheimers.analysis.summary import stack, summary_table
from vivarium_alzheimers.report import charts, headline
from vivarium_alzheimers.report.sections import Section, make_section
from vivarium_alzheimers.results.export import write_table
from vivarium_alzheimers.support.files import replacing, write_text

SUMMARY, DETAILS, PAGE = "summary.csv", "summary_by_age_and_sex.parquet", "report.html"
#: Past this many locations and variants, the page has tables alone, so that it can still be sent.
MOST_CHARTED = 40


@dataclass(frozen=True)
class Reported:
    #: Each case's headline table, for a terminal.
    headlines: list[str]
    notices: list[str]


def write_report(root: Path) -> Reported:
    """Holds one case's results in memory at a time."""
    cases, notices = read_cases(root)
    if len(cases) > MOST_CHARTED:
        notices.append(f"Only the first {MOST_CHARTED} locations and variants have charts.")
    totals, sections, headlines = [], list[Section](), []
    with ExitStack() as files:
        scratch, writer = files.enter_context(replacing(root / DETAILS)), None
        for case in cases:
            pooled = pool(case)
            details = pa.Table.from_pandas(summary_table(pooled, True), preserve_index=False)
            writer = writer or files.enter_context(pq.ParquetWriter(scratch, details.schema))
            writer.write_table(details)
            totals.append(summary_table(pooled, by_age_and_sex=False))
            sections.append(make_section(case, pooled, draw=len(sections) < MOST_CHARTED))
            headlines.append(headline.as_text(case, pooled))
            notices += pooled.notices
            del pooled, details
    notices = list(dict.fromkeys(notices))
    write_table(stack(totals), root / SUMMARY)
    write_text(root / PAGE, _render(sections, notices))
    strays = [each.checks.warning for each in sections if each.checks and each.checks.warning]
    if len(sections) > 1 and strays:
        strays = ["The model strays from its input prevalence: see the report's checks."]
    return Reported(headlines, notices + strays)


def _render(sections: list[Section], notices: list[str]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    compared = list(dict.fromkeys(measure for each in sections for measure in each.per_100k))
    rankings = [
        charts.ranking(
            f"{headline.ROWS[measure]}, for each 100,000",
            {each.title: each.per_100k[measure] for each in sections if measure in each.per_100k},
        )
        for measure in compared[-2:]
        if 1 < len(sections) <= MOST_CHARTED
    ]
    return environment.get_template("report.html").render(
        sections=sections,
        notices=notices,
        compared={measure: headline.ROWS[measure] for measure in compared},
        rankings=rankings,
        figure=headline.figure,
    )
