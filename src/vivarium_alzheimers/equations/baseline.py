"""What all of a draw's scenarios share: its rates on the grid, and the baseline's solution."""

from copy import copy
from dataclasses import dataclass, fields, replace
from datetime import date
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from vivarium_alzheimers.equations.clinical.stages import Clinical
from vivarium_alzheimers.equations.cohort import through_bbbm
from vivarium_alzheimers.equations.flows import Flows
from vivarium_alzheimers.equations.slices import cohort_grid, slice_years_for
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.blocks.disease import Alzheimers
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.support.arrays import Floats


@dataclass(frozen=True)
class Baseline:
    flows: Flows
    #: Years in BBBM-AD and onsets of MCI, by slice and cohort.
    before_mci: tuple[Floats, Floats]
    clinical: Clinical


def baseline_of(
    inputs: Inputs, settings: Settings, follow_years: int = 0, slice_years: float | None = None
) -> Baseline:
    """Over the run, and at the rates of its last year for `follow_years` more.

    The latest is remembered, since strategies and samples vary the interventions within a draw.
    """
    disease, run = settings.alzheimers, settings.time.timeline
    slice_years = slice_years or slice_years_for(dwell_of(disease.bbbm_dwell))
    found = _solved(inputs, disease, run, follow_years, slice_years)
    flows = copy(found.flows)
    flows.inputs = inputs
    return replace(found, flows=flows)


def _key(inputs: Inputs, *others: object) -> tuple[object, ...]:
    """The very same inputs, but for the drug's ratio. The cache holds them, so no `id` recurs."""
    names = [each.name for each in fields(inputs) if each.name != "hazard_ratio"]
    return (*(id(getattr(inputs, name)) for name in names), *others)


@cached(LRUCache(1), key=_key, lock=Lock())
def _solved(
    inputs: Inputs, disease: Alzheimers, run: Timeline, follow_years: int, slice_years: float
) -> Baseline:
    span = run
    if follow_years:
        span = replace(run, end_date=date(int(run.years[-1]) + follow_years, 12, 31))
    flows = Flows(inputs, cohort_grid(span, slice_years), np.minimum(span.years, run.years[-1]))
    before_mci = through_bbbm(flows, dwell_of(disease.bbbm_dwell))
    return Baseline(flows, before_mci, Clinical(disease.severity, flows, *before_mci))
