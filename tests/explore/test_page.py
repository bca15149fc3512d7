"""The live page in a real browser."""

import os
import shutil

import pandas as pd
import psutil
import pytest

from tests.commands import SPEC, SPECS, USA, alzsim, refusal, setting
from tests.explore.browsing import Tab, chromium, serving
from tests.simulating import TREATMENT
from vivarium_alzheimers.economics.words.wording import amount
from vivarium_alzheimers.study import evaluate

pytestmark = pytest.mark.slow

BRIEF = {"time.end.year": 2044, "economics.follow_years": 10, "artifact.draws": 3}
DRUG, SENSITIVITY = "economics.costs.drug_month", "testing.sensitivity"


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
    path.write_text(SPEC.read_text().replace("../artifacts", str(USA.parent)))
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


def net_cost(changes, **options):
    totals = evaluate(SPEC, BRIEF | changes, **options).totals
    row = totals.query("scenario == @TREATMENT and measure == 'net_cost' and event_year == 'all'")
    return [amount(row[name].item(), "$") for name in ("central", "lower", "upper")]


def test_changes_a_pin_and_intervals(tab, spec):
    assert spec.name in tab.page.text_content("header")
    usual = net_cost({}, draws=[0])[0]
    assert tab.table()["Net cost"] == [usual]
    tab.page.click("#pin")
    tab.enter(DRUG, 100)
    tab.enter(SENSITIVITY, 60)
    tab.settle()
    central, lower, upper = net_cost({DRUG: 100, SENSITIVITY: 0.6})
    assert tab.table()["Net cost"] == [central, usual]
    assert tab.page.locator("#differences tbody tr").all_inner_texts() == [
        "Sensitivity (%)\t60\t90",
        "Drug (USD a month)\t100\tthe usual",
    ]
    tab.page.check("#intervals")
    tab.settle()
    assert "over 3 draws" in tab.status
    assert tab.table()["Net cost"] == [f"{central}\n{lower} to {upper}", usual]
    assert "the model's dementia prevalence is" in tab.page.text_content("#results .notice")


def test_quick_changes_never_leave_stale_figures_looking_current(tab):
    for percent in (20, 30, 40, 55):
        tab.enter(SENSITIVITY, percent)
        assert "stale" in tab.page.get_attribute("body", "class")
        tab.page.wait_for_timeout(230) if percent < 55 else tab.settle()
    assert tab.table()["Net cost"] == net_cost({SENSITIVITY: 0.55}, draws=[0])[:1]


@pytest.mark.parametrize(
    ("key", "texts", "message"),
    [
        (SENSITIVITY, [140], "from 0 to 100"),
        ("testing.ages", [80, 70], "must ascend"),
        (DRUG, [-5], "0"),
        ("treatment.course_months", [""], "Enter a number"),
    ],
)
def test_an_impossible_value_has_its_message_beside_it_and_the_page_lives_on(
    tab, key, texts, message
):
    before = tab.table()
    tab.enter(key, *texts)
    tab.settle("failed")
    assert message in tab.control(key).locator(".error").text_content()
    assert "stale" in tab.page.get_attribute("body", "class")
    tab.page.click("#restore")
    tab.settle()
    assert tab.table() == before
    assert tab.control(key).locator(".error").text_content() == ""


@pytest.mark.parametrize("is_elsewhere", [False, True])
def test_the_specification_gives_the_pages_figures(tab, tmp_path, is_elsewhere):
    if is_elsewhere:
        tab.box("artifact.location").select_option("Portugal")
        tab.box("assumptions").select_option("ihme")
    tab.box("testing.confirmation.test").select_option("csf")
    tab.box("economics.perspective").select_option("payer")
    for key, *texts in (
        ("testing.ages", 70, 85),
        ("testing.retest_years", 2, 2),
        ("testing.coverage", 80),
    ):
        tab.enter(key, *texts)
    tab.settle()
    shown = pd.read_csv(tab.download("Download numbers", tmp_path)).query("age_group == 'all'")
    alzsim("evaluate", tab.download("Download specification", tmp_path), "--out", tmp_path / "out")
    files = (tmp_path / "out" / name for name in ("summary_equations.csv", "economics.csv"))
    labels = ["location", "scenario", "measure", "event_year"]
    written = pd.concat(map(pd.read_csv, files)).set_index(labels).central
    pd.testing.assert_series_equal(shown.set_index(labels).central, written, rtol=1e-6, atol=1e-3)
    totals = written.xs((TREATMENT, "all"), level=["scenario", "event_year"]).droplevel(0)
    assert tab.table()["Confirmation tests"] == [amount(totals["confirmation_tests"])]
    assert tab.table()["Break-even price of a course"] == [
        amount(totals["break_even_course_price"], "$")
    ]


def test_it_takes_no_path_from_the_browser(tab):
    tab.box("artifact.location").evaluate("box => box.add(new Option('x', '../none.hdf'))")
    tab.box("artifact.location").select_option("../none.hdf")
    tab.settle("failed")
    assert (
        tab.control("artifact.location").locator(".error").text_content()
        == "Choose one from the list."
    )


def test_labels_the_keyboard_and_a_phone(tab):
    boxes = tab.page.locator("#controls input, #controls select")
    assert boxes.evaluate_all("boxes => boxes.every(box => box.labels.length === 1)")
    before = tab.table()["Blood tests"]
    tab.box("testing.ages").focus()
    tab.page.keyboard.press("ArrowUp")
    tab.settle()
    assert tab.table()["Blood tests"] != before
    tab.page.set_viewport_size({"width": 360, "height": 740})
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 360


def test_it_listens_on_loopback_only(address):
    (server,) = (x for x in psutil.Process().children() if "explore" in x.cmdline())
    listening = [each.laddr.ip for each in server.net_connections() if each.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


def test_a_model_that_the_page_cannot_show_is_refused_at_once():
    assert "do not describe the whole" in refusal("explore", SPECS / "whole_population.yaml")
    assert "which these settings leave out" in refusal("explore", SPECS / "dementia_only.yaml")


def test_an_icer_says_when_it_is_a_saving_for_health_lost(tab):
    tab.enter(DRUG, 0)
    tab.enter("economics.costs.blood_test", 0)
    tab.enter("treatment.hazard_ratio", 1.02)
    tab.settle()
    assert tab.table()["Cost for each QALY (ICER)"][0].endswith("saved for each QALY lost")
