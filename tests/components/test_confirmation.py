"""A second test after each positive blood test."""

import numpy as np
import pandas as pd
import pytest

from tests.components.checking import assert_near
from tests.simulating import FULL_UPTAKE, TREATMENT, assert_same_results, run, settings

BLOOD, CONFIRMATION = "counts_bbbm_tests", "counts_confirmation_tests"


def programme(sensitivity, confirmed=None):
    second = {"test": "pet", "sensitivity": confirmed, "specificity": 0.9}
    testing = {"sensitivity": sensitivity, "confirmation": None if confirmed is None else second}
    blocks = FULL_UPTAKE | {"testing": FULL_UPTAKE["testing"] | testing}
    return run(settings(5000, 2029, scenario=TREATMENT, **blocks))


@pytest.fixture(scope="module")
def confirmed():
    return programme(0.8, confirmed=0.6)


def assert_binomial(count, trials, chance):
    assert trials > 500
    assert_near(count, trials * chance, np.sqrt(trials * chance * (1 - chance)))


def test_each_test_has_its_own_sensitivity(confirmed):
    assert_binomial(confirmed.total(BLOOD, "positive"), confirmed.total(BLOOD), 0.8)
    assert_binomial(confirmed.total(CONFIRMATION, "confirmed"), confirmed.total(CONFIRMATION), 0.6)


def test_every_positive_blood_test_is_followed_by_one_confirmation(confirmed):
    cells = ["event_year", "sex", "age_group"]
    pd.testing.assert_series_equal(
        confirmed.total(CONFIRMATION, by=cells), confirmed.total(BLOOD, "positive", cells)
    )


def test_only_the_confirmed_are_treated(confirmed):
    moves = confirmed.total("transition_count_treatment", by="sub_entity")
    found = confirmed.total(CONFIRMATION, "confirmed")
    assert moves["awaiting_test_to_waiting_for_treatment"] == found
    assert moves["awaiting_test_to_test_negative"] == confirmed.total(BLOOD) - found


@pytest.mark.parametrize("chance", [0, 1])
def test_a_result_stands_or_is_negative_in_every_other_respect(chance):
    with_second, alone = programme(1, confirmed=chance), programme(chance)
    assert set(with_second.results) - set(alone.results) == {CONFIRMATION}
    assert_same_results(with_second, alone, set(alone.results) - {BLOOD, "run_record"})
    assert with_second.total(BLOOD, "positive") == alone.total(BLOOD) > 0
