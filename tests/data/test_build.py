import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.artifacts import COMMITTED
from tests.model.cases import GAMMA, USA, builtin, group
from vivarium_alzheimers.data.artifact.load import load_inputs, open_checked
from vivarium_alzheimers.data.build import assemble, build_artifact
from vivarium_alzheimers.equations.calibration.fit import measure_fit
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError

WOMEN_70, WOMEN_75, WOMEN_80 = ((0, group(age)) for age in (70, 75, 80))
#: Prevalence at 75-79 and 80-84, from the built-in age pattern and the USA's level.
P_75, P_80 = 10.7112 * 0.00784, 20.4339 * 0.00784


def settings(**artifact):
    return parse_settings({"artifact": artifact})


def test_the_committed_artifact_is_small_and_equals_a_rebuild_which_leaves_it_alone(tmp_path):
    assert COMMITTED.stat().st_size < 5_000_000
    path = shutil.copy(COMMITTED, tmp_path / "usa.hdf")
    before = path.stat()
    built = build_artifact(parse_settings({}), path)
    assert not built.changed
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert built.location == USA
    (notice,) = built.notices
    assert notice.kind == "prevalence_capped"


def test_the_initial_state_uses_the_start_years_background_mortality():
    start = {"time": {"start": {"year": 2030, "month": 1, "day": 1}}, "artifact": {"draws": 0}}
    (inputs,), _ = assemble(parse_settings(start))
    dementia_years = 1 / (inputs.acmr.at(2030)[WOMEN_75] - P_75 * 0.0163 + 0.0163)
    all_years = 7 + dementia_years
    assert inputs.all_state_prevalence.years.tolist() == [2030]
    everyone = inputs.all_state_prevalence.at(2030)
    assert everyone[WOMEN_75] == pytest.approx(P_75 * all_years / dementia_years)
    assert inputs.bbbm_share.at(2030)[WOMEN_75] == pytest.approx(3.75 / all_years)
    assert everyone[0, -1] == 1
    with_dementia = inputs.prevalence.at(2030) * inputs.population.at(2030)
    assert_allclose(inputs.initial_people(2030)[2], with_dementia)


@pytest.mark.parametrize("mortality", ["midpoint", "refined"])
def test_entrance_comes_from_incidence_in_the_total_population(mortality):
    inputs = builtin(predementia_mortality=mortality)
    people, acmr = inputs.population.at(2032), inputs.acmr.at
    reach = 0.6 * P_75 * 0.1515 * people[WOMEN_75] + 0.4 * P_80 * 0.1423 * people[WOMEN_80]
    exponent = {
        "midpoint": 7 * (acmr(2029)[WOMEN_75] - P_75 * 0.0163),
        "refined": 2.5 * (acmr(2025)[WOMEN_70] - 5.257 * 0.00784 * 0.0118)
        + 4.1 * (acmr(2030)[WOMEN_75] - P_75 * 0.0163)
        + 0.4 * (acmr(2032)[WOMEN_80] - P_80 * 0.0284),
    }[mortality]
    assert inputs.entrance.at(2025)[WOMEN_70] == pytest.approx(reach * np.exp(exponent))


def test_the_usas_other_figures():
    inputs = builtin()
    assert (inputs.csf_rate, inputs.pet_rate, inputs.hazard_ratio) == (0.108, 0.15, 0.5)
    assert_allclose(inputs.mci_rate.values, 1 / 3.25)
    assert inputs.mci_weight.at(2025)[0].tolist() == [0] + [0.021] * 14
    assert inputs.life_expectancy(np.array([25, 72.5, 110])) == pytest.approx([64.15, 19.195, 5.92])


def test_alzheimers_share_scales_the_cases_and_not_their_fate():
    everyone, share = builtin(), builtin(alzheimers_share=0.65)
    for name in ("prevalence", "incidence", "csmr"):
        assert_allclose(getattr(share, name).values, 0.65 * getattr(everyone, name).values)
    for name in ("emr", "dementia_weight", "acmr"):
        assert_allclose(getattr(share, name).values, getattr(everyone, name).values)


