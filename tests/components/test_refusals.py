"""Mistakes stop a simulation while it is being set up, under `simulate run` too."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from vivarium.artifact import Artifact

from tests.components.simulate_command import simulate, write_specification
from tests.simulating import DISEASE_MODEL, TESTING, TREATMENT, USA, make_artifact, settings, start
from vivarium_alzheimers.support.errors import InputError

SLOW = pytest.mark.slow
IN_JAPAN = {"artifact": {"location": "Japan"}}


@pytest.mark.parametrize(
    ("configuration", "message"),
    [
        (settings(scenario="bbbm_test"), "Did you mean 'bbbm_testing'"),
        ({"testing": {"sensitivty": 0.8}}, "Did you mean 'testing.sensitivity'"),
        ({"alzheimers": {"bbbm_dwell": {"rate": 125}}}, "alzheimers.bbbm_dwell.rate"),
        ({"mslt": {"remove_form": "untested"}}, "Did you mean 'mslt.remove_from'"),
        ({"treatmnt": {"completion": 1}}, "Did you mean 'treatment'"),
        ({"testing": {"sensitivity": 90}}, "testing.sensitivity"),
        ({"treatment": {"completion": -0.1}}, "treatment.completion"),
        ({"treatment": {"hazard_ratio": "treatment.absent"}}, "treatment.absent"),
        ({"testing": {"coverage": [[2045, 0.5], [2027, 0]]}}, "must ascend"),
        ({"testing": {"retest_years": [5, 3]}}, "reversed"),
        ({"testing": {"ages": [65, 130]}}, "testing.ages"),
        (settings(until=2024), "must come after the start"),
        (settings(step=0.5), "time.step_size"),
        (settings(step=367), "time.step_size"),
        (settings(size=0), "population.population_size"),
        (settings(size=2_000_000), "25,000,000 rows.*more random seeds"),
        ({"input_data": {"input_draw_number": 26}}, "no draw 26"),
    ],
)
def test_a_bad_setting_is_refused(configuration, message):
    with pytest.raises(InputError, match=message):
        start(configuration)


@pytest.mark.parametrize(
    ("configuration", "key"),
    [
        ({"alzheimers": {"mci_years": 3.85}}, "alzheimers.mci_years"),
        ({"alzheimers": {"bbbm_dwell": {"shape": 400}}}, "bbbm_dwell.shape"),
        ({"time": {"start": {"year": 2030}}}, "time.start.year"),
        ({"artifact": {"entrance": "calibrated"}}, "artifact.entrance"),
        ({"artifact": {"alzheimers_share": 0.65}}, "artifact.alzheimers_share"),
        (IN_JAPAN, "artifact.location"),
    ],
)
def test_a_stale_artifact_is_refused_with_the_command_that_rebuilds_it(configuration, key):
    with pytest.raises(InputError, match=rf"{key}.*alzsim build-artifact \S*model_spec.yaml"):
        start(configuration)


def test_a_path_given_apart_from_the_specification_decides_the_location(tmp_path):
    specification = write_specification(tmp_path, IN_JAPAN | settings(10))
    with pytest.raises(InputError, match=r"artifact\.location"):
        start({}, specification)
    simulation = start(settings(artifact=USA), specification)
    assert set(simulation.get_population("location")) == {"United States of America"}


def test_the_number_of_draws_and_stated_defaults_do_not_make_an_artifact_stale():
    stated = {"artifact": {"draws": 3, "location": "USA", "forecast_end_year": 2050}}
    assert len(start(settings(10) | stated).get_population("age")) == 10


def test_a_missing_artifact_is_refused_and_not_created(tmp_path):
    path = tmp_path / "a.hdf"
    with pytest.raises((InputError, FileNotFoundError), match=r"a\.hdf"):
        start(settings(artifact=path))
    assert not path.exists()


def test_a_corrupt_artifact_is_refused(tmp_path):
    path = tmp_path / "a.hdf"
    path.write_bytes(USA.read_bytes()[:100_000])
    with pytest.raises(InputError, match="not a readable Vivarium artifact"):
        start(settings(artifact=path))


def test_an_artifact_that_lacks_a_key_is_refused(tmp_path):
    path = shutil.copy(USA, tmp_path)
    Artifact(path).remove("cause.alzheimers.excess_mortality_rate")
    with pytest.raises(InputError, match=r"lacks the key 'cause\.alzheimers\.excess_mortality"):
        start(settings(artifact=path))


@SLOW
@pytest.mark.parametrize(
    ("changes", "message"), [({"emr": np.nan}, "is NaN"), ({"csmr": 2}, r"\(csmr\) is above")]
)
def test_impossible_rates_are_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        start(settings(artifact=make_artifact(tmp_path / "a.hdf", **changes)))


@pytest.mark.parametrize(
    ("scenario", "components", "message"),
    [
        (TESTING, DISEASE_MODEL, r"needs Testing\(\)"),
        (TREATMENT, [*DISEASE_MODEL, "Testing"], r"needs Testing\(\) and Treatment\(\)"),
        ("baseline", [*DISEASE_MODEL, "Treatment"], r"Treatment\(\) needs Testing\(\)"),
        ("baseline", ["Population", "Disease"], r"must include Mortality\(\)"),
        ("baseline", ["Disease", "Mortality"], r"must include Population\(\)"),
    ],
)
def test_a_missing_component_is_named(scenario, components, message):
    with pytest.raises(InputError, match=message):
        start(settings(10, scenario=scenario), only=components)


def test_an_interactive_run_cannot_change_its_step_or_pass_its_end():
    with pytest.raises(InputError, match=r"time\.step_size"):
        start(settings(10)).step(pd.Timedelta(days=10))
    simulation = start(settings(10, "2025-03-01"))
    simulation.step()
    with pytest.raises(InputError, match=r"time\.end"):
        simulation.step()


@SLOW
@pytest.mark.parametrize(
    ("configuration", "message"),
    [
        ({"testing": {"sensitivty": 0.8}}, "Did you mean 'testing.sensitivity'"),
        ({"treatment": {"completion": 90}}, "treatment.completion"),
        (IN_JAPAN, "alzsim build-artifact"),
    ],
)
def test_simulate_run_fails_and_writes_no_results(tmp_path, configuration, message):
    process = simulate(write_specification(tmp_path, configuration), tmp_path)
    assert process.returncode != 0
    assert message in process.stdout + process.stderr
    assert not list(tmp_path.rglob("*.parquet"))


@SLOW
def test_simulate_run_takes_the_location_from_an_artifact_given_with_its_option(tmp_path):
    specification = write_specification(tmp_path, IN_JAPAN | settings(10, 2025))
    process = simulate(specification, tmp_path, "-i", USA)
    assert process.returncode == 0, process.stderr
    record = pd.read_parquet(next(tmp_path.rglob("run_record.parquet")))["record"].item()
    assert json.loads(record)["location"] == "United States of America"
