"""`make precision`: the noise in averted DALYs over twenty seeds, paired and unpaired."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.processes import SPEC, TREATING, alzsim
from vivarium_alzheimers import results

_SEEDS = 20
_SIZE = 20_000


def dalys(spec: Path, work: Path) -> pd.DataFrame:
    """Real people's DALYs, by seed and scenario."""
    branch = {"intervention": {"scenario": ["baseline", TREATING]}}
    branches = {"input_draws": [0], "random_seeds": list(range(_SEEDS)), "branches": [branch]}
    (work / "branches.yaml").write_text(json.dumps(branches))
    artifact = ["--set", f"input_data.artifact_path={work}/usa.hdf", "--set", "artifact.draws=0"]
    alzsim("build-artifact", spec, *artifact)
    alzsim(
        "sweep",
        spec,
        work / "branches.yaml",
        "--out",
        work / "out",
        *artifact,
        "--method",
        "simulation",
        cores=_SEEDS,
    )

    def total(table: str) -> pd.DataFrame:
        rows = pd.read_parquet(work / "out" / "results" / table)
        rows = rows[rows.sub_entity == "all_causes"] if table == results.YLDS else rows
        return rows.pivot_table("value", "random_seed", "scenario", aggfunc="sum")

    return (total(results.YLLS) + total(results.YLDS)) / total(results.MODEL_SCALE)


def main() -> None:
    print(f"USA, 2025-2100, draw 0: the standard error of one run of {_SIZE:,} simulants")
    for name in ("forecast.yaml", "model_spec.yaml"):
        with TemporaryDirectory() as folder:
            found = dalys(SPEC.with_name(name), Path(folder))
        averted = found["baseline"] - found[TREATING]
        print(f"{name}: {averted.mean():,.0f} DALYs averted")
        # With different seeds in the two scenarios, their variances would add.
        for pairing, error in (("paired", averted.std()), ("unpaired", found.var().sum() ** 0.5)):
            share = error / averted.mean()
            sizes = (f"{_SIZE * (share / goal) ** 2:,.0f} for {goal:.0%}" for goal in (0.05, 0.01))
            print(f"  {pairing:<9}{error:>12,.0f} ({share:.1%}); simulants: {', '.join(sizes)}")


if __name__ == "__main__":
    main()
