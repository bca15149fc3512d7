"""Valuation, the frontier and the value of information, against published and closed forms."""

import numpy as np
import pytest
from scipy import stats

from vivarium_alzheimers.economics.frontier import best, frontier
from vivarium_alzheimers.economics.prices import prices_for
from vivarium_alzheimers.economics.quantities import Quantities
from vivarium_alzheimers.economics.uncertainty import information
from vivarium_alzheimers.economics.uncertainty.distributions import DISTRIBUTIONS
from vivarium_alzheimers.economics.uncertainty.sampling import sobol
from vivarium_alzheimers.economics.valuation import value, verdict
from vivarium_alzheimers.economics.wording import amount
from vivarium_alzheimers.settings.blocks.economics import Economics
from vivarium_alzheimers.support.errors import InputError

YEARS = ("life_years", "mci_years", "dementia_years")
NAMES = (
    *YEARS,
    *(f"normal_{x}" for x in YEARS),
    "blood_tests",
    "csf_tests",
    "pet_tests",
    "courses",
    "months",
)


def test_ipecads_own_total():
    mci, dementia = 1.9853, np.array([1.87, 1.3435, 1.7077])
    economics = Economics(
        discount={"costs": 0, "health": 0},
        severity_shares=tuple(dementia / dementia.sum()),
        costs={"unrelated_medical": 6042},
    )
    found = dict.fromkeys(NAMES, 0) | dict(
        zip(YEARS, (mci + dementia.sum(), mci, dementia.sum()), strict=True)
    )
    quantities = Quantities(2025, {name: np.full((1, 1, 1), float(x)) for name, x in found.items()})
    total = value(quantities, prices_for(economics, "USA")).total("net_cost").item()
    assert total == pytest.approx(557_640, rel=0.005)


def test_the_frontier():
    points = [(5000, 1), (12000, 1.5), (10000, 2), (25000, 3), (35000, 4), (55000, 5)]
    options = frontier(dict(zip("abcdef", points, strict=True)))
    assert [(each.name, each.status, each.icer) for each in options] == [
        ("a", "efficient", None),
        ("c", "efficient", 5000),
        ("b", "dominated", None),
        ("d", "extendedly dominated", None),
        ("e", "efficient", 12_500),
        ("f", "efficient", 20_000),
    ]
    assert [best(options, x).name for x in (4999, 5001, 12_501, 20_001)] == list("acef")


def test_the_value_of_information():
    a, b, idle = stats.norm([1, 0, 0], [1, 2, 1]).ppf(sobol(4096, 3, seed=0)).T
    benefit = np.column_stack([0 * a, a - b])
    found = [information.evpi(benefit), *(information.evppi(benefit, x) for x in (a, b, idle))]
    np.testing.assert_allclose(found, [0.4798, 0.0833, 0.3956, 0], atol=0.02)
    # Knowing only whether b > 0: E[b | b > 0] = 2 · sqrt(2 / π), and the choice changes then.
    of_sign = information.evppi_of_choice(benefit, (b > 0).astype(int))
    assert of_sign == pytest.approx((2 * np.sqrt(2 / np.pi) - 1) / 2, abs=0.02)


def test_acceptability():
    costs, qalys = np.array([[0, 10], [0, 30], [0, -5], [0, 70]]), np.array([[0, 1]] * 4)
    chances = information.acceptability(costs, qalys, np.array([0, 20, 100]))
    assert chances.tolist() == [[0.75, 0.25], [0.5, 0.5], [0, 1]]


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_a_distribution_has_its_interval(name):
    ends = [0, 1] if name == "uniform" else [0.025, 0.975]
    np.testing.assert_allclose(DISTRIBUTIONS[name](0.2, 0.9)(np.array(ends)), [0.2, 0.9], rtol=1e-5)


@pytest.mark.parametrize(
    ("cost", "qalys", "words"),
    [
        (-1, 1, "better and cheaper"),
        (1, -1, "worse and dearer"),
        (1, 0, "no better, and dearer"),
        (1, 1, None),
        (-1, -1, None),
    ],
)
def test_no_ratio_where_it_would_mislead(cost, qalys, words):
    assert verdict(cost, qalys) == words


def test_amounts_in_words():
    found = [amount(x, "$") for x in (1_234_567_890, -999_999, 12.345, -1e-9)]
    assert found == ["$1.23 billion", "−$1 million", "$12.3", "$0"]


def test_another_countrys_defaults_follow_its_gdp_but_for_the_drug_and_what_is_stated():
    usa, japan = (prices_for(Economics(costs={"pet": 99}), x) for x in ("USA", "Japan"))
    scale = japan.threshold / usa.threshold
    assert 0.4 < scale < 0.5
    assert japan.money["blood_test"] == pytest.approx(500 * scale)
    assert japan.money["social"][3] == pytest.approx(44_600 * scale)
    assert (japan.money["drug_month"], japan.money["pet"]) == (2208, 99)
    assert (usa.scaled, japan.scaled) == (
        [],
        ["blood_test", "csf", "medical", "social", "informal"],
    )


@pytest.mark.parametrize(("currency", "place"), [("EUR", "Spain"), ("USD", "Utopia")])
def test_with_no_default_the_missing_values_are_listed(currency, place):
    with pytest.raises(
        InputError, match=r"missing: economics.costs.blood_test, economics.costs.csf"
    ):
        prices_for(Economics(currency=currency, threshold=1, costs={"pet": 1}), place)
