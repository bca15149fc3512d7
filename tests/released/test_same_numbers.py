"""The first release's five specifications give the summaries that it gave, for the same seed.

`summaries_1.parquet` was written by commit e2e4806, from `run` below. Never regenerate it.
"""

from pathlib import Path

import pandas as pd
import pytest

from tests.commands import alzsim, setting
from tests.released.comparing import assert_holds
from tests.released.uses_1_1 import FROZEN, SPECS

STORED = Path(__file__).with_name("summaries_1.parquet")
SMALL = ("population.population_size=1500", "randomness.random_seed=7")
EARLY = ("testing.coverage=[[2025, 0.6]]", "treatment.initiation=[[2025, 0.8]]")
CHANGES = {
    "model_spec": (),
    "dementia_only": ("time.end.year=2040",),
    "calibrated": ("time.end.year=2040",),
    "ihme_2026": ("time.end.year=2045", "input_data.input_draw_number=1"),
    "stock_observers": ("time.end.year=2026", *EARLY),
}
SHIPS_ITS_ARTIFACT = ("model_spec", "dementia_only", "stock_observers")


def run(name, folder):
    changes = [*SMALL, *CHANGES[name]]
    if name not in SHIPS_ITS_ARTIFACT:
        changes += ["artifact.draws=1", f"input_data.artifact_path={folder / 'built.hdf'}"]
    alzsim("run", FROZEN / SPECS / f"{name}.yaml", "--out", folder / "out", *setting(*changes))
    return pd.read_csv(folder / "out" / "summary.csv", dtype={"event_year": str})


@pytest.mark.slow
@pytest.mark.parametrize("name", CHANGES)
def test_a_released_specification_gives_the_same_summary(name, tmp_path):
    wanted = pd.read_parquet(STORED).query("specification == @name").drop(columns="specification")
    assert_holds(run(name, tmp_path), wanted, ["mean", "lower", "upper"])
