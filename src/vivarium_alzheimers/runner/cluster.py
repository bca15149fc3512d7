"""The Dask cluster on which a sweep runs: local, someone else's, or on Slurm."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

from vivarium_alzheimers.support.errors import InputError

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 15
_WORKER_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    # Dask would have freed memory returned at once, and each step allocates it again.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}


@dataclass(frozen=True)
class Slurm:
    """What to ask for each worker. None leaves a choice to dask-jobqueue's configuration."""

    memory: str
    walltime: str
    partition: str | None = None
    account: str | None = None

    def job_options(self) -> dict[str, Any]:
        return {
            "cores": 1,
            "processes": 1,
            "memory": self.memory,
            "walltime": self.walltime,
            "queue": self.partition,
            "account": self.account,
            "job_name": "alzsim",
        }

    def job_script(self) -> str:
        from dask_jobqueue.slurm import SLURMJob

        try:
            job = SLURMJob("SCHEDULER_ADDRESS", name="WORKER_NAME", **self.job_options())
        except ValueError as error:
            raise InputError(f"The Slurm options are not valid: {error}.") from error
        return str(job.job_script())


@contextmanager
def connect(
    job_count: int, workers: int | None, scheduler: str | None, slurm: Slurm | None
) -> Iterator[Client]:
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_WORKER_SETTINGS))
        count = min(workers or CPU_COUNT, job_count)
        cluster = scheduler or stack.enter_context(_slurm(slurm, count) if slurm else _local(count))
        try:
            client = Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {cluster}: {error}. Check the address, or leave "
                "out --scheduler to run here."
            ) from error
        yield stack.enter_context(client)


def _local(workers: int) -> Any:
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        memory_limit=0,
        host=_LOOPBACK,
        dashboard_address=f"{_LOOPBACK}:0",
        worker_dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    )


def _slurm(slurm: Slurm, workers: int) -> Any:
    from dask_jobqueue import SLURMCluster

    slurm.job_script()
    if not shutil.which("sbatch"):
        raise InputError("--slurm needs Slurm's sbatch command, and this machine has none.")
    configured = dask.config.get("jobqueue.slurm.scheduler-options", {}) or {}
    options = {"dashboard_address": f"{_LOOPBACK}:0"} | configured
    cluster = SLURMCluster(scheduler_options=options, **slurm.job_options())
    # Unlike a fixed size, this replaces a worker whose wall time runs out.
    cluster.adapt(minimum=workers, maximum=workers)
    return cluster
