"""What each method found for one case."""

from dataclasses import dataclass

from vivarium_alzheimers.analysis.cases import Case
from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.analysis.pooling import pool
from vivarium_alzheimers.analysis.solving import Progress
from vivarium_alzheimers.support import methods
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import BOTH, EQUATIONS, SIMULATION


@dataclass(frozen=True)
class Findings:
    case: Case
    simulated: Pooled | None
    solved: Pooled | None
    notices: list[str]

    @property
    def each(self) -> list[Pooled]:
        return [pooled for pooled in (self.solved, self.simulated) if pooled]

    @property
    def leading(self) -> Pooled:
        """The equations, where there are any."""
        return self.each[0]


def cases_for(cases: list[Case], method: str) -> list[Case]:
    """Those that have results by that method. Refuses the equations of a model that has none."""
    for case in cases if method == EQUATIONS else ():
        if case.why_no_equations:
            raise methods.refuse_equations(case.why_no_equations)
    found = [x for x in cases if x.scenarios or (method != SIMULATION and x.problem)]
    if not found:
        raise InputError(
            f"{cases[0].origin.root} holds no finished simulation. Run it with --method both, or "
            "ask for the equations' results."
        )
    return found


def find(case: Case, method: str, progress: Progress = iter) -> Findings:
    simulated = pool(case) if case.scenarios and method != EQUATIONS else None
    solved = case.problem.solve(progress) if method != SIMULATION and case.problem else None
    notices = [notice for each in (solved, simulated) if each for notice in each.notices]
    if method == BOTH and not solved:
        notices.append(methods.simulated_alone(case.why_no_equations))
    return Findings(case, simulated, solved, notices)
