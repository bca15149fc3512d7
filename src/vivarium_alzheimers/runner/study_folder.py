"""Writing the output folder of `run` and `sweep`, which holds only whole jobs."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from vivarium_alzheimers.results import RUN_RECORD, folder, ownership
from vivarium_alzheimers.results.record import package_versions
from vivarium_alzheimers.runner.jobs import Job, SolvingJob
from vivarium_alzheimers.runner.output_folder import OutputFolder
from vivarium_alzheimers.runner.planning import Plan
from vivarium_alzheimers.support.files import copy_file, is_scratch
from vivarium_alzheimers.support.methods import EQUATIONS


class StudyFolder(OutputFolder[Job | SolvingJob]):
    RECORD = folder.MANIFEST

    def __init__(self, root: Path, plan: Plan, replace: bool = False) -> None:
        super().__init__(root, plan.specification, plan.to_value, replace)
        self.plan = plan

    def store(self, job: Job | SolvingJob, output: Any) -> None:
        """What the job's `run` returned."""
        self.begin()
        job.keep(self.root, output)

    def _missing(self) -> list[Job | SolvingJob]:
        if self.replace:
            return self.plan.wanted
        names = (name for case in self._manifest().cases for name in case.solutions.values())
        solved = filter(Path.is_file, (folder.solution_path(self.root, name) for name in names))
        simulated = self.root.glob(f"{folder.RESULTS}/{RUN_RECORD}/*.parquet")
        for kind, files, planned in (
            ("simulations", simulated, self.plan.jobs),
            ("solutions", solved, self.plan.solving_jobs),
        ):
            found = {file.stem for file in files if ownership.is_digest(file.stem)}
            if others := found - {job.id for job in planned}:
                raise self.another_run(
                    f"another run: {len(others)} of its {kind} are not among these jobs, because "
                    "the settings, an artifact or the code have changed"
                )
        return [job for job in self.plan.wanted if not job.is_finished(self.root)]

    def _needed(self) -> list[Path]:
        return [case.record.artifact_path for case in self.plan.cases]

    def _record(self) -> None:
        finished = [job for job in self.plan.jobs if job.is_finished(self.root)]
        self._relabel(finished)
        jobs = {
            job.id: {"location": job.location, "life_table": job.life_table_id} | job.columns
            for job in (finished if self.plan.method == EQUATIONS else self.plan.jobs)
        }
        manifest = asdict(folder.Manifest(jobs, self.plan.cases))
        about = {"versions": package_versions(), "method": self.plan.method}
        ownership.claim(self.root, ())
        folder.MANIFEST_FORMAT.write(self.root / self.RECORD, about | manifest)
        for record in (case.record for case in self.plan.cases):
            if not (copy := folder.artifact_copy(self.root, record.artifact_sha256)).exists():
                copy_file(record.artifact_path, copy)
        self._clear_leftovers(finished)

    def _relabel(self, finished: list[Job]) -> None:
        """New branches can make a key vary, and then the earlier jobs need its column too."""
        earlier = self._manifest().jobs
        for job in finished:
            entry = earlier.get(job.id, {})
            old = {k: value for k, value in entry.items() if k not in ("location", "life_table")}
            if json.dumps(old) != json.dumps(job.columns):
                job.relabel(self.root, old)

    def _clear_leftovers(self, finished: list[Job]) -> None:
        """Remove the files of jobs that were cut off part-way."""
        keep = {name for job in finished for name in (job.id, job.life_table_id)}
        for file in (x for pattern in ownership.OF_JOBS for x in self.root.glob(pattern)):
            if file.stem not in keep and (ownership.is_digest(file.stem) or is_scratch(file)):
                file.unlink()

    def _manifest(self) -> folder.Manifest:
        return folder.read_manifest(self.root) or folder.Manifest({}, [])
