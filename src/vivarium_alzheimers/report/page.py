"""The one-page report."""

import re
from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import jinja2
from markupsafe import Markup

from vivarium_alzheimers.report.charts.chart import Chart
from vivarium_alzheimers.report.charts.svg import svg
from vivarium_alzheimers.report.comparison import Comparison
from vivarium_alzheimers.report.sections import Section
from vivarium_alzheimers.report.words.descriptions import study_title
from vivarium_alzheimers.report.words.limits import limits
from vivarium_alzheimers.report.words.notices import Sorted, by_weight, in_plain_words
from vivarium_alzheimers.results.export import as_csv
from vivarium_alzheimers.results.notices import of_cases
from vivarium_alzheimers.support.notices import Notice, in_order

_MOST_WARNINGS = 6
#: A shorter word fits on a phone.
_LONG_WORD = re.compile(r"\S{30,}")
_AFTER_A_JOINT = re.compile(r"(?<=[._/])(?=[^\W\d])")


@dataclass
class Page:
    sections: list[Section]
    #: Those of the whole folder. Each section has its own too.
    notices: list[str]
    #: Rendering fills these: the charts' files by name, and each chart's case, title and note.
    files: dict[str, bytes] = field(default_factory=dict)
    charts: dict[str, tuple[str, str, str]] = field(default_factory=dict)

    def render(self) -> str:
        template = templates(__package__).get_template("report.html")
        return template.render(page=self, sections=self.sections, save=self._save)

    @property
    def title(self) -> str:
        return study_title([each.study for each in self.sections])

    @property
    def cautions(self) -> list[str]:
        return list(dict.fromkeys(x for each in self.sections for x in each.cautions))

    @property
    def limits(self) -> list[str]:
        appraisals = (x.economics.appraisal for x in self.sections if x.economics)
        return limits([each.study for each in self.sections], *appraisals)

    @property
    def comparison(self) -> Comparison:
        return Comparison(self.sections)

    @cached_property
    def shared_scenarios(self) -> dict[str, str]:
        """Their descriptions, if there are several cases and all have the same."""
        first, *others = (each.scenarios for each in self.sections)
        return first if others and all(each == first for each in others) else {}

    @cached_property
    def common_notices(self) -> list[str]:
        """Those of the folder or of every case, and not of some cases alone."""
        own = [set(each.notices) for each in self.sections]
        of_some = set.union(*own) - set.intersection(*own)
        return [x for x in (*self.sections[0].notices, *self.notices) if x not in of_some]

    @property
    def shared_notices(self) -> Sorted:
        """What opens a report of several cases."""
        own = [(x.title, self._own_notices(x)) for x in self.sections]
        shared, warnings = by_weight(_shown(self.common_notices)), by_weight(of_cases(own)).warnings
        if len(warnings) > _MOST_WARNINGS:
            warned = "; ".join(title for title, notices in own if by_weight(notices).warnings)
            warnings = [f"These cases have warnings of their own, in their sections: {warned}."]
        return replace(shared, warnings=shared.warnings + warnings)

    def notices_of(self, section: Section) -> Sorted:
        is_alone = len(self.sections) == 1
        found = by_weight(_shown(self.common_notices) if is_alone else self._own_notices(section))
        return replace(found, passed=f"{section.checked.sentence} {found.passed}".strip())

    @property
    def all_notices(self) -> list[str]:
        """For a terminal, where a case's own must say whose they are."""
        own = [(x.title, [y for y in x.notices if y not in self.notices]) for x in self.sections]
        return [*in_order([*self.notices, *of_cases(own)])]

    def _own_notices(self, section: Section) -> list[Notice]:
        return _shown(each for each in section.notices if each not in self.common_notices)

    def _save(self, chart: Chart, case: str) -> dict[str, str]:
        """Links that hold its files, by their names. Among several cases, a name has its case's."""
        titles = [each.title for each in self.sections]
        prefix = f"{titles.index(case) + 1} {case:.40}" if case and len(titles) > 1 else ""
        name = "_".join([*re.findall(r"[a-z0-9]+", prefix.lower()), chart.name[:100]])
        while name in self.charts:
            name += f"_{len(self.charts)}"
        self.charts[name] = case, chart.title, chart.note
        image, numbers = svg(chart, alone=True).encode(), as_csv(chart.numbers).encode()
        self.files |= {f"{name}.svg": image, f"{name}.csv": numbers}
        return {
            f"{name}.svg": f"data:image/svg+xml;base64,{b64encode(image).decode()}",
            f"{name}.csv": f"data:text/csv;charset=utf-8;base64,{b64encode(numbers).decode()}",
        }


def templates(package: str) -> jinja2.Environment:
    """Those in a package's `templates` folder, and the report's. They escape all they are given."""
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(x) for x in (package, __package__)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_unbroken,
    )
    environment.filters |= {"svg": svg, "breakable": _breakable}
    environment.filters["plain"] = lambda text: _breakable(in_plain_words(text))
    return environment


def _shown(notices: Iterable[str]) -> list[Notice]:
    """That a cost is missing is left out, since it stands in place of the decision."""
    return [each for each in in_order(notices) if each.kind != "unpriced"]


def _unbroken(value: object) -> object:
    """A line that broke after a minus sign would make a saving look like a cost."""
    return (
        value.replace("\N{MINUS SIGN}$", "\N{MINUS SIGN}\N{WORD JOINER}$")
        if type(value) is str
        else value
    )


def _breakable(text: str) -> Markup:
    """A long key or path may break between its words, so that no word has to."""
    marked = _LONG_WORD.sub(lambda word: _AFTER_A_JOINT.sub("\0", word[0]), str(_unbroken(text)))
    return Markup("<wbr>").join(marked.split("\0"))
