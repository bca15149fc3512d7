"""One person's outlook, against the life histories of large simulations."""

from dataclasses import replace

import numpy as np
import pytest

from tests.equations.clinical.licensed import central_inputs, shipped
from tests.equations.outlook import histories
from tests.equations.outlook.looking import looked
from tests.simulating import AGE_STARTS, SEXES, run, settings
from vivarium_alzheimers.data.artifact.layout import lay_out
from vivarium_alzheimers.data.artifact.store import write_artifact
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.validation import parse_settings

pytestmark = pytest.mark.slow

YEAR = 2028
ONSETS = ("mci_onset_time", "dementia_onset_time", "moderate_onset_time", "severe_onset_time")
FIRST_STEPS = {"before": "treatment_test_step", "after": "symptomatic_treatment_first_step"}
BLOCKS = {
    "alzheimers": shipped().alzheimers.model_dump(),
    "testing": {"coverage": [[2027, 0], [2029, 1]]},
    "treatment": {"initiation": [[2025, 1]]},
    "symptomatic_treatment": {"eligible_share": 1, "uptake": [[2027, 0], [2029, 0.9]]},
    "scenarios": {
        "before": {"testing": {}, "treatment": {}},
        "after": {"symptomatic_treatment": {"dosing_years": 1.5, "waning_years": 5}},
    },
}


@pytest.fixture(scope="module")
def inputs():
    """Only people of 65 to 84, and no entrants after 2029, so that simulants are not wasted."""
    usual, of_age = central_inputs(), (AGE_STARTS >= 65) & (AGE_STARTS < 85)
    years, prevalence = usual.entrance.years, usual.all_state_prevalence
    return replace(
        usual,
        entrance=Yearly(years, usual.entrance.values * of_age * (years < 2030)[:, None, None]),
        all_state_prevalence=Yearly(prevalence.years, prevalence.values * of_age),
    )


@pytest.fixture(scope="module")
def configuration(inputs, tmp_path_factory):
    path = tmp_path_factory.mktemp("outlook") / "inputs.hdf"
    write_artifact(path, lay_out([inputs], is_balanced=True))
    return settings(100_000, until=2075, artifact=path, **BLOCKS)


@pytest.fixture(scope="module")
def simulated(configuration):
    def people(scenario):
        columns = [*ONSETS[2:], *[FIRST_STEPS.get(scenario)] * (scenario in FIRST_STEPS)]
        return run(configuration | settings(scenario=scenario), columns=columns).people

    return {scenario: people(scenario) for scenario in ("baseline", *FIRST_STEPS)}


def measures(people, now):
    times = [np.zeros(len(people)), *(people[x] - now for x in (*ONSETS, "death_time"))]
    entered = np.maximum(times, 0)
    entered[-1] = np.minimum(entered[-1], 2076 - now)
    found = histories.measures(entered)
    del found["symptomatic_treatment_years"]
    return found


@pytest.mark.parametrize(("stage", "onsets"), [("bbbm", 0), ("mci", 1), ("mild", 2)])
def test_each_stage_in_the_baseline(inputs, configuration, simulated, stage, onsets):
    people = simulated["baseline"]
    people = people[(people.entry_time <= YEAR) & (people.death_time > YEAR)]
    people = people[(people[list(ONSETS)] <= YEAR).sum(axis=1) == onsets]
    age = (YEAR - people.birth_time).round().astype(int)
    people, age = people[age.between(69, 83)], age[age.between(69, 83)]
    found = looked(inputs, parse_settings(configuration), stage, tuple(range(69, 84)), YEAR)
    row = (age - 69 + 15 * (people.sex == SEXES[1])).to_numpy()
    assert len(people) > 5000
    for name, values in measures(people, YEAR).items():
        histories.assert_agrees(found["baseline"][name][row].mean(), values, name)


@pytest.mark.parametrize(("scenario", "steps_to_the_start"), [("before", 1), ("after", 0)])
def test_the_treated(inputs, configuration, simulated, scenario, steps_to_the_start):
    people = simulated[scenario]
    start = 2025 + (people[FIRST_STEPS[scenario]] + steps_to_the_start) * histories.STEP
    start = start[start.astype(int) == YEAR]
    own = configuration | {"scenarios": {scenario: BLOCKS["scenarios"][scenario]}}
    found = looked(inputs, parse_settings(own), "treated", year=YEAR)
    without, with_drug = (
        measures(x.loc[start.index], start) for x in (simulated["baseline"], people)
    )
    assert len(start) > 5000
    for name, values in without.items():
        untreated, treated = found["baseline"][name][-1], found[scenario][name][-1]
        histories.assert_agrees(untreated, values, name)
        histories.assert_agrees(treated - untreated, 1.0 * with_drug[name] - values, f"more {name}")
