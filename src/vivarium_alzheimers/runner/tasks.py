"""Doing any tasks, in this process or on a cluster, with progress."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from tqdm import tqdm

from vivarium_alzheimers.runner.cluster import connect
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.support.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")


def run_tasks(
    where: Where | None,
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    label: str,
    on_failure: Callable[[Task, str], None] | None = None,
) -> Iterator[tuple[Task, Result]]:
    """Yield each task with `function(task)` as it ends. With no `where`, work in this process.

    A task that fails ends the work, unless there is an `on_failure` to be told the cause.
    """
    if not tasks:
        return
    outcomes = _on_workers(where, function, tasks) if where else _here(function, tasks)
    with tqdm(desc=label, total=len(tasks), unit="job", smoothing=0, mininterval=1) as bar:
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


def _here(
    function: Callable[[Task], Result], tasks: Sequence[Task]
) -> Iterator[tuple[Task, Callable[[], Result]]]:
    return ((task, partial(function, task)) for task in tasks)


def _on_workers(
    where: Where, function: Callable[[Task], Result], tasks: Sequence[Task]
) -> Iterator[tuple[Task, Callable[[], Result]]]:
    from distributed import as_completed

    with connect(len(tasks), where.workers, where.scheduler, where.slurm) as client:
        pending = {
            client.submit(function, task, pure=False, priority=-number): task
            for number, task in enumerate(tasks)
        }
        for future in as_completed(list(pending), loop=client.loop):
            yield pending.pop(future), future.result
            future.release()
