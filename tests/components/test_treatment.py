"""The chain that follows a blood test, and the drug's effect at each step of it."""

from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import pytest

from tests.components.checking import (
    assert_share,
    assert_uniform,
    blood_tests,
    contributions,
    step_ends,
)
from tests.simulating import (
    PERSON_TIME,
    STATES,
    TESTING,
    TO_MCI,
    TREATMENT,
    read_specification,
    run,
    settings,
    start,
)
from vivarium_alzheimers.data.specified import load_specified

RATE = f"{TO_MCI}.transition_rate"
COLUMNS = ["treatment_months", "initiation_propensity", "testing_propensity"]
WATCHED = ["treatment", "bbbm_test_due_time", "bbbm_test_result"]
FULL_YEARS = dict(enumerate([0.5, 1.5, 2, 2.5, 3.5, 4, 4.5, 5.5, 6], 1))
WANING_YEARS = dict(enumerate([1, 2.5, 3.5, 5, 6, 7.5, 8.5, 10, 11], 1))
#: A constant hazard of MCI, and everyone tested and treated at the first step's end.
TRIAL = {
    "alzheimers": {"bbbm_dwell": {"distribution": "weibull", "shape": 1, "scale": 10}},
    "testing": {"coverage": [[2025, 1], [2026.1, 1], [2026.2, 0]], "sensitivity": 1},
    "treatment": {"initiation": [[2025, 1]], "completion": 0.3, "hazard_ratio": 0.4},
}
SLOW = pytest.mark.slow


def schedule(months, days):
    """The state and `R_h` in each step after a positive test, for longer than any run here."""
    wait, full, waning = (
        max(1, int(years * 365.25 / days + 0.5))
        for years in (0.5, FULL_YEARS[months], WANING_YEARS[months])
    )
    length = "long" if months == 9 else "short"
    return [
        *[("waiting_for_treatment", 1)] * wait,
        *[(f"full_effect_{length}", 0.4)] * full,
        *[(f"waning_effect_{length}", 0.4 + j * 0.6 / waning) for j in range(1, waning + 1)],
        *[("no_effect_after_treatment", 1)] * 100,
    ]


@pytest.fixture(
    scope="module",
    params=[183, *(pytest.param(days, marks=SLOW) for days in (91, 182, 365))],
)
def trial(request, immortal):
    """The run, its step, and who was positive at the first step's end, by the months taken."""
    days = request.param
    finished = run(
        settings(4000, 2044, days, TREATMENT, immortal, **TRIAL),
        columns=COLUMNS,
        watch=["treatment", RATE],
    )
    first = finished.people[finished.steps["treatment"][1] == "waiting_for_treatment"]
    courses = first.groupby("treatment_months").groups
    assert set(courses) == set(range(1, 10))
    return finished, days, courses


@pytest.fixture(scope="module")
def usa():
    """Default treatment, with enough tests to see it."""
    testing = {"coverage": [[2025, 0.9]], "sensitivity": 0.7}
    configuration = settings(20_000, 2037, scenario=TREATMENT, testing=testing)
    return run(configuration, columns=COLUMNS, watch=WATCHED)


def test_everyone_spends_exactly_the_set_time_in_each_state(trial):
    """Whatever their age and disease state. The last step is cut short, so it moves nobody."""
    finished, days, courses = trial
    for months, simulants in courses.items():
        found = finished.steps["treatment"].loc[simulants].to_numpy(object)[:, 1:-1]
        expected = [state for state, _ in schedule(months, days)][: found.shape[1]]
        assert (found == np.array(expected, object)).all(), months
        assert expected[-1] == "no_effect_after_treatment"


def test_the_pipeline_carries_the_hazard_ratio_of_each_step(trial):
    finished, days, courses = trial
    for months, simulants in courses.items():
        rates = finished.steps[RATE].loc[simulants].to_numpy()[:, 1:-1]
        ratios = [ratio for _, ratio in schedule(months, days)][: rates.shape[1]]
        onset = finished.people.mci_onset_time[simulants].to_numpy()[:, None]
        at_risk = onset > step_ends(rates.shape[1] + 1, days)[1:]
        expected = np.broadcast_to(np.array(ratios) * 0.1 * days / 365, rates.shape)
        np.testing.assert_allclose(rates[at_risk], expected[at_risk])


def test_each_onset_is_later_by_just_the_hazard_that_the_drug_removed(trial, immortal):
    finished, days, courses = trial
    untreated = run(settings(4000, 2044, days, TESTING, immortal, **TRIAL)).people.mci_onset_time
    for months, simulants in courses.items():
        ratios = [1, *(ratio for _, ratio in schedule(months, days))]
        ends = step_ends(len(ratios) + 1, days)
        # With a constant hazard, the drug slows a clock: this is what it reads at each step's end.
        clock = 2025 + np.cumsum([0, *ratios]) * days / 365.25
        expected = np.interp(untreated[simulants], clock, ends)
        expected[expected > 2045] = np.inf
        np.testing.assert_allclose(
            finished.people.mci_onset_time[simulants], expected, atol=1e-6, rtol=0
        )


