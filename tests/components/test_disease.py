"""How long people stay in each state, when nobody dies."""

import numpy as np
import pytest
from scipy import stats

from tests.components.checking import assert_mean, assert_share, step_ends
from tests.components.outsiders import Multiply
from tests.simulating import BBBM, CAUSE, TO_DEMENTIA, TO_MCI, run, settings, start

GAMMA = stats.gamma(468.75, scale=1 / 125)
MCI_RATE, DEMENTIA_RATE = f"{TO_MCI}.transition_rate", f"{TO_DEMENTIA}.transition_rate"


def bbbm_dwell(finished):
    """Of those who entered early enough for all of them to have left."""
    early = finished.entrants.query("entry_time < 2027")
    return early.mci_onset_time - early.entry_time


@pytest.fixture(scope="module")
def untreated(immortal):
    return run(settings(40_000, 2031, artifact=immortal))


@pytest.fixture(scope="module", params=[183, 365, pytest.param(30, marks=pytest.mark.slow)])
def at_any_step(request, immortal, untreated):
    if request.param == 183:
        return untreated
    return run(settings(40_000, 2031, request.param, artifact=immortal))


def test_bbbm_lasts_3_75_years_and_mostly_3_5_to_4(at_any_step):
    dwell = bbbm_dwell(at_any_step)
    assert_mean(dwell, 3.75)
    assert_share(dwell.between(3.5, 4), 0.851)


def test_mci_lasts_an_exponential_time_with_mean_3_25_years(at_any_step):
    people = at_any_step.people.query("2025 < mci_onset_time < 2029")
    dwell = people.dementia_onset_time - people.mci_onset_time
    assert_mean(np.minimum(dwell, 3), 3.25 * (1 - np.exp(-3 / 3.25)))
    # Nearly all of these make both moves within one step.
    assert_share(dwell < 0.05, 1 - np.exp(-0.05 / 3.25))
    assert (dwell > 0).all()


def test_the_first_people_are_part_way_through_bbbm(untreated):
    people = untreated.initial.query("mci_onset_time > 2025")
    spent, left = 2025 - people.bbbm_onset_time, people.mci_onset_time - 2025
    # Both have the density sf(x) / 3.75, which is flat up to 3 years.
    for years in (spent, left):
        assert_mean(years, GAMMA.moment(2) / (2 * 3.75))
        for limit in (0.1, 1, 3):
            assert_share(years < limit, limit / 3.75)


@pytest.mark.parametrize(
    ("ratio", "extra_years"),
    [
        pytest.param(0.4, 0.173, marks=pytest.mark.slow),
        (0.5, 0.125),
        pytest.param(0.6, 0.089, marks=pytest.mark.slow),
    ],
)
def test_a_lasting_hazard_ratio_delays_mci_by_weeks(immortal, untreated, ratio, extra_years):
    slowed = run(settings(40_000, 2031, artifact=immortal), plus=[Multiply(MCI_RATE, ratio)])
    before, after = bbbm_dwell(untreated), bbbm_dwell(slowed)
    assert_mean(after - before, extra_years)
    # Each person crosses the same threshold, so this holds one by one, to within half an hour.
    np.testing.assert_allclose(after, GAMMA.isf(GAMMA.sf(before) ** (1 / ratio)), atol=5e-5)


@pytest.mark.parametrize("step", [91, 365])
def test_rate_pipelines_are_scaled_to_the_step_once(immortal, step):
    simulation = start(settings(500, step=step, artifact=immortal))
    people = simulation.get_population([CAUSE, "bbbm_onset_time", MCI_RATE, DEMENTIA_RATE])
    # Vivarium scales a yearly rate by days / 365.
    np.testing.assert_allclose(people[DEMENTIA_RATE], step / 365 / 3.25)
    people = people[people[CAUSE] == BBBM]
    first, last = (time - people.bbbm_onset_time for time in step_ends(2, step))
    hazard = (GAMMA.logsf(first) - GAMMA.logsf(last)) * 365.25 / 365
    np.testing.assert_allclose(people[MCI_RATE], hazard, rtol=1e-3, atol=1e-6)
    assert (people[MCI_RATE] > 0).all()


@pytest.mark.slow
def test_the_hazard_stays_finite_for_those_held_in_bbbm_for_decades(immortal):
    held = run(
        settings(200, 2044, 366, artifact=immortal),
        plus=[Multiply(MCI_RATE, 1e-4)],
        columns=[MCI_RATE],
    )
    people = held.people.query("mci_onset_time == inf and bbbm_onset_time < 2025")
    assert len(people) > 20
    # Far in the tail, a gamma's hazard approaches rate - (shape - 1) / x.
    years = 2044.5 - people.bbbm_onset_time
    expected = 1e-4 * (125 - 467.75 / years) * 366 / 365
    np.testing.assert_allclose(people[MCI_RATE], expected, rtol=0.01)
    assert not held.people.mci_onset_time.isna().any()


def test_an_artifact_with_no_build_record_sets_the_mci_duration(flat):
    simulation = start(settings(10, step=365, artifact=flat, alzheimers={"mci_years": 9}))
    np.testing.assert_allclose(simulation.get_population(DEMENTIA_RATE), 0.5)
