"""Today's code against release 1.1.0's, and the licensed drugs against plain screening.

All are in CPU time and in turns. Both releases run release 1.1.0's own specifications.
"""

import io
import json
import shutil
import subprocess
import sys
import tarfile
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.processes import ROOT, SIZE, SPEC, TREATING, measure, require, show

RELEASE = "0be3db9"
_TOLERANCE, _MORE_DRAWS, _TURNS = 0.002, 20, 3
_ALZSIM = "from vivarium_alzheimers.cli import main; main()"


@dataclass
class Side:
    """One version of the code, with its own copy of some specifications and their artifacts."""

    code: Path
    folder: Path
    last_year: int
    #: Those of the latest draws or samples.
    means: dict[str, float] = field(default_factory=dict)

    def python(self, *arguments: object) -> float:
        return measure(sys.executable, *arguments, code=self.code).cpu_seconds

    def built(self, name: str) -> Path:
        spec = self.folder / SPEC.parent.name / name
        self.python("-c", _ALZSIM, "build-artifact", spec)
        return spec

    def solve(self, kind: str, spec: Path, count: int) -> float:
        changes, out = json.dumps({"time.end.year": self.last_year}), self.folder / "case.json"
        self.python("-m", "benchmarks.one_case", kind, spec, changes, count, out)
        found = json.loads(out.read_text())
        if not Path(found["code"]).is_relative_to(self.code):
            raise SystemExit(f"{found['code']} ran in place of the code in {self.code}.")
        self.means = found["means"]
        return found["seconds"]

    def simulate(self, spec: Path, scenario: str = TREATING) -> float:
        changes = {
            "intervention": {"scenario": scenario},
            "population": {"population_size": SIZE},
            "time": {"end": {"year": self.last_year}},
        }
        out = self.folder / "simulation"
        return self.python("-m", "benchmarks.one_run", spec, json.dumps(changes), out)


def against_the_release(work: Path, last_year: int, samples: int) -> None:
    checkout = _checked_out(work / "release")
    shutil.copytree(checkout, work / "today", ignore=shutil.ignore_patterns("src"))
    sides = (
        Side(checkout / "src", checkout, last_year),
        Side(ROOT / "src", work / "today", last_year),
    )

    def compare(case: str, name: str, target: str, cost, turns: int = _TURNS) -> None:
        specs = [side.built(name) for side in sides]
        pairs = [tuple(map(cost, sides, specs)) for _ in range(turns)]
        show(f"{case}: 1.1.0 / today", *_middle(pairs), target)

    def draw(side: Side, spec: Path) -> float:
        return side.solve("draws", spec, _MORE_DRAWS)

    for name, target in (("forecast_ihme_2026.yaml", "at least 2"), ("forecast.yaml", "")):
        compare(f"A draw of {name}", name, target, draw)
        _require_agreement(*sides, sides[0].means)
    compare(
        f"{samples} samples of ranges.yaml",
        "forecast.yaml",
        "at least 2",
        lambda side, spec: side.solve("samples", spec, samples),
        turns=1,
    )
    _require_agreement(*sides, [name for name in sides[0].means if "qalys" in name])
    compare("A simulation", "forecast.yaml", "at least 1", Side.simulate)


def licensed_drugs(work: Path, last_year: int) -> None:
    side = Side(ROOT / "src", work / "drugs", last_year)
    shutil.copytree(SPEC.parent, side.folder / SPEC.parent.name)
    drugs, plain = map(side.built, ("licensed_drugs.yaml", "forecast_cohorts.yaml"))
    pairs = [[side.solve("draws", x, _MORE_DRAWS) for x in (drugs, plain)] for _ in range(_TURNS)]
    show("A draw: licensed drugs / cohort studies", *_middle(pairs), "at most 3")
    pairs = [[side.simulate(drugs, "donanemab"), side.simulate(plain)] for _ in range(_TURNS)]
    show("A simulation: licensed drugs / cohort studies", *_middle(pairs), "at most 1.5")


def _checked_out(folder: Path) -> Path:
    wanted = ("src", SPEC.parent.name, "artifacts")
    archive = subprocess.run(["git", "archive", RELEASE, *wanted], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"This needs a git clone that holds release 1.1.0, commit {RELEASE}.")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def _middle(pairs):
    return sorted(pairs, key=lambda pair: pair[0] / pair[1])[len(pairs) // 2]


def _require_agreement(release: Side, today: Side, names) -> None:
    gaps = {
        x: abs(today.means[x] / release.means[x] - 1) for x in names if abs(release.means[x]) > 1
    }
    worst = max(gaps, key=gaps.get)
    require(gaps[worst] <= _TOLERANCE, f"{len(gaps)} totals, to {gaps[worst]:.3%} ({worst})")
