from datetime import date

import numpy as np
import pytest

from vivarium_alzheimers.model.curves import level_at
from vivarium_alzheimers.model.dwell import Gamma, Weibull, dwell_of
from vivarium_alzheimers.settings.blocks.disease import BbbmDwell
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import Timeline


def test_the_default_run():
    settings = Settings()
    assert settings.time.timeline == Timeline(date(2025, 1, 1), date(2100, 12, 31), 183)
    assert dwell_of(settings.alzheimers.bbbm_dwell) == Gamma(468.75, 0.008)
    assert settings.population.population_size == 20_000
    assert not settings.scenario.tests


def test_a_dwell_can_be_a_weibull():
    assert dwell_of(BbbmDwell(distribution="weibull", shape=1.22, scale=6.76)) == Weibull(
        1.22, 6.76
    )


def test_coverage_is_linear_between_its_knots_and_flat_outside_them():
    times = np.array([2000, 2027, 2028.75, 2045, 2050, 2100])
    found = level_at(Settings().testing.coverage, times)
    assert found == pytest.approx([0, 0, 0.05, 0.5, 0.55, 0.6])


def test_initiation_rises_from_2027():
    found = level_at(Settings().treatment.initiation, np.array([2027, 2031.25, 2067.75, 2150]))
    assert found == pytest.approx([0, 0.15, 0.55, 0.8])
