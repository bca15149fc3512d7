"""The severities of dementia in the simulation, against closed forms and life histories."""

import json

import numpy as np
import pytest

from tests.components.checking import assert_near, assert_recounted, assert_share, overlap
from tests.components.outsiders import Multiply
from tests.simulating import (
    CAUSE,
    DEMENTIA,
    PERSON_TIME,
    assert_same_results,
    run,
    settings,
    start,
)
from vivarium_alzheimers import InputError

SEVERITIES = ("mild", "moderate", "severe")
COLUMNS = ("severity", "moderate_onset_time", "severe_onset_time")
ONSETS = ("dementia_onset_time", *COLUMNS[1:])
TO_MODERATE = "mild_dementia_to_moderate_dementia.transition_rate"
TO_SEVERE = "moderate_dementia_to_severe_dementia.transition_rate"
TIME = "person_time_severity"
STRATA = {"default": ["age_group", "sex", "event_year", "severity"]}


def severity(**keys):
    return {"alzheimers": {"severity": keys}}


def spell(people, name):
    times = [*(people[each] for each in ONSETS), np.inf]
    first, last = times[SEVERITIES.index(name) :][:2]
    return np.maximum(first, people.entry_time), np.minimum(last, people.death_time)


@pytest.fixture(scope="module")
def stratified(flat):
    configuration = settings(20_000, 2030, 366, artifact=flat, stratification=STRATA, **severity())
    return run(configuration, columns=COLUMNS)


@pytest.mark.parametrize("step", [61, 366])
def test_each_stay_is_exponential_at_any_step(immortal, step):
    stated = severity(mild_years=0.5, moderate_years=1)
    people = run(settings(8000, 2028, step, artifact=immortal, **stated), columns=COLUMNS).people
    for first, last, mean in ((*ONSETS[:2], 0.5), (*ONSETS[1:], 1)):
        early = people[people[first].between(2025, 2027)]
        for years in (0.2, 1.5):
            assert_share(early[last] - early[first] > years, np.exp(-years / mean))


@pytest.mark.parametrize("name", SEVERITIES)
def test_time_in_each_severity_is_that_of_the_life_histories(stratified, name):
    times = spell(stratified.people, name)
    years = range(2025, 2031)
    assert_recounted(stratified, TIME, name, lambda low, high: overlap(*times, low, high), years)
    by_stratum = stratified.total(PERSON_TIME, DEMENTIA, "severity")
    assert by_stratum[name] == pytest.approx(stratified.total(TIME, name))
    batches = json.loads(stratified.results["run_record"].batch_totals.item())
    assert sum(batches[f"{name}_person_years"]) == pytest.approx(by_stratum[name])


def test_the_attribute_and_the_times_agree_and_nobody_moves_after_death(stratified):
    people = stratified.people
    reached = sum(people[each] < np.inf for each in ONSETS)
    assert (people.severity == np.array(["no_dementia", *SEVERITIES])[reached]).all()
    assert ((people[CAUSE] == DEMENTIA) == (reached > 0)).all()
    for each in ONSETS:
        assert ((people[each] <= people.death_time) | (people[each] == np.inf)).all()
    dead = people[~people.is_alive].severity.value_counts()
    assert stratified.total("deaths", by="severity").to_dict() == dead.to_dict()


def test_mortality_and_disability_rise_with_severity_and_keep_their_means(stratified):
    """In `flat`, `emr` is 0.2 and the weight 0.3. From 60, the mix hardly changes with age."""

    def total(name):
        found = stratified.total(name, DEMENTIA, ["severity", "age_group"]).unstack()
        return found.loc[list(SEVERITIES), "60_to_64":"90_to_94"].sum(axis=1).to_numpy()

    years, deaths, ylds = map(total, (PERSON_TIME, "deaths", "ylds"))
    excess, weights = np.array([1.92, 2.85, 8.52]), np.array([0.069, 0.377, 0.449])
    expected = 0.2 * years.sum() * excess * years / (excess @ years)
    assert_near(deaths, expected, np.sqrt(expected), relative=0.01)
    expected = 0.3 * years.sum() * weights * years / (weights @ years)
    np.testing.assert_allclose(ylds, expected, rtol=0.02)


def test_severities_that_do_not_differ_change_nothing(flat):
    alike = severity(excess_mortality=[2, 2, 2], disability=[5, 5, 5])
    runs = [run(settings(2000, 2029, artifact=flat, **each)) for each in ({}, alike)]
    assert_same_results(*runs, rtol=1e-9)


def test_a_modifier_scales_a_stay_exactly(immortal):
    configuration = settings(2000, 2032, 366, artifact=immortal, **severity())
    usual = run(configuration, columns=COLUMNS).people
    faster = [Multiply(TO_MODERATE, 2), Multiply(TO_SEVERE, 0)]
    modified = run(configuration, columns=COLUMNS, plus=faster).people
    moved = np.isfinite(usual.dementia_onset_time) & np.isfinite(usual.moderate_onset_time)
    before, after = ((x[ONSETS[1]] - x[ONSETS[0]])[moved] for x in (usual, modified))
    assert moved.sum() > 100
    np.testing.assert_allclose(after, before / 2, atol=1e-9)
    assert not np.isfinite(modified.severe_onset_time).any()


def test_modifiers_of_mortality_and_disability_keep_each_severitys_own(flat):
    configuration = settings(1000, 2028, artifact=flat, stratification=STRATA, **severity())
    modifiers = [
        Multiply(f"{DEMENTIA}.excess_mortality_rate", 1),
        Multiply(f"{DEMENTIA}.disability_weight", 0.5),
    ]
    usual, modified = run(configuration), run(configuration, plus=modifiers)
    assert_same_results(usual, modified, ("deaths", "ylls", TIME), rtol=1e-9)
    before, after = (x.total("ylds", DEMENTIA, "severity") for x in (usual, modified))
    np.testing.assert_allclose(after, before / 2, atol=1e-6)


def test_stock_observers_stratify_by_severity_and_its_table_is_still_written():
    strata = {CAUSE: {"include": ["severity"]}}
    configuration = settings(300, 2025, stratification=strata, **severity())
    finished = run(configuration, "stock_observers.yaml")
    assert (finished.total(PERSON_TIME, DEMENTIA, "severity")[list(SEVERITIES)] > 0).all()
    assert finished.total(TIME, "severe") > 0


def test_the_stratum_needs_severities():
    with pytest.raises(InputError, match=r"by severity.*alzheimers.severity"):
        start(settings(10, stratification=STRATA))
