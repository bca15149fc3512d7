"""Why a worker's job ended, from Slurm's state and the end of the job's log."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from vivarium_alzheimers.runner.clusters.slurm_commands import Status
from vivarium_alzheimers.runner.clusters.slurm_folder import SHARE_IT
from vivarium_alzheimers.runner.clusters.slurm_script import Slurm
from vivarium_alzheimers.runner.clusters.watchdog import OVER_MEMORY

_LINES, _BYTES = 12, 20_000
_TIME = re.compile(r"TIMEOUT|TimeLimit|DUE TO TIME LIMIT")
_MEMORY = re.compile(
    rf"OUT_OF_MEMORY|OutOfMemory|oom[-_]kill|Exceeded job memory limit|{OVER_MEMORY}.*"
)


class Ending(NamedTuple):
    #: One sentence on what happened.
    summary: str
    #: The mend, or else the end of the log.
    detail: str
    is_out_of_time: bool = False

    def __str__(self) -> str:
        return f"{self.summary} {self.detail}"


def explain(job: str, status: Status, log: Path, request: Slurm) -> Ending:
    text = _tail(log)
    evidence = f"{status}\n{text}"
    if _TIME.search(evidence):
        summary = f"Slurm job {job} reached its wall time, {request.walltime}."
        return Ending(summary, "Raise --walltime above the time of one task.", is_out_of_time=True)
    if match := _MEMORY.search(evidence):
        said = match[0].removeprefix(f"{OVER_MEMORY}: ").rstrip(".")
        summary = f"Slurm job {job} ran out of memory ({said})."
        return Ending(summary, f"Raise --memory from {request.memory}.")
    return Ending(f"Slurm job {job} ended ({status}).", quote_log(log))


def quote_log(log: Path) -> str:
    if (text := _tail(log)) is None:
        return f"It left no log at {log}, so it never began, or cannot write there. {SHARE_IT}"
    lines = [f"\n    {line}" for line in text.splitlines() if line.strip()][-_LINES:]
    return f"Its log, {log}, " + (f"ends:{''.join(lines)}" if lines else "is empty.")


def _tail(log: Path) -> str | None:
    try:
        with log.open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _BYTES, 0))
            return file.read().decode(errors="replace")
    except OSError:
        return None
