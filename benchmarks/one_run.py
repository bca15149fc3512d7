"""One simulation as a process: SPEC CONFIGURATION_JSON OUT. It notes what each step took."""

import json
import sys
import time
from pathlib import Path

from vivarium.engine.framework.engine import SimulationContext


def main(specification: str, configuration: str, out: Path) -> None:
    out.mkdir(exist_ok=True)
    changes = json.loads(configuration) | {"output_data": {"results_directory": str(out)}}
    simulation = SimulationContext(specification, configuration=changes, logging_verbosity=0)
    simulation.setup()
    simulation.initialize_simulants()
    steps = []
    for _ in range(simulation.get_number_of_steps_remaining()):
        year, start = simulation.current_time.year, time.perf_counter()
        simulation.step()
        seconds, rows = time.perf_counter() - start, len(simulation.get_population_index())
        steps.append({"year": year, "seconds": seconds, "rows": rows})
    simulation.finalize()
    simulation.report(print_results=False)
    (out / "steps.json").write_text(json.dumps(steps))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
