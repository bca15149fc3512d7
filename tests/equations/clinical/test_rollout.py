"""The drug for symptoms in the equations, against an independent solution and closed forms."""

import numpy as np
import pytest

from tests.equations.clinical.licensed import central_inputs, shipped
from tests.model.cases import group, only_at, simple_inputs
from tests.simulating import expected_tables
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.settings.validation import parse_settings

MCI, DEMENTIA, SEVERE = 1, 2, 2
STEP = 183 / 365.25
#: 1,000 women of 60 to 64 with MCI, who never die.
COHORT = {"population": only_at(60, 1000), "all_state_prevalence": 1, "mci_share": 1}
AT_ONCE = {"eligible_share": 1, "uptake": [[2025, 1]], "dropout": [0, 0]}


def solved(drug, inputs, until=2100, follow_years=0, step=183):
    configured = parse_settings(
        {
            "alzheimers": {"severity": {}},
            "time": {"end": {"year": until, "month": 12, "day": 31}, "step_size": step},
            "scenarios": {"drug": {"symptomatic_treatment": drug}},
        }
    )
    return solve_scenarios(
        inputs, configured, ["baseline", "drug"], follow_years
    ).scenarios.values()


@pytest.mark.parametrize(
    ("scenario", "cap", "millions"),
    [
        ("lecanemab", None, [4.69, 22.9, 1.13, 1.51, 2.31]),
        ("donanemab", None, [4.69, 6.05, 0.91, 1.02, 1.64]),
        ("lecanemab", 50_000, [3.70, 18.0, 0.83, 1.20, 1.85]),
    ],
)
def test_the_national_totals_of_an_independent_solution(scenario, cap, millions):
    configured = shipped(symptomatic_treatment={"starts_per_year": cap})
    found = solve_scenarios(central_inputs(), configured, ["baseline", scenario])
    baseline, treated = found.scenarios.values()
    gained = treated.person_years - baseline.person_years
    totals = (
        *(treated.symptomatic.starts[0], treated.symptomatic.years, -gained[DEMENTIA]),
        *((baseline.severity_years - treated.severity_years)[SEVERE], gained),
    )
    np.testing.assert_allclose([x.sum() / 1e6 for x in totals], millions, rtol=0.02)


@pytest.mark.parametrize(
    "drug",
    [{"hazard_ratio": 1}, {"uptake": [[2025, 0]]}, {"starts_per_year": 0}, {"eligible_share": 0}],
    ids=lambda drug: next(iter(drug)),
)
def test_nothing_is_averted(drug):
    baseline, treated = solved(drug, central_inputs(), until=2040)
    for name in ("person_years", "onsets", "deaths", "ylls", "ylds", "severity_years"):
        np.testing.assert_array_equal(getattr(treated, name), getattr(baseline, name))
    started, denied = treated.symptomatic.starts.sum(axis=(1, 2, 3))
    assert (started > 0, denied > 0) == ("hazard_ratio" in drug, "starts_per_year" in drug)


def test_a_lasting_drug_stretches_both_stages_by_its_ratio():
    """Everyone starts after one step, wherever it has taken them."""
    inputs = simple_inputs(**COHORT, mci_rate=0.25)
    baseline, treated = solved(AT_ONCE | {"hazard_ratio": 0.5}, inputs, 2025, follow_years=100)
    in_mci = np.exp(-0.25 * STEP)
    in_mild = 0.25 / (1 / 2.25 - 0.25) * (in_mci - np.exp(-STEP / 2.25))
    untreated = 1000 * np.array([4 * in_mci, 2.25 * (in_mci + in_mild)])
    gained = [
        (treated.person_years - baseline.person_years)[MCI].sum(),
        (treated.severity_years - baseline.severity_years)[0].sum(),
    ]
    np.testing.assert_allclose(gained, untreated, rtol=1e-4)
    assert treated.symptomatic.starts[0].sum() == pytest.approx(1000 * (in_mci + in_mild))
    assert treated.symptomatic.years.sum() == pytest.approx(2 * untreated.sum(), rel=1e-4)


