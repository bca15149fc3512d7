"""We warn of a branches file exactly where psimulate's own code fails on it."""

import pandas as pd
import pytest
from vivarium.cluster_tools.psimulate.branches import Keyspace
from vivarium.cluster_tools.psimulate.jobs import build_job_parameters_from_keyspace
from vivarium.cluster_tools.psimulate.results.writing import write_task_results

from tests.commands import USA
from vivarium_alzheimers.runner.psimulate import psimulate_warnings


def as_psimulate(path):
    """Read the file, and write a result for each job."""
    folder = path.parent
    for job in build_job_parameters_from_keyspace(
        Keyspace.from_branch_configuration(path),
        model_specification_path=folder,
        output_root=folder,
        worker_logging_root=folder,
    ):
        write_task_results(folder, job, {"deaths": pd.DataFrame({"sex": ["Male"], "value": [1]})})


@pytest.mark.parametrize(
    "text",
    [
        "input_draws: [0, 999]\nrandom_seeds: [9999]",
        "input_draw_count: 2",
        "\ufeffinput_draws: [1]  # Zürich",
        "branches: [{testing.sensitivity: [0.5, 0.9]}, {testing: {sensitivity: 0.7}}]",
        "branches: [{testing: {ages: ['[65, 80]', '[60, 80]']}}]",
        f"branches: [{{input_data: {{artifact_path: ['{USA}', '{USA}']}}}}]",
    ],
)
def test_a_file_that_psimulate_runs_gets_no_warning(tmp_path, text):
    path = tmp_path / "branches.yaml"
    path.write_text(text, encoding="utf-8")
    as_psimulate(path)
    assert psimulate_warnings(path) == []


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"input_draws: [1000]", "draws up to 999"),
        (b"random_seeds: [10000]", "seeds up to 9999"),
        (b"input_draw_count:", "input_draw_count has no value"),
        ("input_draws: [1]".encode("utf-16"), "not in UTF-8"),
        (b"branches: [{a.b: 1}, {a.b: 2, a.c: 1}]", "same keys. Give each a value for a.c."),
        (b"branches: [{a.ages: [1, 2], b.ages: 3}]", "a.ages and b.ages the same column"),
        (b"branches: [{a.sex: [Male, Female]}]", "already have 'sex'"),
        (b"branches: [{input_data.artifact_path: [a.hdf, b.hdf]}]", "a.hdf is not"),
        (b"branches: [{a.b: [[1, 2]]}]", "nested value"),
    ],
)
def test_a_file_that_psimulate_rejects_gets_its_reason(tmp_path, content, reason):
    path = tmp_path / "branches.yaml"
    path.write_bytes(content)
    with pytest.raises((ValueError, TypeError, FileNotFoundError)):
        as_psimulate(path)
    (warning,) = psimulate_warnings(path)
    assert warning.startswith("Warning: ")
    assert reason in warning
