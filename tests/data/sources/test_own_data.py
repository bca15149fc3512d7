"""From users' files to a finished artifact."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.data.sources import samples
from tests.data.sources.samples import MORTALITY, PEOPLE, tabulate
from tests.data.tabular.savers import SAVERS, save
from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.data.build import build_artifact
from vivarium_alzheimers.settings.validation import parse_settings


def build(path, **files):
    artifact = {"location": "Canada", "draws": 2} | {key: str(file) for key, file in files.items()}
    build_artifact(parse_settings({"artifact": artifact}), path)
    return Store(path)


def build_from_tables(folder, saver):
    return build(
        folder / "canada.hdf",
        gbd_results=saver(folder / "gbd", tabulate(samples.export())),
        population=saver(folder / "people", tabulate(samples.forecast(PEOPLE))),
        all_cause_mortality=saver(folder / "deaths", tabulate(samples.forecast(MORTALITY))),
    )


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return build_from_tables(tmp_path_factory.mktemp("plain"), save)


def assert_same_tables(store, expected):
    for table in keys.TABLES.values():
        pd.testing.assert_frame_equal(store.load(table.key), expected.load(table.key), rtol=1e-12)


@pytest.mark.parametrize("way", ["thousands points", "workbook"])
def test_the_way_of_saving_does_not_change_the_artifact(tmp_path, plain, way):
    assert_same_tables(build_from_tables(tmp_path, SAVERS[way]), plain)


def test_netcdf_and_zip_give_the_same_artifact_as_tables(tmp_path, plain):
    store = build(
        tmp_path / "canada.hdf",
        gbd_results=SAVERS["zip"](tmp_path / "gbd", tabulate(samples.export())),
        population=samples.fhs_file(tmp_path, samples.fhs_array(PEOPLE, "population")),
        all_cause_mortality=samples.fhs_file(tmp_path, samples.fhs_array(MORTALITY, "value")),
    )
    assert_same_tables(store, plain)


def test_the_record_names_each_tables_source(plain):
    sources = plain.load(keys.BUILD)["sources"]
    assert sources[keys.TABLES["population"].key] == "people.csv"
    assert sources[keys.TABLES["acmr"].key] == "deaths.csv"
    for name in ("prevalence", "incidence", "csmr", "emr", "dementia_weight"):
        assert sources[keys.TABLES[name].key].endswith("gbd.csv: cause 543, 2021")


def test_the_real_canada_exports_rates_are_the_artifacts(tmp_path, shared_data):
    path = shared_data / "gbd" / "gbd2019_canada_2019.csv"
    store = build(tmp_path / "canada.hdf", gbd_results=path)
    rows = pd.read_csv(path).query("metric == 'Rate' and sex != 'Both' and age < 'A'")
    rows = rows.assign(age=rows["age"].str[:2].astype(int), measure=rows["measure"].str[:4])
    rates = rows.pivot(index=["sex", "age"], columns="measure", values="val") / 100_000
    expected = {
        "prevalence": rates["Prev"],
        "incidence": rates["Inci"],
        "csmr": rates["Deat"],
        "dementia_weight": (rates["DALY"] - rates["YLLs"]) / rates["Prev"],
    }
    for name, values in expected.items():
        table = store.load(keys.TABLES[name].key).query("age_start >= 40").sort_index()
        assert_allclose(table["draw_0"], values, rtol=1e-12)
        assert (table["draw_1"] != table["draw_0"]).all()
    assert "UN World" in store.load(keys.BUILD)["sources"][keys.TABLES["population"].key]
