"""The run record's totals by batch of simulants add up to the observers' results."""

import json

import pytest

from tests.simulating import DEMENTIA, PERSON_TIME, run, settings, start


def batches(results):
    return json.loads(results["run_record"].batch_totals.item())


def test_the_batches_add_up_to_the_results(flat):
    finished = run(settings(2000, 2029, 366, artifact=flat))
    expected = {
        "dementia_person_years": finished.total(PERSON_TIME, DEMENTIA),
        "ad_deaths": finished.total("deaths", DEMENTIA),
        "dalys": finished.total("ylls") + finished.total("ylds", "all_causes"),
        "life_years": finished.total(PERSON_TIME),
    }
    assert {k: sum(v) for k, v in batches(finished.results).items()} == pytest.approx(expected)


def test_part_way_through_a_run_they_hold_the_time_so_far(flat):
    simulation = start(settings(200, 2029, artifact=flat))
    assert batches(simulation.get_results()) == {}
    simulation.take_steps(2)
    results = simulation.get_results()
    assert sum(batches(results)["life_years"]) == pytest.approx(results[PERSON_TIME].value.sum())
