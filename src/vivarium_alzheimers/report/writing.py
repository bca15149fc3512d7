"""Writing a folder's tables, charts and page, and removing those that they outdate."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.findings import cases_for, find
from vivarium_alzheimers.analysis.report_files import Content, ReportFiles
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.tables import tables_of
from vivarium_alzheimers.report import terminal
from vivarium_alzheimers.report.economics import make_economics_section
from vivarium_alzheimers.report.page import MOST_CHARTED, Page
from vivarium_alzheimers.report.sections import Section, make_section
from vivarium_alzheimers.results import folder
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.methods import BOTH


@dataclass(frozen=True)
class Reported:
    #: Each case's headline table, and each evaluation's, for a terminal.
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
    cases = cases_for(cases, method)
    if len(cases) > MOST_CHARTED:
        notices.append(f"Only the first {MOST_CHARTED} locations and variants have charts.")
    sections: list[Section] = []
    with ReportFiles(root, evaluates=bool(appraisals)) as files:
        for case in cases:
            findings = find(case, method, store)
            for dataset in findings.datasets:
                files.add(dataset)
            sections.append(make_section(findings, draw=len(sections) < MOST_CHARTED))
            notices += findings.notices
            del findings, dataset
    written = files.finish() + _write_evaluation(files, appraisals)
    economics = {
        each.title: make_economics_section(each, draw=number < MOST_CHARTED)
        for number, each in enumerate(appraisals)
    }
    notices += [notice for each in appraisals for notice in each.all_notices]
    page = Page(sections, economics, list(dict.fromkeys(notices)))
    files.write({folder.PAGE: page.render()})
    _write_charts(files, page)
    return Reported(
        [terminal.headline_text(each) for each in sections],
        [terminal.economics_text(each) for each in economics.values()],
        [*page.notices, *_warnings(sections), *files.notices],
        [*written, folder.PAGE],
    )


def _write_evaluation(files: ReportFiles, appraisals: Sequence[Appraisal]) -> list[str]:
    if not appraisals:
        return []
    tables = {folder.EVALUATED[name]: table for name, table in tables_of(appraisals).items()}
    files.write(tables, outdated=folder.EVALUATED.values())
    return [folder.EVALUATED["totals"]]


def _write_charts(files: ReportFiles, page: Page) -> None:
    charts: dict[str, Content] = {}
    if rows := [(name, case, x.title, x.note) for name, (case, x) in page.charts.items()]:
        charts[folder.CHART_INDEX] = pd.DataFrame(rows, columns=["chart", "case", "title", "note"])
    for name, (_, chart) in page.charts.items():
        charts |= {f"{name}.svg": chart.svg, f"{name}.csv": chart.numbers}
    files.write_charts(charts)


def _warnings(sections: list[Section]) -> list[str]:
    if len(sections) == 1:
        return sections[0].warnings
    warned = "; ".join(each.title for each in sections if each.warnings)
    return [f"Warning: the report's checks have something to say of {warned}."] if warned else []
