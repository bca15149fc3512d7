"""Twelve years on paper, 2025-2036, among women of 65-69. Draw 2 has twice draw 1's amounts.

`drug` starts 100 people in 2026, who take it for three years. In each later year it moves 10 years
from severe dementia and 4 from moderate, and adds 6 to MCI and 20 to mild: 12 years of life.
`screen` has 1,000 blood tests and 30 PET confirmations in 2035, and displaces 5 PET and 2 CSF
tests. It starts 10 courses of 48 months in the middle of that year.
`prevent` covers 500 people a year from 2030, and so spares 2 years of mild dementia a year.
"""

import numpy as np
import pytest
import xarray as xr

from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.budget import budget_table, counts_table
from vivarium_alzheimers.economics.strategies import Strategy
from vivarium_alzheimers.economics.tables import group_table
from vivarium_alzheimers.economics.valuation import summed, value
from vivarium_alzheimers.economics.words.conclusions import conclusions
from vivarium_alzheimers.economics.words.wording import budget_notes
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.validation import parse_settings

YEARS, LATER = range(2025, 2037), range(2027, 2037)
NORM = 0.9508566 - 0.0002587 * 67.5 - 0.0000332 * 67.5**2
AMOUNTS = {
    "baseline": {},
    "drug": {
        "symptomatic_starts": {2026: 100},
        "symptomatic_starts_denied": {2026: 7},
        "symptomatic_treatment_years": {2026: 50, 2027: 100, 2028: 100, 2029: 50},
        "mci_person_years_averted": dict.fromkeys(LATER, -6),
        "mild_person_years_averted": dict.fromkeys(LATER, -20),
        "moderate_person_years_averted": dict.fromkeys(LATER, 4),
        "severe_person_years_averted": dict.fromkeys(LATER, 10),
        "life_years_gained": dict.fromkeys(LATER, 12),
    },
    "screen": {
        "bbbm_tests": {2035: 1000},
        "confirmation_tests": {2035: 30},
        "pet_tests_averted": {2035: 5},
        "csf_tests_averted": {2035: 2},
        "treatments": {2035: 10},
        "treatment_months": {2035: 480},
        "treatment_months_taken": {2035: 60, 2036: 120},
    },
    "prevent": {
        "risk_reduction_years": dict.fromkeys(range(2030, 2037), 500),
        "mild_person_years_averted": dict.fromkeys(range(2030, 2037), 2),
    },
}
CONFIGURATION = {
    "time": {
        "start": {"year": 2025, "month": 1, "day": 1},
        "end": {"year": 2036, "month": 12, "day": 31},
    },
    "alzheimers": {"severity": {}},
    "testing": {"confirmation": {"test": "pet", "sensitivity": 1, "specificity": 1}},
    "scenarios": {
        "drug": {
            "symptomatic_treatment": {},
            "economics": {"costs": {"symptomatic_drug_year": 90}},
        },
        "screen": {"testing": {}, "treatment": {}},
        "prevent": {"risk_reduction": {}},
    },
    "economics": {
        **{"currency": "GBP", "threshold": 1000, "discount": {"costs": 0.1, "health": 0}},
        **{"utility": [0.8, 0.7, 0.4, 0.2], "carer_loss": [0, 0.01, 0.05, 0.1]},
        "symptomatic_start_loss": 0.02,
        "costs": {
            **{"blood_test": 2, "pet": 30, "csf": 10, "drug_month": 20, "risk_reduction_year": 3},
            **{"symptomatic_drug_year": 1, "symptomatic_care_year": 8, "symptomatic_start": 5},
            "medical": [1, 2, 4, 8],  # 6 + 40 - 16 - 80 = -50 a year under the drug,
            "social": [3, 10, 20, 40],  # 18 + 200 - 80 - 400 = -262,
            "informal": [7, 20, 40, 80],  # and 42 + 400 - 160 - 800 = -518.
        },
    },
}


def results():
    labels = {
        **{"scenario": list(AMOUNTS), "draw": [0, 1, 2], "year": list(YEARS)},
        **{"sex": list(grid.SEXES), "age_group": list(grid.AGE_GROUPS)},
    }
    nothing = xr.DataArray(np.zeros([len(x) for x in labels.values()]), labels)
    found = {measure: nothing.copy() for each in AMOUNTS.values() for measure in each}
    for scenario, measures in AMOUNTS.items():
        for measure, by_year in measures.items():
            for year, each in by_year.items():
                found[measure].loc[scenario, :, year, "Female", "65_to_69"] = [each, each, 2 * each]
    return xr.Dataset(found, attrs={"draws": [1, 2], "central_draw": 0})


@pytest.fixture(scope="module")
def valued():
    return value(results(), parse_settings(CONFIGURATION), "United Kingdom")


def cells(table, period):
    """The central values that are not 0."""
    rows = table[(table.period == period) & (table.central != 0)]
    return dict(zip(rows.iloc[:, 0], rows.central, strict=True))


def discounted(by_year):
    return sum(each / 1.1 ** (year - 2024.5) for year, each in by_year.items())


