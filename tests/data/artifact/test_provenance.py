"""A stale artifact never gives results silently."""

import shutil
from pathlib import Path

import pytest

from tests.artifacts import COMMITTED, edited_copy
from tests.model.cases import IHME_2026, USA
from vivarium_alzheimers.data.artifact import keys, provenance, staleness
from vivarium_alzheimers.data.artifact.load import load_location, open_checked
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.data.build import build_artifact
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import Weight

NEXT_YEAR = {"start": {"year": 2026, "month": 1, "day": 1}}


def open_committed(blocks):
    stated = list(blocks.get("artifact", {}))
    return open_checked(COMMITTED, parse_settings(blocks), stated, "a.yaml")


@pytest.mark.parametrize(
    ("blocks", "difference"),
    [
        ({"time": NEXT_YEAR}, "time.start.year = 2025, not 2026"),
        ({"alzheimers": {"mci_years": 3.85}}, "alzheimers.mci_years = 3.25, not 3.85"),
        ({"alzheimers": IHME_2026}, "alzheimers.bbbm_dwell.distribution = gamma, not weibull"),
        ({"alzheimers": {"bbbm_dwell": {"shape": 3.75, "scale": 1}}}, "shape = 468.75, not 3.75"),
        ({"artifact": {"location": "Japan"}}, f"artifact.location = {USA}, not Japan"),
        ({"artifact": {"entrance": "calibrated"}}, "entrance = back_calculation, not calibrated"),
        ({"artifact": {"forecast_end_year": 2100}}, "forecast_end_year = 2050, not 2100"),
        ({"artifact": {"predementia_mortality": "refined"}}, "= midpoint, not refined"),
        ({"artifact": {"alzheimers_share": 0.65}}, "alzheimers_share = 1.0, not 0.65"),
        ({"artifact": {"source": "vivarium_inputs"}}, "source = builtin, not vivarium_inputs"),
        ({"artifact": {"gbd_results": "a.csv"}}, "artifact.gbd_results = None"),
        (
            {"alzheimers": {"dementia_only": True}, "artifact": {"forecast_end_year": 2021}},
            "forecast_end_year = 2050, not 2021",
        ),
    ],
)
def test_a_run_that_differs_is_refused_with_the_command_that_rebuilds(blocks, difference):
    with pytest.raises(InputError) as error:
        open_committed(blocks)
    assert difference in str(error.value)
    assert "`alzsim build-artifact a.yaml --location " in str(error.value)


@pytest.mark.parametrize(
    "blocks",
    [
        {"artifact": {"draws": 3}},
        {"artifact": {"location": "USA", "alzheimers_share": 1, "gbd_results": None}},
        {"time": {"start": {"year": 2025, "month": 7, "day": 1}, "step_size": 30}},
        {"testing": {"sensitivity": 0.5}},
        {"alzheimers": {"dementia_only": True, "mci_years": 5}, "time": NEXT_YEAR},
    ],
)
def test_what_the_artifact_does_not_depend_on_may_differ(blocks):
    assert load_location(open_committed(blocks)) == USA


def test_a_location_that_is_not_stated_comes_from_the_artifact():
    japan = parse_settings({"artifact": {"location": "Japan"}})
    assert load_location(open_checked(COMMITTED, japan, stated=[])) == USA


def test_the_record_gives_a_source_for_every_table():
    sources = Store(COMMITTED).load(keys.BUILD)["sources"]
    assert set(sources) >= {table.key for table in keys.TABLES.values()}
    assert "World Population Prospects" in sources["population.structure"]
    assert "GBD 2019" in sources["cause.alzheimers.prevalence"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda record: record | {"format_version": 3}, "format version 3.*Upgrade"),
        (lambda record: record | {"model": None}, "is damaged. Rebuild"),
        (lambda record: record | {"files": {"population": ["a.csv"]}}, "is damaged. Rebuild"),
        ("built today", "is damaged. Rebuild"),
    ],
)
def test_a_record_that_cannot_be_understood_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        open_checked(edited_copy(tmp_path / "a.hdf", {keys.BUILD: change}), Settings())


@pytest.fixture
def differences(tmp_path):
    """What is wrong with an artifact built from a.csv and b.csv, for a run that states `names`."""

    def settings_for(names):
        return parse_settings({"artifact": {"gbd_results": [str(tmp_path / n) for n in names]}})

    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text(name)
    files = provenance.describe_files(settings_for(["a.csv", "b.csv"]).artifact)
    record = Store(COMMITTED).load(keys.BUILD) | {"files": files}

    def check(*names):
        stated = ["gbd_results"] if names else []
        try:
            staleness.refuse_if_stale(record, COMMITTED, settings_for(names), stated, "a.yaml")
        except InputError as error:
            return str(error)
        return None

    return check


def test_source_files_are_known_by_their_content(tmp_path, differences):
    shutil.copy(tmp_path / "a.csv", tmp_path / "moved.csv")
    assert differences("b.csv", "moved.csv") is None
    assert "built with artifact.gbd_results = a.csv, b.csv" in differences("a.csv")
    assert "moved.csv is not the file from which" in differences("a.csv", "moved.csv")


def test_a_changed_source_file_is_refused_whether_or_not_the_run_states_it(tmp_path, differences):
    (tmp_path / "b.csv").write_text("changed")
    assert "b.csv is not the file from which it was built, or has changed" in differences()
    assert "b.csv is not the file" in differences("a.csv", "b.csv")


def test_an_absent_source_file_is_compared_by_name(tmp_path, differences):
    (tmp_path / "b.csv").unlink()
    assert differences() is None
    assert differences("a.csv", "b.csv") is None
    assert "c.csv is not the file" in differences("a.csv", "c.csv")


def test_an_unreadable_source_file_is_one_message(tmp_path, differences, monkeypatch):
    def deny(*_):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "b.csv").write_text("changed")
    monkeypatch.setattr(Path, "open", deny)
    assert differences() == f"Cannot read {tmp_path / 'b.csv'}: Permission denied."


def test_a_record_gives_its_notices_back_with_their_kinds(tmp_path):
    settings = parse_settings({"artifact": {"location": "Canada", "draws": 0}})
    said = build_artifact(settings, tmp_path / "a.hdf").notices
    record = Store(tmp_path / "a.hdf").load(keys.BUILD)
    found = provenance.recorded_notices(record)
    assert [(x, x.kind, x.weight, x.keys) for x in found] == [
        (x, x.kind, x.weight, x.keys) for x in said
    ]
    assert (found[0].kind, found[0].weight) == ("rough_inputs", Weight.WARNING)
    assert provenance.recorded_notices({"notices": record["notices"]}) == found
