"""The susceptible as simulants, against the forecast, the equations and closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from vivarium.public_health.risks import Risk, RiskEffect

from tests.commands import SPECS, alzsim, refusal, setting
from tests.components.checking import assert_near, assert_poisson, assert_share
from tests.components.outsiders import Multiply
from tests.simulating import (
    AGE_GROUPS,
    BBBM,
    CAUSE,
    DEMENTIA,
    ENTRANTS,
    FULL_UPTAKE,
    MCI,
    PERSON_TIME,
    TO_DEMENTIA,
    TRANSITIONS,
    TREATMENT,
    expected_tables,
    read_specification,
    run,
    settings,
    start,
)
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.study import summarize

pytestmark = pytest.mark.slow

SUSCEPTIBLE = f"susceptible_to_{CAUSE}"
TO_BBBM = f"{SUSCEPTIBLE}_to_{BBBM}"
WHOLE = {"whole_population": True}
AMONG = "counts_among_susceptible"


@pytest.fixture(scope="module")
def usa(forecast):
    configuration = settings(100_000, 2054, 366, artifact=forecast)
    inputs = load_specified(read_specification(configuration, "forecast.yaml")).draws[0]
    ad_only = read_specification(configuration, "forecast.yaml").settings
    return run(configuration, "whole_population.yaml"), inputs, expected_tables(inputs, ad_only)


def test_people_alive_follow_the_forecast(usa):
    finished, inputs, _ = usa
    found = finished.total(PERSON_TIME, by=["event_year", "age_group"]).unstack()[list(AGE_GROUPS)]
    wanted = finished.scale * inputs.population.at(found.index.to_numpy()).sum(axis=1)
    assert finished.scale == pytest.approx(100_000 / inputs.population.at(2025).sum())
    # A mean over years is no noisier than one year's count.
    by_decade = [x.sum(axis=1).reshape(3, 10).mean(axis=1) for x in (found.to_numpy(), wanted)]
    assert_near(*by_decade, np.sqrt(by_decade[1]), relative=0.01)
    by_age = [x.mean(axis=0)[:-2] for x in (found.to_numpy(), wanted)]
    assert_near(*by_age, np.sqrt(by_age[1] / 3), relative=0.03)


@pytest.mark.parametrize(
    ("name", "sub_entity", "each"),
    [
        *((PERSON_TIME, state, 12) for state in (BBBM, MCI, DEMENTIA)),
        *((TRANSITIONS, TO_DEMENTIA, 1), ("deaths", DEMENTIA, 1)),
    ],
)
def test_the_disease_is_that_of_the_equations(usa, name, sub_entity, each):
    """`each` bounds the mean square of one person's part, over its mean."""
    finished, _, solved = usa
    wanted = finished.scale * solved[name].query("sub_entity == @sub_entity").value.sum()
    assert_near(finished.total(name, sub_entity), wanted, np.sqrt(each * wanted), relative=0.02)


def test_onsets_of_bbbm_ad_are_the_other_models_entrants(usa):
    finished, _, solved = usa
    wanted = finished.scale * solved[ENTRANTS].value.sum()
    assert_near(finished.total(TRANSITIONS, TO_BBBM), wanted, np.sqrt(wanted), relative=0.02)
    assert finished.total(ENTRANTS) == finished.total(ENTRANTS, SUSCEPTIBLE) > 0


def test_an_emigrant_is_untracked_and_neither_dead_nor_ill(shrinking):
    simulation = start(settings(5000, 2034, 366, artifact=shrinking, alzheimers=WHOLE))
    simulation.run()
    columns = [CAUSE, "is_alive", "entry_time", "emigration_time"]
    everyone = simulation.get_population(columns, include_untracked=True)
    gone, results = everyone[everyone.emigration_time < np.inf], simulation.get_results()
    assert results["counts_emigrants"].value.sum() == len(gone) > 100
    assert results["deaths"].value.sum() == 0
    assert gone.is_alive.all()
    assert set(gone[CAUSE]) == {SUSCEPTIBLE}
    assert len(simulation.get_population(columns)) == len(everyone) - len(gone)
    lived = (np.minimum(everyone.emigration_time, 2035) - everyone.entry_time).sum()
    assert results[PERSON_TIME].value.sum() == pytest.approx(lived)


def test_prevention_changes_onsets_by_its_factor_and_migration_does_not_undo_it(shrinking):
    configuration = settings(20_000, 2034, 366, artifact=shrinking, alzheimers=WHOLE)
    usual, halved = (
        run(configuration),
        run(configuration, plus=[Multiply(f"{TO_BBBM}.transition_rate", 0.5)]),
    )
    assert usual.total(ENTRANTS) == halved.total(ENTRANTS)
    rate = usual.total(TRANSITIONS, TO_BBBM) / usual.total(PERSON_TIME, SUSCEPTIBLE)
    assert_poisson(
        halved.total(TRANSITIONS, TO_BBBM), 0.5 * rate * halved.total(PERSON_TIME, SUSCEPTIBLE)
    )
    assert halved.total(PERSON_TIME, SUSCEPTIBLE) > usual.total(PERSON_TIME, SUSCEPTIBLE)


