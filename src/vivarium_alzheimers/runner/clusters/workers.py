"""Watching over a scheduler's workers, so that no wait for them is silent or endless."""

from __future__ import annotations

import logging
import math
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from tqdm import tqdm

from vivarium_alzheimers.runner.clusters.signals import deaf_to_interrupts
from vivarium_alzheimers.support.errors import InputError

if TYPE_CHECKING:
    from distributed import Client

LOOPBACK = "127.0.0.1"
#: Dask reads its own configuration, so this is set as DASK_ALZSIM__WORKER_WAIT.
_WAIT_KEY = "alzsim.worker-wait"
TO_WAIT_LONGER = "To wait longer, set the environment variable DASK_ALZSIM__WORKER_WAIT, as to 2h."
_CONNECT_SECONDS = 15
_ANSWER_SECONDS = 120
_COUNT_SECONDS = 0.5
#: Dask replaces a worker that dies within this time, which is not worth a notice.
_QUIET_SECONDS = 3
_LOCAL_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    # Dask would have freed memory returned at once, and each step allocates it again.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}


class ClusterError(InputError):
    """The fault lies with the workers or the way they were asked for, and not with a task."""


class Death(NamedTuple):
    cause: str
    #: Whether another attempt at the task is pointless.
    is_final: bool


def tell(notice: str) -> None:
    tqdm.write(f"Note: {notice}", file=sys.stderr)


def patience() -> float:
    """How many seconds to wait for a worker that ought to be there."""
    import dask
    from dask.utils import parse_timedelta

    value = dask.config.get(_WAIT_KEY, "5m")
    try:
        return float(parse_timedelta(value))
    except (KeyError, IndexError, TypeError, ValueError):
        raise ClusterError(
            f"DASK_ALZSIM__WORKER_WAIT is '{value}'. Give a time such as 90s, 10m or 2h."
        ) from None


class Workers:
    """Those of a scheduler that queues the tasks, and retries them, itself."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self._scheduler: Any = client.scheduler
        self.address = str(getattr(self._scheduler, "address", ""))
        self.patience = patience()
        self._connected: list[dict[str, Any]] = []
        self._counted = -math.inf
        self._last_able = time.monotonic()
        self._has_told = False

    def room(self, unfinished: int) -> int:
        """How many tasks the scheduler may hold now. It is asked often, and may end the work."""
        connected, now = self.connected(), time.monotonic()
        if any(worker.get("status") != "paused" for worker in connected):
            self._last_able, self._has_told = now, False
            return unfinished
        fault = f"The scheduler at {self.address} has " + (
            "only workers that have paused, for lack of memory" if connected else "no workers"
        )
        mend = (
            "Start them again with a larger --memory-limit."
            if connected
            else f"Start some with `dask worker {self.address}`."
        )
        if now - self._last_able > self.patience:
            raise ClusterError(f"{fault}, after {self.patience:g} seconds. {mend} {TO_WAIT_LONGER}")
        if now - self._last_able > _QUIET_SECONDS and not self._has_told:
            self._has_told = True
            tell(f"{fault}. Waiting for up to {self.patience:g} seconds. {mend}")
        return unfinished

    def connected(self) -> list[dict[str, Any]]:
        if time.monotonic() - self._counted > _COUNT_SECONDS:
            if self.client.status != "running":
                raise self.lost()
            try:
                found = self.client.sync(
                    self._scheduler.identity, callback_timeout=_ANSWER_SECONDS, n_workers=-1
                )
            except (OSError, RuntimeError) as error:
                raise self.lost() from error
            self._connected, self._counted = [*found["workers"].values()], time.monotonic()
        return self._connected

    def note_progress(self) -> None:
        """A worker has seen a task through."""

    def death(self, worker: str, began: float) -> Death:
        """Why a task that was handed over at the time `began` was lost with its worker."""
        return Death(
            "Every worker that tried it died. Memory may be too short, or the workers may have a "
            "time limit: see their logs.",
            is_final=True,
        )

    def lost(self) -> ClusterError:
        return ClusterError(
            f"The scheduler at {self.address} has stopped, restarted or cancelled the work. "
            "See its log, and run this again."
        )


@contextmanager
def connect(cluster: Any) -> Iterator[Client]:
    from distributed import Client

    try:
        client = Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise ClusterError(
            f"Cannot reach a Dask scheduler at {cluster}: {error}. Check the address, or leave "
            "out --scheduler to run here."
        ) from error
    with client:
        yield client


@contextmanager
def given_workers(address: str) -> Iterator[Workers]:
    with connect(address) as client:
        yield Workers(client)


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    import dask
    from distributed import LocalCluster

    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
        with deaf_to_interrupts():
            cluster = LocalCluster(
                n_workers=count,
                threads_per_worker=1,
                memory_limit=0,
                host=LOOPBACK,
                dashboard_address=f"{LOOPBACK}:0",
                worker_dashboard_address=f"{LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
        yield Workers(stack.enter_context(connect(cluster)))
