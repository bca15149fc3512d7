"""Where tasks are to run: on this machine's cores, on a Dask scheduler's workers, or on Slurm."""

from dataclasses import dataclass

from vivarium_alzheimers.runner.clusters.slurm_script import Slurm


@dataclass(frozen=True)
class Where:
    """With nothing set, one worker for each core of this machine."""

    workers: int | None = None
    scheduler: str | None = None
    slurm: Slurm | None = None

    @property
    def is_default(self) -> bool:
        return self == Where()

    def dry_run_text(self) -> str:
        """What `--dry-run` has to say about the workers, if anything."""
        return f"\nEach worker's Slurm script:\n\n{self.slurm.job_script()}\n" if self.slurm else ""
