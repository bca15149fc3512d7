"""Severities in the equations."""

import numpy as np
import pytest
from scipy.linalg import expm

from tests.equations.clinical.licensed import central_inputs, shipped
from tests.model.cases import only_at, simple_inputs
from tests.simulating import settings, usa_inputs
from vivarium_alzheimers.equations.cohort import severity_multipliers
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.settings.validation import parse_settings

DEMENTIA = 2
EXTREME = {"mild_years": 0.5, "moderate_years": 9, "excess_mortality": [1, 1, 20]}


def baseline(inputs, configured):
    return solve_scenarios(inputs, configured, ["baseline"]).scenarios["baseline"]


def by_decade(expected):
    measures = (expected.person_years[DEMENTIA], *expected.deaths, *expected.ylls, *expected.ylds)
    return np.add.reduceat(np.sum(measures, axis=(2, 3)), np.arange(0, 76, 10), axis=1)


@pytest.mark.parametrize("severity", [{}, EXTREME], ids=["usual", "extreme"])
@pytest.mark.parametrize("dementia_only", [False, True])
def test_severities_leave_the_baselines_totals(severity, dementia_only):
    inputs = central_inputs().for_dementia_only() if dementia_only else central_inputs()
    on, off = (
        baseline(inputs, shipped("forecast_cohorts", alzheimers={"severity": x}))
        for x in (severity, None)
    )
    assert off.severity_years is None
    np.testing.assert_allclose(on.severity_years.sum(axis=0), on.person_years[DEMENTIA])
    np.testing.assert_allclose(by_decade(on), by_decade(off), rtol=0.005)


def test_the_simulations_multipliers_have_a_mean_of_one_in_every_large_cell():
    years = baseline(central_inputs(), shipped()).severity_years
    found, large = severity_multipliers(central_inputs(), shipped()), years.sum(axis=0) > 10_000
    for multiplier, weights in (
        (found.mortality, [1.92, 2.85, 8.52]),
        (found.disability, [0.069, 0.377, 0.449]),
    ):
        mean = (multiplier * years).sum(axis=0)[large] / years.sum(axis=0)[large]
        np.testing.assert_allclose(mean, 1, rtol=0.005)
        np.testing.assert_allclose(multiplier[2] / multiplier[0], weights[2] / weights[0])


def test_the_shares_in_2025_are_those_of_an_independent_solution():
    years = baseline(central_inputs(), shipped()).severity_years[:, 0].sum(axis=(1, 2))
    np.testing.assert_allclose(years / years.sum(), [0.31, 0.30, 0.39], atol=0.01)


def test_a_cohort_follows_the_matrix_exponential():
    """Equal weights make the excess mortality the same in each severity."""
    inputs = simple_inputs(
        population=only_at(60, 1000), all_state_prevalence=1, mci_share=1, mci_rate=0.25,
        acmr=0.03, emr=0.1,
    )  # fmt: skip
    block = {"severity": {"mild_years": 2, "moderate_years": 3, "excess_mortality": [1, 1, 1]}}
    found = baseline(inputs, parse_settings(settings(until=2044, alzheimers=block)))
    onward = np.array([0.25, 1 / 2, 1 / 3, 0])
    rates = np.diag(onward[:-1], -1) - np.diag(onward + 0.03 + [0, 0.1, 0.1, 0.1])
    wanted = 1000 * np.linalg.solve(rates, expm(20 * rates) - np.eye(4))[1:, 0]
    np.testing.assert_allclose(found.severity_years.sum(axis=(1, 2, 3)), wanted, rtol=0.001)


def test_the_presymptomatic_drug_averts_the_same_onsets_with_severities():
    def averted(severity):
        configured = parse_settings({"alzheimers": {"severity": severity}})
        found = solve_scenarios(usa_inputs(), configured, configured.scenario_names).scenarios
        first, _, last = (each.onsets[1].sum() for each in found.values())
        return first - last

    assert averted({}) == pytest.approx(averted(None), rel=1e-6)
