"""The live page in a real browser."""

import os
import shutil

import pandas as pd
import psutil
import pytest

from tests.commands import SPEC, SPECS, USA, alzsim, refusal, setting
from tests.explore.browsing import Tab, chromium, serving
from vivarium_alzheimers import study
from vivarium_alzheimers.settings.histories import HISTORIES
from vivarium_alzheimers.support.formats import amount

pytestmark = pytest.mark.slow

BRIEF = {"time.end.year": 2044, "economics.follow_years": 10, "artifact.draws": 3}
DRUG, SENSITIVITY = "economics.costs.drug_month", "testing.sensitivity"
SCENARIOS = """\
  scenarios:
    from_70: {testing: {ages: [70, 80]}, treatment: {}}
    usual: {testing: {}, treatment: {}}
"""


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    """Its name must stay text."""
    path = tmp_path_factory.mktemp("explore") / "<img src=x onerror=alert(1)>.yaml"
    path.write_text(SPEC.read_text().replace("../artifacts", str(USA.parent)) + SCENARIOS)
    return path


@pytest.fixture(scope="module")
def address(spec):
    with serving(spec, *setting(*(f"{key}={value}" for key, value in BRIEF.items()))) as address:
        yield address


@pytest.fixture
def tab(browser, address):
    tab = Tab(browser, address)
    yield tab
    assert tab.faults == []
    assert all(
        url.partition("://")[2].startswith(address.partition("://")[2]) for url in tab.requests
    )
    tab.page.close()


def total(result, scenario, measure, unit=""):
    """As the page shows it with intervals."""
    rows = result.totals.set_index(["scenario", "measure", "event_year"])
    row = rows.loc[scenario, measure, "all"]
    central, lower, upper = (amount(row[x], unit) for x in ("central", "lower", "upper"))
    return central + f"\n{lower} to {upper}" * bool(lower)


def test_a_pin_set_while_intervals_run_gets_them_and_the_address_keeps_it_all(tab, spec):
    assert spec.name in tab.text("header")
    before = tab.table()
    tab.page.check("#intervals")
    tab.page.wait_for_selector('body[data-state="refining"]')
    tab.page.click("#pin")
    tab.enter(DRUG, "100,5")
    tab.enter("economics.threshold", 90000)
    tab.settle()
    assert "over 3 draws" in tab.status
    changes = {DRUG: 100.5, "economics.threshold": 90000}
    now, pinned = (study.evaluate(spec, BRIEF | each) for each in (changes, {}))
    shown = tab.table()
    assert shown["Net cost"] == {
        "From 70": total(now, "from_70", "net_cost", "$"),
        "From 70, pinned": total(pinned, "from_70", "net_cost", "$"),
        "Usual": total(now, "usual", "net_cost", "$"),
        "Usual, pinned": total(pinned, "usual", "net_cost", "$"),
    }
    assert tab.table("differences") == {
        "Price of the drug before symptoms (USD a month)": {"Now": "100.5", "Pinned": "2208"},
        "Threshold (USD a QALY)": {"Now": "90000", "Pinned": tab.grey("economics.threshold")},
    }
    assert "too narrow" in tab.text(".notice")
    tab.page.reload()
    tab.settle()
    assert (tab.table(), tab.box(DRUG).input_value()) == (shown, "100,5")
    for _ in ("threshold", "price", "pin", "intervals"):
        tab.page.go_back()
    tab.settle()
    assert (tab.table(), tab.box(DRUG).input_value()) == (before, "")


def test_the_other_histories_follow_a_change(tab, spec):
    tab.enter(SENSITIVITY, 70)
    tab.settle()
    changes = BRIEF | HISTORIES["ihme"].changes | {SENSITIVITY: 0.7}
    solved = study.solve(spec, changes, draws=[0])
    gains = tab.table("histories", "h3 + p + .scroll")
    assert len(gains) == 3
    assert gains["IHME, 2026: silent for 6.33 years, then MCI for 3.85"]["Usual"] == total(
        solved, "usual", "dementia_person_years_averted"
    )


