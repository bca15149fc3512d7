"""One draw's solution of the equations, for every scenario: what it is, and doing it."""

from dataclasses import dataclass
from typing import Any

from vivarium_alzheimers.data.supply import Supply
from vivarium_alzheimers.results.expected import solved_arrays
from vivarium_alzheimers.results.solutions import pack
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import digest


@dataclass(frozen=True, eq=False)
class SolvingJob:
    """`id` is a digest of all that decides the solution."""

    id: str
    location: str
    variant: dict[str, Any]
    supply: Supply
    artifact_sha256: str
    scenarios: list[str]
    draw: int

    def __str__(self) -> str:
        shown = [f"{k}={v}" for k, v in (self.variant | {"input_draw": self.draw}).items()]
        return f"{self.id}  {self.location}, equations, {', '.join(shown)}"

    def run(self) -> bytes:
        """The content of its file, so that workers need not see the output folder."""
        inputs, path = self.supply.load([self.draw]).draws[0], self.supply.path
        if path and digest(path) != self.artifact_sha256:
            raise InputError(f"The artifact {path} has changed since the jobs were checked.")
        return pack(solved_arrays(inputs, self.supply.settings, self.scenarios))
