"""The equations, `make run` and the whole population, each against simulating."""

import shutil
import time
from functools import partial

import pandas as pd

from benchmarks.processes import SPEC, TREATING, Simulations, alzsim, in_turns, require, show
from vivarium_alzheimers import results, study
from vivarium_alzheimers.runner.jobs import simulate
from vivarium_alzheimers.settings.specification import Specification

FORECAST = SPEC.with_name("forecast.yaml")


def one_more_draw(simulations: Simulations) -> None:
    """Both in this process and after a first draw, so that neither pays for imports."""
    for name in ("model_spec.yaml", "ihme_2026.yaml"):
        path, spec = simulations.work / f"{name}.hdf", SPEC.with_name(name)
        alzsim("build-artifact", spec, "--out", path, "--set", "artifact.draws=4")
        changes = {"input_data.artifact_path": str(path), "time.end.year": simulations.end.year}
        specification = Specification.read(spec).changed(changes)
        study.solve(spec, changes, draws=[0])
        start = time.process_time()
        solved = study.solve(spec, changes, draws=[1, 2, 3, 4]).dataset
        solving, start = (time.process_time() - start) / 4, time.process_time()
        for scenario in specification.scenarios_to_run:
            job = {"intervention.scenario": scenario, "input_data.input_draw_number": 1}
            tables = simulate(specification.changed(job).resolved(), lambda: None)
        simulating = time.process_time() - start
        found, scale = (tables[x].value.sum() for x in (results.DEATHS, results.MODEL_SCALE))
        wanted = float(solved.deaths.sel(scenario=TREATING, draw=1).sum()) * scale
        require(abs(found - wanted) < 4 * wanted**0.5, f"deaths, to {found / wanted - 1:+.1%}")
        show(f"A draw, simulated / solved: {name}", simulating, solving, "at least 15")


def outlooks(simulations: Simulations) -> None:
    """Both sexes at eight ages. Each timing has draws of its own, so that none reuses another's."""
    for name, stages in (
        ("forecast_cohorts", ("bbbm", "treated")),
        ("licensed_drugs", ("mci", "treated")),
    ):
        path, spec = simulations.work / f"{name}.hdf", SPEC.with_name(f"{name}.yaml")
        alzsim("build-artifact", spec, "--out", path, "--set", "artifact.draws=12")
        changes = {"input_data.artifact_path": str(path), "time.end.year": simulations.end.year}
        seconds = []
        calls = [study.solve, *(partial(study.outlook, stage=stage) for stage in stages)]
        for number, call in enumerate(calls):
            call(spec, changes, draws=[0])
            start = time.process_time()
            call(spec, changes, draws=list(range(4 * number + 1, 4 * number + 5)))
            seconds.append((time.process_time() - start) / 4)
        for stage, looking in zip(stages, seconds[1:], strict=True):
            show(f"A draw, outlook of {stage} / solved: {name}", looking, seconds[0], "at most 2")


def whole_commands(simulations: Simulations) -> None:
    work, end = simulations.work, ("--set", f"time.end.year={simulations.end.year}")
    spec = shutil.copytree(SPEC.parent, work / "project" / SPEC.parent.name) / FORECAST.name

    def run(*options: str):
        shutil.rmtree(work / "run", ignore_errors=True)
        return alzsim("run", spec, "--out", work / "run", *end, *options, cores=2)

    def build():
        shutil.rmtree(work / "project" / "artifacts", ignore_errors=True)
        return alzsim("build-artifact", spec, cores=2)

    building, one = in_turns(build, simulations.run)
    show("Calibrating 25 draws to 2100 / a simulation", building.seconds, one.seconds, "at most 3")
    shutil.rmtree(work / "project" / "artifacts")
    first, one = run(), simulations.run()
    show("make run, with its artifact / 3 simulations", first.seconds, 3 * one.seconds, "at most 3")

    alzsim("prepare", spec, "--out", work / "ten", cores=2)
    arguments = (spec, work / "ten" / "scenarios.yaml", "--out", work / "solved", *end)
    ten, one = alzsim("sweep", *arguments, "--method", "equations", cores=2), simulations.run()
    show("10 locations × 25 draws, solved / a simulation", ten.seconds, one.seconds, "at most 30")
    print(f"  peak memory of all its processes: {ten.family_gb:.2f} GB (under 2)")


def whole_population(simulations: Simulations) -> None:
    """The sizes give the two about as many living simulants."""
    folder = simulations.work / "project" / SPEC.parent.name
    cost, each = {}, {}
    for name, size in (("whole_population", 200_000), ("forecast", 100_000)):
        cost[name] = simulations.run(name, folder / f"{name}.yaml", size)
        lived = pd.read_parquet(simulations.work / name / f"{results.PERSON_TIME}.parquet")
        each[name] = simulations.steps(name).seconds.sum() * 1e6 / (2 * lived.value.sum())
    show("A living simulant's step: whole / AD only", *each.values(), "at most 1.5", "µs")
    print(f"  peak memory of 200,000: {cost['whole_population'].peak_gb:.2f} GB (under 3)")
