"""One draw of a case, as a job that is listed, resumed and retried like a simulation."""

from dataclasses import dataclass

from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.solution import Solution, solve_draw
from vivarium_alzheimers.solutions.store import solution_id


@dataclass(frozen=True, eq=False)
class SolvingJob:
    case: Case
    draw: int

    @property
    def id(self) -> str:
        return solution_id(self.case, self.draw)

    def __str__(self) -> str:
        shown = [f"{k}={v}" for k, v in {**self.case.variant, "input_draw": self.draw}.items()]
        return f"{self.id}  {self.case.location}, equations, {', '.join(shown)}"

    def run(self) -> Solution:
        return solve_draw(self.case, self.case.inputs([self.draw])[0])
