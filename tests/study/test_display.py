"""What results do in a notebook."""

from dataclasses import replace

import numpy as np
import pytest

from tests.commands import SPEC
from tests.simulating import TREATMENT
from vivarium_alzheimers.study import compare, evaluate, solve
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.formats import number
from vivarium_alzheimers.support.notices import warning

AVERTED = "dementia_person_years_averted"
SHORT = {"time.end.year": 2034, "economics.follow_years": 0}
SPREAD = ["mean", "lower", "upper"]


@pytest.fixture(scope="module")
def summary():
    return solve(SPEC, SHORT, draws=[1, 2])


@pytest.fixture(scope="module")
def evaluation():
    return evaluate(SPEC, SHORT, draws=[1, 2])


def rows(table, measure, scenario=TREATMENT):
    found = table[(table.scenario == scenario) & (table.measure == measure)]
    return found.set_index(found.event_year.astype(str))


def lines(figure):
    return {line.get_label(): line.get_ydata() for line in figure.axes[0].lines}


def test_a_plot_has_each_years_mean_or_central_value(summary, evaluation):
    for result, measure in ((summary, AVERTED), (evaluation, "drug_cost")):
        wanted = rows(result.totals, measure).drop("all")
        for column, central in (("mean", False), ("central", True)):
            (drawn,) = lines(result.plot(measure, central=central)).values()
            assert drawn == pytest.approx(wanted[column].to_numpy())
    assert evaluation.plot("drug_cost").axes[0].get_ylabel() == "USD, discounted"


def test_a_plot_by_age_adds_up_to_the_total(summary, evaluation):
    for result, measure in ((summary, "treatments"), (evaluation, "qalys_gained")):
        (drawn,) = lines(result.plot(measure, by="age_group", scenario=TREATMENT)).values()
        assert drawn.sum() == pytest.approx(rows(result.totals, measure).loc["all", "mean"])


