"""What each method found for one case of a study's folder."""

from dataclasses import dataclass
from functools import cached_property

import xarray as xr

from vivarium_alzheimers.analysis.agreement import MOST_DRAWS, Agreement, compare
from vivarium_alzheimers.analysis.checks import Checks, check
from vivarium_alzheimers.analysis.queue_notices import queue_notices
from vivarium_alzheimers.analysis.simulated import simulated, simulation_notices
from vivarium_alzheimers.analysis.solved import dataset_of, solved
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.settings.wiring import why_no_simulation
from vivarium_alzheimers.solutions.store import IN_MEMORY, Store
from vivarium_alzheimers.support import methods
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import BOTH, EQUATIONS, SIMULATION
from vivarium_alzheimers.support.notices import Notice, in_order, note

_SOLVED_EARLIER = note(
    "earlier_code",
    "The equations were solved by another version of the software, and are shown as they were. "
    "To bring them up to date, run again with --replace.",
)


@dataclass(frozen=True)
class Findings:
    case: StoredCase
    equations: xr.Dataset | None
    simulation: xr.Dataset | None
    #: The model beside its own inputs, if the artifact is at hand.
    checks: Checks | None
    #: The checks' warnings are among them, but not the agreement's.
    notices: list[Notice]
    store: Store = IN_MEMORY

    @property
    def datasets(self) -> list[xr.Dataset]:
        """The equations' first, where there are any."""
        return [each for each in (self.equations, self.simulation) if each is not None]

    @cached_property
    def agreement(self) -> Agreement | None:
        """Nothing without a simulation. Without equations, it has the simulation's noise alone."""
        if self.simulation is None:
            return None
        draws, equations, case = self.simulation.attrs["draws"], self.equations, self.case.case
        if equations is None and case:
            draws = draws[:MOST_DRAWS]
            equations = solved(case.in_draws(draws), self.store)
        return compare(self.case, self.simulation, equations, draws)


def cases_for(cases: list[StoredCase], method: str) -> list[StoredCase]:
    """Those that have results by that method. Refuses the equations of a model that has none."""
    for stored in cases if method == EQUATIONS else ():
        if stored.why_no_equations:
            raise methods.refuse_equations(stored.why_no_equations)
    found = [x for x in cases if x.scenarios or (method != SIMULATION and x.case)]
    for case in (x.case for x in cases if x.case and not found):
        if reason := why_no_simulation(case.settings, case.scenarios):
            raise methods.refuse_simulation(reason)
    if not found:
        raise InputError(
            f"{cases[0].origin.root} holds no finished simulation. Run it with --method both, or "
            "ask for the equations' results."
        )
    return found


def find(stored: StoredCase, method: str, store: Store | None = None) -> Findings:
    """Its results by that method. With no `store`, any new solutions stay in memory."""
    store = store or IN_MEMORY.reading(stored.origin.root)
    simulation, equations, notices = None, None, list[Notice]()
    if method != SIMULATION and (case := stored.case):
        earlier = stored.earlier_solutions(store)
        equations = dataset_of(case, earlier.items() if earlier else store.solutions(case))
        notices += case.notices + [_SOLVED_EARLIER] * bool(earlier)
    if method == BOTH:
        no_simulation = why_no_simulation(case.settings, case.scenarios) if case else ""
        notices += methods.one_method_notices(stored.why_no_equations, no_simulation)
    if stored.scenarios and method != EQUATIONS:
        simulation = simulated(stored)
        notices += simulation_notices(stored)
    if (leading := simulation if equations is None else equations) is not None:
        notices += queue_notices(leading)
    checks = None
    if own := stored.own_model:
        draws = own.every_draw[:1] if simulation is None else stored.simulated_draws[:MOST_DRAWS]
        checks = check(own.in_draws(draws), store)
        # An outside component may be the very reason for a drift, or may mend it.
        if not stored.outsiders:
            first = own.in_draws(own.every_draw[:1])
            notices += (checks if draws == first.draws else check(first, store)).warnings
    return Findings(stored, equations, simulation, checks, in_order(notices), store)
