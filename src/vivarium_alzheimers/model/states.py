"""The disease states and the moves between them. Nothing else knows their number or order."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from vivarium_alzheimers.model.grid import CAUSE
from vivarium_alzheimers.support.arrays import Floats


@dataclass(frozen=True)
class State:
    #: Its position in any array by state, and its code in the state table.
    code: int
    #: As result tables and pipelines spell it.
    name: str
    #: As readers see it.
    label: str
    #: The start of its measures' names, such as `mci_person_years`.
    key: str
    disabling: bool = False
    fatal: bool = False


@dataclass(frozen=True)
class Transition:
    source: State
    target: State

    @property
    def name(self) -> str:
        return f"{self.source.name}_to_{self.target.name}"


BBBM = State(0, "alzheimers_blood_based_biomarker_state", "BBBM-AD", "bbbm")
MCI = State(1, "alzheimers_mild_cognitive_impairment_state", "MCI-AD", "mci", disabling=True)
DEMENTIA = State(2, "alzheimers_disease_state", "Dementia", "dementia", disabling=True, fatal=True)
SUSCEPTIBLE = State(3, f"susceptible_to_{CAUSE}", "Susceptible", "susceptible")
#: The states of the disease. The whole population's extra state and move come last, so that the
#: others have the same positions in every model.
STATES = (BBBM, MCI, DEMENTIA)
ALL_STATES = (*STATES, SUSCEPTIBLE)
#: The order in which a person passes through them.
COURSE = (SUSCEPTIBLE, BBBM, MCI, DEMENTIA)
DISABLING = tuple(state for state in STATES if state.disabling)

TO_MCI, TO_DEMENTIA = Transition(BBBM, MCI), Transition(MCI, DEMENTIA)
TO_BBBM = Transition(SUSCEPTIBLE, BBBM)
TRANSITIONS = (TO_MCI, TO_DEMENTIA)
ALL_TRANSITIONS = (*TRANSITIONS, TO_BBBM)


def simulated(whole_population: bool) -> tuple[State, ...]:
    return ALL_STATES if whole_population else STATES


def transitions_among(states: tuple[State, ...]) -> tuple[Transition, ...]:
    return tuple(move for move in ALL_TRANSITIONS if move.source in states)


def leaps_among(states: tuple[State, ...]) -> tuple[Transition, ...]:
    """How a stock observer sees several moves in one step."""
    pairs = combinations([state for state in COURSE if state in states], 2)
    return tuple(move for pair in pairs if (move := Transition(*pair)) not in ALL_TRANSITIONS)


def moves_through(transition: Transition) -> tuple[Transition, ...]:
    """A transition, and every leap that includes it."""
    cut = COURSE.index(transition.target)
    return tuple(Transition(source, target) for source in COURSE[:cut] for target in COURSE[cut:])


def names(rows: tuple[State, ...] | tuple[Transition, ...]) -> tuple[str, ...]:
    return tuple(row.name for row in rows)


def by_state(values: Mapping[State, Floats]) -> Floats:
    """One array with the state as its first axis. A state that is not given has zeros."""
    nobody = np.zeros_like(next(iter(values.values())))
    return np.stack([values.get(state, nobody) for state in STATES])
