"""Evaluating a specification: its horizon, strategies, ranges and samples."""

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.commands import SHORT, SPEC, SPECS, alzsim, refusal, setting
from tests.report.reading import Report
from tests.simulating import TREATMENT
from vivarium_alzheimers.mslt import life_table
from vivarium_alzheimers.study import evaluate
from vivarium_alzheimers.support.formats import amount

BRIEF = {
    "time.end.year": 2032,
    "testing.coverage": [[2025, 0.6]],
    "treatment.initiation": [[2025, 0.8]],
    "economics.follow_years": 10,
}
OPTIONS = setting(*(f"{key}={value}" for key, value in BRIEF.items()), "artifact.draws=2")
RANGES = {
    "testing.sensitivity": [0.5, 0.95],
    "economics.costs.blood_test": {"distribution": "gamma", "interval": [1, 1200]},
    "treatment.waning_years": {"choices": [2, 11]},
}


def total(evaluation, measure, column="mean"):
    rows = evaluation.totals.query("scenario == @TREATMENT and event_year == 'all'")
    return rows[rows.measure == measure][column].item()


@pytest.mark.parametrize(
    ("measure", "key", "months"),
    [
        ("break_even_course_price", "drug_month", 0.9 * 9 + 0.1 * 4.5),
        ("break_even_test_price", "blood_test", 1),
    ],
)
def test_net_benefit_is_zero_at_a_break_even_price(measure, key, months):
    changes = BRIEF | {"economics.threshold": 2_000_000}
    first = evaluate(SPEC, changes, draws=[1, 2])
    again = evaluate(
        SPEC, changes | {f"economics.costs.{key}": total(first, measure) / months}, draws=[1, 2]
    )
    assert abs(total(again, "net_benefit")) < 1e-9 * total(first, "net_benefit")


@pytest.mark.slow
def test_the_follow_up_is_long_enough_and_matters():
    none, usual, longer = (
        total(evaluate(SPEC, {"economics.follow_years": years}, draws=[0]), "qalys_gained")
        for years in (0, 45, 55)
    )
    assert longer == pytest.approx(usual, rel=0.005)
    assert none < 0.97 * usual


@pytest.mark.slow
def test_a_simulation_is_valued_like_the_equations(tmp_path):
    """The seeds' scatter gives the standard error."""
    changes = setting("time.end.year=2036", "population.population_size=8000", "artifact.draws=0")
    found = []
    for seed in range(8):
        arguments = (
            *SHORT,
            *changes,
            *setting(f"randomness.random_seed={seed}", f"intervention.scenario={TREATMENT}"),
        )
        alzsim("run", SPEC, "--out", tmp_path / str(seed), "--method", "simulation", *arguments)
        found.append(evaluate(tmp_path / str(seed)))
    solved = evaluate(tmp_path / "0", {"economics.follow_years": 0}, method="equations")
    for measure in ("qalys_gained", "test_cost", "drug_cost", "diagnostic_cost", "social_cost"):
        values, wanted = [total(each, measure) for each in found], total(solved, measure)
        allowed = 0.01 * abs(wanted) + 4 * np.std(values, ddof=1) / np.sqrt(len(values))
        assert abs(np.mean(values) - wanted) <= allowed < 0.5 * abs(wanted), measure


def test_ranges_on_prices_alone_need_one_solution_for_each_draw(solved):
    ranges = {"economics.costs.drug_month": [100, 3000], "economics.utility.1": [0.6, 0.8]}
    found = evaluate(
        SPEC, BRIEF | {"testing.sensitivity": 0.777}, draws=[1, 2], ranges=ranges, samples=200
    )
    assert sorted(solved) == [0, 1, 2]
    assert len(found.samples) == 200


def test_a_specification_is_solved_once_and_its_samples_are_kept_small(tmp_path, solved):
    (tmp_path / "r.yaml").write_text("testing.sensitivity: [0.6, 0.7]")
    options = ("--ranges", tmp_path / "r.yaml", "--samples", 4, *OPTIONS)
    alzsim("evaluate", SPEC, "--out", tmp_path / "out", *options)
    assert len(solved) == 3 + 2 + 4 + 2  # The draws, tornado, samples and other natural histories.
    whole = [x.stat().st_size for x in (tmp_path / "out" / "equations").glob("*.npz")]
    small = [x.stat().st_size for x in (tmp_path / "out" / "economics").glob("*.npz")]
    assert len(whole) == 3 + 2
    assert max(small) < min(whole) / 10


def test_the_tornado_and_each_sample_are_plain_evaluations():
    found = evaluate(SPEC, BRIEF, draws=[1, 2], ranges=RANGES, samples=4)
    assert len(found.tornado) == 6
    for row in found.tornado.itertuples():
        alone = evaluate(SPEC, BRIEF | {row.key: float(row.value)}, draws=[0])
        assert row.net_benefit == pytest.approx(total(alone, "net_benefit"))
    assert list(found.tornado.unchanged) == pytest.approx(
        [total(found, "net_benefit", "central")] * 6
    )
    sample = found.samples.iloc[2]
    alone = evaluate(SPEC, BRIEF | {x: float(sample[x]) for x in RANGES}, draws=[sample.input_draw])
    row = found.draws.query("strategy == @TREATMENT and sample == 3").iloc[0]
    assert (row.costs, row.qalys) == pytest.approx(
        (total(alone, "net_cost"), total(alone, "qalys_gained"))
    )


