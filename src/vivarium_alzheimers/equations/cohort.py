"""The cohort equations: the baseline model's expected values, without noise.

They share `Inputs` with the components and none of their stepping, so each checks the other. With
`E` for entrance, `L` for survival from background mortality and `f` for the BBBM dwell's density:

    BBBM(t)    = ∫ E(u) · sf(t - u) · L(u, t) du  +  the initial stock that remains
    onsets(t)  = ∫ E(u) · f(t - u) · L(u, t) du   +  those from the initial stock
"""

import numpy as np

from vivarium_alzheimers.equations.clinical.stages import Clinical
from vivarium_alzheimers.equations.flows import Expected, Flows
from vivarium_alzheimers.equations.slices import SLICE_YEARS, CohortGrid, cohort_grid
from vivarium_alzheimers.model.dwell import Dwell, dwell_of
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.severity import Multipliers
from vivarium_alzheimers.model.states import BBBM
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats

__all__ = ["CohortGrid", "Expected", "baseline", "solve"]

_SLICES_PER_BLOCK = 40
_NEGLIGIBLE = 1e-12


def solve(inputs: Inputs, dwell: Dwell, timeline: Timeline) -> Expected:
    """The baseline's expected results."""
    return baseline(Flows(inputs, cohort_grid(timeline, SLICE_YEARS), timeline.years), dwell)


def baseline(flows: Flows, dwell: Dwell) -> Expected:
    return Clinical(None, flows, *through_bbbm(flows, dwell)).baseline


def severity_multipliers(inputs: Inputs, settings: Settings) -> Multipliers:
    """What gives the baseline's severities the artifact's mean excess mortality and disability."""
    timeline, disease = settings.time.timeline, settings.alzheimers
    flows = Flows(inputs, cohort_grid(timeline, SLICE_YEARS), timeline.years)
    baseline_flows = through_bbbm(flows, dwell_of(disease.bbbm_dwell))
    return Clinical(disease.severity, flows, *baseline_flows).multipliers


def through_bbbm(
    flows: Flows, dwell: Dwell, entrants: Floats | None = None
) -> tuple[Floats, Floats]:
    """Person-years in BBBM-AD and onsets of MCI, in each slice. `entrants` replace the draw's."""
    count, slice_years = flows.cohorts.count, flows.cohorts.slice_years
    initial = flows.initial[BBBM.code]
    if entrants is None:
        entrants = flows.entrants * (flows.inputs.entry_state == BBBM)
    integral = dwell.restricted_mean(np.arange(count + 1, dtype=float) * slice_years)
    # With no deaths: who is still here at the end of each slice, of those who entered during the
    # first, and of those who were here at the start.
    stay, initial_stay = np.diff(integral) / slice_years, 1 - integral[1:] / dwell.mean
    leave, initial_leave = (np.maximum(-np.diff(np.append(1, s)), 0) for s in (stay, initial_stay))
    longest = np.count_nonzero(stay > _NEGLIGIBLE)

    decay = np.minimum(flows.mortality * slice_years, 10)
    stock, onsets = np.empty_like(entrants), np.empty_like(entrants)
    # Survival is carried from the start of each block, since over a whole run it can underflow.
    carried, carried_initial = np.zeros_like(entrants), initial.copy()
    for first in range(0, count, _SLICES_PER_BLOCK):
        last = min(first + _SLICES_PER_BLOCK, count)
        block, earliest = slice(first, last), max(first - int(longest), 0)
        to_end = np.exp(-np.cumsum(decay[block], axis=0))
        to_middle = to_end * np.exp(decay[block] / 2)
        carried[block] = entrants[block] / to_middle
        lag = np.arange(first, last)[:, None] - np.arange(earliest, last)
        for result, kernel, from_initial, survival in (
            (stock, stay, initial_stay, to_end),
            (onsets, leave, initial_leave, to_middle),
        ):
            from_entrants = np.where(lag >= 0, kernel[lag], 0) @ carried[earliest:last]
            result[block] = survival * (from_entrants + from_initial[block, None] * carried_initial)
        carried[earliest:last] *= to_end[-1]
        carried_initial *= to_end[-1]
    before = np.vstack([initial, stock[:-1]])
    return (before + stock) * (slice_years / 2), onsets
