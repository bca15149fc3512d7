"""The one-page report."""

import re
from dataclasses import dataclass, field

import jinja2

from vivarium_alzheimers.report import headline, old_charts
from vivarium_alzheimers.report.drawing import Chart
from vivarium_alzheimers.report.economics import EconomicsSection
from vivarium_alzheimers.report.limits import limits
from vivarium_alzheimers.report.sections import Section

#: Past this many locations and variants, the page has tables alone, so that it can still be sent.
MOST_CHARTED = 40


@dataclass
class Page:
    sections: list[Section]
    #: By the title of their case.
    economics: dict[str, EconomicsSection]
    notices: list[str]
    #: Each chart on the page, with the title of its case, under a name that suits a file.
    charts: dict[str, tuple[str, Chart]] = field(default_factory=dict)

    def render(self) -> str:
        compared = list(dict.fromkeys(x for each in self.sections for x in each.per_100k))
        is_ranked = 1 < len(self.sections) <= MOST_CHARTED
        return (
            templates(__package__)
            .get_template("report.html")
            .render(
                sections=self.sections,
                economics=self.economics,
                notices=self.notices,
                compared={measure: headline.ROWS[measure] for measure in compared},
                rankings=[self._ranking(measure) for measure in compared[-2:] if is_ranked],
                limits=limits([(x.settings, x.settings.scenario_names) for x in self.sections]),
                economic_limits=dict.fromkeys(
                    x for each in self.economics.values() for x in each.limits
                ),
                figure=headline.figure,
                file_name=self._file_name,
            )
        )

    def _ranking(self, measure: str) -> Chart:
        ranked = [each for each in self.sections if measure in each.per_100k]
        methods = " and the ".join(dict.fromkeys(each.method for each in ranked))
        return old_charts.ranking(
            f"{headline.ROWS[measure]}, for each 100,000",
            f"From the {methods}.",
            {each.title: (each.method, each.per_100k[measure]) for each in ranked},
        )

    def _file_name(self, chart: Chart, case: str) -> str:
        """Among several cases, a name begins with its own case's number and title."""
        titles = [each.title for each in self.sections]
        prefix = f"{titles.index(case) + 1} {case:.40}" if case and len(titles) > 1 else ""
        name = "_".join(re.findall(r"[a-z0-9]+", f"{prefix} {chart.title}".lower()))
        self.charts[name] = case, chart
        return name


def templates(package: str) -> jinja2.Environment:
    """Those in a package's `templates` folder. They escape all that they are given."""
    return jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_unbroken,
    )


def _unbroken(value: object) -> object:
    """A line that broke after a minus sign would make a saving look like a cost."""
    return (
        value.replace("\N{MINUS SIGN}$", "\N{MINUS SIGN}\N{WORD JOINER}$")
        if type(value) is str
        else value
    )
