"""Doing a study's missing jobs and storing them, in this process or on a cluster."""

from collections.abc import Callable, Iterable, Sequence
from operator import methodcaller
from pathlib import Path
from typing import Any

from tqdm import tqdm

from vivarium_alzheimers.runner.clusters.tasks import run_tasks
from vivarium_alzheimers.runner.jobs import Job, SolvingJob
from vivarium_alzheimers.runner.study_folder import StudyFolder
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.solutions.store import Store, here
from vivarium_alzheimers.support.errors import InputError


def store_for(root: Path | None = None, where: Where | None = None) -> Store:
    """A store that shows its progress, and solves on workers where that pays or was asked for."""

    def run(function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterable[tuple[Any, Any]]:
        if len(tasks) == 1 and (where is None or where.is_default):
            return here(function, tasks)
        return run_tasks(
            where and where.if_it_pays(sum(map(len, tasks))), function, tasks, "equations"
        )

    return Store(root, run)


def run_on_workers(
    where: Where, folder: StudyFolder, jobs: Sequence[Job | SolvingJob]
) -> dict[Job | SolvingJob, str]:
    """Do and store every job that can be done, and give the cause of each failure."""
    failures: dict[Job | SolvingJob, str] = {}
    for job, output in run_tasks(where, methodcaller("run"), jobs, "jobs", failures.__setitem__):
        try:
            folder.store(job, output)
        except InputError as error:
            failures[job] = str(error)
    return failures


def run_jobs(
    folder: StudyFolder, jobs: Sequence[Job | SolvingJob], where: Where | None = None
) -> None:
    """Solve, on workers if `where` has any, and then simulate here. A failure ends the work."""
    solving = [job for job in jobs if isinstance(job, SolvingJob)]
    where = where and where.if_it_pays(len(solving))
    for case in () if where else dict.fromkeys(job.case for job in solving):
        case.inputs([job.draw for job in solving if job.case is case])  # One reading for them all.
    for solved, content in run_tasks(where, SolvingJob.run, solving, f"{'equations':<26}"):
        folder.store(solved, content)
    steps = folder.plan.specification.settings.time.timeline.step_count
    for job in (job for job in jobs if isinstance(job, Job)):
        label = f"{job.columns['scenario']:<26}"
        with tqdm(desc=label, total=steps, unit="step", mininterval=1) as bar:
            folder.store(job, job.run(bar.update))
