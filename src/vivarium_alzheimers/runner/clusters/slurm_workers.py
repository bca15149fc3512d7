"""Workers that are Slurm jobs: submitted, watched, replaced and cancelled.

dask-jobqueue writes the script and starts the scheduler. It would also submit the jobs, but it
hides what sbatch says, and never asks what became of them.
"""

from __future__ import annotations

import atexit
import logging
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from vivarium_alzheimers.runner.clusters import slurm_commands as commands
from vivarium_alzheimers.runner.clusters.signals import undisturbed
from vivarium_alzheimers.runner.clusters.slurm_commands import Status
from vivarium_alzheimers.runner.clusters.slurm_endings import Ending, explain, quote_log
from vivarium_alzheimers.runner.clusters.slurm_folder import Folder, private_folder
from vivarium_alzheimers.runner.clusters.slurm_script import Slurm, configured, jobqueue
from vivarium_alzheimers.runner.clusters.workers import (
    LOOPBACK,
    TO_WAIT_LONGER,
    ClusterError,
    Death,
    Workers,
    connect,
    tell,
)

if TYPE_CHECKING:
    from distributed import Client

#: Jobs that may end, with no task finished meanwhile, before no more are submitted.
_MOST_FRUITLESS = 3
#: Slurm is asked less and less often while nothing changes.
_SOONEST, _LATEST = 1.0, 30.0
_QUIET_SECONDS, _REMINDER_SECONDS = 5, 600
#: How long Slurm may take to notice that a job has ended.
_NOTICE_SECONDS = 15
#: A task that had this share of a worker's life would do no better on another.
_WHOLE_LIFE = 0.9
_SCHEDULER_SETTINGS = {
    "distributed.scheduler.allowed-failures": 0,
    "distributed.scheduler.http.routes": [],
}


@dataclass
class _Job:
    #: How many tasks had finished when it was submitted.
    finished_before: int
    status: Status = field(default_factory=lambda: Status("PENDING"))
    submitted: float = field(default_factory=time.monotonic)
    #: When it was last seen queued, or connected.
    accounted_for: float = field(default_factory=time.monotonic)
    connected_at: float | None = None
    ending: Ending | None = None


