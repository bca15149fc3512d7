"""Timing whole processes on chosen cores."""

import json
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd
import psutil

ROOT = Path(__file__).parent.parent
SPEC = ROOT / "model_specifications" / "model_spec.yaml"
TREATING = "bbbm_testing_and_treatment"
SIZE = 20_000
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    peak_gb: float
    #: With its workers', sampled five times a second.
    family_gb: float
    cpu_seconds: float


def measure(*command: object, cores: int = 1, code: Path = ROOT / "src") -> Cost:
    """`code` holds the package to import. Only Linux can hold a process to its cores."""

    def pin() -> None:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])

    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=ROOT,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": str(code)},
            stdout=log,
            stderr=log,
            preexec_fn=pin,
        )
        ended, sizes = threading.Event(), [0]
        threading.Thread(target=_watch, args=(process.pid, ended, sizes), daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        ended.set()
        seconds, process.returncode = time.perf_counter() - start, status
        if status:
            log.seek(0)
            raise SystemExit(f"{command} failed:\n{log.read()}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(seconds, peak / 1e9, max(sizes) / 1e9, usage.ru_utime + usage.ru_stime)


def _watch(pid: int, ended: threading.Event, sizes: list[int]) -> None:
    while not ended.wait(0.2):
        with suppress(psutil.Error):
            parent = psutil.Process(pid)
            sizes.append(sum(x.memory_info().rss for x in (parent, *parent.children(True))))


def in_turns(first: Callable[[], Cost], second: Callable[[], Cost]) -> tuple[Cost, Cost]:
    """Of three pairs, that with the middle ratio. Taking turns offsets a machine's own drift."""
    pairs = [(first(), second()) for _ in range(3)]
    return sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]


@dataclass(frozen=True)
class Simulations:
    """Runs of the treatment scenario, each as a process with a folder of its own under `work`."""

    work: Path
    end: date

    def run(
        self, name: str = "ours", spec: Path = SPEC, size: int = SIZE, end: date | None = None
    ) -> Cost:
        end = end or self.end
        changes = {
            "intervention": {"scenario": TREATING},
            "population": {"population_size": size},
            "time": {"end": {"year": end.year, "month": end.month, "day": end.day}},
        }
        arguments = spec, json.dumps(changes), self.work / name
        return measure(sys.executable, "-m", "benchmarks.one_run", *arguments)

    def steps(self, name: str = "ours") -> pd.DataFrame:
        return pd.read_json(self.work / name / "steps.json")


def alzsim(*arguments: object, cores: int = 1) -> Cost:
    return measure(Path(sys.executable).with_name("alzsim"), *arguments, cores=cores)


def hardware() -> str:
    name, info = platform.processor(), Path("/proc/cpuinfo")
    if info.exists():
        models = [line for line in info.read_text().splitlines() if line.startswith("model name")]
        name = models[0].partition(": ")[2] if models else name
    return (
        f"{name}, {psutil.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, "
        f"{platform.system()}, Python {platform.python_version()}"
    )


def show(case: str, first: float, second: float, target: str, unit: str = "s") -> None:
    left, right = (f"{x:,.0f}" if x >= 100 else f"{x:#.3g}" for x in (first, second))
    print(
        f"{case:<50}{left:>9} /{right:>7} {unit:<3}= {first / second:>6.2f}   {target}", flush=True
    )


def require(agrees: bool, what: str) -> None:
    if not agrees:
        raise SystemExit(f"The cases disagree, so their times mean nothing: {what}.")
    print(f"  agree: {what}", flush=True)
