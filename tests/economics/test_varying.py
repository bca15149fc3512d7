"""Strategies and ranges that touch other keys, and what a folder keeps of them."""

import pytest
import yaml

from tests.commands import SPEC, alzsim, setting
from tests.economics.test_evaluate import BRIEF, OPTIONS, total
from tests.simulating import TREATMENT
from vivarium_alzheimers.study import evaluate


def compare(folder, *branches, changes=BRIEF):
    (folder / "s.yaml").write_text(yaml.safe_dump({"branches": list(branches)}))
    return evaluate(SPEC, changes, draws=[0], strategies=folder / "s.yaml")


def test_a_strategy_costs_the_same_whether_or_not_it_names_its_interval(tmp_path):
    found = compare(
        tmp_path,
        {"testing.ages": ["[65, 80]", "[70, 80]"]},
        {"testing.retest_years": ["[3, 3]", "[5, 5]"]},
    )
    costs = found.totals.query("measure == 'net_cost' and event_year == 'all'")
    assert len(costs) == 3
    alone = evaluate(SPEC, BRIEF | {"mslt.retest_years": [3, 3]}, draws=[0])
    assert costs.set_index("strategy")["mean"]["ages 65-79, every 3 years"] == pytest.approx(
        total(alone, "net_cost")
    )
    assert "are retested as often as those with it" in " ".join(found.notices)


def test_an_intervals_range_leaves_the_value_in_force_unchanged():
    found = evaluate(SPEC, BRIEF, draws=[0], ranges={"testing.retest_years.1": [3, 4]})
    assert found.tornado.net_benefit[0] == pytest.approx(found.tornado.unchanged[0])


@pytest.mark.parametrize("has_history", [False, True])
def test_comparing_intervals_needs_a_history_of_tests(tmp_path, has_history):
    changes = BRIEF | {"testing.entrant_history": has_history}
    found = compare(tmp_path, {"testing.retest_years": ["[2, 2]", "[5, 5]"]}, changes=changes)
    assert ("favours long intervals" in " ".join(found.notices)) != has_history


def test_confirmation_tests_are_named_in_words(tmp_path):
    pet = {"test": "pet", "sensitivity": 0.9, "specificity": 0.9}
    names = compare(
        tmp_path, {"testing.confirmation": None}, {"testing.confirmation": pet}
    ).frontier
    assert "no confirmation" in set(names.strategy)
    assert names.strategy.str.contains("confirmed by PET").sum() == 1


def test_a_relative_range_is_of_informal_cares_cost_though_the_payer_leaves_it_out():
    ranges = {
        "economics.perspective": {"choices": ["payer", "societal"]},
        "economics.costs.informal": {"interval": [1 - 1e-9, 1], "relative": True},
    }
    payer = BRIEF | {"economics.perspective": "payer"}
    found = evaluate(SPEC, payer, draws=[0], ranges=ranges, samples=4).draws
    found = found[found.strategy == TREATMENT]
    wanted = sorted(total(evaluate(SPEC, x, draws=[0]), "net_cost") for x in (BRIEF, payer))
    assert sorted(found.costs) == pytest.approx([wanted[0]] * 2 + [wanted[1]] * 2)


def test_the_samples_name_their_own_best_choice():
    """It pays with a free test and drug, and at no price of the test that the range allows."""
    free = BRIEF | {"economics.costs.blood_test": 0, "economics.costs.drug_month": 0}
    ranges = {"economics.costs.blood_test": [5000, 9000]}
    found = evaluate(SPEC, free, draws=[0], ranges=ranges, samples=4)
    assert total(found, "net_benefit") > 0
    assert "On average over them, the best choice is: no programme." in found.conclusions[0]
    assert "4 samples are few" in " ".join(found.notices)


@pytest.mark.slow
def test_a_folder_says_what_it_keeps_and_what_it_drops(tmp_path):
    out, ranges = tmp_path / "out", tmp_path / "r.yaml"
    ranges.write_text("economics.costs.blood_test: [100, 900]")
    alzsim("evaluate", SPEC, "--out", out, "--ranges", ranges, *OPTIONS)
    printed = alzsim("evaluate", out, *setting("economics.perspective=payer"))
    assert "The last evaluation's ranges still apply" in printed
    assert "The last evaluation set economics.perspective." in alzsim("evaluate", out)
    assert (out / "economics_tornado.csv").exists()
    assert "The last evaluation" not in alzsim("evaluate", out, "--replace")
    assert not (out / "economics_tornado.csv").exists()
    assert (out / "equations").is_dir()
