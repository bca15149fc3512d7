"""Reading an artifact into checked `Inputs`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.data.artifact import keys, provenance, staleness
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.data.artifact.tables import TableReader, draws_in
from vivarium_alzheimers.equations.susceptible import susceptible_of
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.model.states import BBBM
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.blocks.kinds import MAX_ROWS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats, Mask
from vivarium_alzheimers.support.errors import InputError, did_you_mean

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Loaded:
    """The inputs of each draw that was asked for, `metadata.build` if there is one, and notices."""

    draws: list[Inputs]
    build: dict[str, Any] | None
    notices: list[str]


class _Specified(Store):
    """An artifact that knows its specification, which the command to rebuild it needs."""

    spec: str


def open_checked(
    path: Path, settings: Settings, stated: Collection[str] = (), spec: str = "SPEC"
) -> Store:
    """Open an artifact, refusing one that is stale. See `staleness.refuse_if_stale`."""
    store = _Specified(path)
    store.spec = spec
    if keys.BUILD in store.keys:
        provenance.check_format(store.load(keys.BUILD), path)
        staleness.refuse_if_stale(store.load(keys.BUILD), path, settings, stated, spec)
    return store


def available_draws(store: Store) -> list[int]:
    table = store.load(keys.TABLES["entrance"].key)
    return (draws_in(table) if isinstance(table, pd.DataFrame) else []) or [0]


def load_location(store: Store) -> str:
    location = store.load(keys.LOCATION)
    if not isinstance(location, str):
        raise InputError(f"In the artifact {store.path}, '{keys.LOCATION}' should be one name.")
    return location


def load_inputs(store: Store, settings: Settings, draws: Sequence[int]) -> Loaded:
    reader = TableReader(store, draws)
    build = store.load(keys.BUILD) if keys.BUILD in store.keys else None
    tables = {name: reader.yearly(table) for name, table in keys.TABLES.items()}
    is_balanced = build is not None and build["settings"].get("excess_mortality") == "balanced"
    if is_balanced or keys.AD_SHARE.key in store.keys:
        tables["ad_share"] = reader.yearly(keys.AD_SHARE)
    _check_together(reader, tables)
    _apply_age_limits(reader, tables)
    notices = _cap_prevalence(reader, tables, allowed=build is None)
    if build is None:
        notices.insert(0, _describe_foreign(store, tables["mci_rate"], settings))
    else:
        spec = store.spec if isinstance(store, _Specified) else "SPEC"
        notices += staleness.unstated_notices(build, store.path, settings)
        notices += staleness.builtin_notices(build, store.path, settings, spec)
    for name in ("all_state_prevalence", "entrance"):
        if keys.TABLES[name].key in reader.has_young_values:
            notices.append(f"'{keys.TABLES[name].key}' has people under 25, who are left out.")

    csf, pet = reader.number(keys.CSF_RATE, 1), reader.number(keys.PET_RATE, 1)
    if (csf + pet > 1 + _ROUNDING).any():
        raise reader.fault(keys.CSF_RATE, f"and '{keys.PET_RATE}' add up to more than 1")
    hazard_ratio = _hazard_ratio(reader, settings.treatment.hazard_ratio)
    ages, life_expectancy = _life_expectancy(reader)
    inputs = [
        Inputs(
            location=load_location(store),
            draw=draw,
            reference_ages=ages,
            reference_life_expectancy=life_expectancy[:, position],
            csf_rate=float(csf[position]),
            pet_rate=float(pet[position]),
            hazard_ratio=float(hazard_ratio[position]),
            entry_state=BBBM,
            **{name: Yearly(each.years, each.values[position]) for name, each in tables.items()},
        )
        for position, draw in enumerate(draws)
    ]
    if settings.alzheimers.dementia_only:
        inputs = [each.for_dementia_only() for each in inputs]
    return Loaded(inputs, build, notices)


def model_scale(inputs: Inputs, settings: Settings) -> float:
    """`S`, simulants per real person. Refuses a run that would have too many rows."""
    timeline, size = settings.time.timeline, settings.population.population_size
    people = float(inputs.initial_people(settings.time.start.year).sum())
    if people <= 0:
        raise InputError(
            f"Nobody in {inputs.location} has Alzheimer's disease at the start, so the model has "
            f"no scale. Check '{keys.TABLES['all_state_prevalence'].key}' in the artifact."
        )
    entrants = inputs.entrants(timeline)
    if settings.alzheimers.whole_population:
        people = float(inputs.population.at(settings.time.start.year).sum())
        entrants = susceptible_of(inputs, settings).entrants(timeline)
    rows_per_simulant = 1 + entrants / people
    if size > MAX_ROWS / rows_per_simulant:
        raise InputError(
            f"With its entrants, a population.population_size of {size:,} would pass the limit of "
            f"{MAX_ROWS:,} rows in the state table. Use at most "
            f"{int(MAX_ROWS / rows_per_simulant):,}, and more random seeds."
        )
    return size / people


def _hazard_ratio(reader: TableReader, source: str | float) -> Floats:
    if not isinstance(source, str):
        return np.full(len(reader.draws), source)
    if source not in reader.store.keys:
        raise InputError(
            f"The artifact {reader.store.path} lacks the key '{source}'. Set "
            "treatment.hazard_ratio to one of its keys, or to a number."
            + did_you_mean(source, reader.store.keys)
        )
    return reader.number(source, 100)


def _check_together(reader: TableReader, tables: dict[str, Yearly]) -> None:
    def refuse(name: str, other: str, wrong: Mask, problem: str) -> None:
        if wrong.any():
            draw, _, sex, group = np.argwhere(wrong)[0]
            raise reader.fault(
                keys.TABLES[name].key,
                f"{problem.format(keys.TABLES[other].key)} for {grid.describe_cell(sex, group)} "
                f"in draw {reader.draws[draw]}",
            )

    years = np.unique(np.concatenate([table.years for table in tables.values()]))
    too_deadly = tables["csmr"].at(years) > tables["acmr"].at(years)
    refuse("csmr", "acmr", too_deadly, "(csmr) is above '{}' (acmr)")
    too_many = tables["bbbm_share"].at(years) + tables["mci_share"].at(years) > 1 + _ROUNDING
    refuse("bbbm_share", "mci_share", too_many, "and '{}' add up to more than 1")


def _apply_age_limits(reader: TableReader, tables: dict[str, Yearly]) -> None:
    restrictions = reader.store.load(keys.RESTRICTIONS)
    if not isinstance(restrictions, dict):
        raise reader.fault(keys.RESTRICTIONS, "should be a mapping of GBD's restrictions")
    ids = np.array(keys.AGE_GROUP_IDS)

    def old_enough(kind: str) -> Mask:
        first = restrictions.get(f"{kind}_age_group_id_start")
        return np.asarray(ids >= (first if first in keys.AGE_GROUP_IDS else 0))

    for name, applies in (
        ("emr", old_enough("yll")),
        ("csmr", old_enough("yll")),
        ("dementia_weight", old_enough("yld")),
        ("mci_weight", grid.AGE_STARTS >= keys.MCI_DISABILITY_FROM_AGE),
    ):
        tables[name] = Yearly(tables[name].years, tables[name].values * applies)


def _cap_prevalence(reader: TableReader, tables: dict[str, Yearly], allowed: bool) -> list[str]:
    """The notes' own formula takes `p_all` past 1, so an artifact from elsewhere may do so."""
    key, everyone = keys.TABLES["all_state_prevalence"].key, tables["all_state_prevalence"]
    if not allowed:
        reader.check(key, everyone.values, 1)
    if (everyone.values <= 1).all():
        return []
    held = np.concatenate([everyone.years, tables["bbbm_share"].years, tables["mci_share"].years])
    years = np.unique(held)
    prevalence = everyone.at(years)
    before = tables["bbbm_share"].at(years) + tables["mci_share"].at(years)
    dementia = prevalence * (1 - before)
    if (dementia > 1).any():
        raise reader.fault(key, "implies that more than everyone has dementia; is it a percentage?")
    shrink = np.where(prevalence > 1, (1 - dementia) / np.maximum(before, _ROUNDING), 1)
    for name in ("bbbm_share", "mci_share"):
        tables[name] = Yearly(years, tables[name].at(years) * shrink)
    tables["all_state_prevalence"] = Yearly(years, np.minimum(prevalence, 1))
    return [f"'{key}' passes 1 in some groups. It was capped, with dementia's share unchanged."]