@pytest.mark.parametrize(
    ("drug", "steps"),
    [
        ({"dosing_years": 1.5}, 3),
        ({"dosing_years": 0.01}, 1),
        ({"dosing_years": 2, "dropout": [0.19, 0.36]}, 1 + 0.9 + 0.81 + 0.81 * 0.8),
        ({"dropout": [0.19, 0.36]}, 1 + 0.9 + 0.81 / 0.2),
    ],
)
def test_the_years_on_the_drug_of_people_who_never_move_on(drug, steps):
    """In half a year, the yearly chances 0.19 and 0.36 are 0.1 and 0.2."""
    _, treated = solved(AT_ONCE | drug, simple_inputs(**COHORT), 2026, 40, step=365.25 / 2)
    assert treated.symptomatic.years.sum() == pytest.approx(1000 * steps / 2, rel=1e-4)


def test_the_effect_wanes_in_steps_and_dropouts_lose_it():
    drug = {"hazard_ratio": 0.2, "dosing_years": 1, "waning_years": 2, "dropout": [0.19, 0]}
    inputs = simple_inputs(**COHORT, mci_rate=0.1)
    _, treated = solved(AT_ONCE | drug, inputs, 2034, step=365.25 / 2)
    # Of 20 steps: those spared, for people who leave after one, after two, or never.
    spared = np.array([0.8, 1.6, 1.6 + 0.6 + 0.4 + 0.2])
    still_in_mci = np.exp(-0.05 * (20 - spared)) @ [0.1, 0.09, 0.81]
    assert treated.onsets[1].sum() == pytest.approx(1000 * (1 - still_in_mci), rel=1e-4)


def test_those_left_out_by_the_cap_start_later():
    _, treated = solved(
        AT_ONCE | {"starts_per_year": 400}, simple_inputs(**COHORT), 2029, step=365.25 / 2
    )
    started, denied = treated.symptomatic.starts.sum(axis=(2, 3))
    np.testing.assert_allclose(started, [200, 400, 400, 0, 0], atol=0.01)
    np.testing.assert_allclose(denied, [800, 600 + 400, 200, 0, 0], atol=0.01)


def test_only_people_within_the_ages_start_and_they_go_on_past_them():
    _, treated = solved({"ages": [62, 70]}, central_inputs(), until=2040)
    starts, years = treated.symptomatic.starts[0].sum((0, 1)), treated.symptomatic.years.sum((0, 1))
    assert np.flatnonzero(starts).tolist() == [group(60), group(65)]
    assert (years[group(55)], years[group(75)] > 0) == (0, True)


def test_dosing_goes_on_after_the_run_but_nobody_starts():
    (_, short), (_, followed) = (solved({}, central_inputs(), 2040, x) for x in (0, 20))
    np.testing.assert_allclose(followed.symptomatic.starts[:, :16], short.symptomatic.starts)
    assert not followed.symptomatic.starts[:, 16:].any()
    in_run, later = np.split(followed.symptomatic.years.sum(axis=(1, 2)), [16])
    np.testing.assert_allclose(in_run, short.symptomatic.years.sum(axis=(1, 2)))
    assert (np.diff(later) < 0).all()
    assert later[0] > 0.8 * in_run[-1]


def test_it_acts_on_those_whom_the_other_interventions_leave():
    earlier, drug = (
        {"testing": {}, "treatment": {}, "risk_reduction": {}},
        {"symptomatic_treatment": {}},
    )
    configured = shipped(scenarios={"earlier": earlier, "drug": drug, "all": earlier | drug})
    found = solve_scenarios(central_inputs(), configured, configured.scenario_names).scenarios
    starts = {x: found[x].symptomatic.starts.sum() for x in ("drug", "all")}
    onsets = {x: found[x].onsets[0, ..., : group(90)].sum() for x in found}
    assert onsets["all"] == onsets["earlier"] < 0.9 * onsets["drug"]
    assert starts["all"] / starts["drug"] == pytest.approx(onsets["all"] / onsets["drug"], rel=0.03)
    assert found["all"].severity_years[SEVERE].sum() < found["earlier"].severity_years[SEVERE].sum()


def test_the_result_tables_hold_the_same_totals():
    configured = shipped(time={"end": {"year": 2035}}, intervention={"scenario": "donanemab"})
    wanted = solve_scenarios(central_inputs(), configured, ["donanemab"]).scenarios["donanemab"]
    tables = expected_tables(central_inputs(), configured)
    for name, sub_entity, values in (
        ("person_time_severity", "severe", wanted.severity_years[SEVERE]),
        ("counts_symptomatic_treatment", "started", wanted.symptomatic.starts[0]),
        ("person_time_symptomatic_treatment", "on_drug", wanted.symptomatic.years),
    ):
        rows = tables[name].query("sub_entity == @sub_entity")
        assert rows.value.sum() == pytest.approx(values.sum()), sub_entity
