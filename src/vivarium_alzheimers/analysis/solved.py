"""A case's results from the equations, by the same definitions as a simulation's."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import xarray as xr

from vivarium_alzheimers.analysis import measures
from vivarium_alzheimers.analysis.checks import check
from vivarium_alzheimers.analysis.dataset import labelled
from vivarium_alzheimers.analysis.measures import Measures
from vivarium_alzheimers.analysis.queue_notices import has_a_cap, queue_notices
from vivarium_alzheimers.results.excluding import without
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.solution import LIFE_TABLE, Solution
from vivarium_alzheimers.solutions.store import IN_MEMORY, Arrays, Store
from vivarium_alzheimers.support.methods import EQUATIONS
from vivarium_alzheimers.support.notices import Notice, in_order


def solved(case: Case, store: Store = IN_MEMORY) -> xr.Dataset:
    """Its results in every draw. Those that the store lacks are solved."""
    return dataset_of(case, store.solutions(case))


def notices_of(case: Case, store: Store = IN_MEMORY) -> list[Notice]:
    """All that a reader of its results should know. Ask once it is solved."""
    first = case.in_draws(case.every_draw[:1])
    waiting = queue_notices(solved(first, store)) if has_a_cap(case) else []
    return in_order(case.notices + check(first, store).warnings + waiting)


def reduced(
    wanted: Sequence[tuple[Case, int]],
    reduce: Callable[[Case, xr.Dataset], Arrays],
    store: Store = IN_MEMORY,
) -> list[Arrays]:
    """`reduce` of each case's results in one draw. The store keeps that, and no whole solution.

    `reduce` is a module's own function. It runs where the draw is solved, and reads no price.
    """
    name = f"{reduce.__module__}.{reduce.__qualname__}"
    return store.reduced(wanted, partial(_reduce_dataset, reduce), name)


def dataset_of(case: Case, solutions: Iterable[tuple[int, Solution]]) -> xr.Dataset:
    span = case.timeline
    settings = {name: case.settings.in_scenario(name) for name in case.scenarios}
    prevents = any(each.scenario.reduces_risk for each in settings.values())
    found: dict[str, dict[int, Measures]] = {name: {} for name in case.scenarios}
    for draw, solution in solutions:
        each = {}
        for name in case.scenarios:
            tables = without(case.excluded, solution.scenarios[name], span.years)
            modelled = measures.from_tables(tables, counts_entrants=prevents)
            flows = tables.get(LIFE_TABLE, {})
            each[name] = measures.with_life_table(modelled, flows, settings[name])
        for name, own in each.items():
            averted = {} if name == BASELINE else measures.averted(each[BASELINE], own)
            found[name][draw] = measures.shown(own) | averted
    measures.fill_with_zeros(found)
    return labelled(
        found,
        span,
        method=EQUATIONS,
        location=case.location,
        central_draw=case.central_draw,
        draws=list(case.draws),
        variant=dict(case.variant),
        excluded=dict(case.excluded),
    )


def _reduce_dataset(
    reduce: Callable[[Case, xr.Dataset], Arrays], case: Case, draw: int, solution: Solution
) -> Arrays:
    return reduce(case, dataset_of(case.in_draws([draw]), [(draw, solution)]))
