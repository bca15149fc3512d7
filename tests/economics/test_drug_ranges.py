"""Ranges for the drug for symptoms, against evaluations that state the same values."""

import pytest

from tests.commands import SPECS
from vivarium_alzheimers import study
from vivarium_alzheimers.economics.prices import prices_for
from vivarium_alzheimers.economics.uncertainty.applying import Assumptions
from vivarium_alzheimers.economics.uncertainty.ranges import parse_ranges
from vivarium_alzheimers.settings.blocks.economics import LIST_PRICES
from vivarium_alzheimers.study.solving import case_of

SPEC, DRUG = SPECS / "licensed_drugs.yaml", "symptomatic_treatment"
SHORT = {"time.end.year": 2032, "artifact.draws": 1, "artifact.forecast_end_year": 2032}
SHORT |= {"economics.follow_years": 5, f"{DRUG}.starts_per_year": 40_000}


@pytest.mark.parametrize(
    ("key", "halved"),
    [
        ("starts_per_year", 20_000),
        ("uptake", [[2025, 0], [2030, 0.15]]),
        ("uptake.1", [[2025, 0], [2030, 0.15]]),
    ],
)
def test_a_relative_range_of_knots_multiplies_their_values(key, halved):
    ranges = {f"{DRUG}.{key}": {"interval": [0.5, 1], "relative": True}}
    tornado = study.evaluate(SPEC, SHORT, draws=[0], ranges=ranges).tornado
    stated = study.evaluate(SPEC, SHORT | {f"{DRUG}.{key.removesuffix('.1')}": halved}, draws=[0])
    low = tornado[tornado.label == "×0.5"].set_index("strategy").net_benefit
    wanted = stated.frontier.set_index("strategy").net_benefit.drop("baseline")
    assert low.to_dict() == pytest.approx(wanted.to_dict())


def test_each_shipped_range_moves_a_drugs_net_benefit():
    ranges = SPECS / "licensed_drugs_ranges.yaml"
    tornado = study.evaluate(SPEC, SHORT, draws=[0], ranges=ranges).tornado
    assert (tornado.net_benefit - tornado.unchanged).abs().groupby(tornado.key).max().min() > 1e5


def test_a_relative_range_multiplies_each_drugs_own_list_price():
    price = "economics.costs.symptomatic_drug_year"
    mine = SHORT | {f"scenarios.mine.{DRUG}.drug": "donanemab"}
    ranges = {price: {"interval": [0.5, 1], "relative": True}}
    tornado = study.evaluate(SPEC, mine, draws=[0], ranges=ranges).tornado
    halved = {price: 13_250} | {f"scenarios.{x}.{price}": 16_000 for x in ("donanemab", "mine")}
    wanted = study.evaluate(SPEC, mine | halved, draws=[0]).frontier.set_index("strategy")
    low = tornado[tornado.label == "×0.5"].set_index("strategy").net_benefit
    assert low.to_dict() == pytest.approx(wanted.net_benefit.drop("baseline").to_dict())


PRICE = "economics.costs.symptomatic_drug_year"


@pytest.mark.parametrize(
    ("key", "form", "before"),
    [
        (PRICE, {"interval": [0.9, 1.1], "relative": True}, lambda factor: 32_000 * factor),
        (PRICE, [20_000, 40_000], lambda price: price),
        (f"{DRUG}.drug", {"choices": ["lecanemab", "donanemab"]}, LIST_PRICES.get),
    ],
)
def test_in_a_sample_a_shared_discount_applies_to_what_a_drugs_own_range_gives(key, form, before):
    own = f"scenarios.donanemab.{key}"
    (of_the_drug,) = parse_ranges({own: form}, "ranges")
    (discount,) = parse_ranges({PRICE: {"interval": [0.5, 1], "relative": True}}, "ranges")
    case = case_of(SPEC, SHORT, None, [0])
    assumptions = Assumptions(case.changed, {}, "ranges")
    for value in of_the_drug.ends:
        settings = assumptions.case([(of_the_drug, value), (discount, 0.5)]).settings
        prices = prices_for(settings, "USA", ["lecanemab", "donanemab"]).values()
        found = [each.money["symptomatic_drug_year"] for each in prices]
        assert found == pytest.approx([13_250, before(value) / 2])
