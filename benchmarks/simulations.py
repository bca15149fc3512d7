"""Single simulations: against the bare engine, ten times the size, and stock observers."""

from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import yaml

from benchmarks.processes import SIZE, SPEC, Simulations, in_turns, require, show
from vivarium_alzheimers import results


def _deaths(folder: Path) -> float:
    return float(pd.read_parquet(folder / "deaths.parquet").value.sum())


def against_the_engine(simulations: Simulations) -> None:
    work = simulations.work
    bare_spec = {
        "components": {"benchmarks.no_model": [f'Creator("{work}/ours/steps.json")']},
        "configuration": {"time": yaml.safe_load(SPEC.read_text())["configuration"]["time"]},
    }
    (work / "bare.yaml").write_text(yaml.safe_dump(bare_spec))
    ours, bare = in_turns(simulations.run, lambda: simulations.run("bare", work / "bare.yaml"))
    rows = [simulations.steps(name).rows for name in ("ours", "bare")]
    require(rows[0].equals(rows[1]), "the same rows at every step")
    show("Ours / the engine with no model", ours.seconds, bare.seconds, "towards 2")


def by_size(simulations: Simulations) -> None:
    ours, large = in_turns(simulations.run, lambda: simulations.run("large", size=10 * SIZE))
    few, many = (_deaths(simulations.work / name) for name in ("ours", "large"))
    gap = abs(many / 10 - few) / (1.1 * few) ** 0.5
    require(gap < 4, f"deaths for each simulant, to {gap:.1f} standard errors")
    show("200,000 simulants / 20,000", large.seconds, ours.seconds, "at most 7")
    show("  their peak memory", large.peak_gb, ours.peak_gb, "the first under 3 GB", "GB")


def by_decade(simulations: Simulations) -> None:
    runs = []
    for _ in range(3):
        simulations.run()
        runs.append(simulations.steps())
    steps = pd.concat(runs)
    time = pd.read_parquet(simulations.work / "ours" / f"{results.PERSON_TIME}.parquet")
    alive = time.groupby(time.event_year // 10 * 10).value.sum() / 10
    ms = steps.groupby(steps.year // 10 * 10).seconds.median() * 1000
    show("A step in the 2090s / in the 2050s", ms[2090], ms[2050], "at most 1.5", "ms")
    show("  thousands alive in them", alive[2090] / 1000, alive[2050] / 1000, "", "")


def against_stock_observers(simulations: Simulations) -> None:
    before = simulations.run()
    stock = simulations.run("stock", SPEC.with_name("stock_observers.yaml"))
    ours = max(before, simulations.run())
    # The stock observers drop the step that ends after the last year.
    start = date(2025, 1, 1)
    simulations.run("whole", end=start + timedelta((simulations.end - start).days // 183 * 183))
    theirs, whole = (_deaths(simulations.work / name) for name in ("stock", "whole"))
    require(theirs == whole, f"{theirs:,.0f} deaths in whole steps")
    show("Stock observers / ours", stock.seconds, ours.seconds, "at least 40")
    show("  their peak memory", stock.peak_gb, ours.peak_gb, "", "GB")
