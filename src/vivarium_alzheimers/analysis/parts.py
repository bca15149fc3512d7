"""Result tables as arrays by year, sex and age group, less the categories that are excluded."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers import results
from vivarium_alzheimers.results import tables
from vivarium_alzheimers.results.component_list import CATEGORIES
from vivarium_alzheimers.results.tables import ResultTable, grid_strata
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask
from vivarium_alzheimers.support.errors import InputError, did_you_mean

#: By table, and then by sub-entity.
Parts = dict[str, dict[str, Floats]]
#: The labels under each key of `stratification.excluded_categories`.
Excluded = Mapping[str, list[str]]

COLUMNS = ["sub_entity", *results.STRATA, "value"]


def of_scenario(arrays: Mapping[str, Floats], scenario: str) -> Parts:
    """From arrays named `scenario/table/sub_entity`."""
    found: Parts = {}
    for name, values in arrays.items():
        its_scenario, table, sub_entity = name.split("/")
        if its_scenario == scenario:
            found.setdefault(table, {})[sub_entity] = values
    return found


def check_excluded(excluded: Excluded, years: Ints) -> None:
    """As the observers would, for results that none of them sees."""
    known = {name: list(map(str, labels)) for name, labels in grid_strata(years).items()}
    for table in (x for x in vars(tables).values() if isinstance(x, ResultTable)):
        known[table.category] = [*known.get(table.category, []), *table.sub_entities]
    for name, labels in excluded.items():
        for label in sorted(set(labels) - set(known[name])):
            raise InputError(
                f"stratification.excluded_categories.{name} names '{label}', which is not one of "
                f"its categories.{did_you_mean(label, known[name])}"
            )


def without(excluded: Excluded, parts: Parts, years: Ints) -> Parts:
    """What the observers would have kept of these."""
    if not excluded:
        return parts
    kept = kept_cells(excluded, years)
    return {
        table: {
            name: values * kept
            for name, values in found.items()
            if name not in excluded.get(CATEGORIES.get(table, ""), [])
        }
        for table, found in parts.items()
    }


def kept_cells(excluded: Excluded, years: Ints) -> Mask:
    year, sex, group = (
        ~np.isin(np.array(labels, dtype=str), excluded.get(name, []))
        for name, labels in grid_strata(years).items()
    )
    return np.asarray(year[:, None, None] & sex[:, None] & group)


def by_label(table: pd.DataFrame, column: str, years: Ints) -> dict[str, Floats]:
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
