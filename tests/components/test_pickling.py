"""psimulate sends components, and backs up simulations, with dill."""

import subprocess
import sys

import dill
import pytest
from vivarium.engine import InteractiveContext

from tests.simulating import (
    SPECIFICATIONS,
    TREATMENT,
    read_specification,
    run,
    settings,
)

pytestmark = pytest.mark.slow

BACK_UP = """
import sys
from vivarium.engine.framework.engine import SimulationContext

changes = {"intervention": {"scenario": "bbbm_testing_and_treatment"}}
simulation = SimulationContext(sys.argv[1], configuration=changes)
simulation.setup()
simulation.initialize_simulants()
simulation.step()
simulation.write_backup(sys.argv[2])
simulation.step()
"""


def test_components_that_went_through_dill_give_identical_results():
    configuration = settings(500, 2029, 366, TREATMENT)
    specification = read_specification(configuration)
    components = dill.loads(dill.dumps(specification.components))
    resolved = specification.resolved()["configuration"]
    simulation = InteractiveContext(None, components, resolved, observe=True)
    simulation.run()
    results, expected = simulation.get_results(), run(configuration).results
    assert set(results) == set(expected)
    for name in set(results) - {"run_record"}:
        assert results[name].equals(expected[name]), name


def test_a_running_simulation_can_be_backed_up(tmp_path):
    """In a process of its own, as the engine's logger holds pytest's unpicklable streams."""
    backup = tmp_path / "backup.pkl"
    command = [sys.executable, "-c", BACK_UP, SPECIFICATIONS / "model_spec.yaml", backup]
    process = subprocess.run(command, capture_output=True, text=True, check=False)
    assert process.returncode == 0, process.stderr
    assert backup.stat().st_size > 0
