"""The report of an evaluation with every kind of intervention, against its own tables."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.commands import SPEC, alzsim, setting
from tests.report.browser import browser_page, faults
from tests.report.reading import Report, text
from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.economics.words.wording import LABELS
from vivarium_alzheimers.report.charts.decision import decision_charts
from vivarium_alzheimers.report.contents.budget import Budget
from vivarium_alzheimers.report.words.notices import KEY
from vivarium_alzheimers.study import evaluate
from vivarium_alzheimers.support.formats import amount, number

pytestmark = pytest.mark.slow

THRESHOLD = 400_000
SCENARIOS = {
    "lecanemab": {"symptomatic_treatment": {"drug": "lecanemab", "starts_per_year": 20_000}},
    "screening": {"testing": {}, "treatment": {}},
    "prevention": {"risk_reduction": {}},
    "all_of_them_at_once": {"testing": {}, "treatment": {}, "risk_reduction": {}},
}
TITLES = ["Lecanemab", "Screening", "Prevention", "All of them at once"]


@pytest.fixture(scope="module")
def evaluated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluated")
    (folder / "ranges.yaml").write_text("economics.costs.symptomatic_drug_year: [5000, 30000]")
    changes = setting(
        f"scenarios={yaml.safe_dump(SCENARIOS, default_flow_style=True, sort_keys=False)}",
        *("alzheimers.severity={}", "time.end.year=2037", "artifact.draws=2"),
        *("economics.follow_years=0", f"economics.threshold={THRESHOLD}"),
        *("economics.costs.blood_test=125.55", "economics.costs.risk_reduction_year=50"),
    )
    options = ("--ranges", folder / "ranges.yaml", "--samples", 4, "--workers", 1)
    printed = alzsim("evaluate", SPEC, "--out", folder / "out", *changes, *options)
    return Report(folder / "out"), folder / "out", " ".join(printed.split())


def shown(row, text):
    lower, upper = text(row["lower"]), text(row["upper"])
    return text(row["mean"]) + f" | {lower} to {upper}" * (lower != upper)


def test_the_decision_comes_before_any_figure(evaluated):
    report, folder, printed = evaluated
    options = pd.read_csv(folder / "economics_frontier.csv").set_index("strategy")
    best = dict(zip(SCENARIOS, TITLES, strict=True))[options.net_benefit.idxmax()]
    for said, figures in ((report.text, "Dementia years averted"), (printed, "QALYs gained")):
        decision = said.index(f'the best choice is "{best}"')
        assert said.index("Lecanemab is licensed") < decision < said.index(figures)


def test_the_headline_has_each_interventions_measures(evaluated):
    report, folder, _ = evaluated
    totals = pd.read_csv(folder / "summary.csv").query("event_year == 'all'")
    totals = totals.set_index(["scenario", "measure"])
    first, second = report.table("headline"), report.table("headline", 1)
    assert first[None] + second[None] == ["No programme", *TITLES]
    for cell, scenario, measure in (
        (first["Severe dementia years averted"][1], "lecanemab", "severe_person_years_averted"),
        (first["Starts put off for lack of places"][1], "lecanemab", "symptomatic_starts_denied"),
        (first["Years on the drug for symptoms"][1], "lecanemab", "symptomatic_treatment_years"),
        (second["Onsets of AD averted"][1], "prevention", "bbbm_onsets_averted"),
        (
            second["Years covered by risk reduction"][2],
            "all_of_them_at_once",
            "risk_reduction_years",
        ),
    ):
        assert cell.partition(" | ")[0] == amount(totals.loc[(scenario, measure), "mean"]) != "0"
    # What prevention averts is not credited to the treatments.
    assert list(map(bool, second["Treated per dementia year averted"])) == [True, False, False]
    averted = totals.xs("dementia_person_years_averted", level="measure")["mean"]
    ranked = report.chart("dementia_years_averted_by_scenario").set_index("scenario")["mean"]
    pd.testing.assert_series_equal(ranked, averted.sort_values(ascending=False))


def test_the_budget(evaluated):
    report, folder, _ = evaluated
    budget = pd.read_csv(folder / "budget.csv").query("scenario == 'screening'")
    budget = budget.set_index(["line", "period"])
    table, behind = report.table("budget", 1), report.table("behind", 1)
    assert table.pop(None) == [
        *map(str, range(2027, 2032)),
        "Total of 5 years",
        "Total of 10 years",
    ]
    assert "Screening Costs in USD millions" in report.text

    def millions(value):
        return number(round(value / 1e6, 3))

    for line in ("test_cost", "drug_cost", "diagnostic_cost", "total"):
        rows = budget.loc[line]
        assert table[LABELS[line]][2] == millions(rows.loc["2029", "mean"])
        assert table[LABELS[line]][6] == shown(rows.loc["first_10_years"], millions)
    tests, cost = (float(x["Blood tests"][2].replace(",", "")) for x in (behind, table))
    assert cost * 1e6 == pytest.approx(125.55 * tests, rel=0.01)
    assert "set “Time step, in days” to 30" in report.text
    assert report.table("valuation")["Price in force of a blood test"][1] == "$125.55"


def test_the_budgets_columns_stack_up_to_its_total(evaluated):
    valued = evaluate(evaluated[1]).appraisals[0].shown[1]
    *columns, total = Budget(valued, "", "").chart.series
    ends = np.array([each.base + each.y for each in columns])
    assert ends.max(axis=0) + ends.min(axis=0) == pytest.approx(total.y)
    assert ends.min() < 0 < ends.max()
    saved = evaluated[0].chart("budget_screening").query("line == 'total'")
    assert saved["mean"].tolist() == pytest.approx(total.y)
    assert saved.period.tolist() == list(range(2027, 2037))


def test_women_and_men(evaluated):
    report, folder, _ = evaluated
    rows = pd.read_csv(folder / "economics_by_sex.csv").set_index(["scenario", "measure", "sex"])
    table = report.table("sexes")
    assert table["QALYs gained, men"][0] == shown(
        rows.loc["lecanemab", "qalys_gained", "Male"], amount
    )
    women = rows.loc["prevention", "net_cost", "Female"]
    assert table["Net cost, women"][2] == shown(women, lambda value: amount(value, "$"))


def test_prevalence_starts_at_the_sources(evaluated):
    shares = evaluated[0].chart("prevalence_of_dementia_by_age_and_sex")
    inputs = read_cases(evaluated[1])[0][0].inputs([1, 2])
    source = np.mean([each.prevalence.at(2025)[0, 11] for each in inputs])
    assert shares.loc[("Women", "80 to 84"), "mean"] == pytest.approx(source, rel=0.03)


def test_the_charts_of_the_decision_draw_their_numbers(evaluated):
    folder = evaluated[1]
    (appraisal,) = evaluate(folder, ranges=folder.parent / "ranges.yaml", samples=4).appraisals
    charts = {each.name: each for each in decision_charts(appraisal, "")}

    frontier = evaluated[0].chart("efficiency_frontier")
    best, ring = (
        frontier.loc[frontier.net_benefit.idxmax()],
        charts["efficiency_frontier"].series[-1],
    )
    assert [*ring.x, *ring.y] == pytest.approx([best.qalys, best.costs])

    samples = evaluated[0].chart("cost_effectiveness_plane")
    cloud, _, rule = charts["cost_effectiveness_plane"].series
    assert [*cloud.x, *cloud.y] == pytest.approx([*samples.qalys, *samples.costs])
    assert np.diff(rule.y) / np.diff(rule.x) == THRESHOLD

    ends = evaluated[0].chart("what_matters_most_lecanemab")
    bars = charts["what_matters_most_lecanemab"]
    assert sorted(bar.x[0] for bar in bars.series) == pytest.approx(sorted(ends.net_benefit))
    assert bars.y.names == ("Drug for symptoms, a year: 30000 → 5000",)


def test_a_key_stands_only_under_its_plain_name_or_in_a_tables_column_of_keys(evaluated):
    page = re.sub(
        r'<td data-label="Key">.*?</td>|<style>.*?</style>', "", evaluated[0].page, flags=re.S
    )
    page = re.sub(r"(?<=[^>]<small>).*?(?=</small></dt>)", "", page)
    assert KEY.findall(text(page)) == []


def test_everything_is_in_view_on_a_phone_and_on_paper(evaluated):
    with browser_page() as page:
        assert faults(page, evaluated[1]) == []
        printed = page.inner_text("body")
    for fact in ("economics.costs.blood_test", "$125.55", "risk_reduction.hazard_ratio"):
        assert fact in printed
