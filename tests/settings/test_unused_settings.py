"""What users are told of changes that may not do what they meant."""

import pytest

from tests.commands import SPECS
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.unused_settings import idle_notices


@pytest.mark.parametrize(("name", "hints"), [("donanemb", 1), ("donanemab", 0), ("another", 0)])
def test_a_new_scenario_that_is_named_almost_like_an_old_one_is_told(name, hints):
    change = f"scenarios.{name}.symptomatic_treatment.dosing_years=2"
    specification = Specification.read(SPECS / "licensed_drugs.yaml", [change])
    notices = idle_notices(specification, specification.scenarios)
    assert [x.endswith("Did you mean 'donanemab'?") for x in notices] == [True] * hints


@pytest.mark.parametrize(("name", "count"), [("lecanemab", 1), ("donanemab", 0)])
def test_waning_is_idle_where_dosing_never_ends(name, count):
    key = f"scenarios.{name}.symptomatic_treatment.waning_years"
    specification = Specification.read(SPECS / "licensed_drugs.yaml", [f"{key}=3"])
    assert [x.keys for x in idle_notices(specification, specification.scenarios)] == [
        (key,)
    ] * count


@pytest.mark.parametrize(("has_history", "count"), [(False, 1), (True, 0)])
def test_the_exact_history_is_idle_only_if_no_scenario_counts_earlier_tests(has_history, count):
    own = f"scenarios.mine.testing.entrant_history={has_history}"
    changes = ["testing.exact_history=true", own]
    specification = Specification.read(SPECS / "model_spec.yaml", changes)
    notices = idle_notices(specification, specification.scenarios)
    assert [x.keys for x in notices] == [("testing.exact_history",)] * count
