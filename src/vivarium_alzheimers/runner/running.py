"""Doing a study's missing jobs and storing them, in this process or on a cluster."""

from collections.abc import Sequence

from tqdm import tqdm

from vivarium_alzheimers.runner.clusters.tasks import run_tasks
from vivarium_alzheimers.runner.jobs import ONE_AT_A_TIME, Job, Output, run_job
from vivarium_alzheimers.runner.solving import SolvingJob
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.runner.writing import StudyFolder
from vivarium_alzheimers.solutions.solution import Solution
from vivarium_alzheimers.support.errors import InputError


def run_on_workers(
    where: Where, folder: StudyFolder, jobs: Sequence[Job | SolvingJob]
) -> dict[Job | SolvingJob, str]:
    """Returns the cause of each failure."""
    failures: dict[Job | SolvingJob, str] = {}
    for job, output in run_tasks(where, _run, jobs, "jobs", failures.__setitem__):
        try:
            folder.store(job, output)
        except InputError as error:
            failures[job] = str(error)
    return failures


def run_here(folder: StudyFolder, jobs: Sequence[Job | SolvingJob]) -> None:
    solving = [job for job in jobs if isinstance(job, SolvingJob)]
    for solved, content in run_tasks(None, SolvingJob.run, solving, f"{'equations':<26}"):
        folder.store(solved, content)
    steps = folder.plan.specification.settings.time.timeline.step_count
    for job in (job for job in jobs if isinstance(job, Job)):
        label = f"{job.columns['scenario']:<26}"
        with tqdm(desc=label, total=steps, unit="step", mininterval=1) as bar:
            folder.store(job, run_job(job, bar.update))


def _run(job: Job | SolvingJob) -> Output | Solution:
    if isinstance(job, Job):
        return run_job(job)
    with ONE_AT_A_TIME:
        return job.run()
