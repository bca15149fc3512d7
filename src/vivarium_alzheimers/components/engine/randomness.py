"""Random numbers that belong to a simulant, so that every scenario sees the same people."""

from collections.abc import Iterable

import numpy as np
from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.randomness import RandomnessStream

from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError


class Stream:
    """Numbers for one purpose, seeded by Vivarium from the run's seed and draw.

    Vivarium's own streams index a map of fixed size, which a growing population outruns.
    """

    def __init__(self, builder: Builder, purpose: str) -> None:
        self._seed = builder.randomness.get_seed(f"alzheimers_{purpose}")

    def generator(self, occasion: int = 0) -> np.random.Generator:
        return np.random.Generator(np.random.PCG64([self._seed, occasion]))

    def uniform(self, ids: Ints, occasion: int = 0) -> Floats:
        """One number on [0, 1) for each of the ascending ids, whoever else is asked for."""
        if not len(ids):
            return np.empty(0)
        first, last = int(ids[0]), int(ids[-1])
        bits = np.random.PCG64([self._seed, occasion]).advance(first)
        numbers = np.random.Generator(bits).random(last - first + 1)
        return numbers if len(numbers) == len(ids) else numbers[ids - first]

    def threshold(self, ids: Ints) -> Floats:
        """Exp(1): the cumulative hazard at which an event falls."""
        return -np.log1p(-self.uniform(ids))


def check_map_size(components: Iterable[Component], expected_rows: float) -> None:
    """Refuse a run in which a component's Vivarium stream would fail part-way through."""
    needed = round(expected_rows + 6 * expected_rows**0.5)
    for component in components:
        for held in vars(component).values():
            if isinstance(held, RandomnessStream) and len(held.index_map) < needed:
                raise InputError(
                    f"'{component.name}' uses Vivarium's random numbers, which have room for "
                    f"{len(held.index_map):,} simulants. With its entrants, this run may need "
                    f"{needed:,}. Set randomness.map_size to {2 * needed} or more."
                )
