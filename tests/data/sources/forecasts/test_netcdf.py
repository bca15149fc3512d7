import tracemalloc

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.data.sources.forecasts.reader import read_and_tell, read_file
from tests.data.sources.samples import AGE_IDS, MORTALITY, PEOPLE, YEARS, fhs_array, fhs_file
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.support.errors import InputError

RATES = fhs_array(MORTALITY, "value")


def read(path, quantity="all_cause_mortality", location="Canada", location_id=None):
    return read_file(path, quantity, location=location, location_id=location_id)


@pytest.mark.parametrize("name", ["population", "value"])
def test_the_reference_scenarios_mean(tmp_path, name):
    found = read(fhs_file(tmp_path, fhs_array(PEOPLE, name)), "population")
    assert found.years.tolist() == YEARS
    assert_allclose(found.values, [PEOPLE, 2 * PEOPLE, 3 * PEOPLE])


@pytest.mark.parametrize(
    "array",
    [
        RATES.mean("draw").transpose(),
        RATES.sel(location_id=101, scenario=0, year_id=2030),
        RATES.sel(location_id=101, scenario=0, drop=True),
        RATES.expand_dims(acause=["_all"]),
        RATES.astype("float32"),
    ],
)
def test_other_shapes(tmp_path, array):
    assert_allclose(read(fhs_file(tmp_path, array)).at(2030), 2 * MORTALITY, rtol=1e-6)


def test_a_location_whose_id_is_not_built_in(tmp_path):
    path = fhs_file(tmp_path, RATES)
    assert_allclose(read(path, location="England", location_id=4749).at(2030), MORTALITY)
    with pytest.raises(InputError, match=r"Set artifact\.location_id"):
        read(path, location="England")


def test_a_scenario_is_chosen_or_else_the_user_is_told_which_was_taken(tmp_path):
    reference = RATES.sel(scenario=0, drop=True)
    path = fhs_file(tmp_path, reference.expand_dims(scenario=[1]))
    assert "took its only scenario, 1" in read_and_tell(path, "all_cause_mortality").said
    both = reference.expand_dims(scenario=[0, 1]).copy()
    both.loc[{"scenario": 1}] *= 0.5
    path = fhs_file(tmp_path, both)
    assert "took scenario 0" in read_and_tell(path, "all_cause_mortality").said
    chosen = read_file(path, "all_cause_mortality", select=["Scenario=1"])
    assert_allclose(chosen.at(2030), MORTALITY)
    for choice, message in (("scenario=7", "no scenario 7"), ("sex_id=1", "can give one label")):
        with pytest.raises(InputError, match=message):
            read_file(path, "all_cause_mortality", select=[choice])


MISTAKES = {
    r"no location_id 101 \(Canada\), only 102": RATES.sel(location_id=102),
    "no scenario 0": RATES.sel(scenario=[-1, 1]),
    r"no sex_id 2 \(Female\)": RATES.sel(sex_id=[1, 3]),
    r"no age_group_id 235 \(95\+\)": RATES.drop_sel(age_group_id=235),
    "no acause _all": RATES.assign_coords(acause="neuro_dementia"),
    "no coordinate scenario": RATES.drop_vars("scenario"),
    "no coordinate year_id": RATES.sel(year_id=2030, drop=True),
    "repeats a label": RATES.assign_coords(year_id=[2021, 2021, 2030]),
    "Give calendar years": RATES.assign_coords(year_id=[0, 1, 2]),
    "3 entries along quantile": RATES.rename(draw="quantile"),
    "no variable named value": RATES.rename("population"),
    "in 2030 is nan, a missing value": RATES.where((RATES.draw != 1) | (RATES.year_id != 2030)),
    "not logarithms": np.log(RATES),
    "far too high": RATES * 1e5,
}


@pytest.mark.parametrize("message", MISTAKES)
def test_mistakes(tmp_path, message):
    with pytest.raises(InputError, match=rf"\.nc.*{message}"):
        read(fhs_file(tmp_path, MISTAKES[message]))


def test_a_file_cut_short(tmp_path):
    path = fhs_file(tmp_path, RATES)
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.raises(InputError, match="cut short"):
        read(path)


@pytest.mark.parametrize("limit", ["NETCDF_DIMENSION", "NETCDF_VALUES"])
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(InputError, match="over the limit of 10"):
        read(fhs_file(tmp_path, RATES))


def test_only_the_location_is_loaded(tmp_path):
    axes = {"location_id": range(1000), "year_id": YEARS, "draw": range(500)}
    axes |= {"sex_id": [2, 1], "age_group_id": AGE_IDS}
    with netCDF4.Dataset(tmp_path / "world.nc", "w") as file:
        for name, labels in axes.items():
            file.createDimension(name, len(labels))
            file.createVariable(name, "i4", (name,))[:] = list(labels)
        # Chunks that are never written take no room, so this holds 360 MB in a small file.
        variable = file.createVariable("value", "f8", tuple(axes), chunksizes=(1, 3, 500, 2, 15))
        variable[101] = np.broadcast_to(MORTALITY, (3, 500, 2, 15))
    tracemalloc.start()
    try:
        found = read(tmp_path / "world.nc")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert_allclose(found.at(2030), MORTALITY)
    assert peak < 100e6
