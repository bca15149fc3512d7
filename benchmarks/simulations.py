"""Single simulations: against stock observers, the bare engine, and ten times the size."""

import json
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import yaml

from benchmarks.processes import SPEC, TREATING, Cost, module, require, show
from vivarium_alzheimers import results

_REPEATS = 3
_SIZE = 20_000


def compare(work: Path, last_year: int) -> Cost:
    """Returns the cost of one 20,000-simulant process."""
    end = date(last_year, 12, 31)

    def run(
        name: str, spec: Path = SPEC, size: int = _SIZE, end: date = end, repeats: int = 1
    ) -> Cost:
        changes = {
            "intervention": {"scenario": TREATING},
            "population": {"population_size": size},
            "time": {"end": {"year": end.year, "month": end.month, "day": end.day}},
        }
        costs = [module("one_run", spec, json.dumps(changes), work / name) for _ in range(repeats)]
        return sorted(costs)[repeats // 2]

    def deaths(name: str) -> float:
        return float(pd.read_parquet(work / name / "deaths.parquet").value.sum())

    def steps(name: str) -> pd.DataFrame:
        return pd.read_json(work / name / "steps.json")

    ours = run("ours", repeats=_REPEATS)
    bare_spec = {
        "components": {"benchmarks.no_model": [f'Creator("{work}/ours/steps.json")']},
        "configuration": {"time": yaml.safe_load(SPEC.read_text())["configuration"]["time"]},
    }
    (work / "bare.yaml").write_text(yaml.safe_dump(bare_spec))
    bare = run("bare", work / "bare.yaml", repeats=_REPEATS)
    require(steps("bare").rows.equals(steps("ours").rows), "the same rows at every step")
    show("Ours / the engine with no model", ours.seconds, bare.seconds, "towards 2")

    large = run("large", size=10 * _SIZE)
    gap = abs(deaths("large") / 10 - deaths("ours")) / (1.1 * deaths("ours")) ** 0.5
    require(gap < 4, f"deaths for each simulant, to {gap:.1f} standard errors")
    show("200,000 simulants / 20,000", large.seconds, ours.seconds, "at most 7")
    show("  their peak memory", large.peak_gb, ours.peak_gb, "the first under 3 GB", "GB")

    if last_year >= 2099:
        time = pd.read_parquet(work / "ours" / f"{results.PERSON_TIME}.parquet")
        alive = time.groupby(time.event_year // 10 * 10).value.sum() / 10
        seconds = steps("ours").groupby(steps("ours").year // 10 * 10).seconds.median() * 1000
        show(
            "A step in the 2090s / in the 2050s", seconds[2090], seconds[2050], "at most 1.5", "ms"
        )
        show("  thousands alive in them", alive[2090] / 1000, alive[2050] / 1000, "", "")

    stock = run("stock", SPEC.with_name("stock_observers.yaml"))
    # The stock observers drop the step that ends after the last year.
    start = date(2025, 1, 1)
    run("whole", end=start + timedelta((end - start).days // 183 * 183))
    require(deaths("stock") == deaths("whole"), f"{deaths('stock'):,.0f} deaths in whole steps")
    show("Stock observers / ours", stock.seconds, ours.seconds, "at least 40")
    show("  their peak memory", stock.peak_gb, ours.peak_gb, "", "GB")
    return ours
