"""The built-in table of countries: GBD's ids, dementia's level in 2023, and GDP per head."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from vivarium_alzheimers.data.locations import country_key


@dataclass(frozen=True)
class Country:
    iso3: str
    location_id: int | None
    #: Names its rows of `figures/dementia_by_age_2023.csv`.
    pattern: str
    prevalence_level: float
    death_factor: float
    uncertain: bool
    #: In 2022 US dollars.
    gdp_per_head: float | None


@cache
def countries() -> dict[str, Country]:
    """By ISO code."""
    text = files(__package__).joinpath("figures/countries_2023.csv").read_text(encoding="utf-8")
    return {
        row["iso3"]: Country(
            iso3=row["iso3"],
            location_id=int(row["location_id"]) if row["location_id"] else None,
            pattern=row["pattern"],
            prevalence_level=float(row["prevalence_level"]),
            death_factor=float(row["death_factor"]),
            uncertain=row["uncertain"] == "true",
            gdp_per_head=float(row["gdp_per_head"]) if row["gdp_per_head"] else None,
        )
        for row in csv.DictReader(text.splitlines())
    }


def find_country(name: str) -> Country | None:
    """The row of a location, under any spelling that the built-in demography knows."""
    key = country_key(name)
    return None if key is None else _by_key().get(key)


@cache
def _by_key() -> dict[str | None, Country]:
    return {country_key(code): country for code, country in countries().items()}
