"""One location's dataset, as the arrays that tables and charts show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.measures import total
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.results.variants import case_title
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.formats import counted

SEXES = {"Female": "Women", "Male": "Men"}
#: Measures that readers see, which are one of the dataset's less another.
_DIFFERENCES = {"true_positives": ("positive_tests", "false_positives")}


@dataclass(frozen=True)
class Reading:
    """Results or a valuation, by scenario and draw."""

    dataset: xr.Dataset

    @cached_property
    def scenarios(self) -> list[str]:
        return self.labels("scenario")

    @cached_property
    def draws(self) -> list[int]:
        """Those behind means and intervals."""
        return [int(draw) for draw in self.dataset.attrs["draws"]]

    @property
    def title(self) -> str:
        return place_of(self.dataset.attrs["location"], self.dataset.attrs.get("variant") or {})

    @property
    def method(self) -> str:
        return str(self.dataset.attrs["method"])

    @property
    def central_draw(self) -> int | None:
        draw = self.dataset.attrs.get("central_draw")
        return None if draw is None else int(draw)

    @cached_property
    def years(self) -> Floats:
        return np.asarray(self.dataset.variables["year"].values, float)

    @cached_property
    def shares(self) -> Floats:
        """How much of each year was run."""
        found = self.dataset.variables.get("share_of_year")
        return np.ones(len(self.years)) if found is None else np.asarray(found.values)

    def labels(self, dimension: str) -> list[str]:
        return [str(label) for label in self.dataset.variables[dimension].values]

    def values(
        self, scenario: str, measure: str, *by: str, draws: Sequence[int] | None = None
    ) -> Floats | None:
        """By draw and those dimensions, summed over the rest. None if the results lack it.

        A draw that the scenario lacks is left out.
        """
        if measure in _DIFFERENCES:
            whole, part = (
                self.values(scenario, x, *by, draws=draws) for x in _DIFFERENCES[measure]
            )
            return None if whole is None or part is None else whole - part
        variable = self.dataset.variables.get(measure)
        if variable is None or scenario not in self.scenarios or not {*by} <= {*variable.dims}:
            return None
        ordered = variable.transpose("scenario", "draw", *by, ...).values
        rows = [self._positions[draw] for draw in (self.draws if draws is None else draws)]
        found = ordered[self.scenarios.index(scenario)][rows]
        if (missing := np.isnan(found)).any():
            found = np.nan_to_num(found[~missing.reshape(len(rows), -1).all(axis=1)])
        return total(found, tuple(range(1 + len(by), found.ndim))) if len(found) else None

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {int(draw): row for row, draw in enumerate(self.dataset.variables["draw"].values)}


def valued_dataset(appraisal: Appraisal, options: Sequence[Valued], by: str = "year") -> xr.Dataset:
    """Those options' measures, by `year` or else by sex and age, as a `Reading` takes them."""
    valuations = {each.name: each.valuation for each in options}
    first, *_ = valuations.values()
    parts = [(x.yearly if by == "year" else x.by_group)[x.measures] for x in valuations.values()]
    joined = xr.concat(parts, "scenario", join="outer", data_vars="all")
    return joined.assign_coords(scenario=list(valuations), year=list(first.years)).assign_attrs(
        location=appraisal.location,
        variant=dict(appraisal.variant),
        method=appraisal.method,
        draws=list(dict.fromkeys(draw for each in valuations.values() for draw in each.draws)),
        central_draw=first.central_draw,
        currency=first.prices.economics.currency,
    )


def place_of(location: str, variant: Mapping[str, Any]) -> str:
    """The place, and what tells it from a sweep's other results for that place."""
    return case_title(readable_name(location), variant)


def describe_draws(draws: Sequence[int]) -> str:
    if len(draws) > 1:
        return counted(len(draws), "draw")
    return f"draw {draws[0]}" if draws[0] else "the central estimate"
