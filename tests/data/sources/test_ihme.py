"""The adapter against a fake with the signatures and table shapes of vivarium-inputs 5.2.6."""

import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.data.sources.samples import MORTALITY, PEOPLE, PREVALENCE, STARTS
from vivarium_alzheimers.data.build import assemble
from vivarium_alzheimers.data.sources import ihme
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

#: Twelve draws, so that draw_10 sorts before draw_2 as text. Their mean is 1.
FACTORS = np.linspace(0.45, 1.55, 12)[:, None, None]
SEVERITIES = {"mild": (0.5, 0.069), "moderate": (0.3, 0.377), "severe": (0.2, 0.449)}
TABLES = {
    ("dementia", "prevalence"): FACTORS * PREVALENCE,
    ("dementia", "incidence_rate"): FACTORS * 0.2 * PREVALENCE / (1 - FACTORS * PREVALENCE),
    ("dementia", "cause_specific_mortality_rate"): FACTORS * 0.05 * PREVALENCE,
    ("all_causes", "cause_specific_mortality_rate"): FACTORS * MORTALITY,
}
for name, (share, weight) in SEVERITIES.items():
    TABLES[name, "prevalence"] = FACTORS * share * PREVALENCE
    TABLES[name, "disability_weight"] = np.full((12, 2, 15), weight)


def frame(values, columns, location):
    if location not in ("Canada", "Republic of Korea"):
        raise KeyError(location)
    ages = [(0, 0.01917808), (20, 25), *((age, age + 5 if age < 95 else 125) for age in STARTS)]
    index = pd.MultiIndex.from_tuples(
        [
            (location, sex, float(start), float(end), 2021, 2022)
            for sex in ("Female", "Male")
            for start, end in ages
        ],
        names=["location", "sex", "age_start", "age_end", "year_start", "year_end"],
    )
    padded = np.pad(values, [(0, 0), (0, 0), (2, 0)])
    return pd.DataFrame(padded.reshape(len(columns), -1).T, index, columns)


def get_measure(entity, measure, location, years=None, data_type="draws"):
    columns = [f"draw_{draw}" for draw in range(12)]
    return frame(TABLES[entity.name, measure], columns, location).sort_index(axis=1)


def get_population_structure(location, years=None):
    return frame(PEOPLE[None], ["value"], location)


@pytest.fixture
def fake(monkeypatch):
    sequelae = tuple(SimpleNamespace(name=name) for name in SEVERITIES)
    causes = SimpleNamespace(
        alzheimers_disease_and_other_dementias=SimpleNamespace(name="dementia", sequelae=sequelae),
        all_causes=SimpleNamespace(name="all_causes"),
    )
    package = SimpleNamespace(
        get_measure=get_measure, get_population_structure=get_population_structure
    )
    monkeypatch.setitem(sys.modules, "vivarium_inputs", package)
    monkeypatch.setitem(sys.modules, "gbd_mapping", SimpleNamespace(causes=causes))
    return package


def test_dementia(fake):
    found = ihme.load_dementia("Canada", 3)
    prevalence = np.array([1, 0.45, 0.55, 0.65])[:, None, None] * PREVALENCE
    assert_allclose(found.prevalence, prevalence)
    assert_allclose(found.incidence, 0.2 * prevalence)
    assert_allclose(found.csmr, 0.05 * prevalence)
    assert_allclose(found.disability_weight, (0.0345 + 0.1131 + 0.0898) * (prevalence > 0))


def test_demography_under_gbds_spelling(fake):
    population = ihme.load_population("South Korea")
    assert population.years.tolist() == [2021]
    assert_allclose(population.values, [PEOPLE])
    assert_allclose(ihme.load_all_cause_mortality("South Korea").values, [MORTALITY])


def test_the_mapping_in_the_vivarium_namespace(fake, monkeypatch):
    monkeypatch.setitem(sys.modules, "vivarium.gbd_mapping", sys.modules["gbd_mapping"])
    monkeypatch.setitem(sys.modules, "gbd_mapping", None)
    assert_allclose(ihme.load_dementia("Canada", 0).prevalence, [PREVALENCE])


def test_it_feeds_the_builder(fake):
    build = {"source": "vivarium_inputs", "location": "Canada", "draws": 1}
    draws, gatherer = assemble(parse_settings({"artifact": build}))
    assert_allclose(draws[1].incidence.at(2025), 0.45 * 0.2 * PREVALENCE)
    assert all("vivarium-inputs" in origin for origin in gatherer.origins.values())


def test_without_the_package_the_other_sources_are_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "vivarium_inputs", None)
    with pytest.raises(InputError, match=r"builtin.*artifact\.gbd_results"):
        ihme.load_population("Canada")


def test_settings_that_gbd_cannot_meet(fake):
    with pytest.raises(InputError, match="no location 'Atlantis'"):
        ihme.load_population("Atlantis")
    with pytest.raises(InputError, match="draws is 13, but vivarium-inputs has 12"):
        ihme.load_dementia("Canada", 13)


def no_database(table):
    raise ModuleNotFoundError("vivarium_gbd_access")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (no_database, "needs access to IHME's databases"),
        (lambda table: table.iloc[:-1], "no usable value for Male, age 95 plus"),
        (lambda table: table.droplevel("sex"), "may not be supported"),
        (lambda table: pd.concat([table, table]), "may not be supported"),
    ],
)
def test_faults_of_the_package(fake, spoil, message):
    fake.get_population_structure = lambda location: spoil(get_population_structure(location))
    with pytest.raises(InputError, match=message):
        ihme.load_population("Canada")
