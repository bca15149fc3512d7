"""Strategies and ranges that touch other keys, and what a folder keeps of them."""

import json

import pandas as pd
import pytest
import yaml

from tests.commands import SPEC, alzsim, refusal, setting
from tests.economics.test_evaluate import BRIEF, OPTIONS, total
from tests.report.reading import Report
from tests.simulating import TREATMENT
from vivarium_alzheimers.solutions import code, store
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
    assert "On average over them, the best choice is no programme." in found.conclusions[0]
    assert "4 samples are few" in " ".join(found.notices)


def test_a_change_that_a_strategy_overrules_is_told(tmp_path):
    branch = {"testing.sensitivity": [0.7, 0.8]}
    for key, is_told in (("testing.sensitivity", True), ("testing.specificity", False)):
        notices = compare(tmp_path, branch, changes=BRIEF | {key: 0.99}).notices
        assert [x.keys for x in notices if x.kind == "overruled"] == [(key,)] * is_told


def test_a_strategy_that_a_tornado_solved_first_is_still_by_age_and_sex(tmp_path):
    evaluate(SPEC, BRIEF, draws=[0], ranges={"testing.sensitivity": [0.61, 0.62]})
    found = compare(tmp_path, {"testing.sensitivity": [0.61, 0.62]})
    wanted = found.frontier.set_index("strategy").qalys.drop("baseline").to_dict()
    for table in (found.by_age, found.by_sex):
        gained = table.query("measure == 'qalys_gained'").groupby("strategy")["mean"].sum()
        assert gained.to_dict() == pytest.approx(wanted)


@pytest.mark.slow
def test_a_folder_says_what_it_keeps_and_what_it_drops(tmp_path):
    out, ranges, strategies = (tmp_path / x for x in ("out", "r.yaml", "s.yaml"))
    ranges.write_text("economics.costs.blood_test: [100, 900]")
    strategies.write_text("branches: [economics.costs.drug_month: [10, 20]]")
    asked = ("--ranges", ranges, "--strategies", strategies, "--samples", 4)
    alzsim("evaluate", SPEC, "--out", out, *asked, *OPTIONS)
    first = {path: path.read_bytes() for path in out.glob("economics*.csv")}
    printed = alzsim("evaluate", SPEC, "--out", out, *OPTIONS)
    assert "The last evaluation's strategies, ranges, samples still apply" in printed
    assert {path: path.read_bytes() for path in out.glob("economics*.csv")} == first

    printed = alzsim("evaluate", out, *setting("economics.costs.drug_month=5"))
    assert "the strategies in s.yaml that set it overrule that" in " ".join(printed.split())
    assert "The last evaluation set economics.costs.drug_month." in alzsim("evaluate", out)

    path = out / "economics" / "question.json"
    kept = json.loads(path.read_text())
    for damage in ({"ranges": None}, {"samples": "4"}, {"strategies": [1]}, {"method": "guess"}):
        path.write_text(json.dumps(kept | damage))
        assert "question.json is damaged" in refusal("evaluate", out)
    assert "The last evaluation" not in alzsim("evaluate", out, "--replace")
    assert not (out / "economics_tornado.csv").exists()
    assert (out / "equations").is_dir()


@pytest.mark.slow
def test_after_a_change_to_the_code_no_earlier_solution_is_used(tmp_path, monkeypatch):
    """The edit halves every solved number, so every strategy's cost of the drug must halve."""
    out, strategies = tmp_path / "out", tmp_path / "s.yaml"
    strategies.write_text("branches: [testing.sensitivity: [0.7, 0.9]]")
    alzsim("evaluate", SPEC, "--out", out, "--strategies", strategies, *OPTIONS)
    before = drug_costs(out)

    def edited(case, inputs, solve=store.solve_draw):
        found = solve(case, inputs)
        arrays, facts = found.to_arrays()
        return found.from_arrays({k: v / 2 for k, v in arrays.items()}, facts)

    monkeypatch.setattr(store, "solve_draw", edited)
    monkeypatch.setattr(code, "code_digest", lambda folders: "edited")
    assert "so they were solved again" in " ".join(alzsim("evaluate", out).split())
    assert drug_costs(out) == pytest.approx(before / 2)


def drug_costs(folder):
    table = pd.read_csv(folder / "economics.csv")
    return table.query("measure == 'drug_cost' and event_year == 'all'")["mean"].to_numpy()


@pytest.mark.slow
def test_a_place_with_no_prices_is_left_out_of_a_sweep_by_name(tmp_path):
    paths = [str(tmp_path / f"{place}.hdf") for place in ("Yemen", "Spain")]
    for place, path in zip(("Yemen", "Spain"), paths, strict=True):
        alzsim(
            "build-artifact", SPEC, "--location", place, "--out", path, *setting("artifact.draws=0")
        )
    branch = {"input_data.artifact_path": paths, "intervention.scenario": ["baseline", TREATMENT]}
    (tmp_path / "b.yaml").write_text(yaml.safe_dump({"input_draws": [0], "branches": [branch]}))
    options = ("--method", "equations", "--workers", 1, *setting("time.end.year=2030"))
    alzsim("sweep", SPEC, tmp_path / "b.yaml", "--out", tmp_path / "out", *options)
    found = evaluate(tmp_path / "out")
    assert set(found.budget.location) == set(found.dataset.location.values) == {"Spain"}
    assert "Yemen is left out of the costs and QALYs" in " ".join(found.notices)
    printed = " ".join(alzsim("evaluate", tmp_path / "out").split())
    for text in (printed, Report(tmp_path / "out").text):
        assert text.count("Yemen is left out") == 1
        assert ": Yemen is left out" not in text.replace("Warning: ", "")
