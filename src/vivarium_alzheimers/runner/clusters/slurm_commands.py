"""Slurm's own commands: submitting, listing and cancelling jobs."""

import os
import re
import shutil
import subprocess
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from vivarium_alzheimers.runner.clusters.workers import ClusterError

_SECONDS = 120
_ENDED = re.compile(
    "BOOT_FAIL|CANCELLED|COMPLET(ED|ING)|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT"
    "|SPECIAL_EXIT|FORGOTTEN"
)
#: Reasons for waiting that lie in the request, and that no free node would lift.
_HOPELESS = re.compile(
    r"Partition(TimeLimit|NodeLimit|Config)|BadConstraints|Invalid(Account|QOS)|\w+NotAllowed"
    r"|DependencyNeverSatisfied|(QOS|Assoc)Max\w*Per(Job|Node)(Limit)?|QOSMin\w+|MaxMemPerLimit"
)


class Status(NamedTuple):
    """A job as squeue shows it. Slurm forgets one a few minutes after it ends."""

    state: str = "FORGOTTEN"
    partition: str = ""
    reason: str = "None"

    @property
    def has_ended(self) -> bool:
        return bool(_ENDED.fullmatch(self.state))

    @property
    def is_running(self) -> bool:
        return self.state == "RUNNING"

    @property
    def is_hopeless(self) -> bool:
        """A job that may run in several partitions shows the reason of only one."""
        is_stuck = self.state == "PENDING" and _HOPELESS.fullmatch(self.reason)
        return bool(is_stuck) and "," not in self.partition

    def __str__(self) -> str:
        return self.state + f", {self.reason}" * (self.reason != "None")


def require_commands() -> None:
    for command in ("sbatch", "squeue", "scancel"):
        if not shutil.which(command):
            raise ClusterError(
                f"--slurm needs Slurm's {command} command, and this machine has none."
            )


def submit(script: str, logs: Path) -> str:
    """The new job's id. A job that fails is replaced by the caller, not requeued by Slurm."""
    log = str(log_of("JOB_ID", logs)).replace("%", "%%").replace("JOB_ID.log", "%j.log")
    options = ("--parsable", "--no-requeue", f"--output={log}", f"--error={log}")
    printed = _call("sbatch", *options, text=script)
    if not (match := re.search(r"^(?:Submitted batch job )?(\d+)(;\S+)?\s*$", printed, re.M)):
        raise ClusterError(f"sbatch gave no job id, but: {printed.strip()}")
    return match[1]


def log_of(job: str, logs: Path) -> Path:
    return logs / f"alzsim-{job}.log"


def statuses(jobs: Collection[str]) -> dict[str, Status]:
    options = ("--noheader", "--all", "--states=all", "--format=%i|%T|%P|%r")
    try:
        printed = _call("squeue", *options, f"--jobs={','.join(jobs)}") if jobs else ""
    except ClusterError as error:
        if "Invalid job id" not in str(error):
            raise
        printed = ""
    rows = (line.strip().split("|", 3) for line in printed.splitlines() if line.count("|") >= 3)
    found = {job: Status(*rest) for job, *rest in rows}
    return {job: found.get(job, Status()) for job in jobs}


def cancel(jobs: Collection[str]) -> None:
    if jobs:
        _call("scancel", "--quiet", *jobs)


def _call(*command: str, text: str = "") -> str:
    # Variables such as SQUEUE_PARTITION would hide our jobs from those two commands.
    hiding = ("SQUEUE_", "SCANCEL_")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(hiding)}
    try:
        done = subprocess.run(
            command,
            input=text,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env=environment,
            timeout=_SECONDS,
            start_new_session=True,
        )
    except subprocess.TimeoutExpired:
        raise ClusterError(f"{command[0]} gave no answer in {_SECONDS} seconds.") from None
    except OSError as error:
        raise ClusterError(f"{command[0]} cannot be run: {error.strerror}.") from error
    if done.returncode:
        said = (done.stderr or done.stdout).strip()
        raise ClusterError(said or f"{command[0]} ended with status {done.returncode}.")
    return done.stdout
