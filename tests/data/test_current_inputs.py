"""GBD 2023's estimates and balanced mortality. `make consistency` has the whole grid."""

import numpy as np
import pytest

from benchmarks.consistency import FORECASTS, TARGETS, errors
from tests.model.cases import un_table
from vivarium_alzheimers.data.build import assemble
from vivarium_alzheimers.settings.validation import parse_settings

#: Cases, onsets and deaths in 2023, in thousands, worked out apart, with the UN's population.
IN_2023 = {
    "United States of America": (4500, 823, 200),
    "China": (20_470, 3762, 587),
    "Japan": (3357, 605, 207),
    "Brazil": (2099, 387, 71.0),
    "United Kingdom": (1007, 183, 40.6),
    "Germany": (2069, 375, 82.4),
    "Spain": (634, 114, 37.3),
    "Sweden": (149, 27.2, 7.3),
}


def built(draws=(0,), **block):
    inputs, gatherer = assemble(
        parse_settings({"artifact": {"builtin_round": 2023} | block}), draws=draws
    )
    return inputs, "\n".join(gatherer.notices)


@pytest.mark.parametrize("location", IN_2023)
def test_cases_onsets_and_deaths_in_2023(shared_data, location):
    (inputs,), notices = built(location=location)
    rates = (inputs.prevalence, inputs.incidence, inputs.csmr)
    people = un_table(shared_data, "population", location, [2023])
    found = [(rate.at(2023) * people).sum() / 1000 for rate in rates]
    np.testing.assert_allclose(found, IN_2023[location], rtol=0.03)
    assert "estimates from GBD 2023's all-ages totals" in notices


def test_balance_keeps_prevalence_and_ad_deaths_and_moves_the_rest_to_other_causes():
    plain, balanced = (built((0, 7), excess_mortality=x)[0] for x in ("cause_specific", "balanced"))
    for before, after in zip(plain, balanced, strict=True):
        p, excess, share = (x.at(2030) for x in (after.prevalence, after.csmr, after.ad_share))
        np.testing.assert_allclose(p, before.prevalence.at(2030))
        np.testing.assert_allclose(after.emr.at(2030) * p, excess)
        assert (excess <= 0.8 * after.acmr.at(2030) * (1 + 1e-9)).all()
        below_one = (share < 1) & (p > 0)
        assert below_one.sum() > 10
        np.testing.assert_allclose((share * excess)[below_one], before.csmr.at(2030)[below_one])


def test_hong_kong_takes_chinas_figures_and_says_so():
    (hong_kong,), notices = built(location="Hong Kong")
    np.testing.assert_array_equal(
        hong_kong.prevalence.values, built(location="China")[0][0].prevalence.values
    )
    assert "China" in notices


def test_the_keys_for_built_in_figures():
    keys = {
        "mci_disability_weight": 0.05,
        "hazard_ratio_range": [0.7, 0.9],
        "csf_rate": 0.2,
        "pet_rate": 0.3,
    }
    (usual,), _ = built()
    (own, other), _ = built((0, 3), alzheimers_share=[[62.5, 0.5], [82.5, 0.75]], **keys)
    assert (own.hazard_ratio, own.csf_rate, own.pet_rate) == pytest.approx((0.8, 0.2, 0.3))
    assert 0.7 < other.hazard_ratio < 0.9
    assert own.mci_weight.values.max() == 0.05
    share = own.prevalence.at(2025)[0, 5:] / usual.prevalence.at(2025)[0, 5:]
    np.testing.assert_allclose(
        share, [0.5, 0.5, 0.5, 0.5625, 0.625, 0.6875, 0.75, 0.75, 0.75, 0.75]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spec", "location", "draws"),
    [(FORECASTS[0], "United States of America", [0, 1, 2]), (FORECASTS[1], "Sweden", [0, 11, 25])],
)
def test_a_sample_of_the_grid(spec, location, draws):
    found = errors(spec, location, draws)
    assert all(found[measure].max() <= target for measure, target in TARGETS.items()), found
    assert not found.warned.any()


@pytest.mark.slow
def test_a_current_export_keeps_its_prevalence_only_if_balanced(shared_data):
    export = shared_data / "gbd" / "gbd2021_united_kingdom_2021.csv"
    found = errors(FORECASTS[0], "United Kingdom", [0, 4], export)
    assert all(found[measure].max() <= target for measure, target in TARGETS.items()), found
    _, notices = built(location="United Kingdom", gbd_results=str(export), entrance="calibrated")
    assert "Set artifact.excess_mortality to balanced" in notices


@pytest.mark.slow
def test_a_country_that_misses_a_target_is_told_by_how_much():
    found = errors(FORECASTS[0], "Qatar", [0])
    assert found.prevalence.item() > TARGETS["prevalence"]
    assert found.warned.item()
