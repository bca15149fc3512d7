"""GBD estimates through vivarium-inputs, which works only inside IHME.

Written against the source of its last public release, 5.2.6. It gives the latest GBD year.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.data.estimates import DementiaDraws
from vivarium_alzheimers.data.locations import gbd_name
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

_OTHER_SOURCES = (
    "Otherwise set artifact.source to builtin, and bring your own data with artifact.gbd_results, "
    "artifact.population and artifact.all_cause_mortality."
)
_CELL = ["year_start", "sex", "age_start", "age_end"]


def load_dementia(location: str, draws: int) -> DementiaDraws:
    """Draw 0 is the mean of all GBD's draws, and draw `k` is GBD's `draw_{k-1}`."""
    inputs, causes = _packages()
    cause = getattr(causes, grid.CAUSE)

    def latest(entity: Any, measure: str) -> Floats:
        table = _fetch(measure, inputs.get_measure, location, entity, measure)
        return table.values[:, -1]

    prevalence = latest(cause, "prevalence")
    if draws > len(prevalence):
        raise InputError(
            f"artifact.draws is {draws}, but vivarium-inputs has {len(prevalence)}. Ask for fewer."
        )
    # vivarium-inputs gives incidence among the susceptible.
    incidence = latest(cause, "incidence_rate") * (1 - prevalence)
    csmr = latest(cause, "cause_specific_mortality_rate")
    cases = np.array([latest(sequela, "prevalence") for sequela in cause.sequelae])
    weights = np.array([latest(sequela, "disability_weight") for sequela in cause.sequelae])
    all_cases = cases.sum(axis=0)
    weight = (cases * weights).sum(axis=0) / np.where(all_cases > 0, all_cases, 1)

    def with_mean(values: Floats) -> Floats:
        return np.concatenate([values.mean(axis=0, keepdims=True), values[:draws]])

    return DementiaDraws(*map(with_mean, (prevalence, incidence, csmr, weight)))


def load_population(location: str) -> Yearly:
    inputs, _ = _packages()
    return _mean(_fetch("population", inputs.get_population_structure, location))


def load_all_cause_mortality(location: str) -> Yearly:
    inputs, causes = _packages()
    measure = "cause_specific_mortality_rate"
    return _mean(
        _fetch("all-cause mortality", inputs.get_measure, location, causes.all_causes, measure)
    )


def _mean(table: Yearly) -> Yearly:
    return Yearly(table.years, table.values.mean(axis=0))


def _packages() -> tuple[Any, Any]:
    """The vivarium-inputs package, and the causes of the GBD mapping that comes with it."""
    try:
        inputs = import_module("vivarium_inputs")
        # The mapping moved into the vivarium namespace. Use the one that vivarium-inputs imported.
        moved = "vivarium.gbd_mapping"
        return inputs, import_module(moved if moved in sys.modules else "gbd_mapping").causes
    except ImportError as error:
        raise InputError(
            f"artifact.source is vivarium_inputs, which cannot be imported ({error}). Inside IHME, "
            "install IHME's current release; the public 5.x would break this environment. "
            f"{_OTHER_SOURCES}"
        ) from error


def _fetch(what: str, get: Callable[..., pd.DataFrame], location: str, *leading: Any) -> Yearly:
    """One table, by draw, year, sex and age group."""
    name = gbd_name(location)
    try:
        frame = get(*leading, name)
    except Exception as error:
        if isinstance(error, KeyError) and error.args == (name,):
            raise InputError(
                f"vivarium-inputs has no location '{name}'. Spell artifact.location as GBD does."
            ) from error
        raise InputError(
            f"vivarium-inputs could not load {what} for {name} ({type(error).__name__}: {error}). "
            f"It needs access to IHME's databases. {_OTHER_SOURCES}"
        ) from error
    return _on_grid(frame.reset_index(), f"The {what} that vivarium-inputs gave for {name}")


def _on_grid(frame: pd.DataFrame, what: str) -> Yearly:
    count = sum(str(column).startswith("draw_") for column in frame.columns)
    columns = [f"draw_{draw}" for draw in range(count)] or ["value"]
    if frame.empty or not {*_CELL, *columns} <= set(frame.columns) or frame.duplicated(_CELL).any():
        raise InputError(
            f"{what} is not one row for each of {', '.join(_CELL)}, with draws or a value. This "
            f"release of vivarium-inputs may not be supported. {_OTHER_SOURCES}"
        )
    years = np.unique(frame["year_start"]).astype(int)
    groups = list(zip(grid.AGE_STARTS, grid.AGE_ENDS, strict=True))
    wanted = [(year, sex, *ages) for year in years for sex in grid.SEXES for ages in groups]
    values = frame.set_index(_CELL)[columns].reindex(wanted).to_numpy(float)
    values = values.T.reshape(len(columns), len(years), *grid.SHAPE)
    if (unusable := ~(np.isfinite(values) & (values >= 0))).any():
        _, year, sex, group = np.argwhere(unusable)[0]
        raise InputError(
            f"{what} has no usable value for {grid.describe_cell(sex, group)} in {years[year]}. "
            f"Check that GBD estimates this location. {_OTHER_SOURCES}"
        )
    return Yearly(years, values)
