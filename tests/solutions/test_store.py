"""One key for a case, and a store that solves nothing twice and serves nothing stale."""

import shutil
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import xarray as xr

from tests.commands import SHORT, SPEC, SPECS, USA, alzsim, setting
from vivarium_alzheimers.analysis.solved import reduced, solved
from vivarium_alzheimers.data import inputs
from vivarium_alzheimers.solutions.files import read_arrays, write_arrays
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.study import evaluate, solve, summarize
from vivarium_alzheimers.study.solving import case_of
from vivarium_alzheimers.support.errors import InputError

EARLY = {"time.end.year": 2030, "testing.coverage": [[2025, 0.6]]}
OWN = {"scenarios": {"screen": {"testing": {}, "treatment": {}}, "early": {"testing": {}}}}


def case(**changes):
    return case_of(SPEC, EARLY | OWN | changes, draws=[1])


@pytest.mark.parametrize(
    ("key", "value", "is_same"),
    [
        ("economics.threshold", 5, True),
        ("scenarios.screen.economics.costs.drug_month", 5, True),
        ("population.population_size", 5, True),
        ("testing.sensitivity", 0.5, False),
        ("scenarios.screen.testing.sensitivity", 0.5, False),
        ("artifact.alzheimers_share", 0.5, False),
        ("treatment.hazard_ratio", 0.5, False),
    ],
)
def test_the_key_follows_what_decides_numbers(key, value, is_same):
    assert (case().changed({key: value}).key == case().key) == is_same


@pytest.mark.parametrize("in_folder", [False, True])
def test_a_solution_serves_fewer_years_and_scenarios_and_grows_for_more(
    solves, tmp_path, in_folder
):
    store, whole = Store(tmp_path if in_folder else None), case().in_draws([1])
    short = replace(whole, scenarios=["baseline", "screen"])
    solved(replace(short, follow_years=5), store)
    served = [solved(replace(short, follow_years=years), store) for years in (0, 2)]
    assert solves == [(1, 5)]
    solved(whole, store)
    solved(replace(short, follow_years=5), store)
    assert solves == [(1, 5), (1, 5)]
    for years, found in zip((0, 2), served, strict=True):
        fresh = solved(replace(short, follow_years=years), Store())
        xr.testing.assert_allclose(found, fresh, rtol=1e-9, atol=1e-6)


def test_a_run_that_ends_within_a_year_is_not_cut_from_its_follow_up():
    store, half = Store(), case(**{"time.end.month": 7, "time.end.day": 2})
    solved(replace(half, follow_years=3), store)
    xr.testing.assert_identical(solved(half, store), solved(half, Store()))
    assert solved(half, store).share_of_year[-1] == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("compresses", [False, True])
def test_a_file_with_a_damaged_byte_is_missing_or_right(tmp_path, compresses):
    path, values = tmp_path / "file.npz", np.arange(6.0)
    write_arrays(path, {"a": values, "b": -values}, {"id": 1}, compresses)
    whole = path.read_bytes()
    for at, flip in product(range(0, len(whole), 7), (0x01, 0xFF)):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ flip]) + whole[at + 1 :])
        held = read_arrays(path)
        assert (held is None) == (read_arrays(path, facts_only=True) is None)
        if held:
            np.testing.assert_equal(held, ({"a": values, "b": -values}, {"id": 1}))


def deaths(_, dataset):
    return {"deaths": dataset.deaths.sel(scenario="baseline").sum().to_numpy()}


def test_a_reduction_is_kept_apart_from_whole_solutions(solves, tmp_path):
    one = case().in_draws([1])
    first, again = reduced(
        [(one, 1), (one.changed({"economics.threshold": 5}), 1)], deaths, Store(tmp_path)
    )
    assert first == again == reduced([(one, 1)], deaths, Store(tmp_path))[0]
    assert len(solves) == 1
    assert not Store(tmp_path).has(one, 1)
    assert deaths(one, solved(one, Store(tmp_path))) == first
    men = replace(one, excluded={"sex": ["Female"]})
    assert 0 < reduced([(men, 1)], deaths, Store(tmp_path))[0]["deaths"] < first["deaths"]
    assert len(solves) == 2


def test_other_code_is_never_served(use_code, tmp_path):
    found = []
    for version in (1, 2):
        use_code(version)
        store = Store(tmp_path)
        found.append([reduced([(case(), 1)], deaths, store)[0]["deaths"]])
        found[-1].append(deaths(None, solved(case().in_draws([1]), store))["deaths"])
    np.testing.assert_allclose(found[1], np.multiply(found[0], 2))


def test_a_worker_with_other_code_solves_nothing(use_code):
    ordered = case()
    use_code(2)
    with pytest.raises(InputError, match="other code"):
        solved(ordered, Store())


def test_an_artifact_that_changes_after_it_was_chosen_is_refused(tmp_path):
    path = shutil.copy(USA, tmp_path / "usa.hdf")
    chosen = case(**{"input_data.artifact_path": str(path)})
    inputs._kept.clear()
    with path.open("ab") as file:
        file.write(b"more")
    with pytest.raises(InputError, match="has changed since"):
        solved(chosen, Store())


def test_commands_solve_each_draw_once(solves, tmp_path):
    few = (*SHORT, *setting("artifact.draws=2", "economics.follow_years=3"))
    alzsim("evaluate", SPEC, "--out", tmp_path, *few)
    alzsim("run", SPEC, "--out", tmp_path, *few)
    alzsim("evaluate", tmp_path, *setting("economics.threshold=5"))
    summarize(tmp_path, "equations")
    under_other_histories = [(0, 3)] * 2
    assert sorted(solves) == [*under_other_histories, (0, 3), (1, 3), (2, 3)]


def test_a_draws_warning_does_not_depend_on_what_was_solved_first():
    """Israel's prevalence holds in the central draw, and strays in draw 19."""

    def notices(*asked):
        for memory in (inputs._kept, inputs._fits, inputs._said):
            memory.clear()
        return [solve(SPECS / "forecast.yaml", EARLY, "Israel", x).notices for x in asked]

    (wanted,), (central, after) = notices([19]), notices([0], [19])
    assert "prevalence_strays" in {x.kind for x in wanted} - {x.kind for x in central}
    assert after == wanted


def test_every_route_gives_the_same_notices(tmp_path):
    changes = {"artifact.draws": 2, "time.end.year": 2027, "time.step_size": 1}
    changes |= {"intervention.scenario": "bbbm_testing", "economics.follow_years": 0}
    wanted = {x for x in solve(SPEC, changes).notices if x.kind != "unused_setting"}
    assert any("in steps of 2 days" in each for each in wanted)
    assert set(evaluate(SPEC, changes).notices) >= wanted
    flags = setting(*(f"{key}={value}" for key, value in changes.items()))
    printed = alzsim("run", SPEC, "--out", tmp_path, "--method", "equations", *flags)
    assert [printed.count(each) for each in wanted] == [1] * len(wanted)
    assert set(summarize(tmp_path).notices) == wanted


@pytest.mark.parametrize(("count", "warns"), [(1, False), (2, True), (19, True), (20, False)])
def test_an_interval_from_few_draws_gets_a_warning(count, warns):
    notices = replace(case(), draws=range(1, count + 1)).notices
    assert ("few_draws" in [each.kind for each in notices]) == warns
