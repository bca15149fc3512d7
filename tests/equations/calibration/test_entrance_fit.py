from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.model.cases import (
    GAMMA,
    IHME_2026,
    LOCATIONS,
    USA,
    WEIBULL,
    builtin,
    group,
    simple_inputs,
    whole_years,
)
from vivarium_alzheimers.data.build import assemble
from vivarium_alzheimers.equations.calibration.entrance import calibrate
from vivarium_alzheimers.equations.calibration.fit import measure_fit
from vivarium_alzheimers.equations.cohort import solve
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.validation import parse_settings


def calibrated(alzheimers, start_year=2025, **artifact):
    """The inputs of the last draw, and their fit."""
    settings = parse_settings(
        {
            "time": {"start": {"year": start_year, "month": 1, "day": 1}},
            "alzheimers": alzheimers,
            "artifact": {"draws": 0} | artifact,
        }
    )
    dwell, mci_years = dwell_of(settings.alzheimers.bbbm_dwell), settings.alzheimers.mci_years
    inputs = calibrate(assemble(settings)[0][-1], dwell, mci_years, start_year)
    return inputs, measure_fit(inputs, dwell, start_year)


def assert_fits(inputs, fit):
    assert fit.onsets <= 0.03
    assert fit.onsets_by_age <= 0.12
    assert inputs.all_state_prevalence.values.max() <= 1
    assert inputs.entrance.values.min() >= 0
    with_dementia = inputs.prevalence.values[0] * inputs.population.at(inputs.prevalence.years[0])
    assert_allclose(inputs.initial_people(inputs.prevalence.years[0])[2], with_dementia, atol=1e-6)


@pytest.mark.parametrize("alzheimers", [{}, IHME_2026], ids=["default", "ihme_2026"])
@pytest.mark.parametrize("location", LOCATIONS)
def test_each_location_meets_the_targets(location, alzheimers):
    inputs, fit = calibrated(alzheimers, location=location)
    assert_fits(inputs, fit)
    assert fit.prevalence <= (0.08 if location == "Japan" else 0.05)


@pytest.mark.parametrize("alzheimers", [{}, IHME_2026], ids=["default", "ihme_2026"])
@pytest.mark.parametrize("draw", [1, 2])
def test_other_draws_give_back_their_own_onsets(draw, alzheimers):
    assert_fits(*calibrated(alzheimers, draws=draw))


@pytest.mark.parametrize(
    "changes", [{"forecast_end_year": 2100}, {"forecast_end_year": 2021}, {"start_year": 2033}]
)
def test_other_spans_of_years_fit_too(changes):
    assert_fits(*calibrated({}, **changes))


def test_only_entrance_and_the_initial_state_change():
    before = builtin()
    after = calibrate(before, GAMMA, 3.25, 2025)
    changed = {name for name, value in vars(after).items() if value is not getattr(before, name)}
    assert changed == {"entrance", "all_state_prevalence", "bbbm_share", "mci_share"}
    assert_array_equal(after.entrance.years, np.arange(2021, 2051))


def test_no_dementia_gives_no_entrants():
    inputs = calibrate(simple_inputs(population=1_000, acmr=0.05), GAMMA, 3.25, 2025)
    assert_allclose(inputs.entrance.values, 0, atol=1e-6)
    assert_allclose(inputs.all_state_prevalence.values, 0, atol=1e-6)


@pytest.mark.parametrize(("dwell", "mci_years"), [(GAMMA, 3.25), (WEIBULL, 3.85)])
@pytest.mark.parametrize(
    ("location", "doubling_years", "change_by_2050"), [(USA, 7, 1.2), ("Brazil", 9, 0.85)]
)
def test_inputs_from_a_known_entrance_rate_give_it_back(
    location, doubling_years, change_by_2050, dwell, mci_years
):
    real = builtin(location=location)
    stored, people = real.population.years, real.population.values
    by_age = 2 ** ((np.minimum(grid.AGE_STARTS, 85) - 70) / doubling_years)
    by_sex = np.array([[0.01], [0.008]])
    rate = np.interp(stored, [2025, 2050], [1, change_by_2050])[:, None, None] * by_sex * by_age
    empty = simple_inputs(mci_rate=1 / mci_years)
    truth = replace(
        empty, population=real.population, acmr=real.acmr, entrance=Yearly(stored, rate * people)
    )
    # Forty years of entrance before the start leave stocks that agree with it.
    timeline = whole_years(1985, 2100)
    onsets = solve(truth, dwell, timeline).onsets[1]
    incidence = Yearly(timeline.years, onsets / real.population.at(timeline.years))

    unknown = replace(truth, incidence=incidence, entrance=empty.entrance)
    found = calibrate(unknown, dwell, mci_years, 2025).entrance.values[stored >= 2025]
    known, judged = truth.entrance.values[stored >= 2025], slice(group(50), group(90))
    assert_allclose(found[..., judged], known[..., judged], rtol=0.05)
