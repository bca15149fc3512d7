"""Writing the output folder of `run` and `sweep`: one writer at a time, and only whole jobs."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import yaml
from filelock import FileLock, Timeout

from vivarium_alzheimers import results
from vivarium_alzheimers.results.folder import (
    FORMAT_VERSION,
    LIFE_TABLES,
    MANIFEST,
    RESULTS,
    SPECIFICATION,
    artifact_copy,
    read_manifest,
)
from vivarium_alzheimers.results.record import package_versions, read_record
from vivarium_alzheimers.runner.jobs import Job, Output, relabelled
from vivarium_alzheimers.runner.planning import Plan
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import replacing, write_text

_STAGING = ".staging"
#: Another program's output, or a user's own, that a run would overwrite.
_OWNED = (RESULTS, LIFE_TABLES, SPECIFICATION, "summary.csv", "report.html")


class StudyFolder:
    """A job is finished when its `run_record` is in place, which is the last file to be moved."""

    def __init__(self, root: Path, plan: Plan) -> None:
        self.root, self.plan = root, plan

    def missing(self) -> list[Job]:
        """The jobs still to do. Refuses a folder that holds anything else."""
        if self.root.exists() and not self.root.is_dir():
            raise InputError(f"The output folder {self.root} is a file. Choose another --out.")
        if read_manifest(self.root) is None and any((self.root / x).exists() for x in _OWNED):
            raise InputError(f"{self.root} already holds another run. Choose another --out.")
        recorded = {file.stem for file in self._files(results.RUN_RECORD)}
        if others := recorded - {job.id for job in self.plan.jobs}:
            raise InputError(
                f"{self.root} already holds another run: {len(others)} of its simulations are not "
                "among these jobs, because the settings, an artifact or the code have changed. "
                "Choose another --out, or delete the folder."
            )
        return [job for job in self.plan.jobs if job.id not in recorded or not self._is_whole(job)]

    @contextmanager
    def writing(self) -> Iterator[list[Job]]:
        """Lock the folder, record the plan in it, and give the jobs still to do."""
        self.missing()
        lock = FileLock(self.root / ".lock")
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            lock.acquire(blocking=False)
        except Timeout:
            raise InputError(
                f"Another run or sweep is writing to {self.root}. Wait for it to end, or choose "
                "another --out."
            ) from None
        except OSError as error:
            raise InputError(f"Cannot write to {self.root}: {error.strerror}.") from error
        try:
            missing = self.missing()
            self._relabel_finished(missing)
            self._record_plan()
            self._clear_leftovers(missing)
            yield missing
        finally:
            shutil.rmtree(self.root / _STAGING, ignore_errors=True)
            lock.release()

    def store(self, job: Job, output: Output) -> None:
        """Write every file out of sight, and only then move them into place."""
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

    def _relabel_finished(self, missing: list[Job]) -> None:
        """New branches can make a key vary, and then the earlier jobs need its column too."""
        earlier = (read_manifest(self.root) or {"jobs": {}})["jobs"]
        unfinished = {job.id for job in missing}
        for job in self.plan.jobs:
            entry = earlier.get(job.id, {})
            old = {k: value for k, value in entry.items() if k not in ("location", "life_table")}
            if job.id in unfinished or json.dumps(old) == json.dumps(job.columns):
                continue
            files = list((self.root / RESULTS).glob(f"*/{job.id}.parquet"))
            for file in files + ([self._life_table(job)] if job.life_table_id else []):
                with replacing(file) as scratch:
                    scratch.write_bytes(relabelled(file, old, job, file not in files))

    def _record_plan(self) -> None:
        jobs = {
            job.id: {"location": job.location, "life_table": job.life_table_id} | job.columns
            for job in self.plan.jobs
        }
        manifest = {"format_version": FORMAT_VERSION, "versions": package_versions()}
        write_text(self.root / MANIFEST, json.dumps(manifest | {"jobs": jobs}, indent=1))
        specification = self.plan.specification
        has_artifact = specification.settings.input_data.artifact_path
        resolved = specification.resolved() if has_artifact else self.plan.jobs[0].branch
        write_text(self.root / SPECIFICATION, yaml.safe_dump(resolved, sort_keys=False))
        artifacts = {job.artifact_sha256: job.columns["artifact_path"] for job in self.plan.jobs}
        for sha256, path in artifacts.items():
            if not artifact_copy(self.root, sha256).exists():
                with replacing(artifact_copy(self.root, sha256)) as scratch:
                    shutil.copyfile(path, scratch)

    def _clear_leftovers(self, missing: list[Job]) -> None:
        """Remove the files of jobs that were cut off part-way."""
        unfinished = {job.id for job in missing}
        finished = [job for job in self.plan.jobs if job.id not in unfinished]
        keep = {name for job in finished for name in (job.id, job.life_table_id)}
        for file in (*self._files("*"), *(self.root / LIFE_TABLES).glob("*.parquet")):
            if file.stem not in keep:
                file.unlink()

    def _is_whole(self, job: Job) -> bool:
        """Whether nobody has deleted any of a finished job's files."""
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
