"""Taking each table from the user's own file, or else from `artifact.source`."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
from scipy.interpolate import make_interp_spline

from vivarium_alzheimers.data.estimates import DementiaEstimates
from vivarium_alzheimers.data.locations import canonical_name
from vivarium_alzheimers.data.sources import builtin_demography
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.blocks.artifact import ArtifactBuild
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError

FIRST_YEAR = 2021
VIVARIUM_INPUTS = "GBD, through vivarium-inputs"


@dataclass
class Gatherer:
    """Collects one location's tables, with where each came from and what the user should know."""

    settings: ArtifactBuild
    start_year: int
    origins: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    @property
    def location(self) -> str:
        return canonical_name(self.settings.location)

    @property
    def rates_location(self) -> str:
        """The country whose built-in rates apply."""
        return self.location

    @property
    def years(self) -> Ints:
        return np.arange(min(FIRST_YEAR, self.start_year), self.settings.forecast_end_year + 1)

    def demography(self, quantity: Literal["population", "all_cause_mortality"]) -> Yearly:
        """A table for each of the artifact's years."""
        file, table = getattr(self.settings, quantity), self._whole_series(quantity)
        first, last = int(table.years[0]), int(table.years[-1])
        end_year = self.settings.forecast_end_year
        if file and last < end_year:
            raise InputError(
                f"{file} ends in {last}, before artifact.forecast_end_year ({end_year}). Add the "
                f"later years, or set that key to {max(last, FIRST_YEAR)} to hold the last values."
            )
        if file and first > min(self.start_year, end_year):
            raise InputError(
                f"{file} begins in {first}, but the run needs {min(self.start_year, end_year)}. "
                "Add that year, or start later."
            )
        if first > self.years[0] or last < end_year:
            self.notices.append(
                f"The {quantity.replace('_', ' ')} data cover {first} to {last}; other years take "
                f"the nearest of those. artifact.{quantity} takes a forecast."
            )
        values = table.at(self.years)
        between = ~np.isin(self.years, table.years) & (self.years > first) & (self.years < last)
        if between.any():
            line = make_interp_spline(table.years, np.log(np.maximum(table.values, 1e-12)), k=1)
            values[between] = np.exp(line(self.years[between]))
            self.notices.append(
                f"The {quantity.replace('_', ' ')} data skip {between.sum()} years, which are "
                "filled by interpolating logarithms."
            )
        return Yearly(self.years, values)

    def _whole_series(self, quantity: Literal["population", "all_cause_mortality"]) -> Yearly:
        if file := getattr(self.settings, quantity):
            from vivarium_alzheimers.data.sources.forecasts import read_forecast

            self.origins[quantity] = Path(file).name
            return read_forecast(
                Path(file), quantity, location=self.location, location_id=self.settings.location_id
            )
        if self.settings.source == "vivarium_inputs":
            from vivarium_alzheimers.data.sources import ihme

            self.origins[quantity] = VIVARIUM_INPUTS
            if quantity == "population":
                return ihme.load_population(self.location)
            return ihme.load_all_cause_mortality(self.location)
        self.origins[quantity] = builtin_demography.DESCRIPTION
        population, mortality = builtin_demography.load_demography(self.location)
        return population if quantity == "population" else mortality

    def exports(self) -> DementiaEstimates:
        """Dementia's figures from the user's GBD exports."""
        from vivarium_alzheimers.data.sources.gbd_results import read_gbd_results

        estimates = read_gbd_results(
            [Path(file) for file in self.settings.gbd_results or ()],
            location=self.location,
            location_id=self.settings.location_id,
            year=self.settings.gbd_year,
            population=self._population_in,
        )
        self.origins["dementia"] = self.origins["disability_weight"] = estimates.description
        self.notices.extend(estimates.notices)
        return estimates

    def _population_in(self, year: int) -> Floats:
        """The denominator for an export that holds only numbers."""
        population = self._whole_series("population")
        if year not in population.years:
            raise InputError(
                f"The GBD export has numbers for {year} and no rates, and the population "
                f"({self.origins['population']}) lacks that year. Export the metric 'Rate' too."
            )
        return population.at(year)