def test_a_stock_risk_scales_each_persons_cumulative_hazard(shrinking):
    """The hazard is nearly the same in every group, so the time of onset is `T / h`."""
    target = f"cause.{TO_BBBM}.transition_rate"
    blocks = {
        "risk_factor.smoking": {
            "distribution_type": "dichotomous",
            "data_sources": {"exposure": 0.4},
        },
        f"risk_effect.smoking_on_{target}": {
            "data_sources": {"relative_risk": 3.0, "population_attributable_fraction": 0.25}
        },
    }
    configuration = settings(60_000, 2025, artifact=shrinking, alzheimers=WHOLE)
    stock = [Risk("risk_factor.smoking"), RiskEffect("risk_factor.smoking", target)]
    usual = run(configuration).people
    people = run(configuration | blocks, plus=stock, columns=["smoking.exposure"]).people
    people, usual = people.align(usual, join="inner", axis=0)
    ratio = 0.75 * np.where(people["smoking.exposure"] == "exposed", 3, 1)
    before, after = (x.bbbm_onset_time - x.entry_time for x in (usual, people))
    both = np.isfinite(before + after) & (before > 0) & (people.birth_time > 2025 - 90)
    assert both.sum() > 200
    np.testing.assert_allclose(np.median((ratio * after / before)[both]), 1, rtol=1e-9)
    np.testing.assert_allclose((ratio * after)[both], before[both], rtol=0.03)


@pytest.fixture(scope="module")
def all_positive(shrinking):
    """Everyone has a false positive at the first step, and the drug at once and for good."""
    drug = {"hazard_ratio": 0.3, "completion": 1, "wait_years": 0, "full_effect_years": 30}
    blocks = keypaths.merge(
        FULL_UPTAKE, {"testing": {"ages": [25, 100], "specificity": 0}, "treatment": drug}
    )
    return [
        run(settings(10_000, 2034, scenario=name, artifact=shrinking, alzheimers=WHOLE, **blocks))
        for name in ("baseline", TREATMENT)
    ]


def test_a_false_positive_is_delayed_by_just_the_hazard_that_the_drug_removes(all_positive):
    before, after = all_positive[0].people.align(all_positive[1].people, join="inner", axis=0)
    np.testing.assert_array_equal(before.bbbm_onset_time, after.bbbm_onset_time)
    later = (after.bbbm_onset_time > after.entry_time + 1) & np.isfinite(after.mci_onset_time)
    later &= after.birth_time > 2025 - 95
    hazards = [
        -stats.gamma(468.75, scale=0.008).logsf((x.mci_onset_time - x.bbbm_onset_time)[later])
        for x in (before, after)
    ]
    assert later.sum() > 200
    np.testing.assert_allclose(hazards[0], 0.3 * hazards[1], rtol=1e-3, atol=1e-4)


def test_the_susceptibles_tests_are_a_part_of_everyones(shrinking):
    second = {"test": "pet", "sensitivity": 1, "specificity": 0.5}
    testing = {"specificity": 0.8, "sensitivity": 1, "confirmation": second}
    blocks = keypaths.merge(FULL_UPTAKE, {"testing": testing, "treatment": {"wait_years": 0}})
    finished = run(
        settings(10_000, 2032, scenario=TREATMENT, artifact=shrinking, alzheimers=WHOLE, **blocks)
    )
    among = finished.total(AMONG, by="sub_entity")
    assert_share(np.arange(among["bbbm_tests"]) < among["confirmation_tests"], 0.2)
    assert_share(np.arange(among["confirmation_tests"]) < among["false_positives"], 0.5)
    assert among["treatments"] == among["false_positives"]
    with_disease = finished.total("counts_bbbm_tests") - among["bbbm_tests"]
    assert finished.total("treatment_duration") - among["treatments"] == with_disease > 0


def test_run_simulates_alone_and_adds_no_life_table(forecast, tmp_path):
    short = setting(
        f"input_data.artifact_path={forecast}",
        "time.end.year=2032",
        "population.population_size=5000",
    )
    arguments = ("run", SPECS / "whole_population.yaml", "--out", tmp_path, *short)
    assert "do not describe the whole population" in refusal(*arguments, "--method", "equations")
    assert "cannot both be true" in refusal(*arguments, *setting("alzheimers.dementia_only=true"))
    assert "So all figures come from the simulation" in alzsim(*arguments)
    assert not (tmp_path / "life_table").exists()
    assert not (tmp_path / "summary_equations.csv").exists()
    assert (tmp_path / "charts" / "people_aged_25_and_over.csv").exists()

    def simulated(name):
        return (
            pd.read_parquet(tmp_path / "results" / name)
            .query("scenario == 'bbbm_testing_and_treatment'")
            .value.sum()
        )

    totals = summarize(tmp_path).totals.query("scenario == @TREATMENT and event_year == 'all'")
    found = totals.set_index("measure")["mean"]
    assert found["bbbm_tests"] == pytest.approx(
        simulated("counts_bbbm_tests") / simulated("model_scale")
    )
    assert 0.8 * found["bbbm_tests"] < found["susceptible_tests"] < found["bbbm_tests"]
    assert "comes from the simulation" in alzsim("evaluate", tmp_path)
