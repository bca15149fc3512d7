"""Dementia's rates and disability weight from GBD Results Tool exports.

The tool's rates are per 100,000 of the total population, incidence included, so none needs
converting from a rate among the susceptible.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from vivarium_alzheimers.data import draws
from vivarium_alzheimers.data.estimates import DementiaEstimates, Estimate
from vivarium_alzheimers.data.places import Place
from vivarium_alzheimers.data.sources import gbd_ids, scale
from vivarium_alzheimers.data.sources.gbd_results_rows import Export, Series, read_export
from vivarium_alzheimers.data.tabular.rows import Row, listing
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.support.arrays import Floats, Mask
from vivarium_alzheimers.support.notices import note

PER = 100_000
_Z_95 = 1.959964
#: The least that each rate can be in the group where it peaks: a tenth or less of Canada's in
#: GBD 2019, and more than that rate would come to if it were per 1,000.
_LEAST_PEAK = {"Prevalence": 0.02, "Incidence": 0.002, "Deaths": 0.0008}
_LEAST_PEAK_WEIGHT = 0.02
#: The factor by which two measures' populations may differ, besides what rounding explains.
_SAME_POPULATION = 1.05
_UNCHANGED = "Export the table again, and leave its numbers as they are."


def read_gbd_results(
    paths: list[Path],
    place: Place,
    *,
    year: int | None,
    population: Callable[[int], Floats],
) -> DementiaEstimates:
    """Estimates for the given year or the latest. `population` serves only for bare numbers."""
    export = read_export(paths, place, year)
    if missing := [measure for measure in _LEAST_PEAK if not export.metrics(measure)]:
        held = listing(f"{measure} ({metric})" for measure, metric in export.rows)
        raise export.error(
            f"there is no Rate or Number for {' or '.join(missing)}, only {held}.",
            "Export the measures Prevalence, Incidence, Deaths and YLDs, with the metric Rate.",
        )
    rates = _Rates(export, _implied_people(export), population)
    prevalence, incidence, deaths = (rates.checked(measure) for measure in _LEAST_PEAK)
    for measure, series in (("Incidence", incidence), ("Deaths", deaths)):
        if row := _first(series, (series.central > 0) & (prevalence.central == 0)):
            raise row.error(f"there is {measure} here, but Prevalence is 0. {_UNCHANGED}")
    weight = _disability_weight(rates, prevalence)
    names = ", ".join(path.name for path in paths)
    return DementiaEstimates(
        prevalence=_estimate(prevalence),
        incidence=_estimate(incidence),
        csmr=_estimate(deaths),
        disability_weight=weight,
        description=f"GBD Results Tool export {names}: cause {gbd_ids.DEMENTIA}, {export.year}",
        notices=(*export.notices, *rates.notices),
    )


@dataclass
class _Rates:
    """Turns each measure into a rate per person."""

    export: Export
    implied_people: Floats
    population: Callable[[int], Floats]
    notices: list[str] = field(default_factory=list)

    def per_person(self, measure: str) -> Series:
        metric = self.export.metrics(measure)[0]
        series = self.export.series(measure, metric)
        people = np.full(grid.SHAPE, float(PER)) if metric == "Rate" else self.implied_people
        if (series.central[people == 0] > 0).any():
            people = self._outside_people
        if row := _first(series, (series.central > 0) & (people == 0)):
            raise row.error("the population has nobody in this group. Export the metric Rate.")
        central, lower, upper = (
            _ratio(values, people) for values in (series.central, series.lower, series.upper)
        )
        return Series(central, lower, upper, series.rows)

    def checked(self, measure: str) -> Series:
        """The rates of a required measure, refused if they are on the wrong scale."""
        series = self.per_person(measure)
        if self.export.metrics(measure)[0] == "Rate":
            mend = f"Rates must be per 100,000. {_UNCHANGED}"
        else:
            mend = "The numbers do not fit the population. Export the metric Rate."
        for sex, rates in enumerate(series.central):
            if not _LEAST_PEAK[measure] <= rates.max() <= 1:
                group = len(rates) - 1 - int(rates[::-1].argmax())
                raise series.rows[sex, group].error(
                    f"{measure} peaks here, at {rates[group]:.3g} per person, which is "
                    f"{'impossibly high' if rates[group] > 1 else 'far too low'} for "
                    f"{grid.describe_cell(sex, group)}. {mend}"
                )
        if row := _first(series, scale.out_of_line(series.central)):
            raise row.refuse("val", f"makes {measure} {scale.OUT_OF_LINE}. {mend}")
        return series

    @cached_property
    def _outside_people(self) -> Floats:
        words = (
            f"The GBD export has numbers without rates, so they were divided by the artifact's "
            f"population in {self.export.year}, which is not GBD's own. Export the metric Rate to "
            "get GBD's rates exactly."
        )
        self.notices.append(note("file_reading", words, "artifact.gbd_results"))
        return self.population(self.export.year)


def _implied_people(export: Export) -> Floats:
    """GBD's own population, as a number over its rate. It is 0 where there is no such pair."""
    pairs: dict[tuple[int, int], list[tuple[float, float, Row]]] = defaultdict(list)
    for measure in gbd_ids.MEASURES.values():
        numbers = export.cells(measure, "Number")
        for cell, row in export.cells(measure, "Rate").items():
            number, rate = numbers[cell].number("val") if cell in numbers else 0, row.number("val")
            if number and rate:
                # Either may have been rounded to a whole number.
                rounding = (1 + 1 / max(number, 1)) * (1 + 1 / max(rate, 1))
                pairs[cell].append((rounding, PER * number / rate, row))
    people = np.zeros(grid.SHAPE)
    for cell, found in pairs.items():
        least_rounding, people[cell], surest = min(found, key=lambda pair: pair[0])
        for rounding, implied, row in found:
            low, high = sorted((implied, people[cell]))
            if high > low * _SAME_POPULATION * rounding * least_rounding:
                raise row.error(
                    f"this Rate and its Number imply {implied:,.0f} people, but those of "
                    f"{surest} imply {people[cell]:,.0f}. Rates must all be per 100,000. "
                    f"{_UNCHANGED}"
                )
    return people


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    ratio: Floats = np.divide(
        numerator, denominator, out=np.zeros(grid.SHAPE), where=denominator > 0
    )
    return ratio