def test_boxes_that_are_empty_wrong_or_changed_quickly(tab, spec):
    before = tab.table()
    tab.box(DRUG).press("ArrowUp")
    tab.box(DRUG).hover()
    tab.page.mouse.wheel(0, 100)
    assert tab.box(DRUG).input_value() == "2258"
    assert tab.grey("treatment.hazard_ratio") == "0.5"
    tab.enter(SENSITIVITY, 140)
    tab.settle("failed")
    assert "from 0 to 100" in tab.control(SENSITIVITY).locator(".error").text_content()
    tab.page.click("#restore")
    tab.settle()
    assert tab.table() == before
    for percent in (20, 30, 55):
        tab.enter(SENSITIVITY, percent)
        assert "stale" in tab.page.get_attribute("body", "class")
        tab.page.wait_for_timeout(230) if percent < 55 else tab.settle()
    solved = study.solve(spec, BRIEF | {SENSITIVITY: 0.55}, draws=[0])
    assert tab.table()["Life years gained"]["Usual"] == total(solved, "usual", "life_years_gained")


def test_the_drugs_figures_are_those_of_the_downloaded_specification(tab, tmp_path):
    tab.ask("drugs")
    assert tab.control(SENSITIVITY).count() == 0
    tab.page.click("#pin")
    tab.box("artifact.location").select_option(label="Côte d'Ivoire")
    tab.enter("symptomatic_treatment.starts_per_year", 50)
    tab.enter("scenarios.donanemab.economics.costs.symptomatic_drug_year", 9000)
    tab.settle()
    assert tab.text(".decision").startswith("Côte d'Ivoire: no programme is worth its cost")
    assert tab.table()["Price in force of a year of the drug"]["Donanemab"] == "$9,000"
    numbers = pd.read_csv(tab.download("Download numbers", tmp_path), low_memory=False)
    assert numbers["part"].drop_duplicates().tolist()[:2] == ["totals", "assumptions"]
    assert "Capacity (starts a year): 50;" in numbers["differences"][0]
    path, out = tab.download("Download specification", tmp_path), tmp_path / "out"
    alzsim("evaluate", path, "--out", out)
    labels = ["location", "scenario", "measure", "event_year"]
    files = (out / name for name in ("summary_equations.csv", "economics.csv"))
    written = pd.concat(map(pd.read_csv, files)).set_index(labels).central.sort_index()
    shown = numbers.query("assumptions == 'current' and age_group == 'all'").set_index(labels)
    pd.testing.assert_series_equal(shown.central.sort_index(), written, rtol=1e-6, atol=1e-3)
    even = written["Cote dIvoire", "donanemab", "break_even_symptomatic_year_price", "all"]
    assert tab.table()["Break-even price of a year of the drug"]["Donanemab"] == amount(even, "$")
    budget = pd.read_csv(out / "budget.csv").set_index(["scenario", "line", "period"]).central
    thousands = float(f"{budget['lecanemab', 'total', 'first_5_years'] / 1000:.3g}")
    tab.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    costs = tab.table("budget", "#budget-Lecanemab")
    assert costs["Total"]["Total of 5 years"] == f"{thousands:,.0f}"
    assert "USD thousands" in tab.page.text_content("#budget-Lecanemab thead")
    person = study.outlook(path, draws=[0], stage="mci", ages=[70]).totals
    risk = person.query("sex == 'Male' and measure == 'dementia_risk_5'").central.iloc[0]
    assert (
        f"{risk:.0%}"
        == tab.table("outlook")["With no drug: Risk of dementia, in 5 years"]["Men, 70"]
    )


def test_a_country_with_no_prices_has_its_health_figures_and_says_what_it_needs(tab):
    tab.box("artifact.location").select_option("Yemen")
    tab.ask("prevention")
    assert "Net cost" not in tab.table()
    assert tab.table()["Dementia years averted"].keys() == {"Prevention", "Screening", "Both"}
    assert (tab.grey(DRUG), tab.text(".decision")) == ("", "")
    for box in tab.page.locator(".needed input").element_handles():
        box.fill("100")
    tab.settle()
    assert tab.text(".decision").startswith("Yemen: ")
    assert tab.page.locator(".needed").count() == 0
    boxes = tab.page.locator("#controls input, #controls select")
    assert boxes.evaluate_all("boxes => boxes.every(box => box.labels.length === 1)")
    tab.page.set_viewport_size({"width": 360, "height": 740})
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 360
    assert "Costs in USD" in tab.text(".budget-of[open] table.budget")


def test_it_listens_on_loopback_only(address):
    (server,) = (x for x in psutil.Process().children() if "explore" in x.cmdline())
    listening = [each.laddr.ip for each in server.net_connections() if each.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


def test_a_model_that_the_page_cannot_show_is_refused_at_once():
    assert "do not describe the whole" in refusal("explore", SPECS / "whole_population.yaml")
    assert "have no other" in refusal("explore", SPECS / "dementia_only.yaml")
