"""One person's outlook, against closed forms, life histories and published figures."""

import numpy as np
import pytest
from scipy import stats

from tests.equations.clinical.licensed import central_inputs, shipped
from tests.equations.outlook import histories
from tests.equations.outlook.looking import looked
from tests.model.cases import group, simple_inputs
from tests.simulating import TESTING, TREATMENT
from vivarium_alzheimers.equations.cohort import severity_multipliers
from vivarium_alzheimers.equations.outlook.screening import true_positives
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.settings.validation import parse_settings

DWELL = stats.weibull_min(1.22, scale=10.7)
BEFORE = {"testing": {}, "treatment": {}}
FIRST_YEAR = 1 - 0.931**histories.STEP, 1 - 0.87**histories.STEP


@pytest.mark.parametrize(
    ("block", "dwell"),
    [
        ({}, stats.gamma(468.75, scale=0.008)),
        ({"distribution": "weibull", "shape": 1.22, "scale": 10.7}, DWELL),
    ],
    ids=["gamma", "weibull"],
)
def test_with_no_deaths_everyone_reaches_dementia_after_the_mean_stays(block, dwell):
    settings = parse_settings({"alzheimers": {"bbbm_dwell": block}})
    found = looked(simple_inputs(mci_rate=1 / 3.25), settings, "bbbm", (70, 99))
    still_to_come = dwell.moment(2) / (2 * dwell.mean())
    assert found["baseline"]["bbbm_years"] == pytest.approx(still_to_come, rel=0.002)
    for each in found.values():
        assert each["dementia_risk"] == pytest.approx(1, abs=1e-4)
        assert each["mci_years"] == pytest.approx(3.25, rel=1e-4)


def test_constant_hazards_give_the_risks_years_and_values_by_hand():
    economics = {
        "discount": {"costs": 0.05, "health": 0},
        "perspective": "payer",
        "severity_shares": [1, 0, 0],
        "costs": {"medical": [100, 1000, 0, 0], "social": [0] * 4, "unrelated_medical": 10},
    }
    inputs = simple_inputs(mci_rate=0.25, acmr=0.15, emr=0.35)
    found = looked(inputs, parse_settings({"economics": economics}), "mci", (96,))["baseline"]
    rate, norm = np.log(1.05), 0.9508566 - 0.0002587 * 97.5 - 0.0000332 * 97.5**2
    wanted = {
        "life_years": 2.5 + 0.625 * 2,
        "dementia_risk": 0.625,
        "dementia_risk_5": 0.625 * (1 - np.exp(-2)),
        "mci_risk": 1,
        "qalys": (norm + np.array([0, 0.0212126])) * (0.8 * 2.5 + 0.74 * 1.25),
        "costs": (110 + 1010 * 0.25 / (0.5 + rate)) / (0.4 + rate),
    }
    for name, value in wanted.items():
        assert found[name] == pytest.approx(value, rel=5e-4), name


class World:
    """The USA under licensed_drugs.yaml, read at one age and time."""

    def __init__(self):
        self.inputs, years = central_inputs(), np.arange(2025, 2101)
        self.background = self.inputs.background_mortality(years)
        self.excess = severity_multipliers(self.inputs, shipped()).mortality * self.inputs.emr.at(
            years
        )

    def dwell(self, years):
        return (years / 10.7) ** 1.22

    def rates(self, sex, age, time):
        cell = min(int(time), 2100) - 2025, sex, min(group(int(age)), 14)
        onward = np.array([0, 1 / 4, 1 / 2.25, 1 / 2.97, 0])
        return self.background[cell], onward, np.array([0, 0, *self.excess[:, *cell]])

    def time_spent(self, sex, age, year, count=20_000):
        """For a year so late that those who were there at the start have all left."""
        ago = np.arange(0.005, age - 25, 0.01)
        deaths = np.cumsum([self.rates(sex, age - x, year - x)[0] for x in ago]) * 0.01
        entered = [self.inputs.entrance.at(int(year - x))[sex, group(int(age - x))] for x in ago]
        weights = entered * DWELL.sf(ago) * np.exp(-deaths)
        return np.interp((np.arange(count) + 0.5) / count, np.cumsum(weights) / weights.sum(), ago)


def presymptomatic(step, months):
    full = np.array([0, 1, 3, 4, 5, 7, 8, 9, 11, 12])[months]
    waning = np.array([1, 2, 5, 7, 10, 12, 15, 17, 20, 22])[months]
    return np.clip(0.5 + 0.5 * (step - full) / waning, 0.5, 1) if step else 1


def lecanemab(step):
    return 0.69, True, (1 - FIRST_YEAR[0]) ** min(step, 2)


def donanemab(step):
    return (
        np.clip(0.61 + 0.039 * (step - 2), 0.61, 1),
        step < 3,
        (1 - FIRST_YEAR[1]) ** min(step, 2),
    )


