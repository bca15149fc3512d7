"""The smallest runs, and the settings at the ends of their ranges."""

import numpy as np
import pytest

from tests.components.outsiders import Multiply
from tests.simulating import (
    ENTRANTS,
    PERSON_TIME,
    TO_DEMENTIA,
    TO_MCI,
    TREATMENT,
    assert_same_results,
    make_artifact,
    run,
    settings,
)

EVERYONE = [[2025, 1]]


def assert_accounts_close(finished, size):
    people = finished.people
    assert size + finished.total(ENTRANTS) == finished.total("deaths") + people.is_alive.sum()
    for name in set(finished.results) - {"run_record"}:
        assert np.isfinite(finished.results[name]["value"]).all(), name


def test_one_simulant_runs():
    finished = run(settings(1, 2034, 366, TREATMENT))
    assert len(finished.initial) == 1
    assert finished.total(PERSON_TIME) > 0
    assert_accounts_close(finished, 1)


@pytest.fixture(scope="module")
def lethal(tmp_path_factory):
    return make_artifact(tmp_path_factory.mktemp("lethal") / "a.hdf", acmr=50, entrance=0)


@pytest.mark.parametrize(
    "modified",
    [
        [],
        [
            "mortality_rate",
            f"{TO_DEMENTIA}.transition_rate",
            "alzheimers_disease_state.disability_weight",
        ],
    ],
)
@pytest.mark.slow
def test_a_population_that_dies_out_runs_to_the_end(lethal, modified):
    finished = run(
        settings(100, 2027, 365, TREATMENT, lethal),
        plus=[Multiply(pipeline, 1) for pipeline in modified],
        columns=["age"],
    )
    assert finished.total("deaths", by="event_year").to_dict() == {2025: 100, 2026: 0, 2027: 0}
    assert_accounts_close(finished, 100)


def test_a_run_of_one_day_in_one_step_of_one_day():
    finished = run(settings(1000, "2025-01-02", 1, TREATMENT))
    people = finished.people
    lived = np.minimum(people.death_time, 2025 + 1 / 365.25) - people.entry_time
    assert finished.total(PERSON_TIME) == pytest.approx(lived.sum())
    assert_accounts_close(finished, 1000)


def test_a_perfect_drug_holds_off_mci_for_as_long_as_its_full_effect():
    treatment = {"initiation": EVERYONE, "hazard_ratio": 0, "completion": 1, "wait_years": 0}
    blocks = {"testing": {"coverage": EVERYONE}, "treatment": treatment}
    rate = f"{TO_MCI}.transition_rate"
    finished = run(
        settings(2000, 2030, 366, TREATMENT, **blocks), watch=["treatment"], columns=[rate]
    )
    # A wait of no time still takes one step.
    people = finished.people[finished.steps["treatment"][2] == "full_effect_long"]
    assert not people.mci_onset_time.between(2027.01, 2031).any()
    assert (people.mci_onset_time == np.inf).sum() > 50
    assert np.isfinite(finished.people[rate]).all()
    assert_accounts_close(finished, 2000)


def test_a_list_may_be_quoted_as_in_a_branches_file():
    def tested(coverage, ages):
        return run(
            settings(500, 2026, 366, TREATMENT, testing={"coverage": coverage, "ages": ages})
        )

    plain, quoted = tested([[2025, 0.5]], [60, 90]), tested("[[2025, 0.5]]", "[60, 90]")
    assert plain.total("counts_bbbm_tests", by="age_group")["85_to_89"] > 0
    assert_same_results(quoted, plain, ["counts_bbbm_tests"])
