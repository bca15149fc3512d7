"""A simulation with calibrated entrance gives back the incidence and prevalence put in."""

import numpy as np
import pytest

from tests.components.checking import assert_near
from tests.simulating import (
    AGE_GROUPS,
    DEMENTIA,
    DISEASE_MODEL,
    PERSON_TIME,
    TO_DEMENTIA,
    TRANSITIONS,
    read_specification,
    run,
    settings,
    usa_inputs,
)
from vivarium_alzheimers.data.build import build_artifact

pytestmark = pytest.mark.slow

YEARS = np.arange(2025, 2101)


@pytest.fixture(scope="module")
def usa(tmp_path_factory):
    path = tmp_path_factory.mktemp("calibrated") / "usa.hdf"
    build_artifact(read_specification({"artifact": {"draws": 0}}, "calibrated.yaml").settings, path)
    return run(settings(50_000, step=365, artifact=path), "calibrated.yaml", only=DISEASE_MODEL)


def target(finished, rate):
    """Simulants by year and age group, from the uncalibrated artifact's tables."""
    return finished.scale * (rate.at(YEARS) * usa_inputs().population.at(YEARS)).sum(axis=1)


def test_onsets_are_within_3_percent_in_every_year(usa):
    expected = target(usa, usa_inputs().incidence).sum(axis=1)
    found = usa.total(TRANSITIONS, TO_DEMENTIA, "event_year")
    assert_near(found, expected, np.sqrt(expected), relative=0.03)


def test_onsets_are_within_12_percent_in_every_year_and_age_group_from_65_to_94(usa):
    groups = slice(AGE_GROUPS.index("65_to_69"), -1)
    expected = target(usa, usa_inputs().incidence)[:, groups]
    found = usa.total(TRANSITIONS, TO_DEMENTIA, ["event_year", "age_group"]).unstack()
    assert_near(found.to_numpy()[:, groups], expected, np.sqrt(expected), relative=0.12)


def test_prevalence_is_within_5_percent_up_to_2050(usa):
    expected = target(usa, usa_inputs().prevalence).sum(axis=1)[YEARS <= 2050]
    found = usa.total(PERSON_TIME, DEMENTIA, "event_year").loc[:2050]
    # Nobody adds more than one year to a year, so the variance is at most the mean.
    assert_near(found, expected, np.sqrt(expected), relative=0.05)
