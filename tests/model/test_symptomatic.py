"""The rules of the drug for symptoms."""

import numpy as np
import pytest

from tests.model.cases import whole_years
from vivarium_alzheimers.model import symptomatic
from vivarium_alzheimers.settings.blocks.intervention import SymptomaticTreatment

RUN, STEP = whole_years(2025, 2100), 183 / 365.25


def test_a_course_in_whole_steps():
    drug = SymptomaticTreatment(
        hazard_ratio=0.6, dosing_years=1.5, waning_years=2, dropout=(0.13, 0.05)
    )
    course, steps = symptomatic.course_of(drug, RUN), np.arange(8)
    assert course.on_drug(steps).tolist() == [True] * 3 + [False] * 5
    assert course.hazard_ratio(steps) == pytest.approx([0.6, 0.6, 0.6, 0.7, 0.8, 0.9, 1, 1])
    first, later = 1 - 0.87**STEP, 1 - 0.95**STEP
    assert course.dropout_chance(steps) == pytest.approx([first, first, later, 0, 0, 0, 0, 0])


def test_uptake_and_places_are_yearly():
    drug = SymptomaticTreatment(starts_per_year=((2030, 1000), (2040, 3000)))
    assert symptomatic.start_chance(drug, RUN, 2027.5) == pytest.approx(1 - 0.85**STEP)
    assert symptomatic.places(drug, RUN, 2035) == pytest.approx(2000 * STEP)
    assert symptomatic.places(SymptomaticTreatment(), RUN, 2035) == np.inf
