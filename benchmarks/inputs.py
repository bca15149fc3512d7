"""Building artifacts, calibrating and the life table, each against one simulation."""

import time

from benchmarks.processes import SPEC, TREATING, Cost, Simulations, alzsim, in_turns, require, show
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.equations.calibration.entrance import calibrate
from vivarium_alzheimers.equations.calibration.fit import measure_fit
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.mslt import life_table
from vivarium_alzheimers.settings.specification import Specification


def compare(simulations: Simulations) -> None:
    """Work done in this process is set against a simulation's steps alone, without its imports."""
    work = simulations.work

    def build() -> Cost:
        (work / "japan.hdf").unlink(missing_ok=True)
        return alzsim("build-artifact", SPEC, "--location", "Japan", "--out", work / "japan.hdf")

    building, ours = in_turns(build, simulations.run)
    show("An artifact with 25 draws / a simulation", building.seconds, ours.seconds, "under 1")
    stepping = simulations.steps().seconds.sum()

    specification = Specification.read(SPEC)
    model, inputs = specification.settings.alzheimers, load_specified(specification).draws[0]
    start = time.perf_counter()
    fitted = calibrate(inputs, dwell_of(model.bbbm_dwell), model.mci_years, 2025)
    fit = measure_fit(fitted, dwell_of(model.bbbm_dwell), 2025)
    seconds = time.perf_counter() - start
    require(fit.excess <= 1, f"calibrated onsets and their input, to {fit.onsets:.1%}")
    show("Calibrating and checking a draw / a simulation", seconds, stepping, "under 0.25")

    alzsim("prepare", SPEC, "--out", work / "artifacts")
    changes = {"intervention.scenario": TREATING, "time.end.year": simulations.end.year}
    start = time.perf_counter()
    for path in (work / "artifacts").glob("*.hdf"):
        life_table(SPEC, changes | {"input_data.artifact_path": str(path)}, range(1, 26))
    seconds = time.perf_counter() - start
    show("250 life tables, with reading / a simulation", seconds, stepping, "under 1")
