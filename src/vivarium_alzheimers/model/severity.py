"""The severities of dementia, as one table of states and rates.

Dementia starts in the first and moves one way, at constant hazards. In severity `k`,

    excess mortality = c · w_k · emr          disability weight = s · v_k · the artifact's weight

where `c` and `s` give the baseline the artifact's means, in each year, sex and age group.
"""

import math
from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import DEMENTIA
from vivarium_alzheimers.settings.blocks.disease import Severity
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES
from vivarium_alzheimers.support.arrays import Floats

MILD, MODERATE, SEVERE = range(len(SEVERITIES))
_PARTS_OF_A_GROUP = 10


@dataclass(frozen=True)
class Severities:
    """Each array is by severity."""

    names: tuple[str, ...]
    #: The yearly hazard of moving to the next. The last one's is 0.
    onward: Floats
    #: `w` and `v`, of which only the ratios matter.
    mortality: Floats
    disability: Floats


#: Dementia as one state, for a specification without severities.
UNDIVIDED = Severities((DEMENTIA.key,), np.zeros(1), np.ones(1), np.ones(1))


def severities(block: Severity | None) -> Severities:
    if block is None:
        return UNDIVIDED
    onward = np.array([1 / block.mild_years, 1 / block.moderate_years, 0])
    return Severities(
        SEVERITIES, onward, np.array(block.excess_mortality), np.array(block.disability)
    )


@dataclass(frozen=True)
class Multipliers:
    """What the artifact's values are multiplied by, by severity, year, sex and age group."""

    #: `c · w_k`, for `emr`.
    mortality: Floats
    #: `s · v_k`, for dementia's disability weight.
    disability: Floats


UNSCALED = Multipliers(np.ones((1, 1, 1, 1)), np.ones((1, 1, 1, 1)))


def multipliers(table: Severities, baseline_years: Floats) -> Multipliers:
    """From the baseline's person-years by severity, year, sex and age group."""
    return Multipliers(
        _with_mean_of_one(table.mortality, baseline_years),
        _with_mean_of_one(table.disability, baseline_years),
    )


def _with_mean_of_one(weights: Floats, people: Floats) -> Floats:
    """`weights`, scaled to a mean of 1 over `people`, whose first axis is the severity.

    Where there is nobody, the first to come will be mild.
    """
    weighted = np.tensordot(weights, people, axes=1)
    scale = np.full(weighted.shape, 1 / weights[MILD])
    np.divide(people.sum(axis=0), weighted, out=scale, where=weighted > 0)
    return np.asarray(np.multiply.outer(weights, scale))


def initial_mix(table: Severities, inputs: Inputs, year: int) -> Floats:
    """Shares by severity, sex and age group, in a cohort that met that year's rates all its life.

    It is followed per head of its living, who die of dementia at the rate `csmr`.
    """
    if len(table.names) == 1:
        return np.ones((1, *grid.SHAPE))
    incidence, emr, csmr = (x.at(year) for x in (inputs.incidence, inputs.emr, inputs.csmr))
    lived = np.stack(
        [_years_lived(table, *rates) for rates in zip(incidence, emr, csmr, strict=True)], axis=1
    )
    lived[MILD] += lived.sum(axis=0) == 0
    return np.asarray(lived / lived.sum(axis=0))


def _years_lived(table: Severities, incidence: Floats, emr: Floats, csmr: Floats) -> Floats:
    """One sex's years by severity and age group. Plain numbers are faster here than arrays."""
    step = grid.GROUP_WIDTH / _PARTS_OF_A_GROUP
    rows = list(enumerate(zip(table.onward.tolist(), table.mortality.tolist(), strict=True)))
    present, lived = [0.0] * len(rows), [[0.0] * len(incidence) for _ in rows]
    mean_weight = float(table.mortality[MILD])
    rates = zip(incidence.tolist(), emr.tolist(), csmr.tolist(), strict=True)
    for group, (onsets, excess, everyone) in enumerate(rates):
        for _ in range(_PARTS_OF_A_GROUP * (onsets > 0 or any(present))):
            arriving, total, weighted = onsets, 0.0, 0.0
            for number, (onward, weight) in rows:
                leaving = onward + excess * weight / mean_weight - everyone
                decay = math.copysign(max(abs(leaving * step), 1e-5), leaving)
                mean = -math.expm1(-decay) / decay
                here = present[number] * mean + arriving * step * (1 - mean) / decay
                present[number] += arriving * step - decay * here
                lived[number][group] += here
                arriving, total, weighted = here * onward, total + here, weighted + here * weight
            mean_weight = weighted / total if total > 0 else mean_weight
    return np.array(lived)
