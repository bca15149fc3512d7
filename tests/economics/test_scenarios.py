"""Studies that state their own scenarios: prices, the frontier, strategies, ranges and words."""

import pytest
import yaml

from tests.commands import SPEC, SPECS
from vivarium_alzheimers import InputError
from vivarium_alzheimers.economics.words.sources import limits, sources
from vivarium_alzheimers.study import evaluate

OWN_PRICE = "scenarios.dear.economics.costs.symptomatic_drug_year"
PRICE, RATIO = "economics.costs.symptomatic_drug_year", "symptomatic_treatment.hazard_ratio"
SHORT = {"time.end.year": 2036, "economics.follow_years": 10, "alzheimers.severity": {}}
DRUGS = SHORT | {
    "scenarios.cheap.symptomatic_treatment": {},
    "scenarios.dear.symptomatic_treatment": {"hazard_ratio": 0.5},
    PRICE: 125.55,
    OWN_PRICE: 32_000,
}
EVERYTHING = DRUGS | {
    "scenarios.prevent.risk_reduction": {},
    "scenarios.from_70": {"testing": {}, "treatment": {}},
}


def run(changes=DRUGS, **options):
    return evaluate(SPEC, changes, draws=[0], **options)


def totals(evaluation, measure, by="scenario"):
    rows = evaluation.totals.query("event_year == 'all' and measure == @measure")
    return rows.set_index(by)["mean"].to_dict()


@pytest.mark.parametrize(
    ("scenario", "measure", "key"),
    [
        ("dear", "break_even_symptomatic_year_price", OWN_PRICE),
        ("prevent", "break_even_risk_reduction_price", "economics.costs.risk_reduction_year"),
    ],
)
def test_net_benefit_is_zero_at_a_break_even_price(scenario, measure, key):
    first = run(EVERYTHING)
    again = run(EVERYTHING | {key: totals(first, measure)[scenario]})
    before, after = (totals(each, "net_benefit") for each in (first, again))
    assert abs(after.pop(scenario)) < 1e-9 * abs(before.pop(scenario))
    assert after == before


def test_the_tables_are_views_of_the_dataset():
    found = evaluate(SPEC, EVERYTHING, draws=[1, 2])
    dataset = found.dataset.sel(draw=found.dataset.attrs["draws"]).squeeze("location").mean("draw")
    assert set(found.frontier.strategy) == {"baseline", "cheap", "dear", "prevent", "from_70"}
    gained = dataset.qalys_gained.sum("year").to_series().to_dict()
    assert totals(found, "qalys_gained") == pytest.approx(gained)
    budget = found.budget.query("line == 'total' and period == '2030'").set_index("scenario")
    assert budget["mean"].to_dict() == pytest.approx(
        dataset.budget_impact.sel(year=2030).to_series().to_dict()
    )
    assert list(found.budget) == [
        *("location", "scenario", "line", "period", "central", "mean", "lower", "upper")
    ]


def test_a_strategy_is_tried_in_each_scenario_that_it_reaches(tmp_path):
    (tmp_path / "s.yaml").write_text(f"branches: [{RATIO}: [0.6, 0.8]]")
    found = run(EVERYTHING, strategies=tmp_path / "s.yaml")
    wanted = totals(run(EVERYTHING), "net_benefit")
    del wanted["cheap"]
    for ratio in (0.6, 0.8):
        alone = totals(run(EVERYTHING | {RATIO: ratio}), "net_benefit")
        wanted[f"Cheap, {RATIO} = {ratio}"] = alone["cheap"]
    assert totals(found, "net_benefit", by="strategy") == pytest.approx(wanted)
    assert f"Use scenarios.dear.{RATIO} for that" in " ".join(found.notices)


