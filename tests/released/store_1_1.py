"""Writes `figures_1_1.zip`. Run it only with release 1.1.0 (commit 0be3db9) installed.

From the project's root: `RELEASE/bin/python -m tests.released.store_1_1`.
"""

import contextlib
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from tests.released.uses_1_1 import USES, copy_release
from vivarium_alzheimers import __version__

FIGURES = Path(__file__).with_name("figures_1_1.zip").resolve()
YEARS = ("all", "2025", "2031", "2034", "2060", "2100", "2120")
MOST_ROWS = 1500


def thinned(table):
    """A few years of each table, and an even spread of a long one's rows."""
    if "event_year" in table:
        table = table[table.event_year.astype(str).isin(YEARS)]
    if len(table) > MOST_ROWS and {"age_group", "input_draw"} & set(table):
        table = table.sample(MOST_ROWS // 3, random_state=0).sort_index()
    return table.reset_index(drop=True)


def main():
    assert __version__ == "1.1.0"
    with zipfile.ZipFile(FIGURES, "w", zipfile.ZIP_LZMA) as archive:
        for name, use in USES.items():
            began = time.process_time()
            with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
                sys.path.insert(0, str(copy_release(Path(folder)) / "examples"))
                tables = use()
            for label, table in sorted(tables.items()):
                archive.writestr(f"{name}/{label}", thinned(table).to_parquet(compression=None))
            print(
                f"{name}: {len(tables)} tables, {time.process_time() - began:.0f} s",
                file=sys.stderr,
            )


if __name__ == "__main__":
    main()
