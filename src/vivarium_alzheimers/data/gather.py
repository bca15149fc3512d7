"""Taking each table from the user's own file, or else from `artifact.source`."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from vivarium_alzheimers.data.estimates import DementiaEstimates
from vivarium_alzheimers.data.locations import canonical_name
from vivarium_alzheimers.data.places import Place, check_place, place_of
from vivarium_alzheimers.data.sources import builtin_demography
from vivarium_alzheimers.data.sources.forecasts.request import Quantity, Request
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.blocks.artifact import ArtifactBuild
from vivarium_alzheimers.settings.blocks.layout import UNITS, Layout
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import note

FIRST_YEAR = 2021
VIVARIUM_INPUTS = "GBD, through vivarium-inputs"


@dataclass
class Gatherer:
    """Collects one location's tables, with where each came from and what the user should know."""

    settings: ArtifactBuild
    start_year: int
    origins: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    #: The layout that each of the user's tables was read by, and what to print of it, by its key.
    layouts: dict[str, dict[str, Any]] = field(default_factory=dict)
    accounts: dict[str, str] = field(default_factory=dict)

    @property
    def location(self) -> str:
        return canonical_name(self.settings.location)

    @cached_property
    def place(self) -> Place:
        return place_of(self.settings)

    @property
    def rates_location(self) -> str:
        """The place whose rates `artifact.source` supplies. A namesake is not its country."""
        return self.place.lender or str(self.place)

    @property
    def years(self) -> Ints:
        return np.arange(min(FIRST_YEAR, self.start_year), self.settings.forecast_end_year + 1)

    def demography(self, quantity: Quantity) -> Yearly:
        """A table for each of the artifact's years."""
        check_place(self.settings)
        self._tell_of_borrowing()
        for key in self.settings.needless_keys():
            words = f"artifact.{key} has no effect, since no file is given for it to read."
            self._tell(note("unused_setting", words, f"artifact.{key}"))
        file, table = getattr(self.settings, quantity), self._whole_series(quantity, self.years[0])
        first, last = int(table.years[0]), int(table.years[-1])
        end_year, words = self.settings.forecast_end_year, quantity.replace("_", " ")
        if file and last < end_year:
            raise InputError(self._ends_too_soon(quantity, last))
        if file and first > min(self.start_year, end_year):
            raise InputError(
                f"{file} begins in {first}, but the run needs {min(self.start_year, end_year)}. "
                "Add that year, or start later."
            )
        if file and first > self.years[0]:
            self._tell_of_years(
                f"{Path(file).name} begins in {first}, so the artifact's earlier years, from "
                f"{self.years[0]}, take that year's {words}."
            )
        elif first > self.years[0] or last < end_year:
            self._tell_of_years(
                f"The {words} data cover {first} to {last}; other years take the nearest of "
                f"those. artifact.{quantity} takes a forecast."
            )
        values = table.at(self.years)
        between = ~np.isin(self.years, table.years) & (self.years > first) & (self.years < last)
        if between.any():
            line = make_interp_spline(table.years, np.log(np.maximum(table.values, 1e-12)), k=1)
            values[between] = np.exp(line(self.years[between]))
            self._tell_of_years(
                f"The {words} data skip {between.sum()} years, which are interpolated at a steady "
                "rate of growth."
            )
        return Yearly(self.years, values)

    def _ends_too_soon(self, quantity: Quantity, last: int) -> str:
        file, end_year = getattr(self.settings, quantity), self.settings.forecast_end_year
        if last >= self.start_year:
            return (
                f"{file} ends in {last}, before artifact.forecast_end_year ({end_year}). Add the "
                f"later years, or set that key to {max(last, FIRST_YEAR)} to hold the last values."
            )
        hold = f" To hold the values of {last} for good, set artifact.forecast_end_year to {last}."
        return (
            f"{file} holds no forecast: it ends in {last}, and the run starts in "
            f"{self.start_year}. Give a projection that reaches {end_year}, or leave out "
            f"artifact.{quantity} to use the UN's for a country."
        ) + hold * (last >= FIRST_YEAR)

    def _tell_of_borrowing(self) -> None:
        if self.place.lender is None:
            return
        borrowed = [
            *["all-cause mortality"] * (not self.settings.all_cause_mortality),
            *["dementia rates"] * (not self.settings.gbd_results),
            "any built-in rates of CSF and PET testing",
        ]
        words = f"{self.location} borrows from {self.place.lender} (artifact.rates_from): "
        self._tell(note("borrowed_rates", f"{words}{', '.join(borrowed)}.", "artifact.rates_from"))

    def _tell_of_years(self, words: str) -> None:
        self._tell(note("filled_years", words))

    def _tell(self, *notices: str) -> None:
        self.notices.extend(notice for notice in notices if notice not in self.notices)

    def _whole_series(self, quantity: Quantity, first_year: int) -> Yearly:
        build, is_count = self.settings, quantity == "population"
        if file := getattr(build, quantity):
            from vivarium_alzheimers.data.sources.forecasts.reading import read_forecast

            select = (build.population_select if is_count else build.mortality_select) or ()
            layout = (build.population_layout if is_count else build.mortality_layout) or Layout()
            if is_count and build.population_unit:
                layout = layout.model_copy(update={"unit": UNITS[build.population_unit]})
            request = Request(Path(file), quantity, self.place, layout, select, first_year)
            table, used, account = read_forecast(request)
            if used:
                self.layouts[request.key], self.accounts[request.key] = used, account
            self.origins[quantity] = Path(file).name
            self._tell(*request.notices)
            return table
        location = self.location if is_count else self.rates_location
        whose = f", for {location}" * (location != self.location)
        if build.source == "vivarium_inputs":
            from vivarium_alzheimers.data.sources import ihme

            self.origins[quantity] = VIVARIUM_INPUTS + whose
            return (ihme.load_population if is_count else ihme.load_all_cause_mortality)(location)
        self.origins[quantity] = builtin_demography.DESCRIPTION + whose
        population, mortality = builtin_demography.load_demography(location)
        return population if is_count else mortality

    def exports(self) -> DementiaEstimates:
        """Dementia's figures from the user's GBD exports."""
        from vivarium_alzheimers.data.sources.gbd_results import read_gbd_results

        estimates = read_gbd_results(
            [Path(file) for file in self.settings.gbd_results or ()],
            self.place,
            year=self.settings.gbd_year,
            population=self._population_in,
        )
        self.origins["dementia"] = self.origins["disability_weight"] = estimates.description
        self.notices.extend(estimates.notices)
        return estimates

    def _population_in(self, year: int) -> Floats:
        """The denominator for an export that holds only numbers."""
        population = self._whole_series("population", year)
        if year not in population.years:
            raise InputError(
                f"The GBD export has numbers for {year} and no rates, and the population "
                f"({self.origins['population']}) lacks that year. Export the metric 'Rate' too."
            )
        return population.at(year)