@pytest.mark.parametrize("last_year", [2021, 2050, 2100])
def test_demography_and_entrance_follow_the_forecast_and_then_hold(last_year):
    inputs = builtin(forecast_end_year=last_year)
    for table in (inputs.population, inputs.acmr, inputs.entrance):
        assert_array_equal(table.years, np.arange(2021, last_year + 1))
        assert_array_equal(table.at(2150), table.values[-1])


def test_a_longer_forecast_changes_entrance_only_once_it_looks_past_2050():
    short, long = builtin(), builtin(forecast_end_year=2100)
    assert_array_equal(long.population.at(short.population.years), short.population.values)
    changed = (long.entrance.at(short.entrance.years) != short.entrance.values).any(axis=(1, 2))
    assert_array_equal(changed, short.entrance.years + 7 > 2050)
    assert long.population.at(2100)[0, -1] > 2 * short.population.at(2100)[0, -1]


def test_a_thousand_draws_are_all_possible_and_pair_with_fewer():
    draws, _ = assemble(settings(location="Japan", draws=1_000, forecast_end_year=2100))
    assert [each.draw for each in draws] == list(range(1_001))
    assert max(each.prevalence.values.max() for each in draws) <= 0.9
    assert max((e.csmr.values / e.acmr.values).max() for e in draws) == pytest.approx(0.8)
    assert max(each.all_state_prevalence.values.max() for each in draws) == 1
    assert all(np.isfinite(each.entrance.values).all() for each in draws)
    few, _ = assemble(settings(location="Japan", draws=2, forecast_end_year=2100))
    assert_array_equal(few[2].entrance.values, draws[2].entrance.values)


@pytest.mark.slow
def test_another_country_takes_the_worlds_figures_and_says_so(tmp_path):
    kenya, path = settings(location="kenya", draws=1), tmp_path / "new" / "kenya.hdf"
    built = build_artifact(kenya, path)
    loaded = load_inputs(open_checked(path, kenya, ["location"]), kenya, [0])
    (inputs,) = loaded.draws
    assert built.changed
    assert inputs.location == built.location == "Kenya"
    assert inputs.prevalence.at(2025)[WOMEN_75] == pytest.approx(10.7112 * 0.00682)
    assert (inputs.csf_rate, inputs.pet_rate) == (0.133, 0.149)
    assert "for Kenya, so the world's age-standardised 0.00682" in built.notices[0]
    assert all(x in built.notices[-1] for x in ("Kenya", "13.3% are assumed", "14.9% a brain"))
    assert loaded.build["notices"] == built.notices


@pytest.mark.slow
def test_a_calibrated_artifact_holds_the_fit_of_every_draw(tmp_path):
    chosen, path = settings(entrance="calibrated", draws=1), tmp_path / "calibrated.hdf"
    built = build_artifact(chosen, path)
    loaded = load_inputs(open_checked(path, chosen, ["entrance"]), chosen, [0, 1])
    fits = [measure_fit(inputs, GAMMA, 2025) for inputs in loaded.draws]
    assert all(fit.onsets <= 0.03 for fit in fits)
    assert built.notices[0].startswith(f"Calibrated: in the central estimate, {fits[0]}.")


@pytest.mark.parametrize(
    ("artifact", "name", "message"),
    [
        ({"location": "Germny"}, "a.hdf", "no location 'Germny'. Did you mean 'Germany'?"),
        ({"population": "absent.csv"}, "a.hdf", "artifact.population names absent.csv"),
        ({}, "a.csv", "must end in .hdf"),
    ],
)
def test_a_refused_build_leaves_nothing(tmp_path, artifact, name, message):
    with pytest.raises(InputError) as error:
        build_artifact(settings(**artifact), tmp_path / "new" / name)
    assert message in str(error.value)
    assert not list(tmp_path.iterdir())
