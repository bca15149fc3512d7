"""Doing a study's missing jobs, in this process or on a cluster, with progress."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tqdm import tqdm

from vivarium_alzheimers.runner.jobs import Job, run_job
from vivarium_alzheimers.runner.tasks import run_tasks
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.runner.writing import StudyFolder
from vivarium_alzheimers.support.errors import InputError

if TYPE_CHECKING:
    from distributed import Client


def run_on_workers(where: Where, folder: StudyFolder, jobs: Sequence[Job]) -> dict[str, str]:
    """Do and store the jobs. Returns the cause of each failure, by the job's description."""
    failures: dict[str, str] = {}

    def note(job: Job, cause: str) -> None:
        failures[str(job)] = cause

    for job, output in run_tasks(where, run_job, jobs, "jobs", note):
        try:
            folder.store(job, output)
        except InputError as error:
            note(job, str(error))
    return failures


def run_here(folder: StudyFolder, jobs: Sequence[Job]) -> None:
    steps = folder.plan.specification.settings.time.timeline.step_count
    for job in jobs:
        with tqdm(
            desc=f"{job.columns['scenario']:<26}", total=steps, unit="step", mininterval=1
        ) as bar:
            folder.store(job, run_job(job, bar.update))


def run_on(client: "Client", folder: StudyFolder, jobs: Sequence[Job]) -> dict[str, str]:
    """Returns the cause of each failure, by the job's description."""
    from distributed import KilledWorker, as_completed

    # Earlier jobs go first, so that a worker's next job tends to use the artifact that it has read.
    pending = {
        client.submit(run_job, job, pure=False, priority=-number): job
        for number, job in enumerate(jobs)
    }
    failures = {}
    with tqdm(desc="jobs", total=len(jobs), unit="job", smoothing=0, mininterval=1) as bar:
        for future in as_completed(list(pending), loop=client.loop):
            job = pending.pop(future)
            try:
                folder.store(job, future.result())
            except KilledWorker:
                failures[str(job)] = "It killed every worker that tried it. Is memory too short?"
            except InputError as error:
                failures[str(job)] = str(error)
            except Exception as error:
                failures[str(job)] = f"{type(error).__name__}: {error}"
            future.release()
            bar.update()
    return failures
