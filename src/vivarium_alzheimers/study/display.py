"""What every result can do in a notebook: draw a measure, give its main table, and show itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import TYPE_CHECKING

import pandas as pd

from vivarium_alzheimers.report.charts.chosen import OF_DECISIONS, chart_of, decision_chart
from vivarium_alzheimers.report.charts.figure import figure_of
from vivarium_alzheimers.report.words.notices import by_weight
from vivarium_alzheimers.study.shown import MOST_CASES_SHOWN, Shown
from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.formats import WIDTH, paragraphs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NOTICES_SHOWN = 8
_WARNING_STYLE = "border-left: 4px solid #e69f00; padding-left: .6em"


class Displayed(ABC):
    notices: list[str]
    #: Whether the first case is the total of the rest. It is then the one that is shown and drawn.
    has_total: bool = False

    @abstractmethod
    def shown(self) -> Iterable[Shown]:
        """Each of its cases."""

    @abstractmethod
    def about(self) -> tuple[int, list[str]]:
        """How many cases it has, and a few sentences on what they are."""

    def headline(self, text: bool = False) -> pd.DataFrame:
        """The report's main table: a row for each measure, with each scenario's mean and interval.

        With `text`, it has the report's labels and rounded figures. Several cases stand one under
        another, by `location`.
        """
        return _stacked(self.shown(), text)

    def main(self) -> Iterable[Shown]:
        """A group's total, or else every case."""
        return islice(self.shown(), 1 if self.has_total else None)

    def plot(
        self,
        measure: str,
        *,
        by: str = "year",
        scenario: str | Sequence[str] | None = None,
        location: str | Sequence[str] | None = None,
        central: bool = False,
    ) -> "Figure":
        """A measure by "year" or "age_group", with a line and a 95% band for each scenario.

        `measure` may also name one of the report's charts, such as "prevalence", or an
        evaluation's "budget", "frontier", "tornado", "plane" or "acceptability". Lines are means
        over draws, or with `central` the specification's own draw. Of a group it draws the total,
        unless `location` names others.
        """
        cases, places, known = list[Shown](), _listed(location), list[str]()
        for each in self.shown() if places else self.main():
            known += each.names
            cases += [each] * (not places or bool({*places} & {*each.names}))
        for place in places:
            if place not in known:
                raise InputError(f"There are no results for {place!r}.{did_you_mean(place, known)}")
        if measure not in [*OF_DECISIONS]:
            datasets = {each.names[0]: each.dataset(by) for each in cases}
            return figure_of(chart_of(datasets, measure, by, _listed(scenario), central))
        option, *others = _listed(scenario) or [""]
        if len(cases) != 1 or others or by != "year" or not cases[0].appraisal:
            raise InputError(
                f"The {measure} is a chart of what `evaluate` gives, for one location and at most "
                "one scenario, and not by age."
            )
        return figure_of(decision_chart(cases[0].appraisal, measure, option, central))

    def __repr__(self) -> str:
        sentences, table, (warnings, notes) = self.about()[1], self._table(), self._notices()
        said = [*sentences, *(f"Warning: {each}" for each in warnings)]
        parts = [paragraphs(said)]
        if not table.empty:
            # A line of text has no room for the intervals.
            parts.append(table.replace(r" \(.*", "", regex=True).to_string(line_width=WIDTH))
        return "\n\n".join(filter(None, [*parts, paragraphs(notes)]))

    def _repr_html_(self) -> str:
        sentences, table, (warnings, notes) = self.about()[1], self._table(), self._notices()
        parts = [f"<p>{escape(each)}</p>" for each in sentences]
        parts += [f'<p style="{_WARNING_STYLE}"><b>Warning.</b> {escape(x)}</p>' for x in warnings]
        if not table.empty:
            parts += [table.to_html(border=0), "<p><small>In brackets: 95% intervals.</small></p>"]
        parts += [f"<p><small>{escape(each)}</small></p>" for each in notes]
        # Without these classes, a notebook reads the text between two dollar signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _table(self) -> pd.DataFrame:
        """Empty where it would be long."""
        if self.has_total:
            return _stacked(self.main(), text=True)
        return self.headline(text=True) if self.about()[0] <= MOST_CASES_SHOWN else pd.DataFrame()

    def _notices(self) -> tuple[list[str], list[str]]:
        """The warnings, and the notes. Those past the first few are only counted."""
        found = by_weight(self.notices)
        warnings = found.warnings[:_MOST_NOTICES_SHOWN]
        notes = found.notes[: _MOST_NOTICES_SHOWN - len(warnings)]
        left = len(found.warnings + found.notes) - len(warnings + notes)
        return warnings, notes + [f"`notices` has {left} more."] * bool(left)


def _stacked(cases: Iterable[Shown], text: bool) -> pd.DataFrame:
    frames = {each.names[0]: each.frame(text) for each in cases}
    if len(frames) == 1:
        return frames.popitem()[1]
    joined = pd.concat(frames, names=["location"]) if frames else pd.DataFrame()
    return joined.fillna("") if text else joined


def _listed(names: str | Sequence[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())
