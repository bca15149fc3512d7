"""A case's simulations, pooled over their seeds, in real people."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import xarray as xr

from vivarium_alzheimers import results
from vivarium_alzheimers.analysis import measures
from vivarium_alzheimers.analysis.dataset import (
    BATCHES,
    OUTSIDE,
    PAIRED_SCALE,
    PAIRED_TREATMENTS,
    SCALE,
    labelled,
)
from vivarium_alzheimers.analysis.measures import Measures
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.data.artifact.provenance import recorded_notices
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.mslt.counts import susceptible_flows
from vivarium_alzheimers.results.discovery import Simulation
from vivarium_alzheimers.results.excluding import Excluded, excluded_notices, kept_cells
from vivarium_alzheimers.results.notices import few_draws_notices, scenario_notices
from vivarium_alzheimers.results.record import by_label, read_batches, read_result
from vivarium_alzheimers.results.tables import categorical
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.solutions.solution import POPULATION, population
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import SIMULATION
from vivarium_alzheimers.support.notices import Notice, in_order, note, warning

_COLUMNS = ["sub_entity", *results.STRATA, "value"]
_OURS = {name for name in vars(results).values() if isinstance(name, str)}
#: A simulation's measures in simulants, and its model scale.
_Seed = tuple[Measures, float]


def simulated(stored: StoredCase) -> xr.Dataset:
    """The results of its finished simulations. One draw's files are read at a time."""
    found: dict[str, dict[int, Measures]] = {scenario: {} for scenario in stored.scenarios}
    timeline, draws = stored.settings.time.timeline, stored.simulated_draws
    inputs = dict(zip(draws, stored.inputs(draws), strict=False))
    for draw in draws:
        baseline: dict[int, _Seed] = {}
        for scenario in found:
            if not (runs := stored.seeds(scenario, draw)):
                continue
            seeds = {seed: _read(stored, simulation) for seed, simulation in runs.items()}
            baseline = seeds if scenario == BASELINE else baseline
            flows = _life_table(stored, next(iter(runs.values())))
            own = found[scenario][draw] = _pooled(stored, scenario, seeds, baseline, flows)
            if draw in inputs:
                kept = kept_cells(stored.excluded, timeline.years)
                own[POPULATION] = population(inputs[draw], timeline) * kept
    measures.fill_with_zeros(found, OUTSIDE)
    return labelled(
        found,
        timeline,
        method=SIMULATION,
        location=stored.location,
        central_draw=None,
        draws=draws,
        variant=stored.variant,
        excluded=stored.excluded,
    )


def simulation_notices(stored: StoredCase) -> list[Notice]:
    """What a reader of its simulated results should know."""
    first = stored.simulations[min(stored.simulations)]
    notices = [
        note(
            "excluded",
            f"The table {table} is not by {stratum}, so its totals do include the excluded "
            "categories.",
        )
        for table in measures.TABLES
        if table in first.files
        for stratum in sorted(stored.excluded.keys() - _applied(stored, first, table).keys())
    ]
    if not stored.source and any(
        _needs_life_table(stored, x) and not x.life_table for x in stored.simulations.values()
    ):
        words = (
            f"the artifact of {stored.title} is gone or has changed, so there is no life table. "
            "Blood tests, positives and treatments are left out."
        )
        notices.append(warning("artifact_gone", words))
    return in_order(
        [
            *recorded_notices(stored.record.build),
            *scenario_notices(stored.settings, stored.scenarios),
            *excluded_notices(stored.excluded),
            *few_draws_notices(len(stored.simulated_draws)),
            *notices,
        ]
    )


