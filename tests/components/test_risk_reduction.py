"""Risk reduction in the whole population, against closed forms and life histories."""

import json

import numpy as np
import pytest

from tests.components.checking import assert_poisson, overlap
from tests.components.outsiders import Multiply
from tests.simulating import (
    BBBM,
    CAUSE,
    ENTRANTS,
    PERSON_TIME,
    TRANSITIONS,
    assert_same_results,
    make_artifact,
    run,
    settings,
    start,
)
from vivarium_alzheimers import InputError

SUSCEPTIBLE = f"susceptible_to_{CAUSE}"
TO_BBBM, COVERED = f"{SUSCEPTIBLE}_to_{BBBM}", "person_time_risk_reduction"
WHOLE = {"whole_population": True}


def prevention(artifact=None, scenario="prevention", disease=WHOLE, **keys):
    scenarios = {"prevention": {"risk_reduction": {"coverage": [[2025, 1]]} | keys}}
    return settings(20_000, 2034, 366, scenario, artifact, scenarios=scenarios, alzheimers=disease)


@pytest.fixture(scope="module")
def baseline(shrinking):
    return run(prevention(shrinking, "baseline"))


@pytest.mark.parametrize("keys", [{"hazard_ratio": 1}, {"coverage": [[2025, 0]]}], ids=str)
def test_a_ratio_of_one_or_no_coverage_changes_nothing(shrinking, baseline, keys):
    finished = run(prevention(shrinking, **keys))
    assert_same_results(finished, baseline)
    assert (finished.total(COVERED) > 0) == ("hazard_ratio" in keys)


def test_onsets_fall_by_coverage_times_effect_within_the_ages(shrinking, baseline):
    keys = {"ages": [50, 75], "coverage": [[2025, 0.8]], "hazard_ratio": 0.25}
    finished = run(prevention(shrinking, **keys))
    onsets, years, usual_onsets, usual_years = (
        each.total(*table, by="age_group")
        for each in (finished, baseline)
        for table in ((TRANSITIONS, TO_BBBM), (PERSON_TIME, SUSCEPTIBLE))
    )
    within = years.index.isin([f"{age}_to_{age + 4}" for age in range(50, 75, 5)])
    at_usual_rates = usual_onsets / usual_years * years
    assert_poisson(onsets[within].sum(), 0.4 * at_usual_rates[within].sum())
    assert_poisson(onsets[~within].sum(), at_usual_rates[~within].sum())
    np.testing.assert_allclose(finished.total(COVERED, by="age_group"), 0.8 * years * within)
    batches = json.loads(finished.results["run_record"].batch_totals.item())
    assert sum(batches["risk_reduction_years"]) == pytest.approx(finished.total(COVERED))
    assert sum(batches["bbbm_onsets"]) == onsets.sum()
    # The same people come, and each one is accounted for.
    assert finished.total(ENTRANTS) == baseline.total(ENTRANTS)
    gone = finished.total("counts_emigrants") + finished.total("deaths")
    assert 20_000 + finished.total(ENTRANTS) - gone == finished.people.is_alive.sum()


def test_heavy_emigration_takes_nothing_from_the_effect(tmp_path):
    """The spared stay, and those who stay are no nearer to their onset than those who go."""
    people = 1000 * 0.5 ** np.arange(15)
    rates = {"acmr": 0, "csmr": 0, "emr": 0, "all_state_prevalence": 0.01}
    steep = make_artifact(tmp_path / "a.hdf", population=people, entrance=0.05 * people, **rates)
    before, after = (
        run(prevention(steep, name, ages=[25, 100], hazard_ratio=0.5))
        for name in ("baseline", "prevention")
    )
    onsets, years, usual_onsets, usual_years = (
        each.total(*table, by=["age_group", "event_year"])  # The hazard changes with both.
        for each in (after, before)
        for table in ((TRANSITIONS, TO_BBBM), (PERSON_TIME, SUSCEPTIBLE))
    )
    assert_poisson(onsets.sum(), (0.5 * usual_onsets / usual_years * years).sum())
    assert before.total("counts_emigrants") > 5000
    assert_poisson(after.total("counts_emigrants"), before.total("counts_emigrants"))


def test_a_ratio_of_zero_stops_every_onset_at_those_ages_and_brings_nothing_forward():
    keys = {"ages": [60, 85], "hazard_ratio": 0}
    before, after = run(prevention(scenario="baseline")).people, run(prevention(**keys)).people
    before, after = before.align(after, join="inner", axis=0)
    ages = [(x.bbbm_onset_time - x.birth_time)[x.bbbm_onset_time > 2025] for x in (before, after)]
    assert ages[0].between(60, 85).sum() > 100
    assert not ages[1].between(60, 85).any()
    for time in ("bbbm_onset_time", "mci_onset_time", "dementia_onset_time", "death_time"):
        assert (after[time] >= np.minimum(before[time], before.death_time) - 1e-9).all()
        assert (after[time] > before[time] + 1e-9).any()


def test_years_covered_follow_a_ramp_and_ages_inside_a_group(shrinking):
    keys = {"ages": [47, 63], "coverage": [[2025, 0], [2035, 1]]}
    simulation = start(prevention(shrinking, **keys))
    simulation.run()
    columns = ["birth_time", "entry_time", "emigration_time", "bbbm_onset_time"]
    people = simulation.get_population(columns, include_untracked=True)
    first = np.maximum(people.entry_time, people.birth_time + 47)
    last = np.minimum(people[columns[2:]].min(axis=1), people.birth_time + 63)
    years = overlap(first, last, 2025, 2035)
    wanted = (years * (first + years / 2 - 2025) / 10).sum()
    assert simulation.get_results()[COVERED].value.sum() == pytest.approx(wanted, rel=0.005)


def test_it_multiplies_with_an_outside_modifier(shrinking):
    everyone = {"ages": [25, 100], "hazard_ratio": 0.25}
    doubled = [Multiply(f"{TO_BBBM}.transition_rate", 2)]
    both = run(prevention(shrinking, **everyone), plus=doubled)
    halved = run(prevention(shrinking, **everyone | {"hazard_ratio": 0.5}))
    warned = ["may emigrate" in x.results["run_record"].record.item() for x in (both, halved)]
    assert warned == [True, False]
    # The doubling changes who emigrates, and nothing else.
    found, wanted = both.people.align(halved.people, join="inner", axis=0)
    young = found.birth_time > 2035 - 100
    assert np.isfinite(found.bbbm_onset_time[young]).sum() > 500
    np.testing.assert_allclose(found.bbbm_onset_time[young], wanted.bbbm_onset_time[young])


def test_a_simulation_of_people_with_the_disease_alone_refuses():
    with pytest.raises(InputError, match=r"has risk reduction.*alzheimers.whole_population"):
        start(prevention(disease={}))
    assert start(prevention(scenario="baseline", disease={})).get_results()
