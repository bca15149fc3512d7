"""Scenarios that a specification states, however Vivarium is given them."""

import numpy as np
import pandas as pd
import pytest
from vivarium.cluster_tools.psimulate import jobs, model_specification
from vivarium.cluster_tools.psimulate.branches import Keyspace
from vivarium.cluster_tools.psimulate.worker.vivarium_work_horse import initialize_new_sim

from tests.components.checking import overlap
from tests.components.outsiders import SlowInMine
from tests.components.simulate_command import simulate, write_specification
from tests.simulating import (
    FULL_UPTAKE,
    TO_DEMENTIA,
    TRANSITIONS,
    TREATMENT,
    assert_same_results,
    run,
    settings,
    start,
)
from vivarium_alzheimers import InputError

SCENARIOS = {
    "plain": {"testing": {}, "treatment": {}},
    "from_70": {"testing": {"ages": [70, 80]}, "treatment": {"hazard_ratio": 0.1}},
    "drug": {"symptomatic_treatment": {"eligible_share": 1, "uptake": [[2025, 1]]}},
    "mine": {},
    # Vivarium's configuration has a method of this name.
    "items": {"testing": {}},
}


def stated(scenario, **blocks):
    common = FULL_UPTAKE | {"scenarios": SCENARIOS, "alzheimers": {"severity": {}}}
    return settings(1000, 2028, 366, scenario, **common | blocks)


def assert_same_tables(found, wanted):
    assert set(found) == set(wanted)
    for name in set(wanted) - {"run_record"}:
        pd.testing.assert_frame_equal(found[name], wanted[name], check_exact=True, obj=name)


@pytest.mark.parametrize(
    ("own", "built_in"), [("plain", TREATMENT), ("mine", "baseline"), ("items", "bbbm_testing")]
)
def test_a_built_in_scenarios_interventions_give_its_numbers(own, built_in):
    assert_same_tables(run(stated(own)).results, run(stated(built_in, scenarios=None)).results)


def test_a_scenarios_own_values_act_as_the_blocks_would():
    blocks = {name: keys | SCENARIOS["from_70"][name] for name, keys in FULL_UPTAKE.items()}
    own = run(stated("from_70"))
    assert_same_tables(own.results, run(stated(TREATMENT, scenarios=None, **blocks)).results)
    tests = own.total("counts_bbbm_tests", by="age_group")
    assert tests["65_to_69"] == 0 < tests["70_to_74"]


def test_an_outside_component_acts_on_a_scenarios_name():
    baseline, mine = (run(stated(name), plus=[SlowInMine()]) for name in ("baseline", "mine"))
    assert_same_results(baseline, run(stated("baseline")))
    assert mine.total(TRANSITIONS, TO_DEMENTIA) == 0 < baseline.total(TRANSITIONS, TO_DEMENTIA)


def test_an_override_reaches_into_a_scenario_of_the_file(tmp_path):
    path = write_specification(tmp_path, stated("baseline"))
    change = {"scenarios": {"plain": {"testing": {"ages": [70, 80]}}}}
    change["scenarios"]["plain"]["treatment"] = {"hazard_ratio": 0.1}
    changed = run(settings(scenario="plain", **change), path)
    assert_same_tables(changed.results, run(stated("from_70")).results)


def test_psimulates_worker_runs_one_with_a_branchs_value(tmp_path):
    key = "scenarios: {drug: {symptomatic_treatment: {hazard_ratio: [0.2]}}}"
    (tmp_path / "branches.yaml").write_text(
        f"branches: [{{intervention: {{scenario: [drug]}}, {key}}}]\ninput_draws: [0]\n"
        "random_seeds: [0]"
    )
    keyspace = Keyspace.from_branch_configuration(tmp_path / "branches.yaml")
    path, stored = write_specification(tmp_path, stated("baseline")), tmp_path / "stored.yaml"
    parsed = model_specification.parse("run", path, None, stored, tmp_path, keyspace)
    model_specification.persist(parsed, stored)
    (job,) = jobs.build_job_parameters_from_keyspace(
        keyspace,
        model_specification_path=stored,
        output_root=tmp_path,
        worker_logging_root=tmp_path,
        extras={"sim_verbosity": 0},
    )
    simulation, _ = initialize_new_sim({"start": 0}, job)
    simulation.run()
    wanted = run(stated("drug", symptomatic_treatment={"hazard_ratio": 0.2}))
    assert wanted.total("counts_symptomatic_treatment", "started") > 100
    assert_same_tables(simulation.get_results(), wanted.results)


@pytest.mark.slow
def test_simulate_runs_one(tmp_path):
    process = simulate(write_specification(tmp_path, stated("drug")), tmp_path)
    assert process.returncode == 0, process.stderr
    assert "not used" not in process.stdout + process.stderr
    files = {path.stem: pd.read_parquet(path) for path in tmp_path.rglob("*.parquet")}
    assert_same_tables(files, run(stated("drug")).results)


def test_an_unknown_name_is_refused():
    with pytest.raises(InputError, match="Did you mean 'from_70'"):
        start(stated("from70"))


@pytest.mark.parametrize("whole_population", [False, True])
def test_a_courses_months_fall_in_the_years_when_they_are_taken(whole_population):
    long = {"plain": {"testing": {}, "treatment": {"course_months": 30, "completion": 0.5}}}
    configuration = settings(3000, 2029, 100, "plain", scenarios=long, **FULL_UPTAKE)
    configuration["alzheimers"] = {"whole_population": whole_population}
    finished = run(configuration, columns=["treatment_months", "treatment_test_step"])
    people = finished.people[finished.people.treatment_months > 0]
    # The wait is two steps, after the one that ends with the test.
    began = 2025 + (people.treatment_test_step + 3) * 100 / 365.25
    ended, age = began + people.treatment_months / 12, began - people.birth_time
    found = finished.total("treatment_months_taken", by=["age_group", "event_year"])["75_to_79"]
    theirs = age.between(75, 80)
    wanted = [12 * overlap(began, ended, year, year + 1)[theirs].sum() for year in found.index]
    assert min(wanted) > 0
    np.testing.assert_allclose(found, wanted)