@pytest.mark.parametrize(
    ("stage", "sex", "age", "scenario", "drug"),
    [
        ("bbbm", 0, 72, "before", {"before": presymptomatic}),
        ("mci", 1, 71, "lecanemab", {"after": lecanemab}),
        ("mci", 0, 83, "donanemab", {"after": donanemab}),
        ("mild", 0, 65, "donanemab", {"after": donanemab}),
        ("dementia", 1, 88, "lecanemab", {"after": lecanemab}),
    ],
)
def test_it_agrees_with_life_histories(stage, sex, age, scenario, drug):
    world, year = World(), 2075
    found = looked(world.inputs, shipped(scenarios={"before": BEFORE}), stage, (age,), year)
    first = {"bbbm": histories.BBBM, "mci": histories.MCI}.get(stage, histories.MILD)
    who = world, sex, age, year, first, world.time_spent(sex, age, year) if stage == "bbbm" else 0
    without, with_drug = (histories.measures(*histories.live(*who, **x)) for x in ({}, drug))
    for name, values in without.items():
        untreated, treated = found["baseline"][name][sex], found[scenario][name][sex]
        histories.assert_agrees(untreated, values, name)
        histories.assert_agrees(treated - untreated, 1.0 * with_drug[name] - values, f"more {name}")


def test_ihmes_numbers_needed_to_treat():
    name = "forecast_ihme_2026"
    found = looked(central_inputs(name), shipped(name), "treated", year=2050)[TREATMENT]
    needed = [1 / found[f"dementia_risk_averted_{years}"][-1] for years in (5, 10)]
    assert needed == pytest.approx([12.6, 6.3], rel=0.1)


def test_the_one_patient_of_an_independent_solution():
    mci, mild = (
        looked(central_inputs(), shipped(), x, (71,))["lecanemab"] for x in ("mci", "mild")
    )
    mixed = {x: (0.55 * mci[x] + 0.45 * mild[x]) @ [0.52, 0.48] for x in mci}
    names = "discounted_life_years_gained", "qalys_gained", "discounted_symptomatic_treatment_years"
    found = [mixed[name] for name in names]
    assert found == pytest.approx([0.44, 0.40, 4.4], rel=0.02)
    assert mixed["net_cost"] / mixed["qalys_gained"] == pytest.approx(250_000, rel=0.05)


@pytest.mark.parametrize(
    "blocks",
    [
        {"testing": {}, "treatment": {"wait_years": 0}, "risk_reduction": {}},
        {"symptomatic_treatment": {"starts_per_year": 40_000}, "risk_reduction": {}},
    ],
    ids=["before symptoms", "for symptoms"],
)
def test_the_treated_are_that_years_starters_in_a_study(blocks):
    settings = shipped(scenarios={"drug": blocks})
    study = solve_scenarios(central_inputs(), settings, ["drug"]).scenarios["drug"]
    starts = study.symptomatic.starts[0] if study.symptomatic else study.care.courses.sum(axis=0)
    found = looked(central_inputs(), settings, "treated", year=2040)["drug"]
    assert found["people"][:2] == pytest.approx(starts[2040 - 2025].sum(axis=1), rel=0.002)


def test_someone_without_symptoms_may_start_their_drug_later():
    def years_on_it(**drug):
        everyone = {
            "eligible_share": 1,
            "uptake": [[2025, 1]],
            "ages": [25, 100],
            "dropout": [0, 0],
        }
        settings = shipped(symptomatic_treatment=everyone | drug, time={"step_size": 30})
        found = looked(central_inputs(), settings, "bbbm", (60,), 2030)["lecanemab"]
        return found["symptomatic_treatment_years"], found

    years, found = years_on_it()
    kept = 0.931
    assert years == pytest.approx(kept * (found["mci_years"] + found["mild_years"]), rel=0.03)
    assert years_on_it(eligible_share=0.25)[0] == pytest.approx(years / 4)
    assert not years_on_it(starts_per_year=0)[0].any()


def test_overdiagnosis_under_constant_hazards():
    """Leaving BBBM-AD at 0.1 a year, and dying at 0.05, a third die first."""
    inputs = simple_inputs(entrance=100, acmr=0.05, mci_rate=0.2)
    dwell = {"distribution": "weibull", "shape": 1, "scale": 10}
    lasting = {"completion": 1, "wait_years": 0, "full_effect_years": 100}
    settings = parse_settings({"alzheimers": {"bbbm_dwell": dwell}, "treatment": lasting})
    tested, treated = (true_positives(inputs, settings, name) for name in (TESTING, TREATMENT))
    assert tested.overdiagnosis == treated.overdiagnosis == pytest.approx(1 / 3, rel=0.002)
    assert tested.dementia_averted == 0
    fall = (2 / 3 - 1 / 2) * 0.2 / 0.25
    assert treated.treated / treated.dementia_averted == pytest.approx(1 / fall, rel=0.005)
    assert true_positives(inputs, settings, "baseline").overdiagnosis is None
    assert looked(inputs, settings, "bbbm", (70,))["baseline"]["overdiagnosis"] == pytest.approx(
        1 / 3, rel=0.002
    )