def test_the_life_table_follows_each_strategy(tmp_path):
    (tmp_path / "s.yaml").write_text(
        'branches: [testing: {ages: ["[60, 70]", "[70, 85]"], retest_years: "[2, 2]"}]'
    )
    changes = BRIEF | {"economics.discount.costs": 0, "economics.costs.blood_test": 1}
    found = evaluate(SPEC, changes, draws=[0], strategies=tmp_path / "s.yaml").totals
    tests = found.query("measure == 'test_cost' and event_year == 'all'").set_index("strategy")[
        "mean"
    ]
    for name, ages in (("ages 60-69", [60, 70]), ("ages 70-84", [70, 85])):
        own = {
            "testing.ages": ages,
            "mslt.retest_years": [2, 2],
            "intervention.scenario": TREATMENT,
        }
        susceptible = life_table(SPEC, BRIEF | own).query("measure == 'bbbm_tests'").value.sum()
        assert susceptible < tests[name] < 1.06 * susceptible


@pytest.mark.parametrize(
    ("changes", "ranges", "words"),
    [
        (["economics.costs.pet=-1"], None, "economics.costs.pet cannot take -1"),
        (["economics.severity_shares=[0.5, 0.5, 0.5]"], None, "severity_shares"),
        ([], {"testing.sensitivty": [0.5, 0.9]}, "Did you mean 'testing.sensitivity'"),
        ([], {"testing.sensitivity": [0.5, 1.2]}, "testing.sensitivity cannot take 1.2"),
        (
            [],
            {"economics.costs.pet": {"distribution": "normal", "interval": [1, 900]}},
            "tail of its normal",
        ),
        ([], {"randomness.random_seed": [1, 9]}, "no effect on the equations"),
        ([], {"testing.sensitivity": 0.5}, "range of testing.sensitivity cannot be used"),
    ],
)
def test_a_mistake_is_refused_by_name_before_any_work(tmp_path, changes, ranges, words):
    (tmp_path / "r.yaml").write_text(yaml.safe_dump(ranges or RANGES))
    options = ("--ranges", tmp_path / "r.yaml", "--samples", 8, *setting(*changes))
    assert words in refusal("evaluate", SPEC, "--out", tmp_path / "out", *options)
    assert not (tmp_path / "out").exists()


def test_a_place_with_no_inputs_is_not_asked_for_prices(tmp_path):
    found = refusal("evaluate", SPEC, "--location", "England", "--out", tmp_path / "out")
    assert "part of a country" in " ".join(found.split())


@pytest.mark.slow
def test_any_number_of_workers_gives_the_same_files(tmp_path):
    (tmp_path / "r.yaml").write_text(yaml.safe_dump(RANGES))
    for name, workers in (("here", ()), ("two", ("--workers", 2))):
        options = ("--ranges", tmp_path / "r.yaml", "--samples", 8, *OPTIONS, *workers)
        alzsim("evaluate", SPEC, "--out", tmp_path / name, *options)
    files = sorted(path.name for path in (tmp_path / "here").glob("economics*.csv"))
    assert len(files) == 9
    for name in files:
        assert (tmp_path / "here" / name).read_bytes() == (tmp_path / "two" / name).read_bytes()

    report, draws = (
        Report(tmp_path / "here"),
        pd.read_csv(tmp_path / "here" / "economics_draws.csv"),
    )
    threshold = (
        pd.read_csv(tmp_path / "here" / "economics_frontier.csv")
        .query("qalys > 0")
        .eval("(net_benefit + costs) / qalys")
        .item()
    )
    benefit = draws.assign(x=threshold * draws.qalys - draws.costs).pivot_table(
        "x", "sample", "strategy"
    )
    evpi = benefit.max(axis=1).mean() - benefit.mean().max()
    assert f"worth its cost in {(benefit[TREATMENT] > 0).mean():.0%} of 8 samples" in report.text
    assert f"(EVPI) would be worth {amount(evpi, '$')}." in report.text
    assert (
        report.chart("cost_effectiveness_plane").costs.tolist()
        == draws.query("strategy == @TREATMENT").costs.tolist()
    )
    assert {row[-1] for row in report.table("ranges").values()} == {"Key", "", *RANGES}


@pytest.mark.slow
def test_the_shipped_strategies_and_ranges_and_then_a_new_price(tmp_path, solved):
    files = (
        "--strategies",
        SPECS / "branches" / "strategies.yaml",
        "--ranges",
        SPECS / "ranges.yaml",
    )
    printed = alzsim(
        "evaluate", SPEC, "--out", tmp_path, *files, *OPTIONS, *setting("artifact.draws=0")
    )
    assert "no programme is worth its cost at" in " ".join(printed.split())
    options = pd.read_csv(tmp_path / "economics_frontier.csv")
    rows = Report(tmp_path).table("strategies")
    assert len(options) == 16
    for number, each in enumerate(options[1:].itertuples(), 2):
        last = each.status if np.isnan(each.icer) else amount(each.icer, "$")
        wanted = [amount(each.costs, "$"), amount(each.qalys), amount(each.net_benefit, "$"), last]
        assert rows[f"{number}. {each.strategy}"] == wanted
    assert "alzheimers.bbbm_dwell" in set(pd.read_csv(tmp_path / "economics_tornado.csv").key)

    solved.clear()
    alzsim("evaluate", tmp_path, *setting("economics.costs.pet=1"))
    assert not solved
    assert (pd.read_csv(tmp_path / "economics_frontier.csv").costs[1:] > options.costs[1:]).all()
