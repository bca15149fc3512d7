"""Writing a folder's tables, charts and page, and removing those that they outdate."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.findings import cases_for, find
from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.analysis.summary import draws_table, stack, summary_table
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.tables import tables_of
from vivarium_alzheimers.report import terminal
from vivarium_alzheimers.report.economics import make_economics_section
from vivarium_alzheimers.report.page import MOST_CHARTED, Page
from vivarium_alzheimers.report.sections import Section, make_section
from vivarium_alzheimers.results import folder
from vivarium_alzheimers.results.clearing import chart_files, remove
from vivarium_alzheimers.results.export import write_table
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.files import copy_file, replacing, write_bytes, write_text
from vivarium_alzheimers.support.methods import BOTH, EQUATIONS, SIMULATION

_TOTALS = {SIMULATION: folder.SUMMARY, EQUATIONS: folder.EQUATIONS_SUMMARY}
_DETAILS = {SIMULATION: folder.DETAILS, EQUATIONS: folder.EQUATIONS_DETAILS}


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
    with _Tables(root) as tables:
        for case in cases:
            findings = find(case, method, store)
            for pooled in findings.each:
                tables.add(pooled)
            sections.append(make_section(findings, draw=len(sections) < MOST_CHARTED))
            notices += findings.notices
            del findings, pooled
    written = tables.finish() + _write_evaluation(root, appraisals)
    economics = {
        each.title: make_economics_section(each, draw=number < MOST_CHARTED)
        for number, each in enumerate(appraisals)
    }
    notices += [notice for each in appraisals for notice in each.all_notices]
    page = Page(sections, economics, list(dict.fromkeys(notices)))
    write_text(root / folder.PAGE, page.render())
    _write_charts(root, page)
    return Reported(
        [terminal.headline_text(each) for each in sections],
        [terminal.economics_text(each) for each in economics.values()],
        page.notices + _warnings(sections),
        [*written, folder.PAGE],
    )


class _Tables(ExitStack):
    """The summaries of each method. The large ones go to their files as they come."""

    def __init__(self, root: Path) -> None:
        super().__init__()
        self.root = root
        self.totals: dict[str, list[pd.DataFrame]] = {}
        self.writers: dict[str, pq.ParquetWriter] = {}

    def add(self, pooled: Pooled) -> None:
        self.totals.setdefault(pooled.method, []).append(summary_table(pooled.dataset, False))
        self._append(_DETAILS[pooled.method], summary_table(pooled.dataset, by_age_and_sex=True))
        self._append(folder.DRAWS, draws_table(pooled.dataset))

    def finish(self) -> list[str]:
        for method, tables in self.totals.items():
            write_table(stack(tables), self.root / _TOTALS[method])
        for names in (_TOTALS, _DETAILS):
            if SIMULATION not in self.totals:
                copy_file(self.root / names[EQUATIONS], self.root / names[SIMULATION])
            if EQUATIONS not in self.totals:
                remove(self.root, [self.root / names[EQUATIONS]])
        return [_TOTALS[method] for method in self.totals]

    def _append(self, name: str, table: pd.DataFrame) -> None:
        rows = pa.Table.from_pandas(table, preserve_index=False)
        if name not in self.writers:
            scratch = self.enter_context(replacing(self.root / name))
            self.writers[name] = self.enter_context(pq.ParquetWriter(scratch, rows.schema))
        self.writers[name].write_table(rows.cast(self.writers[name].schema))


def _write_evaluation(root: Path, appraisals: Sequence[Appraisal]) -> list[str]:
    if not appraisals:
        return []
    tables = tables_of(appraisals)
    for name, table in tables.items():
        write_table(table, root / folder.EVALUATED[name])
    remove(root, (root / file for name, file in folder.EVALUATED.items() if name not in tables))
    return [folder.EVALUATED["totals"]]


def _write_charts(root: Path, page: Page) -> None:
    remove(root, chart_files(root))
    rows = [(name, case, x.title, x.note) for name, (case, x) in page.charts.items()]
    if rows:
        index = pd.DataFrame(rows, columns=["chart", "case", "title", "note"])
        write_table(index, root / folder.CHARTS / folder.CHART_INDEX)
    for name, (_, chart) in page.charts.items():
        write_bytes(root / folder.CHARTS / f"{name}.svg", chart.svg)
        write_table(chart.numbers, root / folder.CHARTS / f"{name}.csv")


def _warnings(sections: list[Section]) -> list[str]:
    if len(sections) == 1:
        return sections[0].warnings
    warned = "; ".join(each.title for each in sections if each.warnings)
    return [f"Warning: the report's checks have something to say of {warned}."] if warned else []
