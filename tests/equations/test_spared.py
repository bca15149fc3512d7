"""Risk reduction in the equations, against a closed form and the conservation of people."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

from tests.model.cases import IHME_2026, only_at, simple_inputs
from tests.simulating import changed_inputs, settings, usa_inputs
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.validation import parse_settings

SCENARIOS = {
    "prevention": {"risk_reduction": {}},
    "screening": {"testing": {}, "treatment": {}},
    "both": {"risk_reduction": {}, "testing": {}, "treatment": {}},
}
ALWAYS = {"ages": [25, 100], "coverage": [[2025, 0.5]], "hazard_ratio": 0.2}


def solved(inputs=None, follow_years=0, **blocks):
    chosen = parse_settings(settings(scenarios=SCENARIOS, alzheimers=IHME_2026, **blocks))
    found = solve_scenarios(inputs or usa_inputs(), chosen, chosen.scenario_names, follow_years)
    return found.scenarios


def by_year(values):
    return values.sum(axis=(-1, -2))


def test_the_spared_of_a_crowd_follow_their_closed_form():
    """So few fall ill that `h` is nothing. Then `W = r·B/m · (1 - exp(-m·t))`, and r is 0.4."""
    inputs = simple_inputs(population=1e12, entrance=only_at(60, 100), acmr=0.1)
    found = solved(inputs, until=2044, risk_reduction=ALWAYS)["prevention"]
    spared = 400 * (1 + np.diff(np.exp(-0.1 * np.arange(21))) / 0.1)
    assert_allclose(by_year(found.prevention.spared), spared, rtol=1e-6)
    assert_allclose(by_year(found.entrants[0]), 60, rtol=1e-6)
    assert_allclose(by_year(found.prevention.covered), 0.5 * 30e12, rtol=1e-6)
    everyone = found.person_years.sum(axis=0) + found.prevention.spared
    assert_allclose(found.deaths[1], 0.1 * everyone, rtol=1e-6, atol=1e-9)


def test_the_spared_fall_ill_later_at_the_hazard_of_the_susceptible():
    """Nobody dies, and `h` is 0.05 at every age."""
    inputs = simple_inputs(population=1000, entrance=50)
    with_disease = solved(inputs, until=2034)["baseline"].person_years.sum(axis=0)
    inputs = replace(inputs, population=Yearly(np.arange(2025, 2035), 1000 + with_disease))
    found = solved(inputs, until=2034, risk_reduction=ALWAYS | {"ages": [25, 60]})["prevention"]

    # Of 700 a year who would fall ill under 60, 0.4 are spared. Those who turn 60 lose that cover.
    def spared(age, time):
        under_60 = min(age, 60) - max(age - time, 25)
        gathered = 0.4 * 10 / 0.03 * -np.expm1(-0.03 * max(under_60, 0))
        return 2 * gathered * np.exp(-0.05 * max(age - 60, 0))

    def everyone(time):
        return integrate.quad(spared, 25, 70, args=(time,), points=[25 + time, 60, 60 + time])[0]

    wanted = integrate.fixed_quad(np.vectorize(everyone), 9, 10)[0]
    assert by_year(found.prevention.spared)[-1] == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize("block", [{"hazard_ratio": 1}, {"coverage": [[2025, 0]]}], ids=str)
def test_no_effect_or_no_coverage_changes_nothing(block):
    found = solved(until=2050, risk_reduction=block)
    for name, without in (("prevention", "baseline"), ("both", "screening")):
        for measure in ("person_years", "onsets", "entrants", "deaths", "ylls", "ylds"):
            assert_allclose(getattr(found[name], measure), getattr(found[without], measure))
        assert_allclose(found[name].care.courses, found[without].care.courses)
        assert found[name].prevention.covered.any() == ("hazard_ratio" in block)


@pytest.mark.parametrize("ratio", [0.2, 1.5])
@pytest.mark.parametrize("scenario", ["prevention", "both"])
def test_people_are_conserved(scenario, ratio):
    """Entrance stops in 2034, and everyone has died when the follow-up ends."""
    entrance = usa_inputs().entrance.at(np.array([2025, 2025, 2025])) * [[[1]], [[1]], [[0]]]
    inputs = changed_inputs(
        entrance=Yearly(np.array([2025, 2033, 2034]), entrance), acmr=0.2, csmr=0
    )
    found = solved(inputs, 80, until=2034, risk_reduction=ALWAYS | {"hazard_ratio": ratio})
    averted = by_year((found["baseline"].deaths - found[scenario].deaths).sum(axis=0))
    onsets_averted = (found["baseline"].entrants - found[scenario].entrants).sum()
    assert np.sign(onsets_averted) == np.sign(1 - ratio) == np.sign(averted[:10].sum())
    assert abs(averted.sum()) < 1e-3 * abs(onsets_averted)


@pytest.mark.parametrize("month", [1, 8])
def test_the_programme_ends_with_the_run_and_the_spared_live_on(month):
    dates = {"until": 2040, "time": {"start": {"year": 2025, "month": month, "day": 1}}}
    run, followed = (solved(follow_years=years, **dates) for years in (0, 10))
    spared, covered = followed["both"].prevention.spared, followed["both"].prevention.covered
    assert_allclose(covered[:16], run["both"].prevention.covered)
    assert_allclose(spared[:16], run["both"].prevention.spared, atol=1e-6)
    assert not covered[16:].any()
    assert (np.diff(by_year(spared)[16:]) < 0).all()
    assert (by_year(followed["both"].entrants[0] - followed["baseline"].entrants[0])[17:] > 0).all()
