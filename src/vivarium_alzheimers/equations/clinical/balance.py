"""The baseline's years in each severity, when their mean excess mortality is held to `emr`.

The scale `c` depends on the mix of severities, and the mix on earlier values of `c`. So each slice
takes its `c` from the years lived in that sex and age group during the slice before.
"""

import numpy as np

from vivarium_alzheimers.equations.clinical.chain import Stay
from vivarium_alzheimers.equations.flows import Flows
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.severity import MILD, Severities
from vivarium_alzheimers.support.arrays import Floats, Ints

_CELLS = grid.SHAPE[0] * grid.SHAPE[1]


def balanced_years(table: Severities, flows: Flows, onsets: Floats, initial: Floats) -> Floats:
    """Person-years by severity, year, sex and age group.

    `onsets` of dementia are by slice and cohort, and `initial` is by severity and cohort.
    """
    cohorts = flows.cohorts
    cells, length = cohorts.sex * grid.SHAPE[1] + cohorts.group, cohorts.slice_years
    weights, onward = table.mortality[:, None], table.onward[:, None]
    lived = np.empty((cohorts.count, *initial.shape))
    present, arrivals = initial, np.empty_like(initial)
    scale = _scale(table, initial, cells[0])
    for number, years in enumerate(lived):
        excess = weights * (scale[cells[number]] * flows.emr[number])
        stay = Stay(excess + onward + flows.mortality[number], length)
        years[:] = present * stay.mean_remaining * length
        arrivals[MILD] = onsets[number]
        for each, share in enumerate(stay.share * length):
            if each != MILD:
                arrivals[each] = years[each - 1] * onward[each - 1]
            years[each] += arrivals[each] * share
        present = present * stay.remain + arrivals * stay.mean_remaining
        scale = _scale(table, years, cells[number])
    return np.stack([cohorts.total(years) for years in lived.swapaxes(0, 1)])


def _scale(table: Severities, people: Floats, cells: Ints) -> Floats:
    """`c` in each sex and age group. With nobody there, the first to come will be mild."""
    everyone = np.bincount(cells, people.sum(axis=0), _CELLS) + 1e-200
    weighted = np.bincount(cells, table.mortality @ people, _CELLS) + 1e-200 * table.mortality[MILD]
    return np.asarray(everyone / weighted)
