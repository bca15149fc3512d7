"""Valuation, the frontier and the value of information, against published and closed forms."""

import numpy as np
import pytest
import yaml
from scipy import stats

from tests.commands import SPECS
from vivarium_alzheimers.economics.costs_and_qalys import flows_of
from vivarium_alzheimers.economics.frontier import frontier
from vivarium_alzheimers.economics.prices import MissingPrices, prices_for
from vivarium_alzheimers.economics.uncertainty import information
from vivarium_alzheimers.economics.uncertainty.distributions import DISTRIBUTIONS
from vivarium_alzheimers.economics.uncertainty.ranges import parse_ranges
from vivarium_alzheimers.economics.uncertainty.sampling import sobol
from vivarium_alzheimers.economics.valuation import verdict
from vivarium_alzheimers.economics.words.wording import price, price_notices
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.formats import amount

TREATING = "bbbm_testing_and_treatment"


def prices(location, scenario=TREATING, **economics):
    return prices_for(Settings(economics=economics), location, [scenario])[scenario]


def test_ipecads_own_total():
    years = {"mci": 1.9853, "mild": 1.87, "moderate": 1.3435, "severe": 1.7077}
    years["life"] = sum(years.values())
    amounts = {
        f"{weight}{stage}_years": np.full((1, 1, 1, 1), each)
        for stage, each in years.items()
        for weight in ("", "normal_")
    }
    usa = prices("USA", discount={"costs": 0}, costs={"unrelated_medical": 6042})
    assert flows_of(amounts, usa)["net_cost"].item() == pytest.approx(557_640, rel=0.005)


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


def test_the_value_of_information():
    a, b, idle = stats.norm([1, 0, 0], [1, 2, 1]).ppf(sobol(4096, 3, seed=0)).T
    benefit = np.column_stack([0 * a, a - b])
    found = [information.evpi(benefit), *(information.evppi(benefit, x) for x in (a, b, idle))]
    np.testing.assert_allclose(found, [0.4798, 0.0833, 0.3956, 0], atol=0.02)
    # Knowing only whether b > 0: E[b | b > 0] = 2 · sqrt(2 / π), and the choice changes then.
    of_sign = information.evppi(benefit, 1.0 * (b > 0), is_choice=True)
    assert of_sign == pytest.approx((2 * np.sqrt(2 / np.pi) - 1) / 2, abs=0.02)


def test_a_curve_that_strays_past_zero_gains_nothing():
    """Only the first sample pays, but a line through them all rises above 0 at the last."""
    values = np.arange(16.0)
    gains = np.minimum(10 * values - 100, -1)
    gains[0] = 5
    benefit = np.column_stack([0 * values, gains])
    assert np.polyval(np.polyfit(values, gains, 1), 15) > 0
    assert (information.evpi(benefit), information.evppi(benefit, values)) == (5 / 16, 0)


@pytest.mark.parametrize("samples", [50, 100])
def test_evppi_has_little_bias_with_few_samples(samples):
    found = []
    for seed in range(60):
        a, b, idle = stats.norm([1, 0, 0], [1, 2, 1]).ppf(sobol(samples, 3, seed)).T
        benefit = np.column_stack([0 * a, a - b])
        found.append([information.evppi(benefit, x) for x in (a, b, idle)])
    errors = np.array(found) - [0.0833, 0.3956, 0]
    assert (abs(errors.mean(axis=0)) <= 4 * stats.sem(errors)).all()


def test_what_two_rivals_share_does_not_hide_the_key_that_decides_between_them():
    a, shared = stats.norm([0, 100], [1, 20]).ppf(sobol(256, 2, seed=0)).T
    benefit = np.column_stack([0 * a, shared, shared + a])
    assert information.evppi(benefit, a) == pytest.approx(1 / np.sqrt(2 * np.pi), abs=0.02)


def test_draws_that_matter_are_worth_something_beside_a_wider_range():
    """Knowing the draw gains the mean of its effect's positive part: 78 / 25."""
    found = []
    for seed in range(20):
        for_draws, other = sobol(256, 2, seed).T
        draws = np.floor(25 * for_draws)
        benefit = np.column_stack([0 * draws, draws - 12 + stats.norm(0, 14).ppf(other)])
        found.append(information.evppi(benefit, draws, is_choice=True))
    np.testing.assert_allclose(found, 78 / 25, rtol=0.25)


def test_evppi_is_withheld_with_too_few_samples_for_each_draw():
    draws = np.arange(100.0) % 25
    benefit = np.column_stack([0 * draws, draws - 12])
    assert information.evppi(benefit, draws, is_choice=True) == pytest.approx(78 / 25)
    assert np.isnan(information.evppi(benefit[:99], draws[:99], is_choice=True))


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
    usa, japan = (prices(x, costs={"pet": 99}) for x in ("USA", "Japan"))
    scale = japan.threshold / usa.threshold
    assert 0.4 < scale < 0.5
    assert japan.money["blood_test"] == pytest.approx(500 * scale)
    assert japan.money["social"][3] == pytest.approx(44_600 * scale)
    assert (japan.money["drug_month"], japan.money["pet"]) == (2208, 99)
    assert (usa.scaled, japan.scaled) == (
        [],
        ["blood_test", "csf", "medical", "social", "informal"],
    )


