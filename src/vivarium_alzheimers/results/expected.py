"""The equations' values, in the tables of a simulation's results."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vivarium_alzheimers.equations.flows import Expected
from vivarium_alzheimers.results import TREATMENT_DURATION, tables
from vivarium_alzheimers.results.tables import ResultTable
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Ints


def result_arrays(expected: Expected, settings: Settings) -> dict[ResultTable, Floats]:
    """Each by sub-entity, year, sex and age group, in real people."""
    arrays = {
        tables.PERSON_TIME: expected.person_years,
        tables.TRANSITION_COUNT: expected.onsets,
        tables.NEW_SIMULANTS: expected.entrants,
        tables.DEATHS: expected.deaths,
        tables.YLLS: expected.ylls,
        tables.YLDS: np.concatenate([expected.ylds, expected.ylds.sum(0, keepdims=True)]),
    }
    if expected.severity_years is not None:
        arrays[tables.SEVERITY_TIME] = expected.severity_years
    if drug := expected.symptomatic:
        arrays[tables.SYMPTOMATIC_STARTS] = drug.starts
        arrays[tables.SYMPTOMATIC_TIME] = drug.years[None]
    if care := expected.care:
        arrays[tables.BBBM_TESTS] = care.blood_tests
        arrays[tables.DIAGNOSTIC_TESTS] = care.diagnostic_tests
        arrays[tables.treatment_duration(settings.treatment.course_months)] = care.courses
        arrays[tables.MONTHS_TAKEN] = care.months[None]
        if settings.testing.confirmation:
            arrays[tables.CONFIRMATION_TESTS] = care.confirmation_tests
    if prevention := expected.prevention:
        arrays[tables.RISK_REDUCTION_TIME] = prevention.covered[None]
        arrays[tables.SPARED_TIME] = prevention.spared[None]
    return arrays


def as_table(found: Mapping[str, Mapping[str, Floats]], years: Ints) -> pd.DataFrame:
    """Arrays by table and sub-entity as one table, without the life table and population."""
    known = dict(tables.TABLES)
    if courses := found.get(TREATMENT_DURATION):
        known[TREATMENT_DURATION] = tables.treatment_duration(len(courses))
    frames = [
        known[name].frame(np.stack(list(rows.values())), tables.grid_strata(years))
        for name, rows in found.items()
        if name in known
    ]
    return pd.concat(frames, ignore_index=True)
