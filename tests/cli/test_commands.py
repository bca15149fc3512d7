import shutil
import subprocess
import sys

import pandas as pd
import pytest
from vivarium.artifact import Artifact

from tests.commands import SCENARIOS, SHORT, SPEC, SPECS, USA, alzsim, refusal, setting
from vivarium_alzheimers.mslt import life_table
from vivarium_alzheimers.study import summarize


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def total(folder, scenario, measure, file="summary.csv"):
    summary = pd.read_csv(folder / file, dtype={"event_year": str})
    rows = summary.query("scenario == @scenario and measure == @measure and event_year == 'all'")
    return rows["mean"].item()


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    return folder, alzsim("run", SPEC, "--out", folder, *SHORT)


@pytest.fixture
def own_copy(tmp_path):
    """The specifications, somewhere that artifacts may be built beside."""
    return shutil.copytree(SPECS, tmp_path / "model_specifications")


def test_help_imports_neither_vivarium_nor_pandas():
    code = (
        "import sys; from vivarium_alzheimers.cli import main; "
        "main(['--help'], standalone_mode=False); "
        "print(sorted({'vivarium', 'pandas', 'numpy'} & set(sys.modules)))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "build-artifact" in printed
    assert printed.endswith("[]\n")


def test_run_prints_the_headline_table_in_real_people(finished):
    folder, printed = finished
    row = next(line for line in printed.splitlines() if line.startswith("Dementia years  "))
    baseline = float("".join(row.split()[2:4]).replace("million", "e6"))
    solved = total(folder, "baseline", "dementia_person_years", "summary_equations.csv")
    assert baseline == float(f"{solved:.3g}")
    # The USA has some five million people with dementia, and the run lasts six years.
    assert 20e6 < baseline < 40e6
    for label in ("Blood tests", "Treatments", "AD deaths averted", "DALYs averted, all causes"):
        assert label in printed


def test_run_writes_psimulates_layout(finished):
    deaths = pd.read_parquet(finished[0] / "results" / "deaths")
    assert list(deaths)[-5:] == ["artifact_path", "scenario", "input_draw", "random_seed", "value"]
    assert set(deaths.scenario) == set(SCENARIOS)
    assert set(deaths.artifact_path) == {str(USA)}


def test_totals_are_the_simulation_scaled_up_and_the_life_table(finished):
    folder, scenario = finished[0], SCENARIOS[2]

    def simulated(table):
        return (
            pd.read_parquet(folder / "results" / table)
            .query(f"scenario == '{scenario}'")
            .value.sum()
        )

    changes = {"testing.coverage": [[2025, 0.6]], "treatment.initiation": [[2025, 0.8]]}
    table = life_table(SPEC, changes | {"time.end.year": 2030, "intervention.scenario": scenario})
    susceptible = table.groupby("measure").value.sum()
    for measure, name in (
        ("bbbm_tests", "counts_bbbm_tests"),
        ("treatments", "treatment_duration"),
    ):
        wanted = simulated(name) / simulated("model_scale") + susceptible[measure]
        assert total(folder, scenario, measure) == pytest.approx(wanted)
    assert total(folder, "bbbm_testing", "dalys_averted") == 0


def test_the_same_run_again_is_not_repeated(finished):
    before = snapshot(finished[0])
    assert "3 of 3 simulations are already" in alzsim("run", SPEC, "--out", finished[0], *SHORT)
    assert snapshot(finished[0]) == before


@pytest.mark.parametrize("change", ["testing.sensitivity=0.5", "randomness.random_seed=1"])
def test_a_folder_that_holds_another_run_is_left_as_it_was(finished, change):
    before = snapshot(finished[0])
    message = refusal("run", SPEC, "--out", finished[0], *SHORT, *setting(change))
    assert "already holds another run" in message
    assert "--replace" in message
    assert snapshot(finished[0]) == before


def test_a_users_own_files_are_not_overwritten(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    assert "already holds another run" in refusal("run", SPEC, "--out", tmp_path, *SHORT)
    assert "is a file" in refusal("run", SPEC, "--out", tmp_path / "summary.csv", *SHORT)
    assert snapshot(tmp_path) == {tmp_path / "summary.csv": b"mine"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (setting("testing.sensitivty=0.5"), "Did you mean 'testing.sensitivity'?"),
        (setting("tesing.sensitivity=0.5"), "Did you mean 'testing'?"),
        (setting("testing.sensitivity=90"), "testing.sensitivity cannot take 90"),
        (setting("testing.sensitivity"), "--set takes KEY=VALUE"),
        (setting("testing.coverage=[[2030"), "not valid YAML"),
        (setting("intervention.scenario=bbbm_test"), "Did you mean 'bbbm_testing'?"),
        (setting("time.end.year=2020"), "must come after the start"),
        (setting("time.step_size=400"), "time.step_size cannot take 400"),
        (setting("input_data.input_draw_number=99"), "has no draw 99"),
        (setting("population.population_size=5000000"), "more random seeds"),
        (
            setting("alzheimers.mci_years=4", f"input_data.artifact_path={USA}"),
            "mci_years=4.0 --out",
        ),
        (setting("stratification.default=[sexx]"), "Did you mean 'sex'?"),
        (setting(f"input_data.artifact_path={SPEC}"), "not a readable Vivarium artifact"),
        (setting("stratification=3"), "stratification should hold keys"),
        (setting(f"randomness.random_seed={10**30}"), "random_seed cannot take"),
        (setting("artifact.population=~nobody-here/a.csv"), "which is not a file"),
        (["--location", "Germny"], "Did you mean 'Germany'?"),
    ],
)
def test_a_mistake_gives_one_message_and_writes_nothing(tmp_path, arguments, message):
    assert message in refusal("run", SPEC, "--out", tmp_path / "out", *arguments)
    assert not any(tmp_path.iterdir())


def test_missing_files_are_named(tmp_path):
    assert "No such file" in refusal("run", tmp_path / "none.yaml", "--out", tmp_path)
    assert "holds no finished simulation" in refusal("report", tmp_path)
    assert ".csv or .parquet" in refusal("expected", SPEC, "--out", tmp_path / "table.xlsx")
    absent = setting(f"input_data.artifact_path={tmp_path}/none.hdf")
    assert "alzsim build-artifact" in refusal(
        "expected", SPEC, "--out", tmp_path / "a.csv", *absent
    )


def test_run_builds_another_countrys_artifact(own_copy, tmp_path):
    spec, out = own_copy / "dementia_only.yaml", tmp_path / "out"
    printed = alzsim("run", spec, "--out", out, "--location", "kenya", *SHORT[:4])
    assert "the world's age-standardised" in printed
    assert (tmp_path / "artifacts" / "kenya.hdf").is_file()
    summary = pd.read_csv(out / "summary.csv")
    assert (set(summary.location), set(summary.scenario)) == ({"Kenya"}, {"baseline"})
    assert "bbbm_tests" not in set(summary.measure)


def test_one_simulant_runs_to_a_report(tmp_path):
    alzsim(
        "run",
        SPEC,
        "--out",
        tmp_path,
        *setting("population.population_size=1", "time.end.year=2025"),
    )
    assert set(summarize(tmp_path).totals.event_year) == {"2025", "all"}


@pytest.mark.slow
def test_the_canada_export_runs_to_a_report(shared_data, own_copy, tmp_path):
    export = setting(f"artifact.gbd_results={shared_data}/gbd/gbd2019_canada_2019.csv")
    spec, out = own_copy / "calibrated.yaml", tmp_path / "out"
    printed = alzsim(
        "run",
        spec,
        "--out",
        out,
        "--location",
        "Canada",
        *export,
        *SHORT,
        *setting("artifact.draws=0"),
    )
    assert "Calibrated: in the central estimate, new cases of dementia stay within" in printed
    assert "gbd2019_canada_2019.csv" in (out / "report.html").read_text().replace("<wbr>", "")


@pytest.mark.slow
def test_build_artifact_puts_files_where_the_manual_says(own_copy, tmp_path):
    def build(*arguments):
        return alzsim(
            "build-artifact", own_copy / "model_spec.yaml", *setting("artifact.draws=0"), *arguments
        )

    build()
    assert "Already up to date" in build()
    build("--location", "Taiwan")
    build("--location", "Japan", "--out", tmp_path / "one.hdf")
    build("--location", "Spain", "--location", "UK", "--out", tmp_path / "many")
    found = {
        str(path.relative_to(tmp_path)): Artifact(path).load("population.location")
        for path in tmp_path.rglob("*.hdf")
    }
    assert found == {
        "artifacts/united_states_of_america.hdf": "United States of America",
        "artifacts/taiwan_province_of_china.hdf": "Taiwan (Province of China)",
        "one.hdf": "Japan",
        "many/spain.hdf": "Spain",
        "many/united_kingdom.hdf": "United Kingdom",
    }


def test_build_artifact_checks_every_location_before_it_builds_any(tmp_path):
    two = ["build-artifact", SPEC, "--location", "Spain", "--location"]
    assert "Did you mean 'Japan'?" in refusal(*two, "Japn", "--out", tmp_path)
    assert "need a folder" in refusal(*two, "Japan", "--out", tmp_path / "both.hdf")
    assert not any(tmp_path.iterdir())


def test_expected_has_the_columns_and_size_of_the_simulation(finished, tmp_path):
    alzsim("expected", SPEC, "--out", tmp_path / "expected.csv", *SHORT)
    expected = pd.read_csv(tmp_path / "expected.csv")
    simulated = pd.read_parquet(finished[0] / "results" / "deaths").query("scenario == 'baseline'")
    assert list(expected) == [*list(simulated)[:-5], "value"]
    measures = {"person_time", "transition_count", "counts_new_simulants", "deaths", "ylls", "ylds"}
    care = {"counts_bbbm_tests", "counts_baseline_tests_among_eligible", "treatment_duration"}
    assert set(expected.measure) == measures | care | {"treatment_months_taken"}
    ratio = (
        total(finished[0], "baseline", "deaths") / expected.query("measure == 'deaths'").value.sum()
    )
    assert ratio == pytest.approx(1, abs=4 / simulated.value.sum() ** 0.5)


def test_init_refuses_a_folder_with_files_in_it(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert "not an empty folder" in refusal("init", tmp_path)
    assert len(list(tmp_path.iterdir())) == 1
