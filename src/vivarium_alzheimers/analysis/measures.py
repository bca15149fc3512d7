"""The summary's measures, from result tables: arrays by year, sex and age group.

Results that were not stratified by one of these have a length of 1 along that axis.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers import results
from vivarium_alzheimers.model import grid, states
from vivarium_alzheimers.model.states import (
    BOTH_MOVES,
    DEMENTIA,
    DISABLING,
    STATES,
    TRANSITIONS,
)
from vivarium_alzheimers.results.tables import categorical, grid_strata
from vivarium_alzheimers.support.arrays import Floats, Ints
from vivarium_alzheimers.support.errors import InputError

Measures = dict[str, Floats]

#: Each measure's table, and the sub-entities that it adds up. None means all of them.
_SOURCES: dict[str, tuple[str, tuple[str, ...] | None]] = {
    **{f"{x.key}_person_years": (results.PERSON_TIME, (x.name,)) for x in STATES},
    **{
        f"{x.target.key}_onsets": (results.TRANSITION_COUNT, (x.name, BOTH_MOVES.name))
        for x in TRANSITIONS
    },
    "csf_tests": (results.DIAGNOSTIC_TESTS, ("csf",)),
    "pet_tests": (results.DIAGNOSTIC_TESTS, ("pet",)),
    "ylds": (results.YLDS, (grid.ALL_CAUSES,)),
    "deaths": (results.DEATHS, None),
    "ylls": (results.YLLS, None),
    "ad_deaths": (results.DEATHS, (DEMENTIA.name,)),
    "ad_ylls": (results.YLLS, (DEMENTIA.name,)),
    "_ad_ylds": (results.YLDS, states.names(DISABLING)),
    "_life_years": (results.PERSON_TIME, None),
    "_bbbm_tests": (results.BBBM_TESTS, None),
    "_positive_tests": (results.BBBM_TESTS, ("positive",)),
    "_treatments": (results.TREATMENT_DURATION, None),
}
TABLES = tuple(dict.fromkeys(table for table, _ in _SOURCES.values()))
COLUMNS = ["sub_entity", *results.STRATA, "value"]
_SUMS = {"dalys": ("ylls", "ylds"), "ad_dalys": ("ad_ylls", "_ad_ylds")}
_AVERTABLE = (*(name for name in _SOURCES if not name.startswith("_")), *_SUMS)
#: The life table's name for a measure, the summary's, and that of its sum with the simulation's.
_SUSCEPTIBLE = (
    ("bbbm_tests", "susceptible_tests", "bbbm_tests"),
    ("false_positives", "false_positives", "positive_tests"),
    ("treatments", "needless_treatments", "treatments"),
)


def from_tables(tables: Mapping[str, pd.DataFrame], years: Ints) -> Measures:
    """The measures that these tables can give. Names with a leading underscore are parts."""
    parts = {name: _by_label(table, "sub_entity", years) for name, table in tables.items()}
    measures = {}
    for name, (table, wanted) in _SOURCES.items():
        found = [v for k, v in parts.get(table, {}).items() if wanted is None or k in wanted]
        if found:
            measures[name] = np.sum(found, axis=0)
    for name, (first, second) in _SUMS.items():
        if first in measures and second in measures:
            measures[name] = add(measures[first], measures[second])
    return measures


def from_life_table(table: pd.DataFrame, years: Ints) -> Measures:
    groups = categorical(grid.age_group(table["age"].to_numpy()), grid.AGE_GROUPS)
    parts = _by_label(table.assign(age_group=groups), "measure", years)
    return {name: parts[source] for source, name, _ in _SUSCEPTIBLE}


def with_susceptible(simulated: Measures, susceptible: Measures) -> Measures:
    """Both in real people. Without a life table there are no totals of tests or treatments."""
    together = {
        total: add(simulated[f"_{total}"], susceptible[part])
        for _, part, total in _SUSCEPTIBLE
        if part in susceptible and f"_{total}" in simulated
    }
    return simulated | together | susceptible


def averted(baseline: Measures, scenario: Measures) -> Measures:
    shared = baseline.keys() & scenario.keys()
    found = {f"{x}_averted": add(baseline[x], -scenario[x]) for x in _AVERTABLE if x in shared}
    if "_life_years" in shared:
        found["life_years_gained"] = add(scenario["_life_years"], -baseline["_life_years"])
    return found


def add(first: Floats, second: Floats) -> Floats:
    """The sum, by the strata that both have."""
    axes = tuple(axis for axis in range(first.ndim) if first.shape[axis] != second.shape[axis])
    return np.asarray(first.sum(axes, keepdims=True) + second.sum(axes, keepdims=True))


def _by_label(table: pd.DataFrame, column: str, years: Ints) -> Measures:
    values = table["value"].to_numpy(float)
    if not np.isfinite(values).all():
        raise InputError("A result table has missing or infinite values. Run its job again.")
    cells, labels = pd.factorize(table[column])
    shape = [len(labels)]
    for stratum, names in grid_strata(years).items():
        shape.append(len(names) if stratum in table else 1)
        if stratum in table:
            cells = cells * len(names) + _positions(table[stratum], names, values)
    sums = np.bincount(cells, values, int(np.prod(shape))).reshape(shape)
    return dict(zip(map(str, labels), sums, strict=True))


def _positions(column: "pd.Series[Any]", names: Any, values: Floats) -> Ints:
    """Stock observers give years as text, and empty rows for groups that the model lacks."""
    codes, found = pd.factorize(column)
    known = {str(name): position for position, name in enumerate(names)}
    positions = np.array([known.get(str(name), -1) for name in found], dtype=np.intp)[codes]
    if (strays := np.flatnonzero((positions < 0) & (values != 0))).size:
        raise InputError(
            f"The results have the {column.name} '{column.iloc[strays[0]]}', which the summary "
            "does not know. It needs the model's own years, sexes and age groups."
        )
    return np.asarray(np.maximum(positions, 0))