def _pooled(
    stored: StoredCase,
    scenario: str,
    seeds: dict[int, _Seed],
    baseline: dict[int, _Seed],
    flows: Measures,
) -> Measures:
    """One draw's. Differences use only the seeds that the baseline has too."""

    def of_everyone(people: Measures) -> Measures:
        if stored.settings.alzheimers.whole_population:
            return measures.of_whole_population(people)
        return measures.with_life_table(people, flows, stored.settings.in_scenario(scenario))

    found = measures.shown(of_everyone(_in_people(seeds.values())))
    found[SCALE] = np.array(sum(scale for _, scale in seeds.values()))
    if scenario != BASELINE and (shared := sorted(seeds.keys() & baseline.keys())):
        before, after = (_in_people(each[seed] for seed in shared) for each in (baseline, seeds))
        found |= measures.averted(before, after) | _paired_batches(before, after)
        found[PAIRED_SCALE] = np.array(sum(seeds[seed][1] for seed in shared))
        if "treatments" in found:
            found[PAIRED_TREATMENTS] = of_everyone(after)["treatments"]
    return found


def _read(stored: StoredCase, simulation: Simulation) -> _Seed:
    files, years = simulation.files, stored.settings.time.timeline.years
    scale = float(read_result(files[results.MODEL_SCALE], ["value"])["value"].iloc[0])
    if not 0 < scale < np.inf:
        raise InputError(f"{files[results.MODEL_SCALE]} should hold a positive model scale.")
    tables = {
        name: by_label(read_result(files[name], _COLUMNS), "sub_entity", years)
        for name in measures.TABLES
        if name in files
    }
    found = measures.from_tables(tables)
    for name in sorted(files.keys() - _OURS):
        # An outside table need not hold numbers, or the model's own strata. It is then unknown.
        found[OUTSIDE + name] = np.full((len(years), *grid.SHAPE), np.nan)
        with suppress(ValueError, KeyError, TypeError):
            table = read_result(files[name], _COLUMNS).assign(sub_entity=name)
            found[OUTSIDE + name] = by_label(table, "sub_entity", years)[name]
    if results.RUN_RECORD in files:
        batches = read_batches(files[results.RUN_RECORD])
        found |= {BATCHES + name: np.array(each) for name, each in batches.items()}
    return found, scale


def _paired_batches(baseline: Measures, scenario: Measures) -> Measures:
    shared = (name for name in baseline if name in scenario and name.startswith(BATCHES))
    found = {f"{name}_averted": baseline[name] - scenario[name] for name in shared}
    if (lost := found.pop(f"{BATCHES}life_years_averted", None)) is not None:
        found[f"{BATCHES}life_years_gained"] = -lost
    return found


def _in_people(seeds: Iterable[_Seed]) -> Measures:
    """Summed values over summed scales."""
    values, scales = zip(*seeds, strict=True)
    names = [name for name in values[0] if all(name in each for each in values)]
    return {name: np.sum([each[name] for each in values], axis=0) / sum(scales) for name in names}


def _needs_life_table(stored: StoredCase, simulation: Simulation) -> bool:
    is_whole = stored.settings.alzheimers.whole_population
    return results.BBBM_TESTS in simulation.files and not is_whole


def _life_table(stored: StoredCase, simulation: Simulation) -> Measures:
    """The stored life table's flows, or else those of the simulation's own settings."""
    if not _needs_life_table(stored, simulation):
        return {}
    years, (scenario, draw, _) = stored.settings.time.timeline.years, simulation.job
    if simulation.life_table:
        table = read_result(simulation.life_table, ["measure", "age", "sex", "event_year", "value"])
        groups = categorical(grid.age_group(table["age"].to_numpy()), grid.AGE_GROUPS)
        flows = by_label(table.assign(age_group=groups), "measure", years)
    elif inputs := stored.inputs([draw]):
        flows = susceptible_flows(stored.settings, inputs[0], scenario)
    else:
        return {}
    kept = kept_cells(_applied(stored, simulation, results.BBBM_TESTS), years)
    return {name: values[: len(years)] * kept for name, values in flows.items()}


def _applied(stored: StoredCase, simulation: Simulation, table: str) -> Excluded:
    """Stock observers, and ours under record version 1, exclude only within their own strata."""
    if not stored.excluded or (table in simulation.record.tables and simulation.lists_components):
        return stored.excluded
    columns = read_result(simulation.files[table], _COLUMNS).columns
    return {k: v for k, v in stored.excluded.items() if k in columns or k not in results.STRATA}