@pytest.mark.parametrize("shared", [None, 800])
def test_half_as_many_infusions_cost_half_as_much_unless_their_price_is_stated(shared):
    def drug(**economics):
        return {"symptomatic_treatment": {}, "economics": economics}

    scenarios = {
        "usual": drug(),
        "half": drug(symptomatic_infusions=13),
        "stated": drug(symptomatic_infusions=13, costs={"symptomatic_care_year": 77}),
    }
    settings = Settings(economics={"costs": {"symptomatic_care_year": shared}}, scenarios=scenarios)
    found = prices_for(settings, "Japan", scenarios)
    usual = shared or 2037 * found["usual"].scale
    yearly = [each.money["symptomatic_care_year"] for each in found.values()]
    assert yearly == pytest.approx([usual, usual / 2, 77])
    told = [x for x in price_notices([*found.values()], "Japan") if x.kind == "scaled_infusions"]
    assert len(told) == bool(shared)


@pytest.mark.parametrize("money", [{"currency": "JPY"}, {"price_year": 2025}])
def test_donanemabs_list_price_is_never_read_in_other_money(money):
    shipped = Specification.read(SPECS / "licensed_drugs.yaml")
    drugs, own = (
        ["lecanemab", "donanemab"],
        "scenarios.donanemab.economics.costs.symptomatic_drug_year",
    )

    def yearly(changes):
        found = prices_for(shipped.changed(changes).settings, "Japan", drugs)
        return [each.money["symptomatic_drug_year"] for each in found.values()]

    assert yearly({}) == [26_500, 32_000]
    costs = {f"symptomatic_{x}": 3e6 for x in ("drug_year", "care_year", "start")}
    costs |= {x: [1] * 4 for x in ("medical", "social", "informal")}
    others = {"economics": money | {"threshold": 5e6, "costs": costs}}
    with pytest.raises(MissingPrices) as raised:
        yearly(others)
    assert raised.value.keys == (own,)
    assert yearly(others | {own: 4e6}) == [3e6, 4e6]


@pytest.mark.parametrize("path", sorted(SPECS.rglob("*.yaml")), ids=lambda path: path.name)
def test_no_shipped_file_states_a_sum_of_money(path):
    def money(tree, key=""):
        if isinstance(tree, dict) and not tree.get("relative"):
            return [x for name, each in tree.items() for x in money(each, f"{key}.{name}")]
        if key == ".branches":
            return [x for each in tree for x in money(each)]
        is_money = "economics.costs" in key or "economics.threshold" in key
        return [key] * (is_money and tree is not None and not isinstance(tree, dict))

    assert money(yaml.safe_load(path.read_text())) == []


@pytest.mark.parametrize(("currency", "place"), [("EUR", "Spain"), ("USD", "Utopia")])
@pytest.mark.parametrize(
    ("scenario", "names"),
    [
        ({"testing": {}}, ["blood_test", "csf"]),
        ({"testing": {}, "treatment": {}}, ["blood_test", "drug_month", "csf"]),
        ({"risk_reduction": {}}, ["csf"]),
        (
            {"symptomatic_treatment": {}, "economics": {"costs": {"symptomatic_start": 1}}},
            ["symptomatic_drug_year", "symptomatic_care_year"],
        ),
    ],
)
def test_with_no_default_only_the_values_in_use_are_missing(currency, place, scenario, names):
    stated = {"currency": currency, "threshold": 1, "perspective": "payer", "costs": {"pet": 1}}
    settings = Settings(economics=stated, scenarios={"mine": scenario})
    with pytest.raises(MissingPrices) as raised:
        prices_for(settings, place, ["mine"])
    keys = [f"economics.costs.{name}" for name in (*names, "medical", "social")]
    assert list(raised.value.keys) == keys
    assert str(raised.value).endswith(f"missing: {', '.join(keys)}.")


def test_a_stated_price_keeps_its_digits_and_a_derived_one_is_rounded():
    found = [
        price(x, prices("USA")) for x in (125.55, 26500, 12.5, 0.125, 0.1 + 0.2, 1e4 / 3, 1 / 3)
    ]
    assert found == ["$125.55", "$26,500", "$12.50", "$0.125", "$0.30", "$3,333", "$0.33"]


def test_a_dwell_is_labelled_by_its_mean_and_no_two_alike():
    dwells = [("weibull", 1, 10), ("gamma", 468.75, 0.008), ("gamma", 2, 5)]
    choices = [dict(zip(("distribution", "shape", "scale"), x, strict=True)) for x in dwells]
    (dwell,) = parse_ranges({"alzheimers.bbbm_dwell": {"choices": choices}}, "here")
    assert list(map(dwell.label, choices)) == [
        "mean 10 years (weibull 1 10)",
        "mean 3.75 years",
        "mean 10 years (gamma 2 5)",
    ]