@pytest.mark.parametrize("draw", [0, 7])
def test_the_full_effect_is_the_draws_relative_risk(draw):
    blocks = {"testing": {"coverage": [[2025, 1]]}, "input_data": {"input_draw_number": draw}}
    ratio = load_specified(read_specification(blocks)).draws[0].hazard_ratio
    assert ratio == 0.5 if draw == 0 else 0.4 <= ratio <= 0.6 and ratio != 0.5
    seen = []
    for initiation in (0, 1):
        treatment = {"initiation": [[2025, initiation]]}
        simulation = start(settings(1000, scenario=TREATMENT, treatment=treatment, **blocks))
        simulation.take_steps(2)
        seen.append(simulation.get_population(["treatment", RATE]))
    full = seen[1].treatment.isin(["full_effect_long", "full_effect_short"])
    assert full.any()
    np.testing.assert_allclose(seen[1][RATE] / seen[0][RATE], np.where(full, ratio, 1))


def test_the_positive_start_if_their_propensity_is_below_the_level_at_the_test(usa):
    positive = blood_tests(usa).query("positive")
    level = np.interp(step_ends(27), [2027, 2035.5, 2100], [0, 0.3, 0.8])[positive.step]
    willing = usa.people.initiation_propensity[positive.simulant] < level
    state = usa.steps["treatment"].to_numpy(object)[positive.simulant, positive.step]
    assert (state == np.where(willing, "waiting_for_treatment", "no_effect_never_treated")).all()
    assert willing.sum() > 100


def test_the_two_propensities_are_independent(usa):
    assert_uniform(usa.people.query("testing_propensity < 0.3").initiation_propensity)


def test_nine_in_ten_complete_and_the_rest_take_1_to_8_months(usa):
    months = usa.people.query("treatment_months > 0").treatment_months
    assert_share(months == 9, 0.9)
    for month in range(1, 9):
        assert_share(months == month, 0.1 / 8)
    counted = usa.total("treatment_duration", by="sub_entity")
    assert counted.to_dict() == months.astype(str).value_counts().to_dict()


def test_a_negative_result_lasts_three_years_for_all_who_live(usa):
    negative = blood_tests(usa).query("not positive and step < 18")
    negative = negative[usa.people.is_alive[negative.simulant].to_numpy()]
    states = usa.steps["treatment"].to_numpy(object)
    due = usa.steps["bbbm_test_due_time"].to_numpy()
    for later in range(6):
        assert (states[negative.simulant, negative.step + later] == "test_negative").all()
    retested = due[negative.simulant, negative.step + 6] != due[negative.simulant, negative.step]
    assert 0 < retested.sum() < len(negative)
    assert (states[negative.simulant, negative.step + 6][~retested] == "awaiting_test").all()


def test_nobody_starts_treated_or_is_treated_twice(usa):
    states = usa.steps["treatment"]
    assert set(states[0].dropna()) == {"awaiting_test"}
    for history in states[usa.people.treatment_months > 0].to_numpy(object):
        visited = [state for state, _ in groupby(history)]
        after = visited[visited.index("waiting_for_treatment") :]
        assert len(after) == len(set(after)) and "awaiting_test" not in after


def test_death_stops_the_chain(usa):
    dead = usa.people.query("not is_alive and entry_time == 2025")
    states = usa.steps["treatment"].loc[dead.index].to_numpy(object)
    at_death = states[np.arange(len(dead)), step_ends(27).searchsorted(dead.death_time) - 1]
    assert (states[:, -1] == at_death).all()
    assert "full_effect_long" in at_death


def test_person_time_is_counted_in_the_state_in_which_each_step_began(usa):
    states, expected = usa.steps["treatment"].astype(object).fillna("awaiting_test"), Counter()
    for step, (first, last) in enumerate(pairwise(np.minimum(step_ends(27), 2038))):
        years = sum(contributions(usa.people, PERSON_TIME, each, first, last) for each in STATES)
        expected.update(years.groupby(states[step]).sum().to_dict())
    assert len(expected) == 9
    assert usa.total("person_time_treatment", by="sub_entity").to_dict() == pytest.approx(expected)


def test_the_flows_of_each_treatment_state_balance(usa):
    net = Counter(awaiting_test=len(usa.people))
    moves = usa.total("transition_count_treatment", by="sub_entity")
    for move, count in moves.items():
        old, new = move.split("_to_")
        net[old] -= count
        net[new] += count
    assert dict(net) == usa.steps["treatment"].iloc[:, -1].value_counts().to_dict()
    negative = usa.total("counts_bbbm_tests", "negative")
    assert moves["awaiting_test_to_test_negative"] == negative
