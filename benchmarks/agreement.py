"""The equations against large simulations: two specifications, and then random settings.

Each seed gives one case of screening, and one of severities with the drug for symptoms.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import pandas as pd

from tests.components.extensions import compare_drug, random_drug_case
from tests.equations.agreement import compare
from tests.equations.random_settings import random_case
from tests.model.cases import IHME_2026
from tests.simulating import make_artifact, settings


def named_cases(folder: Path, size: int) -> dict[str, dict]:
    later = {"sensitivity": 0.5, "retest_years": [3, 5], "entrant_history": True}
    artifact = make_artifact(folder / "any_dwell.hdf")
    dwell = {"bbbm_dwell": IHME_2026["bbbm_dwell"]}
    return {
        "the notes' assumptions": settings(size),
        "IHME's dwell and tests": settings(
            size, artifact=artifact, alzheimers=dwell, testing=later
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=200_000, help="simulants")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 40), metavar=("FROM", "TO"))
    parser.add_argument("--only", choices=("screening", "drug"), help="one kind of random case")
    parser.add_argument("--random-only", action="store_true")
    options, tables = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as name:
        cases = {} if options.random_only else named_cases(Path(name), options.size)
        for seed in range(*options.seeds) if options.only != "drug" else ():
            cases[f"random settings {seed}"] = random_case(seed, Path(name), options.size)
        for seed in range(*options.seeds) if options.only != "screening" else ():
            cases[f"random drug {seed}"] = random_drug_case(seed, Path(name), options.size)
        for title, configuration in cases.items():
            method = compare_drug if "scenarios" in configuration else compare
            tables.append(table := method(configuration))
            worst = table.loc[table.used.idxmax()]
            print(f"{title}: {worst.used:.0%} of the allowance at most ({worst.measure})")
            if not title.startswith("random"):
                totals = table[(table.years == table.years[0]) & ~table.measure.str.contains(",")]
                print(totals.round(2).to_string(index=False))
            if len(missed := table[table.used > 1]):
                print(configuration, missed.to_string(), sep="\n")
    every = pd.concat(tables)
    print(f"{(every.used > 1).sum()} of {len(every)} comparisons lie past 1% + 4 standard errors.")
    sys.exit(int((every.used > 1).any()))


if __name__ == "__main__":
    main()
