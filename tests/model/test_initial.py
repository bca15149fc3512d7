import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vivarium_alzheimers.model.initial import initial_state


def state(prevalence, mortality, bbbm_years=3.75, mci_years=3.25):
    return initial_state(np.array(prevalence), np.array(mortality), bbbm_years, mci_years)


def test_states_are_in_proportion_to_their_durations():
    # Dementia lasts 5 years, so all three states last 12.
    found = state(prevalence=0.1, mortality=0.2)
    assert found.all_state_prevalence == pytest.approx(0.24)
    assert found.bbbm_share == pytest.approx(3.75 / 12)
    assert found.mci_share == pytest.approx(3.25 / 12)
    assert not found.capped


def test_shares_are_among_people_with_the_disease_so_prevalence_does_not_move_them():
    found = state(prevalence=[0, 0.001, 0.3], mortality=[0.2] * 3)
    assert found.bbbm_share == pytest.approx([3.75 / 12] * 3)


def test_the_cap_keeps_dementia_and_splits_the_rest():
    found = state(prevalence=0.6, mortality=0.4)
    assert found.capped
    assert found.all_state_prevalence == 1
    assert found.bbbm_share == pytest.approx(0.4 * 3.75 / 7)
    assert found.mci_share == pytest.approx(0.4 * 3.25 / 7)


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(0, 1), st.floats(0, 3), st.floats(0.1, 40), st.floats(0.1, 40))
def test_dementia_always_keeps_its_prevalence(prevalence, mortality, bbbm_years, mci_years):
    found = state(prevalence, mortality, bbbm_years, mci_years)
    dementia_share = 1 - found.bbbm_share - found.mci_share
    assert prevalence <= found.all_state_prevalence <= 1
    assert found.all_state_prevalence * dementia_share == pytest.approx(prevalence)
    assert found.bbbm_share * mci_years == pytest.approx(found.mci_share * bbbm_years)
