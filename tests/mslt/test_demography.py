"""With `mslt.follow_forecast`, the life table holds the forecast's people without AD."""

from dataclasses import replace

import numpy as np
import pytest

from tests.commands import SPEC, SPECS, alzsim, setting
from tests.simulating import TREATMENT, usa_inputs
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.mslt.counts import (
    counts_of,
    people_tested,
    susceptible_flows,
    susceptible_people,
)
from vivarium_alzheimers.mslt.projection import state_names
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings

FOLLOWING = {"follow_forecast": True, "remove_from": "all_states"}
TESTED_GROUPS = np.s_[..., 8:11]


def following(scenario=TREATMENT, **blocks):
    return parse_settings({"mslt": FOLLOWING} | blocks).in_scenario(scenario)


def people_by_age(counts, settings):
    return sum(counts[state].values[:, 0] for state in state_names(settings))


@pytest.fixture(scope="module")
def qatar():
    """Most of its people are migrants, who leave as they grow old."""
    chosen = Specification.read(SPEC).changed({"artifact.draws": 0})
    return choose_artifact(chosen, "Qatar").source()[0].load([0]).draws[0]


def test_with_the_people_who_have_ad_it_makes_up_the_forecast(qatar):
    settings = following()
    solved = solve_scenarios(qatar, settings, ["baseline"]).scenarios["baseline"]
    everyone = solved.person_years.sum(axis=0) + susceptible_people(settings, qatar)
    forecast = qatar.population.at(settings.time.timeline.years)
    np.testing.assert_allclose(everyone[TESTED_GROUPS], forecast[TESTED_GROUPS])


def test_each_cohort_changes_by_its_deaths_onsets_and_counted_migrants(qatar):
    settings = following()
    counts, years = counts_of(settings, [qatar]), settings.time.timeline.years[1:]
    people, migrants = people_by_age(counts, settings), counts["net_migration"].values[:, 0]
    mortality, onsets = (
        each[TESTED_GROUPS].repeat(5, axis=-1)
        for each in (qatar.background_mortality(years), qatar.entrance.at(years) / 5)
    )
    staying = np.maximum(people[:-1] * np.exp(-mortality) - onsets, 0)
    np.testing.assert_allclose(people[1:, :, 1:], staying[..., :-1] + migrants[1:, :, 1:])
    assert not migrants[..., 0].any()
    assert migrants.sum() < 0


def stable_population():
    """Births grow by 3% a year, 2% of people die, and nobody has AD. It has no oldest age."""
    years, ages = np.arange(2020, 2101), np.arange(25, 100)
    by_age = 1e6 * np.exp(0.03 * (years[:, None] - 2020) - (0.03 + 0.02) * ages)
    by_group = by_age.reshape(-1, 1, 15, 5).sum(axis=-1).repeat(2, axis=1)
    by_group[..., -1] = by_age[:, ages == 95] / (1 - np.exp(-0.05))
    none = Yearly(years, np.zeros_like(by_group))
    inputs = replace(
        usa_inputs(),
        population=Yearly(years, by_group),
        acmr=Yearly(years, none.values + 0.02),
        **dict.fromkeys(("csmr", "entrance", "all_state_prevalence"), none),
    )
    return inputs, by_age, years, ages


def test_nobody_aged_100_is_tested():
    stable, by_age, years, ages = stable_population()
    settings = following(testing={"ages": [90, 100]})
    found = people_by_age(counts_of(settings, [stable]), settings)[:, 0]
    np.testing.assert_allclose(found, by_age[years >= 2025][:, ages >= 90])


def test_an_empty_age_group_hardly_bends_the_others():
    stable, by_age, years, _ = stable_population()
    stable.population.values[..., -1] = 0
    settings = following()
    found = people_by_age(counts_of(settings, [stable]), settings)[:, 0]
    np.testing.assert_allclose(found, by_age[years >= 2025][:, 40:55], rtol=0.01)


