"""The categories that `stratification.excluded_categories` leaves out of the results."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from vivarium_alzheimers.results.tables import TABLES, grid_strata
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.support.arrays import Floats, Ints, Mask
from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.notices import Notice, note

#: The labels under each key.
Excluded = Mapping[str, list[str]]


def excluded_categories(configuration: Mapping[str, Any]) -> dict[str, list[str]]:
    """The categories that the observers are told to leave out."""
    stated = configuration.get("stratification", {}).get("excluded_categories") or {}
    return {
        name: [str(label) for label in labels]
        for name, labels in (stated.items() if isinstance(stated, Mapping) else ())
        if labels and isinstance(labels, list | tuple)
    }


def categories(years: Ints) -> dict[str, list[str]]:
    """All that the equations can leave out."""
    known = {name: list(map(str, labels)) for name, labels in grid_strata(years).items()}
    for table in TABLES.values():
        known[table.category] = [*known.get(table.category, []), *table.sub_entities]
    return known


def checked_excluded(specification: Specification) -> Excluded:
    """Refuses an unknown label as the observers would, for results that none of them sees."""
    excluded = excluded_categories(specification.configuration)
    known = categories(specification.settings.time.timeline.years)
    for name, labels in excluded.items():
        for label in sorted(set(labels) - set(known[name])):
            raise InputError(
                f"stratification.excluded_categories.{name} names '{label}', which is not one of "
                f"its categories.{did_you_mean(label, known[name])}"
            )
    return excluded


def without(
    excluded: Excluded, found: dict[str, dict[str, Floats]], years: Ints
) -> dict[str, dict[str, Floats]]:
    """What the observers would have kept of these arrays, which are by table and sub-entity."""
    if not excluded:
        return found
    kept = kept_cells(excluded, years)
    return {
        table: {
            name: values * kept
            for name, values in rows.items()
            if name not in excluded.get(TABLES[table].category if table in TABLES else "", [])
        }
        for table, rows in found.items()
    }


def kept_cells(excluded: Excluded, years: Ints) -> Mask:
    """By year, sex and age group."""
    year, sex, group = (
        ~np.isin(np.array(labels, dtype=str), excluded.get(name, []))
        for name, labels in grid_strata(years).items()
    )
    return np.asarray(year[:, None, None] & sex[:, None] & group)


def excluded_notices(excluded: Excluded) -> list[Notice]:
    listed = "; ".join(f"{name} {', '.join(labels)}" for name, labels in excluded.items())
    words = f"Totals leave out these excluded categories: {listed}."
    return [note("excluded", words, "stratification.excluded_categories")] if listed else []