class SlurmWorkers(Workers):
    """Each worker holds one task at a time, so that a death is laid to the right task."""

    def __init__(self, client: Client, request: Slurm, count: int, folder: Folder) -> None:
        super().__init__(client)
        self.request, self.count, self.folder = request, count, folder
        self._script = request.job_script(self.address, folder.keys)
        self._jobs: dict[str, _Job] = {}
        self._finished = self._fruitless = 0
        self._last_ending: Ending | None = None
        self._pause, self._next_look = _SOONEST, 0.0
        self._answered = time.monotonic()
        self._told: dict[str, float] = {}

    @property
    def _live(self) -> dict[str, _Job]:
        return {name: job for name, job in self._jobs.items() if job.ending is None}

    def room(self, unfinished: int) -> int:
        names, now = {str(worker["name"]) for worker in self.connected()}, time.monotonic()
        for name in names & self._jobs.keys():
            job = self._jobs[name]
            job.accounted_for, job.connected_at = now, job.connected_at or now
        if now >= self._next_look:
            self._look()
            self._replenish(min(self.count, unfinished))
            self._tell_of_queue(len(names))
            self._next_look = time.monotonic() + self._pause
            self._pause = min(self._pause * 1.3, _LATEST)
        return len(names & self._live.keys())

    def note_progress(self) -> None:
        self._finished, self._fruitless = self._finished + 1, 0

    def death(self, worker: str, began: float) -> Death:
        job, died = self._jobs[worker], time.monotonic()
        while job.ending is None and time.monotonic() - died < _NOTICE_SECONDS:
            time.sleep(_SOONEST)
            self._look()
        ending = job.ending or self._abandon(worker, "lost touch with the scheduler.")
        life = died - (job.connected_at or began)
        return Death(str(ending), ending.is_out_of_time and died - began >= _WHOLE_LIFE * life)

    def cancel(self) -> None:
        with undisturbed():
            names, self._jobs = list(self._live), {}
            try:
                commands.cancel(names)
            except ClusterError as error:
                tell(f"Jobs may be left in the queue. Run `scancel {' '.join(names)}`. {error}")

    def _look(self) -> None:
        try:
            statuses = commands.statuses(self._live)
        except ClusterError as error:
            if not self.connected() and time.monotonic() - self._answered > self.patience:
                raise ClusterError(f"Slurm does not answer: {error}") from error
            self._tell_now_and_then("squeue", f"Slurm does not answer, and is asked again: {error}")
            return
        names = {str(worker["name"]) for worker in self.connected()}
        now = self._answered = time.monotonic()
        for name, status in statuses.items():
            job = self._jobs[name]
            if status.is_hopeless:
                raise ClusterError(
                    f"Slurm will never start job {name} in the partition {status.partition}. Its "
                    f"reason is {status.reason}. Change --walltime ({self.request.walltime}), "
                    f"--memory ({self.request.memory}), --partition or --account to suit."
                )
            if name in names or not job.status.is_running:
                job.accounted_for = now
            job.status = status
            if status.has_ended:
                log = commands.log_of(name, self.folder.logs)
                self._end(job, explain(name, status, log, self.request))
            elif now - job.accounted_for > self.patience:
                self._abandon(
                    name,
                    f"ran for {self.patience:g} seconds without reaching {self.address}. "
                    f"{TO_WAIT_LONGER}",
                )

    def _abandon(self, name: str, fault: str) -> Ending:
        log = quote_log(commands.log_of(name, self.folder.logs))
        commands.cancel([name])
        return self._end(self._jobs[name], Ending(f"Slurm job {name} {fault}", log))

    def _end(self, job: _Job, ending: Ending) -> Ending:
        job.ending = self._last_ending = ending
        is_fruitless = job.connected_at is None or job.finished_before == self._finished
        self._fruitless += is_fruitless
        self._pause, self._next_look = _SOONEST, 0
        self.folder.is_wanted |= is_fruitless or not ending.is_out_of_time
        tell(ending.summary)
        return ending

    def _replenish(self, wanted: int) -> None:
        if self._fruitless >= _MOST_FRUITLESS:
            if any(job.status.is_running for job in self._live.values()):
                return
            raise ClusterError(
                f"{self._fruitless} workers in a row ended without finishing a task. "
                f"{self._last_ending}"
            )
        for _ in range(wanted - len(self._live)):
            try:
                with undisturbed():
                    name = commands.submit(self._script, self.folder.logs)
                    self._jobs[name] = _Job(self._finished)
            except ClusterError as error:
                if not self._live:
                    raise ClusterError(f"Slurm refused a worker's job:\n{error}") from error
                going_on = f"Going on with {len(self._live)} workers, as Slurm refused another"
                self._tell_now_and_then("sbatch", f"{going_on}: {error}")
                return

    def _tell_of_queue(self, connected: int) -> None:
        now, live = time.monotonic(), self._live
        waiting = [job for job in live.values() if job.connected_at is None]
        if any(now - job.submitted > _QUIET_SECONDS for job in waiting):
            kinds = Counter(
                "starting" if job.status.is_running else f"queued ({job.status.reason})"
                for job in waiting
            )
            self._tell_now_and_then(
                " ".join(sorted(kinds)),
                f"Waiting for Slurm: {connected} of {len(live)} workers are connected, "
                f"{', '.join(f'{count} {kind}' for kind, count in kinds.items())}.",
            )

    def _tell_now_and_then(self, topic: str, notice: str) -> None:
        now = time.monotonic()
        if topic not in self._told or now - self._told[topic] > _REMINDER_SECONDS:
            self._told[topic] = now
            tell(notice)


@contextmanager
def slurm_workers(request: Slurm, count: int) -> Iterator[Workers]:
    import dask

    request.job_script()
    commands.require_commands()
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_SCHEDULER_SETTINGS))
        folder = stack.enter_context(private_folder())
        cluster = stack.enter_context(_scheduler(request, folder))
        workers = SlurmWorkers(stack.enter_context(connect(cluster)), request, count, folder)
        stack.callback(atexit.unregister, atexit.register(workers.cancel))
        stack.callback(workers.cancel)
        yield workers


def _scheduler(request: Slurm, folder: Folder) -> Any:
    theirs = configured("scheduler-options") or {}
    ours = {
        "dashboard": False,
        "dashboard_address": f"{LOOPBACK}:0",
        "protocol": "tls://",
        "security": folder.security,
    }
    if overruled := sorted(ours.keys() & theirs.keys()):
        tell(f"With --slurm, Dask's scheduler-options {', '.join(overruled)} have no effect.")
    try:
        return jobqueue().SLURMCluster(
            cores=1,
            memory=request.memory,
            security=folder.security,
            scheduler_options=theirs | ours,
            silence_logs=logging.CRITICAL,
        )
    except (OSError, RuntimeError, ValueError) as error:
        raise ClusterError(
            f"Dask's scheduler cannot start: {error} See Dask's settings for jobqueue.slurm."
        ) from error
