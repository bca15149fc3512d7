"""Handing tasks to workers, and collecting what comes back."""

import asyncio
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from tqdm import tqdm

from vivarium_alzheimers.runner.clusters.signals import orderly_exit
from vivarium_alzheimers.runner.clusters.workers import (
    ClusterError,
    Workers,
    given_workers,
    local_workers,
)
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.support.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")
#: Each task, with a function that returns its result or raises its error.
Outcomes = Generator[tuple[Task, Callable[[], Result]], None, None]

_LOOK_SECONDS = 0.5
_MOST_ATTEMPTS = 3


def run_tasks(
    where: Where | None,
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    label: str,
    on_failure: Callable[[Task, str], None] | None = None,
) -> Generator[tuple[Task, Result], None, None]:
    """Yield each task with `function(task)` as it ends. With no `where`, work in this process.

    A task that fails ends the work, unless there is an `on_failure` to be told the cause. A fault
    of the cluster itself always ends it, with a `ClusterError`.
    """
    if not tasks:
        return
    outcomes = _on_workers(where, function, tasks) if where else _here(function, tasks)
    bar = tqdm(desc=label, total=len(tasks), unit="job", smoothing=0, mininterval=1)
    with bar, closing(outcomes):
        for task, outcome in outcomes:
            try:
                result = outcome()
            except Exception as error:
                if on_failure is None:
                    raise
                kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
                on_failure(task, f"{kind}{error}")
            else:
                yield task, result
            bar.update()


def _here(function: Callable[[Task], Result], tasks: Sequence[Task]) -> Outcomes[Task, Result]:
    return ((task, partial(function, task)) for task in tasks)


@dataclass(frozen=True)
class _Attempt:
    position: int
    number: int = 1
    began: float = 0


def _on_workers(
    where: Where, function: Callable[[Task], Result], tasks: Sequence[Task]
) -> Outcomes[Task, Result]:
    from distributed import KilledWorker

    waiting = deque(map(_Attempt, range(len(tasks))))
    running: dict[Future[Result], _Attempt] = {}
    ended: SimpleQueue[Future[Result]] = SimpleQueue()
    with orderly_exit(), _open(where, len(tasks)) as workers:
        while waiting or running:
            room = workers.room(len(waiting) + len(running))
            while waiting and len(running) < room:
                attempt = waiting.popleft()
                future = _submit(workers, function, tasks[attempt.position], attempt.position)
                running[future] = _Attempt(attempt.position, attempt.number, time.monotonic())
                future.add_done_callback(ended.put)
            with suppress(Empty):
                future = ended.get(timeout=_LOOK_SECONDS)
                attempt = running.pop(future)
                if future.cancelled() or isinstance(error := future.exception(), CancelledError):
                    raise workers.lost()
                if not isinstance(error, KilledWorker):
                    workers.note_progress()
                    yield tasks[attempt.position], future.result
                    continue
                death = workers.death(str(error.last_worker.name), attempt.began)
                if death.is_final or attempt.number == _MOST_ATTEMPTS:
                    yield tasks[attempt.position], partial(_fail, death.cause)
                else:
                    waiting.append(_Attempt(attempt.position, attempt.number + 1))


def _open(where: Where, task_count: int) -> AbstractContextManager[Workers]:
    from dask.system import CPU_COUNT

    from vivarium_alzheimers.runner.clusters.slurm_workers import slurm_workers

    if where.scheduler:
        return given_workers(where.scheduler)
    count = min(where.workers or CPU_COUNT, task_count)
    return slurm_workers(where.slurm, count) if where.slurm else local_workers(count)


def _submit(
    workers: Workers, function: Callable[[Task], Result], task: Task, position: int
) -> Future[Result]:
    """The result is fetched in the background, since its worker may die as it is asked for."""
    client: Any = workers.client
    if client.status != "running":
        raise workers.lost()
    # Earlier jobs go first, so that a worker's next job tends to use the artifact that it has read.
    remote = client.submit(function, task, pure=False, priority=-position)

    async def fetch() -> Any:
        try:
            return await client.gather(remote, asynchronous=True)
        except (SystemExit, KeyboardInterrupt) as error:
            raise RuntimeError(f"the task tried to end its process, with {error!r}") from None
        finally:
            remote.release()

    return asyncio.run_coroutine_threadsafe(fetch(), client.loop.asyncio_loop)


def _fail(cause: str) -> Any:
    raise ClusterError(cause)
