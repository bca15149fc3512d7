from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

from tests.equations import individuals
from tests.model.cases import (
    GAMMA,
    USA,
    WEIBULL,
    builtin,
    group,
    only_at,
    simple_inputs,
    un_table,
    whole_years,
)
from vivarium_alzheimers.equations.cohort import solve
from vivarium_alzheimers.model.dwell import Weibull
from vivarium_alzheimers.model.entrance import entrance_counts
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.timeline import Timeline

#: A tenth of the 1% within which the simulation must agree with these equations.
TOLERANCE = 1e-3
ONE_WOMAN = {"population": only_at(70), "all_state_prevalence": 1}


def by_year(values):
    return values.sum(axis=(-1, -2))


def test_constant_hazards_match_the_matrix_exponential():
    m, emr, to_mci, to_dementia, entering = 0.05, 0.15, 0.25, 1 / 3.25, 0.2
    inputs = simple_inputs(
        **ONE_WOMAN,
        **{"bbbm_share": 0.5, "mci_share": 0.3, "entrance": only_at(60, entering)},
        **{"acmr": m + 0.02, "csmr": 0.02, "emr": emr, "mci_rate": to_dementia},
        **{"mci_weight": 0.021, "dementia_weight": 0.2},
    )
    found = solve(inputs, Weibull(1, 1 / to_mci), whole_years(2025, 2054))

    # The three stocks, their running person-years, and a constant that feeds entrance.
    rates = np.zeros((7, 7))
    rates[:3, :3] = [[-m - to_mci, 0, 0], [to_mci, -m - to_dementia, 0], [0, to_dementia, -m - emr]]
    rates[3:6, :3], rates[0, 6] = np.eye(3), entering
    path = [linalg.expm(rates * year) @ [0.5, 0.3, 0.2, 0, 0, 0, 1] for year in range(31)]
    years = np.diff(path, axis=0).T[3:6]
    for measure, expected in (
        (found.person_years, years),
        (found.onsets, [to_mci * years[0], to_dementia * years[1]]),
        (found.deaths, [emr * years[2], m * years.sum(axis=0)]),
        (found.ylds, [0.021 * years[1], 0.2 * years[2]]),
        (found.entrants, np.outer([entering, 0, 0], np.ones(30))),
    ):
        assert_allclose(by_year(measure), expected, rtol=TOLERANCE)


@pytest.mark.parametrize("m", [0, 0.05, 0.3])
def test_steady_entrance_under_the_gamma_matches_its_laplace_transform(m):
    inputs = simple_inputs(entrance=only_at(60), acmr=m, mci_rate=1 / 3.25)
    found = solve(inputs, GAMMA, whole_years(2025, 2074))
    reach_mci = (1 + m * 0.008) ** -468.75
    mci_years = reach_mci / (m + 1 / 3.25)
    expected = [(1 - reach_mci) / m if m else 3.75, mci_years]
    assert by_year(found.person_years)[:2, -1] == pytest.approx(expected, rel=TOLERANCE)
    assert by_year(found.onsets)[:, -1] == pytest.approx([reach_mci, mci_years / 3.25], TOLERANCE)


@pytest.mark.parametrize(
    ("dwell", "stay"),
    [(GAMMA, stats.gamma(468.75, scale=0.008)), (WEIBULL, stats.weibull_min(1.22, scale=6.76))],
)
def test_the_initial_stock_is_met_in_mid_stay(dwell, stay):
    found = solve(simple_inputs(**ONE_WOMAN, bbbm_share=1), dwell, whole_years(2025, 2100))
    assert by_year(found.onsets[0])[0] == pytest.approx(
        stay.sf(np.linspace(0, 1, 1_001)).mean() / stay.mean(), rel=TOLERANCE
    )
    mean_remaining = stay.moment(2) / (2 * stay.mean())
    assert found.person_years[BBBM.code].sum() == pytest.approx(mean_remaining, rel=TOLERANCE)


def test_people_age_through_the_groups_and_stay_in_the_last():
    years = solve(simple_inputs(**ONE_WOMAN), GAMMA, whole_years(2025, 2074)).person_years[
        DEMENTIA.code
    ]
    assert years[0, 0, group(70) : group(80)] == pytest.approx([0.9, 0.1])
    assert years.sum(axis=0)[0, group(70) :] == pytest.approx([2.5, 5, 5, 5, 5, 27.5])
    assert years[:, 1].sum() == 0


