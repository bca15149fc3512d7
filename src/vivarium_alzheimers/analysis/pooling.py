"""One case's measures for each scenario and draw, in real people."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from vivarium_alzheimers import results
from vivarium_alzheimers.analysis import measures
from vivarium_alzheimers.analysis.cases import Case
from vivarium_alzheimers.analysis.measures import Measures
from vivarium_alzheimers.mslt import table as life_table
from vivarium_alzheimers.results.discovery import Simulation
from vivarium_alzheimers.results.record import read_result
from vivarium_alzheimers.results.tables import grid_strata
from vivarium_alzheimers.settings.blocks.intervention import BASELINE
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

#: The treatments of just those draws and seeds for which there is a difference from the baseline.
PAIRED_TREATMENTS = "_paired_treatments"


@dataclass
class Pooled:
    case: Case
    #: By scenario and measure: an array by year, sex and age group for each draw that has it.
    values: dict[str, dict[str, list[Floats]]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def totals(self, scenario: str, measure: str) -> Floats | None:
        """Over the whole run, for each draw."""
        draws = self.values.get(scenario, {}).get(measure)
        return np.array([values.sum() for values in draws]) if draws else None

    def yearly(self, scenario: str, measure: str) -> Floats | None:
        """By draw and year, if the results are by year."""
        draws = self.values.get(scenario, {}).get(measure)
        if not draws or len(draws[0]) != len(self.case.settings.time.timeline.years):
            return None
        return np.array([values.sum(axis=(1, 2)) for values in draws])


def pool(case: Case) -> Pooled:
    """Reads one draw's files at a time."""
    pooled = Pooled(case, {scenario: defaultdict(list) for scenario in case.scenarios})
    for draw in sorted({draw for runs in case.scenarios.values() for draw in runs}):
        baseline: dict[int, tuple[Measures, float]] = {}
        for scenario, runs in case.scenarios.items():
            if draw not in runs:
                continue
            seeds = {seed: _read(case, simulation) for seed, simulation in runs[draw].items()}
            susceptible = _susceptible(pooled, next(iter(runs[draw].values())), draw)
            found = measures.with_susceptible(_in_people(seeds.values()), susceptible)
            if scenario == BASELINE:
                baseline = seeds
            elif shared := sorted(seeds.keys() & baseline.keys()):
                paired = _in_people(seeds[seed] for seed in shared)
                found |= measures.averted(_in_people(baseline[seed] for seed in shared), paired)
                if "treatments" in found:
                    together = measures.with_susceptible(paired, susceptible)
                    found[PAIRED_TREATMENTS] = together["treatments"]
            for name, values in found.items():
                if name == PAIRED_TREATMENTS or not name.startswith("_"):
                    pooled.values[scenario][name].append(values)
    pooled.notices = list(dict.fromkeys(pooled.notices))
    return pooled


def _read(case: Case, simulation: Simulation) -> tuple[Measures, float]:
    """A simulation's measures in simulants, and its model scale."""
    files = simulation.files
    scale = float(read_result(files[results.MODEL_SCALE], ["value"])["value"].iloc[0])
    if not 0 < scale < np.inf:
        raise InputError(f"{files[results.MODEL_SCALE]} should hold a positive model scale.")
    names = [name for name in measures.TABLES if name in files]
    tables = {name: read_result(files[name], measures.COLUMNS) for name in names}
    return measures.from_tables(tables, case.settings.time.timeline.years), scale


def _in_people(seeds: Iterable[tuple[Measures, float]]) -> Measures:
    """Summed values over summed scales."""
    values, scales = zip(*seeds, strict=True)
    names = [name for name in values[0] if all(name in each for each in values)]
    return {name: np.sum([each[name] for each in values], axis=0) / sum(scales) for name in names}


def _susceptible(pooled: Pooled, simulation: Simulation, draw: int) -> Measures:
    """The stored life table, or else one worked out now from the simulation's own settings."""
    case = pooled.case
    if results.BBBM_TESTS not in simulation.files:
        return {}
    table: pd.DataFrame
    if simulation.life_table and simulation.life_table.is_file():
        columns = ["measure", "age", "sex", "event_year", "value"]
        table = read_result(simulation.life_table, columns)
    elif inputs := case.inputs([draw]):
        table = life_table.tabulate(parse_settings(simulation.record.configuration), inputs)
    else:
        pooled.notices.append(
            f"The artifact of {case.title} is gone or has changed, so there is no life table. "
            "Blood tests, positives and treatments are left out."
        )
        return {}
    pooled.notices += life_table.notices(case.settings)
    years = case.settings.time.timeline.years
    kept = [
        ~np.isin(np.array(labels, dtype=str), case.excluded.get(name, []))
        for name, labels in grid_strata(years).items()
    ]
    mask = kept[0][:, None, None] & kept[1][:, None] & kept[2]
    return {name: values * mask for name, values in measures.from_life_table(table, years).items()}