def _life_expectancy(reader: TableReader) -> tuple[Floats, Floats]:
    labels, values = reader.rows(keys.LIFE_EXPECTANCY)
    if "age_start" not in labels or not len(values):
        raise reader.fault(keys.LIFE_EXPECTANCY, "has no rows by 'age_start'")
    reader.check(keys.LIFE_EXPECTANCY, values.T, 150)
    ages, row = np.unique(reader.level(keys.LIFE_EXPECTANCY, labels, "age_start", 0), True)
    if ages[0] > keys.DEMENTIA_FROM_AGE or ages[-1] < grid.AGE_STARTS[-1]:
        raise reader.fault(keys.LIFE_EXPECTANCY, "should cover at least the ages 40 to 95")
    return ages, values[row]


def _describe_foreign(store: Store, mci_rate: Yearly, settings: Settings) -> str:
    dwell = settings.alzheimers.bbbm_dwell
    durations = 1 / np.maximum([mci_rate.values.max(), mci_rate.values.min()], _ROUNDING)
    found = " to ".join(dict.fromkeys(f"{years:.3g}" for years in durations))
    notice = (
        f"{store.path.name} has no {keys.BUILD}, so it cannot be checked against these settings. "
        f"The BBBM dwell is assumed to be a {dwell.distribution} with shape {dwell.shape:g} and "
        f"scale {dwell.scale:g} (mean {dwell.mean:.3g} years). The artifact's MCI duration, "
        f"{found} years, is used in place of alzheimers.mci_years."
    )
    if any(key.startswith("cause.alzheimers_consistent.") for key in store.keys):
        notice += " Its cause.alzheimers_consistent keys are not used."
    return notice
