"""Writing the output folder of `run` and `sweep`, which holds only whole jobs."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import cast

from vivarium_alzheimers import results
from vivarium_alzheimers.results import ownership
from vivarium_alzheimers.results.folder import (
    LIFE_TABLES,
    MANIFEST,
    MANIFEST_FORMAT,
    RESULTS,
    artifact_copy,
    read_manifest,
    solution_path,
)
from vivarium_alzheimers.results.ownership import is_digest
from vivarium_alzheimers.results.record import package_versions, read_record
from vivarium_alzheimers.runner.jobs import Job, Output, SolvingJob, relabelled
from vivarium_alzheimers.runner.output_folder import OutputFolder
from vivarium_alzheimers.runner.planning import Plan
from vivarium_alzheimers.solutions.solution import Solution
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import copy_file, write_bytes
from vivarium_alzheimers.support.methods import EQUATIONS

_STAGING = ".staging"


class StudyFolder(OutputFolder[Job | SolvingJob]):
    """A plan's output. A simulation is finished once its `run_record`, moved last, is in place."""

    RECORD = MANIFEST

    def __init__(self, root: Path, plan: Plan, replace: bool = False) -> None:
        super().__init__(root, plan.specification, plan.to_value, replace)
        self.plan, self.solutions = plan, Store(root)

    def store(self, job: Job | SolvingJob, output: Output | Solution) -> None:
        """Write every file out of sight, and only then move them into place."""
        self.begin()
        if isinstance(job, SolvingJob):
            self.solutions.keep(job.case, job.draw, cast(Solution, output))
            return
        output = cast(Output, output)
        contents = {self._path(name, job): content for name, content in output.tables.items()}
        if output.life_table is not None and not self._life_table(job).exists():
            contents[self._life_table(job)] = output.life_table
        targets = sorted(contents, key=lambda path: path.parent.name == results.RUN_RECORD)
        staged = [self.root / _STAGING / str(number) for number in range(len(targets))]
        try:
            for scratch, target in zip(staged, targets, strict=True):
                scratch.parent.mkdir(exist_ok=True)
                target.parent.mkdir(parents=True, exist_ok=True)
                with scratch.open("wb") as file:
                    file.write(contents[target])
                    file.flush()
                    os.fsync(file.fileno())
            for scratch, target in zip(staged, targets, strict=True):
                scratch.replace(target)
        except BaseException as error:
            for target in reversed(targets):
                with suppress(OSError):
                    target.unlink()
            if isinstance(error, OSError):
                raise InputError(f"Cannot write results to {self.root}: {error}.") from error
            raise
        finally:
            shutil.rmtree(self.root / _STAGING, ignore_errors=True)

    def _missing(self) -> list[Job | SolvingJob]:
        if self.replace:
            return self.plan.wanted
        cases = manifest.cases if (manifest := read_manifest(self.root)) else []
        solved = (solution_path(self.root, x) for case in cases for x in case.solutions.values())
        self._refuse_others("simulations", self._files(results.RUN_RECORD), self.plan.jobs)
        self._refuse_others("solutions", filter(Path.is_file, solved), self.plan.solving_jobs)
        return [job for job in self.plan.wanted if not self._is_whole(job)]

    def _needed(self) -> list[Path]:
        return list(self._artifacts().values())

    def _record(self) -> None:
        finished = [job for job in self.plan.jobs if self._is_whole(job)]
        self._relabel(finished)
        self._record_plan(finished if self.plan.method == EQUATIONS else self.plan.jobs)
        self._clear_leftovers(finished)

    def _artifacts(self) -> dict[str, Path]:
        """By their digests."""
        records = (case.record for case in self.plan.cases)
        return {
            x.artifact_sha256: Path(x.configuration["input_data"]["artifact_path"]) for x in records
        }

    def _refuse_others(
        self, kind: str, files: Iterable[Path], planned: Iterable[Job | SolvingJob]
    ) -> None:
        found = {file.stem for file in files if is_digest(file.stem)}
        if others := found - {job.id for job in planned}:
            raise self.another_run(
                f"another run: {len(others)} of its {kind} are not among these jobs, because the "
                "settings, an artifact or the code have changed"
            )

    def _relabel(self, finished: list[Job]) -> None:
        """New branches can make a key vary, and then the earlier jobs need its column too."""
        earlier = manifest.jobs if (manifest := read_manifest(self.root)) else {}
        for job in finished:
            entry = earlier.get(job.id, {})
            old = {k: value for k, value in entry.items() if k not in ("location", "life_table")}
            if json.dumps(old) == json.dumps(job.columns):
                continue
            files = list((self.root / RESULTS).glob(f"*/{job.id}.parquet"))
            for file in files + ([self._life_table(job)] if job.life_table_id else []):
                write_bytes(file, relabelled(file, old, job, file not in files))

    def _record_plan(self, listed: list[Job]) -> None:
        jobs = {
            job.id: {"location": job.location, "life_table": job.life_table_id} | job.columns
            for job in listed
        }
        manifest = {
            "versions": package_versions(),
            "method": self.plan.method,
            "jobs": jobs,
            "cases": [asdict(case) for case in self.plan.cases],
        }
        ownership.claim(self.root, ())
        MANIFEST_FORMAT.write(self.root / MANIFEST, manifest)
        for sha256, path in self._artifacts().items():
            if not artifact_copy(self.root, sha256).exists():
                copy_file(path, artifact_copy(self.root, sha256))

    def _clear_leftovers(self, finished: list[Job]) -> None:
        """Remove the files of jobs that were cut off part-way."""
        shutil.rmtree(self.root / _STAGING, ignore_errors=True)
        keep = {name for job in finished for name in (job.id, job.life_table_id)}
        for file in (*self._files("*"), *(self.root / LIFE_TABLES).glob("*.parquet")):
            if file.stem not in keep and is_digest(file.stem):
                file.unlink()

    def _is_whole(self, job: Job | SolvingJob) -> bool:
        """Whether it has finished, and nobody has deleted any of its files."""
        if isinstance(job, SolvingJob):
            return self.solutions.has(job.case, job.draw)
        try:
            record = read_record(self._path(results.RUN_RECORD, job))
        except InputError:
            return False
        paths = [self._path(name, job) for name in (results.MODEL_SCALE, *record.tables)]
        paths += [self._life_table(job)] if job.life_table_id else []
        return all(path.is_file() for path in paths)

    def _files(self, table: str) -> Iterator[Path]:
        return (self.root / RESULTS).glob(f"{table}/*.parquet")

    def _path(self, table: str, job: Job) -> Path:
        return self.root / RESULTS / table / f"{job.id}.parquet"

    def _life_table(self, job: Job) -> Path:
        return self.root / LIFE_TABLES / f"{job.life_table_id}.parquet"