def test_the_drugs_budget(valued):
    budget = budget_table(valued["drug"])
    assert cells(budget, "2025") == {}
    assert cells(budget, "2026") == {
        "symptomatic_drug_cost": 4500,
        "symptomatic_care_cost": 400,
        "symptomatic_start_cost": 500,
        "total": 5400,
    }
    assert cells(budget, "first_5_years") == {  # 2026-2030
        "symptomatic_drug_cost": 27_000,
        "symptomatic_care_cost": 2400,
        "symptomatic_start_cost": 500,
        "medical_cost": -200,
        "social_cost": -1048,
        "total": 28_652,
    }
    ten = budget.query("line == 'total' and period == 'first_10_years'").iloc[0]
    one = 29_900 - 9 * 312
    assert ten["central":].tolist() == pytest.approx(np.multiply(one, [1, 1.5, 1.025, 1.975]))
    assert cells(counts_table(valued["drug"]), "first_5_years") == {
        "symptomatic_starts": 100,
        "symptomatic_starts_denied": 7,
        "symptomatic_treatment_years": 300,
    }


def test_months_are_paid_as_they_are_taken_and_the_rest_in_the_last_year(valued):
    budget = budget_table(valued["screen"])
    first = {"test_cost": 2000, "drug_cost": 1200, "diagnostic_cost": 730, "total": 3930}
    assert cells(budget, "2035") == first
    assert cells(budget, "2036") == {"drug_cost": 8400, "total": 8400}
    assert cells(counts_table(valued["screen"]), "2035") == {
        **{"bbbm_tests": 1000, "confirmation_tests": 30, "csf_tests_averted": 2},
        **{"pet_tests_averted": 5, "treatments": 10, "treatment_years": 5},
    }
    assert valued["screen"].price_in_force("break_even_course_price") == pytest.approx(48 * 20)


@pytest.mark.parametrize("scenario", ["drug", "screen", "prevent"])
def test_the_lines_add_up(valued, scenario):
    budget = budget_table(valued[scenario]).pivot_table("mean", "period", "line")
    assert budget.drop(columns="total").sum(axis=1).tolist() == budget.total.tolist()
    assert "informal_cost" not in budget


def test_a_total_that_the_run_cuts_short_says_so(valued):
    notes = {x: " ".join(budget_notes(valued[x], parse_settings(CONFIGURATION))) for x in valued}
    assert "step, of 183 days" in notes["drug"]
    assert "The run ends" not in notes["drug"]
    assert "ends in 2036, so the ten-year total covers less" in notes["prevent"]


def test_the_drug_is_valued_by_each_severitys_own_years(valued):
    drug, amounts = valued["drug"].central, AMOUNTS["drug"]
    own, carers = 6 * 0.8 + 20 * 0.7 - 4 * 0.4 - 10 * 0.2, -20 * 0.01 + 4 * 0.05 + 10 * 0.1
    qalys = 10 * (own * NORM + carers) - 100 * 0.02
    dosed = discounted(amounts["symptomatic_treatment_years"])
    others = 8 * dosed + discounted({2026: 500} | dict.fromkeys(LATER, -830))
    assert drug.total("qalys_gained") == pytest.approx(qalys)
    assert drug.total("side_effect_qalys_lost") == pytest.approx(2)
    assert drug.total("net_cost") == pytest.approx(90 * dosed + others)
    year = "break_even_symptomatic_year_price"
    assert drug.break_even[year].mean == pytest.approx((1000 * qalys - others) / dosed)
    assert drug.price_in_force(year) == pytest.approx(90)
    by_sex = group_table(valued["drug"], "sex").query("measure == 'qalys_gained'")
    assert dict(zip(by_sex.sex, by_sex["mean"], strict=True)) == pytest.approx(
        {"Female": 1.5 * qalys, "Male": 0}
    )


def test_the_break_even_price_of_a_year_covered(valued):
    years = discounted(dict.fromkeys(range(2030, 2037), 1))
    worth = 1000 * 7 * 2 * (0.3 * NORM + 0.01) + 2 * 32 * years
    found = valued["prevent"].break_even["break_even_risk_reduction_price"].mean
    assert found == pytest.approx(worth / (500 * years))


def test_the_ratios_of_several_places_are_of_their_sums(valued):
    dearer = CONFIGURATION | {"economics": CONFIGURATION["economics"] | {"threshold": 3000}}
    other = value(results() * 2, parse_settings(dearer), "Spain")["drug"]
    both = summed([valued["drug"], other])
    costs, qalys = (valued["drug"].total(x) for x in ("net_cost", "qalys_gained"))
    assert both.total("net_benefit") == pytest.approx(7000 * qalys - 3 * costs)
    assert both.icer.mean == pytest.approx(costs.mean() / qalys.mean())


@pytest.mark.parametrize(("threshold", "best"), [(0, "baseline"), (1e6, "drug")])
def test_the_best_for_several_places_is_by_each_ones_own_threshold(threshold, best):
    every = []
    for each in (1, threshold):
        economics = CONFIGURATION["economics"] | {"threshold": each}
        settings = parse_settings(CONFIGURATION | {"economics": economics})
        every.append(value(results(), settings, "Spain")["drug"])
    total = Appraisal(
        "Both", "equations", [Valued(Strategy("drug", "drug"), settings, summed(every))]
    )
    assert total.best.name == best
    assert "at each country's own threshold" in conclusions(total)[0]
