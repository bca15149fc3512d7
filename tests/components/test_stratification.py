"""The `stratification` block, as the model's own observers read it."""

import pandas as pd
import pytest

from tests.simulating import (
    BBBM,
    CAUSE,
    DEMENTIA,
    DISEASE_MODEL,
    FULL_UPTAKE,
    MCI,
    OTHER_CAUSES,
    PERSON_TIME,
    TO_MCI,
    TRANSITIONS,
    TREATMENT,
    run,
    settings,
    start,
)
from vivarium_alzheimers.support.errors import InputError

DEFAULT = ["age_group", "sex", "event_year"]


def stratified(**block):
    return run(settings(2000, 2027, 366, TREATMENT, stratification=block, **FULL_UPTAKE))


def strata(table):
    return set(table.columns) - {"measure", "entity_type", "entity", "sub_entity", "value"}


def tables(finished):
    return sorted(set(finished.results) - {"model_scale", "run_record"})


@pytest.fixture(scope="module")
def finest():
    return stratified(default=[*DEFAULT, "treatment"])


@pytest.mark.parametrize("default", [[], ["sex"], ["event_year", "treatment"], DEFAULT])
@pytest.mark.slow
def test_fewer_strata_give_the_sums_of_finer_ones(finest, default):
    coarse, cells = stratified(default=default), ["sub_entity", *default]
    for name in tables(finest):
        assert strata(coarse.results[name]) == set(default)
        pd.testing.assert_series_equal(coarse.total(name, by=cells), finest.total(name, by=cells))


def test_each_observer_can_include_and_exclude_strata():
    finished = stratified(
        mortality={"include": ["treatment"], "exclude": ["age_group"]},
        **{CAUSE: {"exclude": ["sex", "event_year"]}},
    )
    found = {name: strata(finished.results[name]) for name in tables(finished)}
    assert found.pop("deaths") == found.pop("ylls") == {"treatment", "sex", "event_year"}
    for name in (PERSON_TIME, TRANSITIONS, "counts_new_simulants"):
        assert found.pop(name) == {"age_group"}
    assert all(each == set(DEFAULT) for each in found.values())


def test_the_treatment_stratum_is_the_state_in_which_the_time_was_lived(finest):
    expected = finest.total("person_time_treatment", by="sub_entity").to_dict()
    assert expected["full_effect_long"] > 0
    assert finest.total(PERSON_TIME, by="treatment").to_dict() == pytest.approx(expected)


def test_the_treatment_stratum_of_a_death_is_the_state_at_death():
    block = {"default": ["treatment"]}
    configuration = settings(
        5000, 2027, 366, TREATMENT, stratification=block, testing={"coverage": [[2025, 1]]}
    )
    finished = run(configuration, columns=["treatment"])
    expected = finished.people.query("not is_alive").treatment.value_counts().to_dict()
    assert expected["no_effect_never_treated"] > 0
    assert finished.total("deaths", by="treatment").to_dict() == expected


def test_excluded_categories_drop_their_rows_and_change_no_others(finest):
    excluded = {
        "sex": ["Male"],
        "age_group": ["25_to_29", "95_plus"],
        "event_year": ["2026"],
        "treatment": ["test_negative"],
        CAUSE: [BBBM],
        f"transition_{CAUSE}": [TO_MCI],
        "cause_of_death": [OTHER_CAUSES],
        "disability": [MCI],
    }
    finished = stratified(default=[*DEFAULT, "treatment"], excluded_categories=excluded)
    for name, dropped in (
        (PERSON_TIME, BBBM),
        (TRANSITIONS, TO_MCI),
        ("deaths", OTHER_CAUSES),
        ("ylls", OTHER_CAUSES),
        ("ylds", MCI),
        ("counts_bbbm_tests", None),
    ):
        expected = finest.results[name].query(
            "sex != 'Male' and age_group not in ['25_to_29', '95_plus'] and event_year != 2026 "
            "and treatment != 'test_negative'"
        )
        expected = expected[expected.sub_entity != dropped].reset_index(drop=True)
        pd.testing.assert_frame_equal(finished.results[name], expected, check_categorical=False)
    assert finished.total("deaths", DEMENTIA) > 0


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("age_group", "70_to_74"),
        ("sex", "Male"),
        ("event_year", 2026),
        ("treatment", "waiting_for_treatment"),
    ],
)
def test_an_excluded_category_is_left_out_where_it_is_not_a_stratum(finest, name, label):
    finished = stratified(default=[], excluded_categories={name: [label]})
    assert finished.total(PERSON_TIME) < finest.total(PERSON_TIME)
    for each in tables(finest):
        table = finest.results[each]
        expected = table[table[name] != label].groupby("sub_entity", observed=True).value.sum()
        pd.testing.assert_series_equal(finished.total(each, by="sub_entity"), expected)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ({"default": ["age_groups"]}, "Did you mean 'age_group'"),
        ({"default": "sex"}, "should be a list"),
        ({"mortalty": {"include": ["sex"]}}, "Did you mean 'mortality'"),
        ({"mortality": {"includes": ["sex"]}}, "Did you mean 'include'"),
        ({"mortality": {"exclude": ["year"]}}, "'year'"),
        ({"excluded_categories": {"sex": ["Males"]}}, "Did you mean 'Male'"),
        ({"excluded_categories": {"age_groups": ["95_plus"]}}, "Did you mean 'age_group'"),
    ],
)
def test_a_mistake_is_refused(block, message):
    with pytest.raises(InputError, match=message):
        start(settings(10, stratification=block))


def test_the_treatment_stratum_needs_the_treatment_component():
    with pytest.raises(InputError, match=r"needs Treatment\(\)"):
        start(settings(10, stratification={"default": ["treatment"]}), only=DISEASE_MODEL)
