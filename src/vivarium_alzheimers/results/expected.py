"""The cohort equations' values, in the tables of a simulation's results."""

import numpy as np
import pandas as pd

from vivarium_alzheimers.equations.cohort import solve
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.results import tables as result_tables
from vivarium_alzheimers.settings.parameters import Settings


def expected_tables(inputs: Inputs, settings: Settings) -> dict[str, pd.DataFrame]:
    """The baseline, in real people."""
    timeline = settings.time.timeline
    expected = solve(inputs, dwell_of(settings.alzheimers.bbbm_dwell), timeline)
    values = {
        result_tables.PERSON_TIME: expected.person_years,
        result_tables.TRANSITION_COUNT: expected.onsets,
        result_tables.NEW_SIMULANTS: expected.entrants,
        result_tables.DEATHS: expected.deaths,
        result_tables.YLLS: expected.ylls,
        result_tables.YLDS: np.concatenate([expected.ylds, expected.ylds.sum(0, keepdims=True)]),
    }
    strata = result_tables.grid_strata(timeline.years)
    return {table.name: table.frame(array, strata) for table, array in values.items()}