def test_a_plot_has_a_line_for_each_scenario_that_differs(summary):
    drawn = lines(summary.plot("dementia_person_years"))
    assert list(drawn) == ["No programme; Testing", "Testing and treatment"]
    assert list(lines(summary.plot("prevalence"))) == ["Women", "Men"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"measure": "treatmets"}, "Did you mean 'treatments'"),
        ({"by": "sex"}, "not by 'sex'"),
        ({"scenario": "late"}, "no scenario 'late'"),
        ({"location": "Peru"}, "no results for 'Peru'"),
        ({"scenario": "baseline"}, "nothing to draw"),
        ({"measure": ["deaths"]}, "one measure"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(summary, arguments, words):
    with pytest.raises(InputError, match=words):
        summary.plot(**{"measure": AVERTED} | arguments)


def test_an_evaluations_own_charts_draw_its_tables():
    ranges = {"economics.costs.blood_test": [100, 900]}
    found = evaluate(SPEC, SHORT, draws=[1], ranges=ranges, samples=3)
    budget = found.budget.query("scenario == 'bbbm_testing' and line == 'total'")
    budget = budget.set_index("period")["mean"]
    figure = found.plot("budget", scenario="bbbm_testing")
    heights = np.sum([each.datavalues for each in figure.axes[0].containers], axis=0)
    assert heights == pytest.approx([budget[str(year)] for year in range(2027, 2035)])
    ends = [bar.get_x() + bar.get_width() for bar in found.plot("tornado").axes[0].patches]
    assert sorted(ends) == pytest.approx(sorted(found.tornado.net_benefit))
    drawn = lines(found.plot("frontier"))
    costs = [*drawn["Efficient"], *drawn.get("Dominated", ())]
    assert sorted(costs) == pytest.approx(sorted(found.frontier.costs))
    assert len(lines(found.plot("plane"))["Samples"]) == 3
    assert lines(found.plot("acceptability"))["No programme"][0] == 1


def test_any_strategy_has_a_budget_chart(tmp_path):
    (path := tmp_path / "b.yaml").write_text("branches: [{testing: {sensitivity: [0.5, 0.9]}}]")
    found = evaluate(SPEC, SHORT, draws=[1], strategies=path)
    totals = found.budget.query("line == 'total' and period == '2034'")
    assert len(totals) == 2
    for name, total in zip(totals.strategy, totals["mean"], strict=True):
        assert lines(found.plot("budget", scenario=name))["Total"][-1] == pytest.approx(total)


def test_an_evaluations_own_charts_say_what_they_need(summary, evaluation):
    with pytest.raises(InputError, match="Leave out `central`"):
        evaluation.plot("frontier", central=True)
    with pytest.raises(InputError, match="a tornado needs `ranges`"):
        evaluation.plot("tornado")
    with pytest.raises(InputError, match="what `evaluate` gives"):
        summary.plot("budget")


def test_the_headline_has_the_totals(summary, evaluation):
    for result, measure in ((summary, AVERTED), (evaluation, "net_cost"), (evaluation, "icer")):
        wanted = rows(result.totals, measure).loc["all", SPREAD].tolist()
        assert result.headline().loc[measure, TREATMENT].tolist() == pytest.approx(wanted)
    assert np.isnan(summary.headline().loc[AVERTED, ("baseline", "mean")])
    text = "{} ({} to {})".format(*map(number, rows(summary.totals, AVERTED).loc["all", SPREAD]))
    assert (
        summary.headline(text=True).loc["Dementia years averted", "Testing and treatment"] == text
    )


def test_the_display_is_short_and_shows_the_notices(summary, evaluation):
    for result in (summary, evaluation):
        for shown in (repr(result), result._repr_html_()):
            assert len(shown) < 6000
            words = " ".join(shown.split())
            assert words.index("hypothetical") < words.index("only 2 draws") < words.index("gained")
    assert "no programme is worth its cost" in repr(evaluation).splitlines()[0]
    many = replace(summary, notices=[warning("test", f"<b>{each}") for each in range(30)])
    assert "has 22 more" in repr(many)
    assert "&lt;b&gt;7" in many._repr_html_()


def test_results_side_by_side(summary, evaluation):
    waiting = solve(SPEC, SHORT | {"testing.entrant_history": True}, draws=[1, 2])
    both = compare({"At once": summary, "In turn": waiting})
    drawn, table = lines(both.plot(AVERTED)), both.headline()
    for name, result in both.results.items():
        wanted = rows(result.totals, AVERTED)["mean"]
        assert drawn[name] == pytest.approx(wanted.drop("all").to_numpy())
        assert table.loc[AVERTED, (name, TREATMENT, "mean")] == pytest.approx(wanted["all"])
    (own,) = (each for each in both.notices if "testing.entrant_history" in each.keys)
    assert own.startswith("Warning: At once: ")

    mixed = compare({"Health": summary, "Money": evaluation})
    assert {AVERTED, "net_cost"} <= set(mixed.headline().index)
    assert len(lines(mixed.plot("net_cost", scenario=TREATMENT))) == 1
    assert "Net cost" in repr(mixed)


@pytest.mark.parametrize("results", [{}, {"a": 1}, ["a"]])
def test_only_named_results_can_be_compared(results):
    with pytest.raises(InputError, match="by name"):
        compare(results)


@pytest.mark.slow
def test_a_group_shows_and_draws_its_total():
    group = solve(SPEC, SHORT | {"artifact.draws": 0}, ["Malta", "Iceland"])
    (total,) = lines(group.plot(AVERTED)).values()
    each = lines(group.plot(AVERTED, location=["Malta", "Iceland"]))
    assert total == pytest.approx(each["Malta"] + each["Iceland"])
    assert number(total.sum()) in repr(group)
    assert group.headline().loc[("Total", AVERTED), (TREATMENT, "mean")] == pytest.approx(
        total.sum()
    )
