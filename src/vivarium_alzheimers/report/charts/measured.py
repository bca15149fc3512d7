"""The catalogue's charts of one location's results, or of their valuation."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.charts.catalogue import CATALOGUE, Entry
from vivarium_alzheimers.report.charts.chart import COLOURS, GREY, Axis, Chart, Series, style_of
from vivarium_alzheimers.report.reading import SEXES, Reading, describe_draws
from vivarium_alzheimers.results.notices import ENOUGH_DRAWS
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.arrays import Floats

YEAR, AGE = "year", "age_group"
#: More bands than this hide each other.
_MOST_BANDS = 4
#: Charts by age start here, where the younger groups hold no more than this share of the peak.
_FIRST_AGE, _NEGLIGIBLE = 50, 0.02


def charts_of(
    dataset: xr.Dataset,
    by: str = YEAR,
    central: bool = False,
    scenarios: Sequence[str] | None = None,
    names: Collection[str] | None = None,
) -> list[Chart]:
    """Those of the catalogue, or of its `names`, that have something to show.

    Lines are means over draws, or with `central` the central draw.
    """
    charting = Charting(Reading(dataset), by, central)
    chosen = [x for x in scenarios or charting.reading.scenarios if x != BASELINE]
    return [
        chart
        for entry in CATALOGUE
        if names is None or entry.name in names
        for chart in charting.charts(entry, [BASELINE] if entry.of_baseline else chosen)
    ]


@dataclass(frozen=True)
class Charting:
    reading: Reading
    by: str = YEAR
    central: bool = False
    #: Whether to keep the youngest groups, so that charts by age can be laid over each other.
    has_all_ages: bool = False

    def charts(self, entry: Entry, scenarios: Sequence[str]) -> Iterator[Chart]:
        """One with a line for each measure. Scenarios that differ need one for each measure."""
        if entry.kind == "running" and self.by != YEAR:
            return
        if entry.kind == "share":
            yield from (chart for x in scenarios if (chart := self._share(entry, x)))
            return
        groups = self._alike(entry, scenarios)
        if len(groups) == 1:
            ((names, found),) = groups
            lines = [replace(x, colour=y) for x, y in zip(found.values(), COLOURS, strict=False)]
            yield self._chart(entry, "", names, lines)
            return
        for measure, label in entry.lines.items():
            lines = [self._of(names, found[measure]) for names, found in groups if measure in found]
            if lines:
                yield self._chart(entry, label * (len(entry.lines) > 1), [], lines)

    def _alike(
        self, entry: Entry, scenarios: Sequence[str]
    ) -> list[tuple[list[str], dict[str, Series]]]:
        """Scenarios with the very same lines share them, since one would hide the other."""
        groups: list[tuple[list[str], dict[str, Series]]] = []
        for scenario in scenarios:
            found = {x: line for x in entry.lines if (line := self._line(entry, scenario, x))}
            for names, lines in groups:
                if lines.keys() == found.keys() and all(
                    np.allclose(lines[x].y, found[x].y, rtol=1e-9, atol=0) for x in lines
                ):
                    names.append(scenario)
                    break
            else:
                groups += [([scenario], found)] * bool(found)
        return [
            (names, {x: _about(line, scenario="; ".join(names)) for x, line in lines.items()})
            for names, lines in groups
        ]

    def _line(self, entry: Entry, scenario: str, measure: str) -> Series | None:
        """None where the scenario has nothing of it."""

        def drawn(draws: Sequence[int]) -> Floats | None:
            found = self.reading.values(scenario, measure, self.by, draws=draws)
            if found is None or self.by != YEAR or entry.kind == "flow":
                return found
            return found.cumsum(1) if entry.kind == "running" else found / self.reading.shares

        return self._series(entry.lines[measure], measure, drawn)

    def _share(self, entry: Entry, scenario: str) -> Chart | None:
        """In the first year, with a line for each sex."""
        (measure,), charting, year = entry.lines, replace(self, by=AGE), int(self.reading.years[0])
        sexes = self.reading.labels("sex") if "sex" in self.reading.dataset.dims else []

        def drawn(row: int, draws: Sequence[int]) -> Floats | None:
            some, everyone = (
                self.reading.values(scenario, x, "sex", AGE, YEAR, draws=draws)
                for x in (measure, "population")
            )
            if some is None or everyone is None or some.shape != everyone.shape:
                return None
            return np.divide(some, everyone, np.zeros(some.shape), where=everyone > 0)[:, row, :, 0]

        lines = [
            replace(_about(line, scenario=scenario, year=year), colour=COLOURS[row])
            for row, sex in enumerate(sexes)
            if (
                line := charting._series(SEXES[sex], f"{measure} / population", partial(drawn, row))
            )
        ]
        return charting._chart(entry, "", [scenario], lines, f" In {year}.") if lines else None

    @property
    def _own(self) -> list[int]:
        draw = self.reading.central_draw
        return [draw] if self.central and draw is not None else []

    def _series(
        self, label: str, measure: str, drawn: Callable[[Sequence[int]], Floats | None]
    ) -> Series | None:
        """`drawn` gives its values in some draws."""
        if (draws := drawn(self.reading.draws)) is None or not draws.any():
            return None
        mean, lower, upper = spread(draws)
        bounds = (lower, upper) if len(draws) > 1 else None
        about = {"location": self.reading.title}
        about |= {"scenario": "", "measure": measure, "method": self.reading.method}
        x = self.reading.years if self.by == YEAR else np.arange(len(mean), dtype=float)
        line = Series(label, x, mean, bounds=bounds, about=about | {"draws": len(draws)})
        own = drawn(self._own) if self._own else None
        return line if own is None else replace(line, y=own[0], statistic="central")

    def _of(self, names: list[str], line: Series) -> Series:
        """A scenario has the same colour and dash in every chart."""
        others = [name for name in self.reading.scenarios if name != BASELINE]
        colour, dash = style_of(others.index(names[0])) if names[0] in others else (GREY, ())
        return replace(line, label=_titles(names), colour=colour, dash=dash)

    def _chart(
        self, entry: Entry, part: str, scenarios: list[str], lines: list[Series], more: str = ""
    ) -> Chart:
        ending = {"flow": " each year", "running": " so far"}.get(entry.kind, "")
        unit = entry.unit.replace("{currency}", self.reading.dataset.attrs.get("currency", ""))
        across, years = Axis("Year", "year"), self.reading.years
        if self.by == AGE:
            across, lines = _by_age(self.reading.labels(AGE), lines, self.has_all_ages)
            ending = " by age and sex" if entry.kind == "share" else ", by age"
            more = more or f" Totals for {years[0]:.0f} to {years[-1]:.0f}."
            unit = "Years lived" if entry.kind == "people" else unit
        elif entry.kind != "people" and (self.reading.shares < 0.99).any():
            more += " The first or last year is only part of one."
        draws = describe_draws(self._own or self.reading.draws)
        return Chart(
            entry.title + ending + f": {part}" * bool(part),
            ": ".join(filter(None, [lines[0].about["location"], _titles(scenarios)])),
            f"From the {self.reading.method}, {draws}.{more}{band_note(lines)}",
            across,
            Axis(unit, "share" if entry.kind == "share" else "number"),
            with_few_bands(lines),
        )


def with_few_bands(lines: list[Series]) -> list[Series]:
    return [replace(each, shows_bounds=len(lines) <= _MOST_BANDS) for each in lines]


def band_note(lines: list[Series]) -> str:
    """What the bands are, or that they are left out."""
    if not any(each.bounds for each in lines):
        return ""
    if len(lines) > _MOST_BANDS:
        return " The 95% intervals are left out of so many lines: the chart's numbers have them."
    count = min(each.about["draws"] for each in lines if each.bounds)
    few = ", which are too few to trust" * (count < ENOUGH_DRAWS)
    return f" Shaded bands are 95% intervals over {count} draws of the inputs{few}."


def _by_age(groups: list[str], lines: list[Series], has_all: bool) -> tuple[Axis, list[Series]]:
    sizes = np.max([np.abs(each.y) for each in lines], axis=0)
    younger = sum(int(group.partition("_")[0]) < _FIRST_AGE for group in groups)
    first = 0 if has_all or sizes[:younger].max() > _NEGLIGIBLE * sizes.max() else younger
    names = tuple(x.replace("_to_", "–").replace("_plus", "+") for x in groups[first:])
    return Axis("Age", names=names), [
        replace(
            each,
            x=each.x[first:] - first,
            y=each.y[first:],
            bounds=each.bounds and (each.bounds[0][first:], each.bounds[1][first:]),
        )
        for each in lines
    ]


def _about(line: Series, **columns: object) -> Series:
    return replace(line, about=line.about | columns)


def _titles(scenarios: list[str]) -> str:
    return "; ".join(map(option_name, scenarios))