def test_years_of_life_lost_are_read_at_the_age_of_death():
    inputs = simple_inputs(population=only_at(40), all_state_prevalence=1, acmr=0.1, emr=0.4)
    found = solve(inputs, GAMMA, whole_years(2025, 2074))
    # She dies at 42.5 + 1 / 0.5 on average, and of AD four times in five.
    assert found.ylls.sum(axis=(1, 2, 3)) == pytest.approx([0.8 * 55.5, 0.2 * 55.5], rel=TOLERANCE)


def test_nothing_outside_the_dates_counts():
    timeline = Timeline(date(2025, 7, 1), date(2026, 3, 1), 183)
    found = solve(simple_inputs(**ONE_WOMAN, entrance=only_at(60)), GAMMA, timeline)
    for measure in (found.person_years[DEMENTIA.code], found.entrants[BBBM.code]):
        assert by_year(measure) * 365.25 == pytest.approx([184, 59], abs=0.3)


def test_the_dementia_only_variant_matches_its_closed_form():
    inputs = simple_inputs(
        **{"population": only_at(70, 1_000), "prevalence": 0.1, "incidence": 0.03},
        **{"all_state_prevalence": 0.5, "bbbm_share": 0.4, "mci_share": 0.4, "entrance": 7},
        **{"acmr": 0.07, "csmr": 0.02, "emr": 0.2, "mci_rate": 0.3},
    )
    found = solve(inputs.for_dementia_only(), GAMMA, whole_years(2025, 2034))
    # 100 people at the start tend to 30 / 0.25.
    expected = 120 + 20 * np.diff(np.exp(-0.25 * np.arange(11))) / 0.25
    assert by_year(found.person_years[DEMENTIA.code]) == pytest.approx(expected, rel=TOLERANCE)
    assert by_year(found.entrants[DEMENTIA.code]) == pytest.approx([30] * 10)
    assert found.person_years[[BBBM.code, MCI.code]].sum() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("dwell", "draw_stays", "dementia_only"),
    [
        (GAMMA, lambda rng, count: rng.gamma(468.75, 0.008, count), False),
        (WEIBULL, lambda rng, count: 6.76 * rng.weibull(1.22, count), False),
        (GAMMA, lambda rng, count: np.ones(count), True),
    ],
    ids=["gamma", "weibull", "dementia only"],
)
def test_real_inputs_match_individuals_in_continuous_time(dwell, draw_stays, dementia_only):
    inputs = builtin().for_dementia_only() if dementia_only else builtin()
    found = solve(inputs, dwell, whole_years(2025, 2044))
    people = individuals.simulate(inputs, draw_stays, 2025, 20, 500_000, np.random.default_rng(0))
    measures = [*found.person_years, *found.onsets, *found.deaths, *found.ylls]
    for (name, (year, age, value)), table in zip(people.items(), measures, strict=True):
        for cell, expected in (
            (np.minimum((year - 2025) // 5, 3), by_year(table).reshape(4, 5).sum(axis=1)),
            (
                np.clip((age - 65) // 5, 0, 6),
                np.add.reduceat(table.sum((0, 1)), [0, *range(9, 15)]),
            ),
        ):
            total, variance = (np.bincount(cell.astype(int), value**n) for n in (1, 2))
            allowed = 4 * np.sqrt(variance) + TOLERANCE * expected + 1e-6
            assert (np.abs(total - expected) <= allowed).all(), name


def over_its_inputs(inputs):
    """Dementia's prevalence and onsets as shares of `p · Y` and `i · Y`, by year from 2025."""
    timeline = whole_years(2025, 2100)
    found, people = solve(inputs, GAMMA, timeline), inputs.population.at(timeline.years)
    return (
        by_year(found.person_years[DEMENTIA.code]) / by_year(inputs.prevalence.values * people),
        by_year(found.onsets[1]) / by_year(inputs.incidence.values * people),
    )


def test_the_back_calculation_does_not_give_back_its_inputs():
    prevalence, onsets = over_its_inputs(builtin())
    assert onsets[2027 - 2025] < 0.5
    assert 0.7 < prevalence[2030 - 2025] < 0.75


def test_on_the_uns_yearly_population_prevalence_sags_to_71_percent_and_overshoots(shared_data):
    inputs = builtin()
    years = inputs.population.years
    people = Yearly(years, un_table(shared_data, "population", USA, years))
    mortality = Yearly(years, inputs.background_mortality(years))
    entrance = entrance_counts(inputs.incidence, people, mortality, delay=7)
    prevalence, _ = over_its_inputs(replace(inputs, population=people, entrance=entrance))
    # The reference figures have two decimals.
    found = prevalence[[2030 - 2025, 2075 - 2025]]
    assert found == pytest.approx([0.71, 1.17], abs=0.005 + TOLERANCE)
