"""Writing a folder's tables, charts and page."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.findings import cases_for, find
from vivarium_alzheimers.analysis.report_files import ReportFiles, locations_table
from vivarium_alzheimers.analysis.summary import SummaryTables
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.tables import tables_of
from vivarium_alzheimers.report import terminal
from vivarium_alzheimers.report.page import Page
from vivarium_alzheimers.report.sections import MOST_CHARTED, Section
from vivarium_alzheimers.results import folder
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.formats import paragraphs
from vivarium_alzheimers.support.methods import BOTH
from vivarium_alzheimers.support.notices import note


@dataclass(frozen=True)
class Reported:
    #: For a terminal: what was assessed, each case's headline table, and each evaluation's.
    opening: str
    headlines: list[str]
    evaluations: list[str]
    notices: list[str]
    #: The main files.
    written: list[str]


def write_report(
    root: Path, method: str = BOTH, appraisals: Sequence[Appraisal] = (), store: Store | None = None
) -> Reported:
    """Holds one case's results in memory at a time."""
    cases, notices = read_cases(root)
    cases, valued = cases_for(cases, method), {each.title: each for each in appraisals}
    notices += [x for each in appraisals for x in each.left_out]
    if len(cases) > MOST_CHARTED:
        words = f"Only the first {MOST_CHARTED} locations and variants have charts."
        notices.append(note("many_cases", words))
    sections: list[Section] = []
    with ReportFiles(root, evaluates=bool(appraisals)) as files:
        for case in cases:
            findings = find(case, method, store)
            for dataset in findings.datasets:
                files.add(dataset.attrs["method"], SummaryTables.of(dataset))
            sections.append(Section(findings, valued.get(case.title), len(sections)))
            del findings, dataset
    written = files.finish() + _write_evaluation(files, appraisals)
    page = Page(sections, [*notices])
    locations = locations_table(each.location for each in cases)
    files.write({folder.LOCATIONS: locations, folder.PAGE: page.render()})
    _write_charts(files, page)
    return Reported(
        paragraphs([f"{page.title}. {' '.join(page.cautions)}"]),
        [terminal.headline_text(each) for each in sections],
        [terminal.economics_text(each, each.economics) for each in sections if each.economics],
        [*page.all_notices, *files.notices],
        [*written, folder.PAGE],
    )


def _write_evaluation(files: ReportFiles, appraisals: Sequence[Appraisal]) -> list[str]:
    if not appraisals:
        return []
    tables = {folder.EVALUATED[name]: table for name, table in tables_of(appraisals).items()}
    files.write(tables, outdated=folder.EVALUATED.values())
    return [folder.EVALUATED["totals"]]


def _write_charts(files: ReportFiles, page: Page) -> None:
    rows = [(name, *about) for name, about in page.charts.items()]
    index = pd.DataFrame(rows, columns=["chart", "case", "title", "note"])
    files.write_charts({folder.CHART_INDEX: index, **page.files} if rows else {})
