"""The drug for early symptoms in the simulation, against closed forms and life histories."""

import json

import numpy as np
import pytest

from tests.components.checking import assert_near, assert_poisson, assert_share
from tests.components.outsiders import Multiply
from tests.components.test_severity import COLUMNS, ONSETS, TIME, TO_MODERATE
from tests.simulating import (
    DISEASE_RESULTS,
    FULL_UPTAKE,
    TO_DEMENTIA,
    assert_same_results,
    run,
    settings,
)

STATE, FIRST_STEP = "symptomatic_treatment", "symptomatic_treatment_first_step"
STARTS, YEARS = "counts_symptomatic_treatment", "person_time_symptomatic_treatment"
EVERYONE = {"eligible_share": 1, "uptake": [[2025, 1]], "ages": [25, 100], "dropout": [0, 0]}
STEP = 183 / 365.25


def treated(artifact, size=4000, until=2032, scenario="drug", plus=(), more=None, **drug):
    scenarios = {"drug": {"symptomatic_treatment": EVERYONE | drug} | (more or {})}
    configuration = settings(
        size, until, scenario=scenario, artifact=artifact, scenarios=scenarios
    ) | {"alzheimers": {"severity": {}}}
    return run(configuration, columns=(*COLUMNS, STATE, FIRST_STEP), plus=plus)


def start_times(people):
    return (2025 + people[FIRST_STEP] * STEP).where(people[FIRST_STEP] >= 0)


@pytest.fixture(scope="module")
def baseline(flat):
    return treated(flat, scenario="baseline")


@pytest.mark.parametrize(
    "drug",
    [{"hazard_ratio": 1}, {"uptake": [[2025, 0]]}, {"starts_per_year": 0}, {"eligible_share": 0}],
    ids=str,
)
def test_a_drug_that_does_nothing_or_reaches_nobody_changes_nothing(flat, baseline, drug):
    finished = treated(flat, **drug)
    assert_same_results(baseline, finished, (*DISEASE_RESULTS, TIME))
    assert (finished.total(STARTS, "started") > 0) == ("hazard_ratio" in drug)
    assert (finished.total(STARTS, "denied") > 0) == ("starts_per_year" in drug)


def test_nobody_moves_or_dies_earlier_with_either_drug_or_both(flat, baseline):
    drug = {"dropout": [0.2, 0.1], "dosing_years": 1.5, "waning_years": 2, "starts_per_year": 300}
    for more in ({}, FULL_UPTAKE):
        people = treated(flat, more=more, **drug).people
        for time in ("mci_onset_time", *ONSETS, "death_time"):
            before, after = baseline.people[time], people[time]
            # A longer life can bring a move that death forestalled, but only after that death.
            assert (after >= np.minimum(before, baseline.people.death_time) - 1e-9).all()
            assert (after > before + 1e-9).any() == (time != "mci_onset_time" or bool(more))


def test_the_suitable_start_at_the_yearly_chance_in_mci_or_mild_dementia(immortal):
    drug = {"eligible_share": 0.6, "uptake": [[2025, 0.5]], "ages": [70, 85]}
    people = treated(immortal, 20_000, 2025, **drug).people
    time = 2025 + STEP
    early = (people.mci_onset_time <= time) & (people.moderate_onset_time > time)
    may = early & (time - people.birth_time).between(70, 85)
    first = people[FIRST_STEP] == 1
    assert not first[~may].any()
    assert_share(first[may], 0.6 * (1 - 0.5**STEP))


def test_a_course_delays_each_move_by_the_hazard_that_it_spares(immortal):
    """Three steps at 0.4, and then 0.6, 0.8 and 1: 2.4 steps' worth of hazard in all."""
    drug = {"hazard_ratio": 0.4, "dosing_years": 1.5, "waning_years": 1.5}
    before, after = (treated(immortal, scenario=x, **drug).people for x in ("baseline", "drug"))
    delay = after.moderate_onset_time - before.moderate_onset_time
    outlasted = after.moderate_onset_time.between(start_times(after) + 6 * STEP, 2033)
    mild = outlasted & (after.dementia_onset_time < start_times(after))
    assert mild.sum() > 100
    np.testing.assert_allclose(delay[mild], 2.4 * STEP, atol=1e-9)
    # Those who reach dementia during the course have part of the delay before it, and part after.
    assert (outlasted & ~mild).sum() > 100
    np.testing.assert_allclose(delay[outlasted], 2.4 * STEP, atol=1e-9)
    severe = after.severe_onset_time - before.severe_onset_time
    seen = outlasted & np.isfinite(after.severe_onset_time)
    np.testing.assert_allclose(severe[seen], 2.4 * STEP, atol=1e-9)


def test_dropout_has_one_rate_in_the_first_year_and_another_later(immortal):
    """With a ratio of 0 nobody moves on, so only dropout stops the drug. Six whole steps end."""
    people = treated(immortal, until=2028, hazard_ratio=0, dropout=[0.4, 0.1]).people
    first = people[people[FIRST_STEP] == 1]
    assert_share(first[STATE] == "on_drug", 0.6 ** (2 * STEP) * 0.9 ** (4 * STEP))


def test_years_on_the_drug_end_with_dosing_moderate_dementia_or_death(flat):
    finished = treated(flat, dosing_years=2)
    people = finished.people
    began = start_times(people)
    ended = np.minimum(np.minimum(people.moderate_onset_time, people.death_time), began + 4 * STEP)
    years = (np.minimum(ended, 2033) - began).sum()
    batches = json.loads(finished.results["run_record"].batch_totals.item())
    assert finished.total(YEARS) == pytest.approx(years)
    assert sum(batches["symptomatic_treatment_years"]) == pytest.approx(years)
    assert finished.total(STARTS, "started") == sum(batches["symptomatic_starts"]) == began.count()
    assert (people[STATE][began.notna() & (people.moderate_onset_time < np.inf)] == "stopped").all()


def test_the_cap_is_in_real_people_and_the_rest_are_denied(flat):
    """`flat` has 2,400 people with AD, so 12,000 simulants are five to a person."""
    finished = treated(flat, 12_000, 2028, starts_per_year=100)
    assert_poisson(finished.total(STARTS, "started"), 5 * 100 * 7 * STEP)
    people, wanted = finished.people, 0
    for step in range(1, 8):
        time = 2025 + step * STEP
        waiting = (people.mci_onset_time <= time) & ~(start_times(people) < time - 0.1)
        well = np.minimum(people.moderate_onset_time, people.death_time) > time
        wanted += (waiting & well & (time - people.birth_time < 100)).sum()
    assert_near(finished.total(STARTS, "denied"), wanted - 5 * 100 * 7 * STEP, 0)


def test_the_effect_is_the_same_beside_an_outside_modifier(flat):
    drug = {"size": 1000, "until": 2029, "dosing_years": 1, "waning_years": 2}
    neutral = [Multiply(name, 1) for name in (f"{TO_DEMENTIA}.transition_rate", TO_MODERATE)]
    alone, beside = treated(flat, **drug), treated(flat, plus=neutral, **drug)
    assert_same_results(alone, beside, (*DISEASE_RESULTS, TIME, YEARS), rtol=1e-9)
