"""Artifacts simple enough for closed forms, with no `metadata.build`, and the forecast's."""

import numpy as np
import pytest

from tests.simulating import AGE_STARTS, make_artifact, read_specification
from vivarium_alzheimers.data.build import build_artifact


@pytest.fixture(scope="session")
def immortal(tmp_path_factory):
    """The USA, with no deaths."""
    return make_artifact(tmp_path_factory.mktemp("immortal") / "a.hdf", acmr=0, csmr=0, emr=0)


@pytest.fixture(scope="session")
def flat(tmp_path_factory):
    """The same for everyone from age 40: `m` = 0.1, `emr` = 0.2, and MCI lasts two years.

    There are 2,400 people with AD, and 600 enter each year.
    """
    from_40 = AGE_STARTS >= 40
    return make_artifact(
        tmp_path_factory.mktemp("flat") / "a.hdf",
        population=1000,
        all_state_prevalence=0.1 * from_40,
        bbbm_share=0.3,
        mci_share=0.3,
        entrance=25 * from_40,
        acmr=0.13,
        csmr=0.03,
        emr=0.2,
        mci_rate=0.5,
        mci_weight=0.05,
        dementia_weight=0.3,
    )


@pytest.fixture(scope="session")
def forecast(tmp_path_factory):
    """Draw 0 of `forecast.yaml`: balanced excess mortality and calibrated entrance."""
    path = tmp_path_factory.mktemp("forecast") / "usa.hdf"
    build_artifact(read_specification({"artifact": {"draws": 0}}, "forecast.yaml").settings, path)
    return path


@pytest.fixture(scope="session")
def shrinking(tmp_path_factory):
    """Each group from 25 to 94 has 5% fewer than the last, with no deaths: so people emigrate."""
    folder = tmp_path_factory.mktemp("shrinking")
    people = 1000 * 0.95 ** np.arange(15)
    return make_artifact(
        folder / "a.hdf",
        population=people,
        acmr=0,
        csmr=0,
        emr=0,
        all_state_prevalence=0.01,
        entrance=0.01 * people,
    )
