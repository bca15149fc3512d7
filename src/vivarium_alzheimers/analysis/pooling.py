"""One case's simulated measures for each scenario and draw, in real people."""

from collections.abc import Iterable

import numpy as np

from vivarium_alzheimers import results
from vivarium_alzheimers.analysis import measures, parts
from vivarium_alzheimers.analysis.cases import Case
from vivarium_alzheimers.analysis.measures import Measures
from vivarium_alzheimers.analysis.pooled import (
    NOISE,
    PAIRED_SCALE,
    PAIRED_TREATMENTS,
    SCALE,
    Pooled,
)
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.mslt.projection import FLOWS
from vivarium_alzheimers.mslt.table import susceptible_flows
from vivarium_alzheimers.results.discovery import Simulation
from vivarium_alzheimers.results.notices import scenario_notices
from vivarium_alzheimers.results.record import read_batches, read_result
from vivarium_alzheimers.results.tables import categorical
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.specification import SCENARIO
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import SIMULATION


def pool(case: Case) -> Pooled:
    """Reads one draw's files at a time."""
    years = case.settings.time.timeline.years
    pooled = Pooled(SIMULATION, case.location, years, case.variant, case.excluded)
    pooled.values = {scenario: {} for scenario in case.scenarios}
    for draw in sorted({draw for runs in case.scenarios.values() for draw in runs}):
        baseline: dict[int, tuple[Measures, float]] = {}
        for scenario, runs in case.scenarios.items():
            if draw not in runs:
                continue
            seeds = {seed: _read(case, simulation) for seed, simulation in runs[draw].items()}
            flows = _life_table(case, next(iter(runs[draw].values())), draw, pooled.notices)
            people = _in_people(seeds.values())
            found = measures.shown(_of_everyone(case, people, flows))
            found |= {name: each for name, each in people.items() if name.startswith(NOISE)}
            if scenario == BASELINE:
                baseline = seeds
            elif shared := sorted(seeds.keys() & baseline.keys()):
                paired = _in_people(seeds[seed] for seed in shared)
                before = _in_people(baseline[seed] for seed in shared)
                found |= measures.averted(before, paired) | _paired_batches(before, paired)
                found[PAIRED_SCALE] = np.full((1, 1, 1), sum(seeds[seed][1] for seed in shared))
                if "treatments" in found:
                    found[PAIRED_TREATMENTS] = _of_everyone(case, paired, flows)["treatments"]
            found[SCALE] = np.full((1, 1, 1), sum(scale for _, scale in seeds.values()))
            pooled.add(scenario, draw, found)
    pooled.notices += scenario_notices(case.settings, case.scenarios) + _not_excluded(case)
    pooled.notices = list(dict.fromkeys(pooled.notices))
    return pooled


def _of_everyone(case: Case, simulated: Measures, flows: Measures) -> Measures:
    if case.settings.alzheimers.whole_population:
        return measures.of_whole_population(simulated)
    return measures.with_life_table(simulated, flows, case.settings)


def _read(case: Case, simulation: Simulation) -> tuple[Measures, float]:
    """A simulation's measures in simulants, and its model scale."""
    files = simulation.files
    scale = float(read_result(files[results.MODEL_SCALE], ["value"])["value"].iloc[0])
    if not 0 < scale < np.inf:
        raise InputError(f"{files[results.MODEL_SCALE]} should hold a positive model scale.")
    names = [name for name in measures.TABLES if name in files]
    years = case.settings.time.timeline.years
    tables = {
        name: parts.by_label(read_result(files[name], parts.COLUMNS), "sub_entity", years)
        for name in names
    }
    found = measures.from_parts(tables)
    if results.RUN_RECORD in files:
        batches = read_batches(files[results.RUN_RECORD])
        found |= {NOISE + name: np.reshape(each, (-1, 1, 1)) for name, each in batches.items()}
    return found, scale


def _paired_batches(baseline: Measures, scenario: Measures) -> Measures:
    shared = (name for name in baseline.keys() & scenario.keys() if name.startswith(NOISE))
    found = {f"{name}_averted": baseline[name] - scenario[name] for name in shared}
    if (lost := found.pop(f"{NOISE}life_years_averted", None)) is not None:
        found[f"{NOISE}life_years_gained"] = -lost
    return found


def _in_people(seeds: Iterable[tuple[Measures, float]]) -> Measures:
    """Summed values over summed scales."""
    values, scales = zip(*seeds, strict=True)
    names = [name for name in values[0] if all(name in each for each in values)]
    return {name: np.sum([each[name] for each in values], axis=0) / sum(scales) for name in names}


def _life_table(case: Case, simulation: Simulation, draw: int, notices: list[str]) -> Measures:
    """The stored life table's flows, or else those of the simulation's own settings."""
    if results.BBBM_TESTS not in simulation.files or case.settings.alzheimers.whole_population:
        return {}
    years = case.settings.time.timeline.years
    if simulation.life_table and simulation.life_table.is_file():
        table = read_result(simulation.life_table, ["measure", "age", "sex", "event_year", "value"])
        groups = categorical(grid.age_group(table["age"].to_numpy()), grid.AGE_GROUPS)
        flows = parts.by_label(table.assign(age_group=groups), "measure", years)
    elif inputs := case.inputs([draw]):
        flows = susceptible_flows(case.settings, inputs[0], simulation.setting(SCENARIO))
    else:
        notices.append(
            f"The artifact of {case.title} is gone or has changed, so there is no life table. "
            "Blood tests, positives and treatments are left out."
        )
        return {}
    kept = parts.kept_cells(_applied(case, simulation, results.BBBM_TESTS), years)
    return {name: flows[name] * kept for name in FLOWS if name in flows}


def _applied(case: Case, simulation: Simulation, table: str) -> parts.Excluded:
    """Stock observers, and ours under record version 1, exclude only within their own strata."""
    if not case.excluded or (table in simulation.record.tables and simulation.lists_components):
        return case.excluded
    columns = read_result(simulation.files[table], parts.COLUMNS).columns
    return {k: v for k, v in case.excluded.items() if k in columns or k not in results.STRATA}


def _not_excluded(case: Case) -> list[str]:
    simulation = case.simulations[0]
    return [
        f"The table {table} is not by {stratum}, so its totals do include the excluded categories."
        for table in measures.TABLES
        if table in simulation.files
        for stratum in sorted(case.excluded.keys() - _applied(case, simulation, table).keys())
    ]
