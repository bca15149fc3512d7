"""Writing a group's tables and its page."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.report_files import ReportFiles, locations_table
from vivarium_alzheimers.data.groups import TOTAL, WORLD, Member, countries_listed
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.tables import tables_of
from vivarium_alzheimers.economics.words.conclusions import conclusions
from vivarium_alzheimers.groups.totals import GroupResults
from vivarium_alzheimers.report import terminal
from vivarium_alzheimers.report.charts.measured import charts_of
from vivarium_alzheimers.report.contents.economics import EconomicsSection
from vivarium_alzheimers.report.contents.headline import headline
from vivarium_alzheimers.report.page import templates
from vivarium_alzheimers.report.reading import Reading, describe_draws
from vivarium_alzheimers.report.tables import Table
from vivarium_alzheimers.report.words import descriptions
from vivarium_alzheimers.report.words.limits import limits
from vivarium_alzheimers.report.words.notices import by_weight
from vivarium_alzheimers.report.world.countries import CountryTable, country_tables
from vivarium_alzheimers.report.world.maps import outlines
from vivarium_alzheimers.results import folder
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.formats import paragraphs
from vivarium_alzheimers.support.methods import EQUATIONS

_DIGITS = 8
_CHARTS = ("states", "dementia_averted", "life_years")


@dataclass(frozen=True)
class GroupPage:
    results: GroupResults
    total: Reading

    @property
    def countries(self) -> list[CountryTable]:
        return country_tables(self.results, self.total)

    @property
    def place(self) -> str:
        name, counted = self.results.group.name, self.results.counted
        if name == TOTAL:
            return countries_listed(counted, most=6)
        name = "the world" if name == WORLD else "the " * name.endswith("Union") + name
        return f"{name} ({len(counted)} countries and territories)"

    @property
    def runs(self) -> str:
        first, last = self.total.years[[0, -1]]
        draws = describe_draws(self.total.draws)
        return f"{first:.0f} to {last:.0f}, from the {EQUATIONS}, {draws}"

    @property
    def headline(self) -> Table:
        return headline(self.total, self.results.settings, is_ours=True)

    @property
    def conclusions(self) -> list[str]:
        """The total's decision need not be any one country's."""
        if not self.results.appraisals:
            return []
        total, *each = self.results.appraisals
        decision, *findings = conclusions(total)
        if total.unpriced:
            return [decision, *findings]
        worth = [x.location for x in each if x.best and x.best.name != BASELINE]
        where = f"{len(worth)} of {len(each)}: {countries_listed(worth)}" if worth else "none"
        apart = (
            "That is for the countries together. Taken one by one, a programme is worth its cost "
            f"in {'all of them' if len(worth) == len(each) else where}."
        )
        return [decision, apart, *findings]

    def render(self) -> str:
        results, study = self.results, (self.results.settings, self.total.scenarios)
        appraisal = next(iter(results.appraisals), None)
        return (
            templates(__package__)
            .get_template("world.html")
            .render(
                page=self,
                title=descriptions.study_title([study]),
                for_whom=descriptions.for_whom(results.settings, self.place),
                cautions=descriptions.cautions(*study),
                described=descriptions.describe(*study),
                notices=by_weight(results.notices),
                charts=charts_of(self.total.dataset, names=_CHARTS),
                conclusions=self.conclusions,
                valued=EconomicsSection(appraisal) if appraisal else None,
                limits=limits([study], appraisal),
                outlines=outlines(),
                readable=readable_name,
                mark=self._mark,
            )
        )

    def _mark(self, member: Member) -> str:
        own = self.results.warnings_of(member)
        is_warned = any(each.kind not in ("rough_inputs", "rough_prices") for each in own)
        return "†" * any(each.kind == "rough_inputs" for each in own) + "‡" * is_warned

    def text(self) -> str:
        """For a terminal."""
        said = descriptions.cautions(self.results.settings, self.total.scenarios)
        said += self.conclusions
        table = terminal.tables_text(self.headline, 3, dict(self.headline.rows[:1]))
        return f"{paragraphs(said)}\n\nIn {self.place}, {self.runs}\n\n{table}"


def write_group_report(root: Path, results: GroupResults) -> tuple[str, list[str]]:
    """The text for a terminal, and the names of the main files."""
    with ReportFiles(root, evaluates=bool(results.appraisals)) as files:
        for each in results.tables.values():
            totals = each.totals if results.group.is_detailed else _short(each.totals)
            files.add(EQUATIONS, each._replace(totals=totals))
    written = files.finish(is_large=not results.group.is_detailed)
    tables = {folder.EVALUATED[x]: table for x, table in tables_of(results.appraisals).items()}
    page = GroupPage(results, Reading(results.total))
    files.write(tables, outdated=folder.EVALUATED.values())
    files.write({folder.LOCATIONS: _locations(results), folder.PAGE: page.render()})
    written += [folder.EVALUATED["totals"]] * bool(tables)
    return page.text(), [*written, folder.LOCATIONS, folder.PAGE]


def _short(table: pd.DataFrame) -> pd.DataFrame:
    """To eight significant digits, which saves a quarter of a large group's CSV files."""
    names = list(table.select_dtypes(float))
    values = table[names].to_numpy()
    places = _DIGITS - 1 - np.floor(np.log10(np.where(abs(values) > 1e-12, abs(values), 1)))
    up, down = 10 ** places.clip(min=0), 10 ** -places.clip(max=0)
    table[names] = np.round(values * up / down) * down / up
    return table


def _locations(results: GroupResults) -> pd.DataFrame:
    group = results.group
    said = {name: " ".join(notices) for name, notices in results.own_notices.items()}
    return locations_table([each.name for each in group.members]).assign(
        in_total=[each.name in said for each in group.members],
        inputs=[each.roughness or "estimate" for each in group.members],
        notices=[results.failures.get(x.name) or said.get(x.name, "") for x in group.members],
    )
