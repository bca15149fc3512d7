"""What is asked of Slurm for each worker, as a job script."""

import shlex
import signal
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from vivarium_alzheimers.runner.clusters.workers import LOOPBACK
from vivarium_alzheimers.support.errors import InputError

#: The files in a run's private folder.
CERTIFICATE, KEY = "certificate.pem", "key.pem"
_WATCHDOG = "vivarium_alzheimers.runner.clusters.watchdog"
_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"),
    # A simulation's memory is not Dask's to free, so a paused worker would stay paused.
    **{f"DASK_DISTRIBUTED__WORKER__MEMORY__{n}": "False" for n in ("TARGET", "SPILL", "PAUSE")},
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__WORKER__HTTP__ROUTES": "[]",
    "DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION": "True",
}


@cache
def jobqueue() -> ModuleType:
    """Importing dask-jobqueue loads its defaults, and would make Ctrl-C look like success."""
    handler = signal.getsignal(signal.SIGINT)
    import dask_jobqueue

    if signal.getsignal(signal.SIGINT) is not handler:
        signal.signal(signal.SIGINT, handler)
    return dask_jobqueue


def configured(key: str) -> Any:
    """A value from the user's, or the site's, configuration of dask-jobqueue."""
    import dask

    jobqueue()
    return dask.config.get(f"jobqueue.slurm.{key}", None)


@dataclass(frozen=True)
class Slurm:
    """What to ask for each worker. None leaves a choice to dask-jobqueue's configuration."""

    memory: str
    walltime: str
    partition: str | None = None
    account: str | None = None

    def job_script(self, scheduler: str = "SCHEDULER_ADDRESS", keys: Path = Path("KEYS")) -> str:
        """A job is one worker, with no nanny, and the worker's name is the job's id."""
        ours = [
            *("--tls-ca-file", keys / CERTIFICATE, "--tls-cert", keys / CERTIFICATE),
            *("--tls-key", keys / KEY, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"),
            *("--preload", _WATCHDOG),
        ]
        exports = [f"export {name}={shlex.quote(value)}" for name, value in _ENVIRONMENT.items()]
        try:
            self._check()
            job = jobqueue().slurm.SLURMJob(
                shlex.quote(scheduler),
                name='"$SLURM_JOB_ID"',
                cores=1,
                processes=1,
                nanny=False,
                protocol="tls",
                memory=self.memory,
                walltime=self.walltime,
                queue=self.partition,
                account=self.account,
                job_name="alzsim",
                python=configured("python") or shlex.quote(sys.executable),
                job_script_prologue=[*(configured("job-script-prologue") or ()), *exports],
                worker_extra_args=[
                    *(configured("worker-extra-args") or ()),
                    *(shlex.quote(str(word)) for word in ours),
                ],
            )
        except ValueError as error:
            raise InputError(f"The Slurm options are not valid: {error}.") from error
        return str(job.job_script())

    def _check(self) -> None:
        from dask.utils import parse_bytes

        for name in ("walltime", "partition", "account"):
            if (value := getattr(self, name)) is not None and value.split() != [value]:
                raise ValueError(f"--{name} must be one word, and is '{value}'")
        if parse_bytes(self.memory) < parse_bytes("1MB"):
            raise ValueError(f"--memory {self.memory} is under a megabyte. Give a unit, as in 4GB")