def test_ranges_reach_into_scenarios_and_each_has_its_tornado():
    waning = "scenarios.dear.symptomatic_treatment.dropout.1"
    ranges = {
        waning: [0, 0.5],
        PRICE: {"interval": [0.5, 1], "relative": True},
        "testing.sensitivity": [0.5, 0.9],
    }
    found = run(ranges=ranges, samples=2)
    bars = found.tornado.set_index(["key", "value", "strategy"]).net_benefit.sort_index()
    halved = run(DRUGS | {PRICE: 125.55 / 2, OWN_PRICE: 16_000})
    assert bars[PRICE, "×0.5"].to_dict() == pytest.approx(totals(halved, "net_benefit"))
    leaving = run(DRUGS | {waning.removesuffix(".1"): [0.069, 0.5]})
    assert bars[waning, "0.5"].to_dict() == pytest.approx(totals(leaving, "net_benefit"))
    assert [x.keys for x in found.notices if x.kind == "unused_range"] == [("testing.sensitivity",)]

    sample = found.samples.iloc[1]
    prices = {key: DRUGS[key] * sample[PRICE] for key in (PRICE, OWN_PRICE)}
    alone = run(DRUGS | prices | {waning.removesuffix(".1"): [0.069, float(sample[waning])]})
    costs = found.draws.query("sample == 2").set_index("strategy").costs.drop("baseline")
    assert costs.to_dict() == pytest.approx(totals(alone, "net_cost"))


@pytest.mark.parametrize(
    ("key", "words"),
    [
        (f"scenarios.deer.{RATIO}", "no scenario 'deer'. Did you mean 'dear'"),
        ("scenarios.dear.testing.sensitivity", "'dear' has only the keys of symptomatic_treatment"),
        ("testing.sensitivity", "change nothing: no scenario here takes its value from"),
    ],
)
def test_strategies_that_can_have_no_effect_are_refused(tmp_path, solved, key, words):
    (tmp_path / "s.yaml").write_text(yaml.safe_dump({"branches": [{key: [0.5, 0.6]}]}))
    with pytest.raises(InputError, match=words):
        run(strategies=tmp_path / "s.yaml")
    assert not solved


def test_the_decision_comes_first_and_each_price_stands_beside_its_break_even():
    text = run().conclusions[0]
    assert text.startswith('United States of America: the best choice is "Cheap", at $')
    assert "a year, against a price in force of $125.55." in text
    assert "a year, against a price in force of $32,000." in text
    dearer = run(DRUGS | {PRICE: 99_000, OWN_PRICE: 99_000}).conclusions[0]
    assert dearer.startswith("United States of America: no programme is worth its cost at $")


def test_a_mixed_scenario_says_why_it_has_no_break_even_price():
    both = {"scenarios.both": {"symptomatic_treatment": {}, "risk_reduction": {}}}
    for changes, count in ((EVERYTHING, 0), (DRUGS | both, 1)):
        assert run(changes).conclusions[0].count("Its parts pay for each other") == count


def test_only_the_drug_before_symptoms_is_called_hypothetical():
    for changes, is_there in ((DRUGS, False), (EVERYTHING, True)):
        found = run(changes)
        rows = {row.key: row for row in sources(found.appraisals[0])}
        for words in (found.conclusions, limits(found.appraisals[0]), rows):
            assert ("hypothetical" in str(words)) == is_there
        assert (rows[PRICE].value, rows[OWN_PRICE].value) == ("$125.55", "$32,000")
        assert rows[OWN_PRICE].name.endswith(": Drug for symptoms, a year")
        assert ("economics.costs.blood_test" in rows) == is_there
        assert any(x.kind == "free_risk_reduction" for x in found.notices) == is_there


@pytest.mark.slow
def test_every_shipped_range_of_the_licensed_drugs_matters():
    ranges = SPECS / "licensed_drugs_ranges.yaml"
    changes = {"time.end.year": 2032, "economics.follow_years": 5, "artifact.draws": 0}
    found = evaluate(SPECS / "licensed_drugs.yaml", changes, ranges=ranges, samples=2)
    moved = found.tornado.query("abs(net_benefit - unchanged) > 1")
    assert set(moved.key) == set(yaml.safe_load(ranges.read_text()))


def test_a_strategy_takes_no_key_of_another_scenario(tmp_path):
    branch = {"intervention.scenario": ["cheap", "dear"], f"scenarios.dear.{RATIO}": [0.4, 0.6]}
    (tmp_path / "s.yaml").write_text(yaml.safe_dump({"branches": [branch]}))
    names = set(run(strategies=tmp_path / "s.yaml").totals.strategy)
    assert names == {"cheap", f"Dear, {RATIO} = 0.4", f"Dear, {RATIO} = 0.6"}
