"""The files that `simulate run` writes: their names, columns and labels."""

import numpy as np
import pandas as pd
import pytest

from tests.components.simulate_command import simulate, write_specification
from tests.simulating import (
    AGE_GROUPS,
    CAUSE,
    DEMENTIA,
    ENTRANTS,
    MCI,
    OTHER_CAUSES,
    PERSON_TIME,
    SEXES,
    STATES,
    TO_DEMENTIA,
    TO_MCI,
    TRANSITIONS,
    TREATMENT,
    run,
    settings,
)

pytestmark = pytest.mark.slow

CONFIGURATION = settings(1000, 2028, scenario=TREATMENT)
CHAIN = {
    "awaiting_test": ["test_negative", "no_effect_never_treated", "waiting_for_treatment"],
    "test_negative": ["awaiting_test"],
    "waiting_for_treatment": ["full_effect_long", "full_effect_short"],
    "full_effect_long": ["waning_effect_long"],
    "full_effect_short": ["waning_effect_short"],
    "waning_effect_long": ["no_effect_after_treatment"],
    "waning_effect_short": ["no_effect_after_treatment"],
    "no_effect_never_treated": [],
    "no_effect_after_treatment": [],
}
SUB_ENTITIES = {
    PERSON_TIME: STATES,
    TRANSITIONS: [TO_MCI, TO_DEMENTIA],
    "deaths": [DEMENTIA, OTHER_CAUSES],
    "ylls": [DEMENTIA, OTHER_CAUSES],
    "ylds": [MCI, DEMENTIA, "all_causes"],
    ENTRANTS: STATES,
    "counts_bbbm_tests": ["positive", "negative"],
    "counts_baseline_tests_among_eligible": ["csf", "pet"],
    "counts_newly_eligible_for_bbbm_testing": ["newly_eligible"],
    "person_time_eligible_for_bbbm_testing": ["eligible"],
    "person_time_ever_eligible_for_bbbm_testing": ["ever_eligible"],
    "person_time_treatment": list(CHAIN),
    "transition_count_treatment": [f"{old}_to_{new}" for old in CHAIN for new in CHAIN[old]],
    "treatment_duration": list("123456789"),
    "treatment_months_taken": ["months"],
}
LABELS = ["measure", "entity_type", "entity", "sub_entity"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulate")
    process = simulate(write_specification(folder, CONFIGURATION), folder)
    assert process.returncode == 0, process.stderr
    assert "not used" not in process.stdout + process.stderr
    return {path.stem: pd.read_parquet(path) for path in folder.rglob("*.parquet")}


def test_there_is_a_file_for_each_result(files):
    assert set(files) == {*SUB_ENTITIES, "model_scale", "run_record"}


@pytest.mark.parametrize("name", SUB_ENTITIES)
def test_each_file_has_one_row_for_each_sub_entity_and_stratum(files, name):
    table = files[name]
    levels = {
        "sub_entity": SUB_ENTITIES[name],
        "age_group": AGE_GROUPS,
        "sex": SEXES,
        "event_year": range(2025, 2029),
    }
    assert list(table.columns[:4]) == LABELS and table.columns[-1] == "value"
    assert set(table.columns) == {*LABELS, *levels, "value"}
    rows = table[list(levels)].itertuples(index=False, name=None)
    assert sorted(rows) == sorted(pd.MultiIndex.from_product(levels.values()))
    assert np.isfinite(table["value"]).all() and (table["value"] >= 0).all()


@pytest.mark.parametrize(
    ("name", "measure", "entities"),
    [
        (PERSON_TIME, "person_time", {CAUSE}),
        (TRANSITIONS, "transition_count", {CAUSE}),
        ("deaths", "deaths", {DEMENTIA, OTHER_CAUSES}),
        ("ylls", "ylls", {DEMENTIA, OTHER_CAUSES}),
        ("ylds", "ylds", {CAUSE, "all_causes"}),
    ],
)
def test_burden_is_labelled_as_by_the_stock_observers(files, name, measure, entities):
    assert [set(files[name][label]) for label in LABELS[:3]] == [{measure}, {"cause"}, entities]


def test_the_scale_is_one_row(files):
    assert list(files["model_scale"].columns) == [*LABELS, "value"]
    assert 0 < files["model_scale"]["value"].item() < 1


def test_the_files_hold_what_an_interactive_run_gives(files):
    results = run(CONFIGURATION).results
    for name in (*SUB_ENTITIES, "model_scale"):
        pd.testing.assert_frame_equal(files[name], results[name], check_exact=True)
