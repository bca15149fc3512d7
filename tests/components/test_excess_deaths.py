"""An excess death is put down to AD with the artifact's chance, and otherwise to other causes."""

import numpy as np
import pandas as pd
import pytest

from tests.components.checking import assert_share
from tests.components.oracle import assert_agreement, compare
from tests.simulating import (
    AGE_STARTS,
    DEMENTIA,
    DISEASE_MODEL,
    OTHER_CAUSES,
    assert_same_results,
    make_artifact,
    run,
    settings,
)
from vivarium_alzheimers.model.yearly import Yearly

#: Every death is an excess death.
ONLY_EXCESS = {"acmr": 0, "csmr": 0, "emr": 0.3}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """AD's share is 0.3, except that in 2026 it is 1 from age 80 and 0 below."""
    share = np.full((2, 2, len(AGE_STARTS)), 0.3)
    share[1] = AGE_STARTS >= 80
    path = tmp_path_factory.mktemp("shared") / "a.hdf"
    return make_artifact(path, ad_share=Yearly(np.array([2025, 2026]), share), **ONLY_EXCESS)


@pytest.mark.parametrize("specification", ["model_spec.yaml", "dementia_only.yaml"])
def test_the_share_is_that_of_the_year_and_age_of_death(shared, specification):
    finished = run(settings(10_000, 2026, 250, artifact=shared), specification)
    dead = finished.people.query("not is_alive")
    from_ad, early = dead.cause_of_death == DEMENTIA, dead.death_time < 2026
    assert_share(from_ad[early], 0.3)
    assert (from_ad == (dead.death_time - dead.birth_time >= 80))[~early].all()
    assert finished.total("deaths", DEMENTIA) == from_ad.sum()
    assert finished.total("deaths", OTHER_CAUSES) == (~from_ad).sum()


def test_the_share_changes_no_life(shared, tmp_path):
    whole = make_artifact(tmp_path / "a.hdf", **ONLY_EXCESS)
    first, second = (run(settings(2000, 2026, artifact=each)) for each in (shared, whole))
    pd.testing.assert_series_equal(first.people.death_time, second.people.death_time)
    assert_same_results(first, second, ["ylds"])
    assert second.total("deaths", OTHER_CAUSES) == 0 < first.total("deaths", OTHER_CAUSES)


@pytest.mark.slow
def test_the_stock_observer_gives_the_same_causes(shared):
    configuration = settings(2000, "2026-01-02", artifact=shared)
    ours, stock = run(configuration), run(configuration, "stock_observers.yaml")
    for name in ("deaths", "ylls"):
        expected = ours.total(name, by="sub_entity").to_dict()
        assert min(expected.values()) > 20
        assert stock.total(name, by="sub_entity").to_dict() == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("specification", ["model_spec.yaml", "dementia_only.yaml"])
def test_each_cause_of_death_agrees_with_the_equations(forecast, specification):
    configuration = settings(100_000, 2049, 365, artifact=forecast)
    finished = run(configuration, specification, only=DISEASE_MODEL)
    assert_agreement(compare(finished, configuration, specification))
    died_with_dementia = finished.people.query("not is_alive and dementia_onset_time < inf")
    assert 0.1 < (died_with_dementia.cause_of_death == DEMENTIA).mean() < 0.5
