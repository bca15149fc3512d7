"""The built-in inputs against the UN's and GBD's own figures."""

import numpy as np
import pandas as pd
import pytest

from tests.model.cases import LOCATIONS, USA, group, un_table
from vivarium_alzheimers.data.sources.builtin_dementia import load_estimates
from vivarium_alzheimers.data.sources.builtin_demography import load_demography

GBD_NAMES = {USA: "United States", "Taiwan (Province of China)": "Taiwan"}


def population_error(shared_data, location):
    years = np.arange(2025, 2051)
    ratio = load_demography(location)[0].at(years) / un_table(
        shared_data, "population", location, years
    )
    return np.abs(ratio[..., group(30) : group(95)] - 1).mean()


def mortality_error(shared_data, location):
    """The UN's rates are for five years from 1 July, so the years at each end count by half."""
    starts = np.arange(2025, 2050, 5)
    people, rates = (
        table.at(starts[:, None] + np.arange(6)) for table in load_demography(location)
    )
    weights = people * np.array([0.5, 1, 1, 1, 1, 0.5])[:, None, None]
    ours = np.average(rates, axis=1, weights=weights)
    ratio = ours / un_table(shared_data, "mortality_rate", location, starts)
    return np.abs(ratio[..., group(60) : group(95)] - 1).mean()


def prevalence_error(shared_data, location):
    """The model holds nobody under 25, so the UN's total is the denominator."""
    gbd = pd.read_csv(shared_data / "gbd" / "gbd2019_prevalence_summary_10_locations_2019.csv")
    percent = gbd.set_index(["Entity", "Year"]).loc[GBD_NAMES.get(location, location), 2019].iloc[1]
    cases = load_estimates(location).prevalence.central * load_demography(location)[0].at(2019)
    everyone = un_table(shared_data, "population", location, [2019], from_age=0).sum()
    return 100 * cases.sum() / everyone / percent - 1


@pytest.mark.parametrize("location", LOCATIONS)
@pytest.mark.parametrize(
    ("error", "limit"),
    [(population_error, 0.025), (mortality_error, 0.01), (prevalence_error, 0.12)],
)
def test_each_location_is_near_the_published_figures(shared_data, location, error, limit):
    assert abs(error(shared_data, location)) <= limit


def test_centenarians_are_counted_in_the_last_group(shared_data):
    years = np.array([2030, 2050, 2100])
    expected = un_table(shared_data, "population", "Japan", years)[..., -1]
    assert load_demography("Japan")[0].at(years)[..., -1] == pytest.approx(expected, rel=0.01)


def test_mortality_passes_over_the_pandemic():
    rates = load_demography(USA)[1].at(np.array([2010, 2020, 2030]))[..., :-1]
    assert rates[1] == pytest.approx(np.sqrt(rates[0] * rates[2]))


def test_dementia_is_the_age_pattern_times_the_locations_level():
    found, cell = load_estimates("Sweden"), (1, group(80))
    prevalence = 16.7203 * 0.00571
    assert found.prevalence.central[cell] == pytest.approx(prevalence)
    assert found.incidence.central[cell] == pytest.approx(prevalence * 0.1343)
    assert found.csmr.central[cell] == pytest.approx(prevalence * 0.028)
    assert found.disability_weight.central[cell] == 0.1617
    assert not found.prevalence.central[:, : group(40)].any()
    assert found.notices == ()
