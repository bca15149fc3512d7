"""Simulations of the newer interventions against the equations.

`make agreement` and `make whole` have many more, and larger.
"""

import pytest

from tests.components.extensions import (
    OF_PREVENTION,
    OF_THE_DRUG,
    compare_drug,
    compare_whole,
    random_drug_case,
)
from tests.equations.agreement import assert_agreement
from tests.simulating import FULL_UPTAKE, settings

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(3))
def test_the_drug_for_symptoms_on_random_settings(seed, tmp_path):
    """Lecanemab with screening, donanemab with a cap that binds, and a random drug."""
    table = compare_drug(random_drug_case(seed, tmp_path, 20_000, years=15))
    assert_agreement(table)
    totals = table.drop_duplicates("measure").set_index("measure")
    averted = totals.loc["severe_person_years_averted"]
    assert averted.equations > 8 * averted.error
    assert (totals.equations["symptomatic_starts_denied"] > 0) == (seed == 1)


def everyone(forecast, size, scenarios, **blocks):
    return settings(size, 2049, 366, artifact=forecast, scenarios=scenarios, **blocks)


def test_risk_reduction_with_and_without_screening(forecast):
    strong = {"risk_reduction": {"coverage": [[2025, 0.9]], "hazard_ratio": 0.2}}
    screening = FULL_UPTAKE | {"testing": FULL_UPTAKE["testing"] | {"entrant_history": True}}
    scenarios = {"prevention": strong, "both": strong | screening}
    configuration = everyone(forecast, 60_000, scenarios)
    table = compare_whole(configuration, "forecast.yaml", scenarios, OF_PREVENTION)
    assert_agreement(table)
    assert (table.equations.abs() > 15 * table.error).all()


def test_the_drug_for_symptoms_in_the_whole_population_with_a_cap(forecast):
    drug = {"eligible_share": 1, "hazard_ratio": 0.2, "starts_per_year": 500_000}
    scenarios = {"drug": {"symptomatic_treatment": drug}}
    configuration = everyone(forecast, 60_000, scenarios, alzheimers={"severity": {}})
    measures = ["severe_person_years", "life_years", *OF_THE_DRUG]
    table = compare_whole(configuration, "forecast.yaml", scenarios, measures)
    assert_agreement(table)
    assert (table.equations.abs() > 8 * table.error).all()
