"""Whether an outside observer changes the model is decided by what it registers."""

import json
from dataclasses import replace

import pytest

from tests.components.outsiders import HalvingObserver
from tests.simulating import read_specification, settings, start
from vivarium_alzheimers.components import inspection
from vivarium_alzheimers.results.component_list import Listed, settled


@pytest.fixture(autouse=True)
def forget():
    inspection._modifying.cache_clear()


def listing(component, **changes):
    specification = read_specification(settings(**changes))
    listed = specification.sections["components"] | {"tests.components.outsiders": [component]}
    return replace(specification, sections=specification.sections | {"components": listed})


@pytest.mark.parametrize("artifact", [None, "not_yet_built.hdf"])
def test_an_observer_that_modifies_a_rate_through_a_helper_stops_the_equations(artifact):
    reason = inspection.why_no_equations_for(listing("HalvingObserver()", artifact=artifact))
    assert "HalvingObserver() might change the model" in reason


@pytest.mark.parametrize("artifact", [None, "not_yet_built.hdf"])
def test_one_that_modifies_only_its_own_pipeline_does_not(artifact):
    assert not inspection.why_no_equations_for(listing("TalkativeObserver()", artifact=artifact))


def test_one_that_cannot_be_set_up_counts_as_changing_the_model():
    assert inspection.why_no_equations_for(listing("CuriousObserver()", artifact="absent.hdf"))
    inspection._modifying.cache_clear()
    assert not inspection.why_no_equations_for(listing("CuriousObserver()"))


@pytest.mark.parametrize("name", ["model_spec.yaml", "stock_observers.yaml"])
def test_known_components_are_not_set_up(name, monkeypatch):
    monkeypatch.setattr(inspection, "_modifying", lambda _: pytest.fail("it was set up"))
    assert not inspection.why_no_equations_for(read_specification({}, name))


@pytest.mark.parametrize("scenario", ["baseline", "bbbm_testing"])
def test_a_simulation_records_what_was_registered_in_it(scenario):
    simulation = start(settings(10, 2025, scenario=scenario), plus=[HalvingObserver()])
    listed = json.loads(simulation.get_results()["run_record"].record.item())["components"]
    changing = [each["instance"] for each in listed if each["may_change_model"]]
    assert changing == ["halving_observer"] * (scenario == "bbbm_testing")


def test_an_observer_that_changes_one_scenario_changes_the_study():
    quiet, changing = (Listed("mine.Watcher", "watcher", each, "abc") for each in (False, True))
    assert settled([quiet], [quiet, changing]) == [changing]
    edited = replace(quiet, source="def")
    assert settled([edited], [edited, changing]) == settled([quiet], [quiet])
