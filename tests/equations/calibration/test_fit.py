from dataclasses import astuple, replace

import numpy as np
import pytest

from tests.model.cases import FORECAST, GAMMA, builtin, simple_inputs, whole_years
from vivarium_alzheimers.equations.calibration.fit import Fit, compare, describe_fits, measure_fit
from vivarium_alzheimers.equations.cohort import solve
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.notices import Weight

GOOD = Fit(onsets=0.02, onsets_by_age=0.11, prevalence=0.04)


def fit_with(year, age, factor):
    """The fit to targets that are the model's own results, but for one year and age group."""
    inputs = replace(builtin(), population=simple_inputs(population=1).population)
    timeline = whole_years(2025, 2100)
    found = solve(inputs, GAMMA, timeline)
    targets = np.stack([found.onsets[1], found.person_years[2]])
    targets[:, year - 2025, :, slice(None) if age is None else (age - 25) // 5] *= factor
    incidence, prevalence = (Yearly(timeline.years, target) for target in targets)
    return compare(
        found, replace(inputs, incidence=incidence, prevalence=prevalence), timeline.years
    )


def test_errors_are_the_worst_years_and_prevalence_counts_up_to_2050():
    assert astuple(fit_with(2050, None, 1.25))[:3] == pytest.approx((0.2, 0.2, 0.2))
    assert astuple(fit_with(2100, None, 0.8))[:3] == pytest.approx((0.25, 0.25, 0))


@pytest.mark.parametrize(("age", "error"), [(60, 0), (65, 0.5), (90, 0.5), (95, 0)])
def test_age_groups_count_from_65_to_94(age, error):
    assert fit_with(2060, age, 2).onsets_by_age == pytest.approx(error)


@pytest.mark.parametrize("location", ["Japan", "Brazil"])
def test_the_quick_measure_is_close_to_the_full_equations(location):
    inputs, timeline = builtin(location=location, **FORECAST), whole_years(2025, 2100)
    csmr = inputs.csmr.at(2025) * inputs.ad_share.at(2025)
    full = compare(solve(inputs, GAMMA, timeline), inputs, timeline.years, csmr)
    assert astuple(measure_fit(inputs, GAMMA, 2025, csmr)) == pytest.approx(astuple(full), abs=1e-3)


def test_good_fits_have_no_warning():
    (notice,) = describe_fits({0: GOOD, 1: GOOD}, False)
    assert notice.weight == Weight.PASSED
    assert notice == (
        "Calibrated: in the central estimate, new cases of dementia stay within 2.0% of the source "
        "in every year, and within 11.0% in each age group from 65 to 94. People with dementia "
        "stay within 4.0% up to 2050."
    )


def test_poorly_fitted_onsets_are_counted_and_the_worst_is_named():
    fits = [GOOD, replace(GOOD, onsets=0.036), replace(GOOD, onsets_by_age=0.2)]
    _, warning = describe_fits(dict(enumerate(fits)), False)
    assert (warning.kind, warning.weight) == ("poor_fit", Weight.WARNING)
    assert "in 2 of 3 sets of inputs. In set 2 of" in warning


def test_prevalence_that_strays_is_not_blamed_on_the_fit():
    _, warning = describe_fits({0: GOOD, 1: replace(GOOD, prevalence=0.3)}, False)
    assert (warning.kind, warning.weight) == ("prevalence_strays", Weight.WARNING)
    assert "over 5% from the source in 1 of 2 sets of inputs: by up to 30.0% in set 1" in warning