@pytest.mark.parametrize("month", [1, 7])
def test_the_people_tested_in_one_year_are_those_with_no_symptoms(month):
    """A year that is cut short reaches its share of them."""
    time = {
        "start": {"year": 2025, "month": month, "day": 1},
        "end": {"year": 2025, "month": 12, "day": 31},
    }
    settings = following(testing={"ages": [85, 90], "coverage": [[2025, 1]]}, time=time)
    usa, (share,) = usa_inputs(), settings.time.timeline.share_of_each_year()
    solved = solve_scenarios(usa, settings, ["baseline"]).scenarios["baseline"]
    without_symptoms = share * usa.population.at(2025) - solved.person_years[1:, 0].sum(axis=0)
    assert people_tested(settings, usa, TREATMENT) == pytest.approx(without_symptoms[:, 12].sum())


def test_a_stable_population_has_no_migrants_and_its_tests_have_a_closed_form():
    """With tests every five years, everyone who is covered is tested at 65, 70 and 75."""
    stable, by_age, years, ages = stable_population()
    settings = following(
        testing={"coverage": [[2025, 0.4]], "specificity": 1},
        mslt=FOLLOWING | {"retest_years": [5, 5]},
    )
    counts = counts_of(settings, [stable])
    np.testing.assert_allclose(counts["net_migration"].values, 0, atol=1e-6)
    at_the_three_ages = by_age[years >= 2040][:, np.isin(ages, [65, 70, 75])].sum(axis=1)
    tests = counts["bbbm_tests"].values[2040 - 2025 :].sum(axis=(1, 2, 3))
    np.testing.assert_allclose(tests, 0.4 * 2 * at_the_three_ages)


def test_the_share_ever_tested_is_the_coverage(qatar):
    settings = following(testing={"coverage": [[2025, 0], [2125, 1]]})
    counts = counts_of(settings, [qatar])
    untested = counts["untested"].values[:, 0] / people_by_age(counts, settings)
    coverage = (np.arange(76) + 0.5) / 100
    np.testing.assert_allclose(1 - untested.T, np.broadcast_to(coverage, untested.T.shape))


def test_migration_never_undoes_risk_reduction(qatar):
    scenarios = {"tests": {"testing": {}}, "both": {"testing": {}, "risk_reduction": {}}}
    without, both = (following(name, scenarios=scenarios) for name in scenarios)
    migrants = [counts_of(each, [qatar])["net_migration"].values for each in (without, both)]
    np.testing.assert_array_equal(*migrants)
    spared = solve_scenarios(qatar, both, ["both"]).scenarios["both"].prevention.spared
    added = susceptible_people(both, qatar) - susceptible_people(without, qatar)
    # The life table moves in whole years, and the equations do not.
    assert added.sum() == pytest.approx(spared[TESTED_GROUPS].sum(), rel=0.03)


def test_years_of_follow_up_change_nothing_in_the_run():
    alone, followed = (
        susceptible_flows(following(), usa_inputs(), TREATMENT, years)["bbbm_tests"]
        for years in (0, 10)
    )
    np.testing.assert_allclose(followed[: len(alone)], alone)


def test_the_starting_population_is_said_to_be_idle(tmp_path):
    changes = ("mslt.follow_forecast=true", "mslt.population_year=2040")
    scenario = f"intervention.scenario={TREATMENT}"
    printed = alzsim("mslt", SPEC, "--out", tmp_path / "t.parquet", *setting(*changes, scenario))
    assert "mslt.population_year has no effect" in printed
    assert "starts from the population" not in printed


@pytest.mark.parametrize(
    "name",
    ["forecast", "forecast_cohorts", "forecast_ihme_2026", "ihme_rollouts", "risk_reduction"],
)
def test_the_shipped_forecasts_follow_the_forecast(name):
    stated = Specification.read(SPECS / f"{name}.yaml").settings.mslt
    assert stated.model_dump(include=set(FOLLOWING)) == FOLLOWING
