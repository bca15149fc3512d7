"""Where tasks are to run: on this machine's cores, on a Dask scheduler's workers, or on Slurm."""

from dataclasses import dataclass

from vivarium_alzheimers.runner.clusters.slurm_commands import require_commands
from vivarium_alzheimers.runner.clusters.slurm_script import Slurm
from vivarium_alzheimers.runner.clusters.workers import connect

#: Fewer solutions than this take less time than starting workers does.
_WORTH_WORKERS = 150
#: A draw takes about this many times as long if its inputs must be built first.
_WITH_BUILDING = 4


@dataclass(frozen=True)
class Where:
    """With nothing set, one worker for each core of this machine."""

    workers: int | None = None
    scheduler: str | None = None
    slurm: Slurm | None = None

    @property
    def is_default(self) -> bool:
        return self == Where()

    def if_it_pays(self, draws: int, builds_inputs: bool = False) -> "Where | None":
        """None, for this process, if no workers were asked for and so few draws need none."""
        is_small = draws * (_WITH_BUILDING if builds_inputs else 1) < _WORTH_WORKERS
        return None if self.is_default and is_small else self

    def check(self) -> None:
        """Refuse Slurm or a scheduler that cannot be had, before anything is cleared or built."""
        if self.slurm:
            self.slurm.job_script()
            require_commands()
        if self.scheduler:
            with connect(self.scheduler):
                pass
