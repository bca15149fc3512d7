"""Draws or samples as a process: KIND SPEC CHANGES_JSON COUNT OUT. Any release can run it.

It notes their CPU time, after a first answer has paid for the imports, and their totals.
"""

import json
import os
import sys
from pathlib import Path

from vivarium_alzheimers import study


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def main(kind: str, spec: Path, changes: dict, count: int, out: Path) -> None:
    study.solve(spec, changes, draws=[0])
    start = cpu_seconds()
    if kind == "draws":
        study.solve(spec, changes, draws=[1])
        one, start = cpu_seconds() - start, cpu_seconds()
        totals = study.solve(spec, changes, draws=range(2, count + 3)).totals
        seconds = (cpu_seconds() - start - one) / count
    else:
        ranges = spec.with_name("ranges.yaml")
        totals = study.evaluate(spec, changes, ranges=ranges, samples=count).totals
        seconds = cpu_seconds() - start
    rows = totals[totals.event_year == "all"]
    means = {f"{row.scenario}/{row.measure}": row.mean for row in rows.itertuples()}
    out.write_text(json.dumps({"seconds": seconds, "means": means, "code": study.__file__}))


if __name__ == "__main__":
    kind, spec, changes, count, out = sys.argv[1:]
    main(kind, Path(spec), json.loads(changes), int(count), Path(out))