def _first(series: Series, where: Mask) -> Row | None:
    return next((row for cell, row in series.rows.items() if where[cell]), None)


def _estimate(series: Series) -> Estimate:
    """The log-normal whose 95% interval has the bounds' ratio, or their upper half if one is 0."""
    both_sides = series.lower > 0
    ratio = _ratio(series.upper, np.where(both_sides, series.lower, series.central))
    return Estimate(series.central, np.log(np.maximum(ratio, 1)) / (_Z_95 * (1 + both_sides)))


def _disability_weight(rates: _Rates, prevalence: Series) -> Estimate | None:
    """YLDs per case."""
    has = rates.export.metrics
    if has("YLDs"):
        name, series = "YLDs", rates.per_person("YLDs")
        ylds = series.central
        # YLDs are prevalence times the weight, so their log variances add.
        variance = _estimate(series).log_sd ** 2 - _estimate(prevalence).log_sd ** 2
        log_sd = np.sqrt(np.maximum(variance, 0))
    elif has("DALYs") and has("YLLs"):
        name, series = "DALYs minus YLLs", rates.per_person("DALYs")
        ylds = series.central - rates.per_person("YLLs").central
        # The bounds of a difference do not follow from those of its terms.
        log_sd = np.full(grid.SHAPE, draws.LOG_SD["dementia_weight"])
    else:
        held = "DALYs but no YLLs or YLDs" if has("DALYs") else "no YLDs"
        words = (
            f"The GBD export has {held}, so dementia's disability weight is the usual one "
            "(artifact.source). Export the measure YLDs to use GBD's own."
        )
        rates.notices.append(note("file_reading", words, "artifact.gbd_results"))
        return None
    weight = _ratio(ylds, prevalence.central)
    too_low = weight.max(axis=1, keepdims=True) < _LEAST_PEAK_WEIGHT
    wrong = (weight < 0) | (weight > 1) | (too_low & (prevalence.central > 0))
    for cell, row in series.rows.items():
        if wrong[cell]:
            raise row.error(
                f"{name} come to {weight[cell]:.3g} per case for {grid.describe_cell(*cell)}, "
                "which cannot be dementia's disability weight. Export every measure from one "
                "GBD release, and leave the numbers as they are."
            )
    return Estimate(weight, log_sd)
