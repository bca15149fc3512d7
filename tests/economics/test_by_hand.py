"""A small case on paper: women of 65-69 in 2025, and twice as much for men of 70-74 in 2026.

In real people the programme adds 30 years of life, and takes 10 from MCI and 20 from dementia. It
has 100 + 1,000 blood tests, and 40 + 10 courses of 8.4 and 8.55 months. It displaces 4 CSF
and 8 PET tests.
"""

import json

import pandas as pd
import pytest

from tests.commands import alzsim, refusal, setting
from tests.report.reading import Report
from tests.report.test_by_hand import write_study
from vivarium_alzheimers.study import evaluate

PRICES = {
    "discount": {"costs": 0.21, "health": 0.44},
    "threshold": 1000,
    "currency": "<b>EUR",
    "severity_shares": [0.5, 0.25, 0.25],
    "utility": [0.8, 0.7, 0.4, 0.2],  # Dementia's mean is 0.5,
    "carer_loss": [0.02, 0.04, 0.1, 0.14],  # and here 0.08.
    "costs": {
        **{"blood_test": 2, "pet": 30, "csf": 10, "drug_month": 20, "unrelated_medical": 5},
        "medical": [1, 2, 4, 8],  # 4
        "social": [3, 10, 20, 40],  # 20
        "informal": [7, 20, 40, 80],  # 40
    },
}
CHANGES = {"economics": PRICES}
MONTHS = 40 * 8.4 + 10 * 8.55
FOR_COSTS = 1 / 1.1 + 2 / 1.1**3
WOMEN = 0.9508566 - 0.0002587 * 67.5 - 0.0000332 * 67.5**2
MEN = 0.9508566 + 0.0212126 - 0.0002587 * 72.5 - 0.0000332 * 72.5**2
COSTS = {
    "test_cost": 2 * 1100,
    "drug_cost": 20 * MONTHS,
    "diagnostic_cost": -(4 * 10 + 8 * 30),
    "medical_cost": 30 * 5 - 10 * 1 - 20 * 4,
    "social_cost": -(10 * 3 + 20 * 20),
}


@pytest.fixture
def study(tmp_path):
    write_study(tmp_path, draws=[1])
    return tmp_path


def totals(table):
    return table.query("event_year == 'all'").set_index("measure")["mean"].to_dict()


@pytest.mark.parametrize("perspective", ["societal", "payer"])
def test_every_measure(study, perspective):
    is_societal = perspective == "societal"
    own, carers = 30 + 10 * 0.2 + 20 * 0.5, (10 * 0.02 + 20 * 0.08) * is_societal
    qalys = (own * WOMEN + carers) / 1.2 + 2 * (own * MEN + carers) / 1.2**3
    costs = COSTS | {"informal_cost": -(10 * 7 + 20 * 40) * is_societal}
    net_cost = sum(costs.values()) * FOR_COSTS
    benefit = 1000 * qalys - net_cost
    month = 20 + benefit / (MONTHS * FOR_COSTS)
    wanted = {name: cost * FOR_COSTS for name, cost in costs.items()} | {
        "qalys_gained": qalys,
        "net_cost": net_cost,
        "net_benefit": benefit,
        "icer": net_cost / qalys,
        "budget_impact": 3 * sum(COSTS.values()),
        "break_even_month_price": month,
        "break_even_course_price": month * MONTHS / 50,
        "break_even_test_price": 2 + benefit / (1100 * FOR_COSTS),
    }
    found = evaluate(study, CHANGES | {"economics.perspective": perspective})
    assert totals(found.totals) == pytest.approx(wanted, rel=1e-12)
    yearly = found.totals.query("measure == 'budget_impact' and event_year != 'all'")["mean"]
    assert yearly.tolist() == pytest.approx([9980, 19_960])
    assert found.draws.iloc[-1][["costs", "qalys"]].tolist() == pytest.approx([net_cost, qalys])


def test_the_report_and_the_files(study):
    """The net cost is 9,110 × 2.4117, and the QALYs are 28.87 + 39.94."""
    printed = alzsim("evaluate", study, *setting(f"economics={json.dumps(PRICES)}"))
    report = Report(study)
    sentence = (
        "It costs <b>EUR 22,000 and gains 68.8 QALYs: <b>EUR 319 for each QALY. It breaks even if "
        "the drug before symptoms costs <b>EUR 557 a course, against a price in force of <b>EUR "
        "169 a course (<b>EUR 20 a month)."
    )
    assert sentence in report.text
    assert sentence in " ".join(printed.split())
    assert "<b>EUR" not in report.page
    table = {
        label: row[0].replace("<b>EUR ", "") for label, row in report.table("valuation").items()
    }
    assert table == {
        None: "Testing and treatment",
        "QALYs gained": "68.8",
        "Blood tests": "5,310",
        "The drug before symptoms": "20,300",
        "CSF and PET tests": "−675",
        "Medical care": "145",
        "Social care": "−1,040",
        "Informal care": "−2,100",
        "Net cost": "22,000",
        "Net benefit": "46,800",
        "Cost for each QALY (ICER)": "319",
        "Break-even price of a course": "557",
        "Price in force of a course": "169",
        "Break-even price of a month of the drug": "66.1",
        "Price in force of a month of the drug": "20",
        "Break-even price of a blood test": "19.7",
        "Price in force of a blood test": "2",
    }
    for fact in (
        "21% a year for costs and 44% for health",
        "Societal",
        "2025 to 2026",
        "stops at the end",
    ):
        assert fact in report.text
    assert report.table("sources")["Quality of life"] == [
        "0.8, 0.7, 0.4, 0.2",
        "As stated for this study",
        "economics.utility",
    ]
    assert report.chart("budget_impact_each_year")["mean"].tolist() == pytest.approx([9980, 19_960])
    columns = ["location", "scenario", "measure", "event_year", "mean", "lower", "upper", "central"]
    assert list(pd.read_csv(study / "economics.csv")) == columns
    assert list(pd.read_csv(study / "economics_draws.csv")) == [
        "location",
        "strategy",
        "sample",
        "costs",
        "qalys",
    ]

    alzsim("report", study)
    assert sentence in Report(study).text


@pytest.mark.parametrize("name", ["costs.informal", "carer_loss", "costs.risk_reduction_year"])
def test_a_new_price_that_nothing_reads_is_told(study, name):
    payer = {"economics.perspective": "payer", "economics.costs.risk_reduction_year": 1}
    notices = evaluate(study, CHANGES | payer).notices
    assert any(x.startswith(f"economics.{name} has no effect") for x in notices)
    assert not any(x.startswith("economics.costs.social") for x in notices)


def test_finished_results_take_only_prices(study):
    assert "only keys under economics" in refusal(
        "evaluate", study, *setting("testing.sensitivity=0.5")
    )
    assert "economics.costs.blood_test" in refusal("evaluate", study)
    assert not (study / "economics.csv").exists()
