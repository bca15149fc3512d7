"""Inputs simple enough to solve on paper, and the built-in ones."""

from dataclasses import fields
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from vivarium_alzheimers.data.build import assemble
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import Gamma, Weibull
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.settings.validation import parse_settings

GAMMA = Gamma(468.75, 1 / 125)
WEIBULL = Weibull(1.22, 6.76)
IHME_2026 = {
    "bbbm_dwell": {"distribution": "weibull", "shape": 1.22, "scale": 6.76},
    "mci_years": 3.85,
}
#: The `artifact` block of forecast.yaml.
FORECAST = {
    "builtin_round": 2023,
    "excess_mortality": "balanced",
    "entrance": "calibrated",
    "forecast_end_year": 2100,
}
USA = "United States of America"
LOCATIONS = (
    *(USA, "China", "Japan", "Brazil", "United Kingdom", "Germany", "Spain", "Sweden", "Israel"),
    "Taiwan (Province of China)",
)


def group(age):
    return (age - 25) // 5


def only_at(age, value=1.0):
    """A table with `value` for the women of one age group."""
    table = np.zeros(grid.SHAPE)
    table[0, group(age)] = value
    return table


def whole_years(first, last):
    return Timeline(date(first, 1, 1), date(last, 12, 31), 183)


def simple_inputs(**tables):
    """Tables last for ever, and are 0 unless given, but `ad_share` is 1.

    Life expectancy is `100 - age`.
    """
    zeros = {each.name: 0.0 for each in fields(Inputs) if each.type is Yearly}
    tables = zeros | {"ad_share": 1.0} | tables
    return Inputs(
        location="Nowhere",
        draw=0,
        reference_ages=np.array([0.0, 100.0]),
        reference_life_expectancy=np.array([100.0, 0.0]),
        csf_rate=0.1,
        pet_rate=0.1,
        hazard_ratio=0.5,
        **{
            name: Yearly(np.array([2025]), np.ones((1, *grid.SHAPE)) * table)
            for name, table in tables.items()
        },
    )


@cache
def builtin(**artifact):
    """Draw 0 of the built-in inputs, under the default dwell times."""
    draws, _ = assemble(parse_settings({"artifact": {"draws": 0} | artifact}))
    return draws[0]


def un_table(shared_data, name, location, years, from_age=25):
    """The UN's own figures, by year (or first year of the period), sex and age group."""
    rows = pd.read_csv(shared_data / "wpp" / f"{name}.csv").rename(columns={"year_start": "year"})
    rows = rows[(rows.location == location) & rows.year.isin(years) & (rows.age_start >= from_age)]
    values = rows.sort_values(["year", "sex", "age_start"]).value.to_numpy(float)
    return values.reshape(len(years), 2, -1)
