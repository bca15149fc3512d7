"""Sweeps with one worker and with two, and a report on a study of full size."""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import pandas as pd

from benchmarks.processes import SPEC, TREATING, Simulations, alzsim, require, show
from vivarium_alzheimers import results
from vivarium_alzheimers.results.record import read_record
from vivarium_alzheimers.settings.blocks.scenarios import BUILT_IN
from vivarium_alzheimers.settings.keypaths import merge


def compare(simulations: Simulations, jobs: int) -> None:
    """Times are of the whole command, with its checks, life tables and report."""
    work, last_year = simulations.work, simulations.end.year
    before = simulations.run()
    branches = {"input_draws": [0], "random_seeds": list(range(jobs))}
    (work / "branches.yaml").write_text(json.dumps(branches))
    changes = ["--set", f"intervention.scenario={TREATING}", "--set", f"time.end.year={last_year}"]
    one, two = (
        alzsim(
            *("sweep", SPEC, work / "branches.yaml", "--out", work / f"sweep{workers}"),
            *("--workers", workers, "--method", "simulation", *changes),
            cores=workers,
        )
        for workers in (1, 2)
    )
    summaries = {(work / f"sweep{workers}/summary.csv").read_bytes() for workers in (1, 2)}
    require(len(summaries) == 1, "the same summary.csv")
    show(f"A sweep of {jobs} jobs: one worker / two", one.seconds, two.seconds, "at least 1.7")
    alone = (before.seconds + simulations.run().seconds) / 2
    show("A job in a sweep / alone", one.seconds / jobs, alone, "at most 1")


def report_at_full_size(work: Path) -> None:
    """One simulation's files, relabelled as 10 locations × 25 draws × 3 scenarios."""
    source, study = work / "sweep1", work / "study"
    model = next(source.glob(f"results/{results.RUN_RECORD}/*"))
    record = read_record(model)
    for task, (location, draw, scenario) in enumerate(product(range(10), range(1, 26), BUILT_IN)):
        job = {"input_data": {"input_draw_number": draw}, "intervention": {"scenario": scenario}}
        relabelled = replace(
            record, location=f"Place {location}", configuration=merge(record.configuration, job)
        )
        for file in source.glob(f"results/*/{model.name}"):
            copy = study / "results" / file.parent.name / f"{task}.parquet"
            copy.parent.mkdir(parents=True, exist_ok=True)
            if file == model:
                pd.DataFrame({"record": [relabelled.to_json()]}).to_parquet(copy)
            else:
                copy.hardlink_to(file)
    cost = alzsim("report", study, "--method", "simulation")
    print(f"A report on 750 simulations: {cost.seconds:.0f} s, {cost.peak_gb:.2f} GB (under 2 GB)")
