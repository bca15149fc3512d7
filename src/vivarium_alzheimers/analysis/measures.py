"""The summary's measures, from either method's tables: arrays by year, sex and age group.

Results that were not stratified by one of these have a length of 1 along that axis.
"""

from collections.abc import Mapping

import numpy as np

from vivarium_alzheimers import results
from vivarium_alzheimers.model import grid, states, treatment
from vivarium_alzheimers.model.states import ALL_STATES, ALL_TRANSITIONS, BBBM, DEMENTIA, DISABLING
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.solutions.solution import POPULATION, Tables
from vivarium_alzheimers.support.arrays import Floats

Measures = dict[str, Floats]

#: Each measure's table, and the sub-entities that it adds up. None means all of them.
_SOURCES: dict[str, tuple[str, tuple[str, ...] | None]] = {
    **{f"{x.key}_person_years": (results.PERSON_TIME, (x.name,)) for x in ALL_STATES},
    **{
        f"{x.target.key}_onsets": (results.TRANSITION_COUNT, states.names(states.moves_through(x)))
        for x in ALL_TRANSITIONS
    },
    **{f"{name}_person_years": (results.SEVERITY_TIME, (name,)) for name in SEVERITIES},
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
    "_confirmation_tests": (results.CONFIRMATION_TESTS, None),
    "_confirmed": (results.CONFIRMATION_TESTS, ("confirmed",)),
    "_treatments": (results.TREATMENT_DURATION, None),
    "_treatment_months_taken": (results.MONTHS_TAKEN, None),
    "_spared_years": (results.SPARED_TIME, None),
}
#: What an intervention delivers. A scenario without it has none, and nothing is averted.
_DELIVERED: dict[str, tuple[str, tuple[str, ...] | None]] = {
    "symptomatic_starts": (results.SYMPTOMATIC_STARTS, ("started",)),
    "symptomatic_starts_denied": (results.SYMPTOMATIC_STARTS, ("denied",)),
    "symptomatic_treatment_years": (results.SYMPTOMATIC_TIME, None),
    "risk_reduction_years": (results.RISK_REDUCTION_TIME, None),
}
_ALL = _SOURCES | _DELIVERED | {POPULATION: (POPULATION, None)}
#: Those that a simulation's measures come from.
TABLES = (
    *dict.fromkeys(table for table, _ in (_SOURCES | _DELIVERED).values()),
    results.AMONG_SUSCEPTIBLE,
)
_SUMS = {"dalys": ("ylls", "ylds"), "ad_dalys": ("ad_ylls", "_ad_ylds")}
_AVERTABLE = (*(name for name in _SOURCES if not name.startswith("_")), *_SUMS)
#: The totals that include the susceptible, each with the life table's flow that it adds.
_TOTALS = {
    "bbbm_tests": "bbbm_tests",
    "positive_tests": "false_positives",
    "treatments": "treatments",
    "treatment_months": "treatment_months",
    "treatment_months_taken": "treatment_months_taken",
    "confirmation_tests": "confirmation_tests",
}
#: The flows among the susceptible that are measures of their own.
_SUSCEPTIBLE = {
    "susceptible_tests": "bbbm_tests",
    "false_positives": "false_positives",
    "needless_treatments": "treatments",
}
#: A sum this small beside its terms is what floating-point arithmetic leaves of nothing.
_ROUNDING = 1e-11


def from_tables(tables: Tables, counts_entrants: bool = False) -> Measures:
    """The measures that these tables can give. Names with a leading underscore are not shown.

    With `counts_entrants`, those who enter a model of people with AD are the disease's onsets.
    """
    measures = {}
    for name, (table, wanted) in _ALL.items():
        found = [v for k, v in tables.get(table, {}).items() if wanted is None or k in wanted]
        if found:
            measures[name] = sum(found[1:], found[0])
    for name, (first, second) in _SUMS.items():
        if first in measures and second in measures:
            measures[name] = add(measures[first], measures[second])
    if courses := tables.get(results.TREATMENT_DURATION):
        measures["_treatment_months"] = np.sum([int(k) * v for k, v in courses.items()], axis=0)
    if counts_entrants:
        measures["bbbm_onsets"] = tables[results.NEW_SIMULANTS][BBBM.name]
    if "_spared_years" in measures and "_life_years" in measures:
        measures["_life_years"] = measures["_life_years"] + measures["_spared_years"]
    if "_confirmed" in measures:
        # Like a false one, a true positive counts only if it stands.
        measures["_positive_tests"] = measures.pop("_confirmed")
    elif "_bbbm_tests" in measures:
        measures["_confirmation_tests"] = np.zeros_like(measures["_bbbm_tests"])
    if flows := tables.get(results.AMONG_SUSCEPTIBLE):
        measures |= {name: flows[flow] for name, flow in _SUSCEPTIBLE.items() if flow in flows}
    return measures


def with_life_table(
    modelled: Measures, flows: Mapping[str, Floats], settings: Settings
) -> Measures:
    """In real people, by the scenario's own settings. With no life table there are no totals."""
    if not flows:
        return modelled
    implied = {
        "treatment_months": flows["treatments"] * treatment.mean_months(settings.treatment),
        "confirmation_tests": np.zeros_like(flows["bbbm_tests"]),
    }
    susceptible = implied | dict(flows)
    together = {
        name: add(modelled[f"_{name}"], susceptible[flow])
        for name, flow in _TOTALS.items()
        if f"_{name}" in modelled and flow in susceptible
    }
    return modelled | together | {name: flows[flow] for name, flow in _SUSCEPTIBLE.items()}


def of_whole_population(simulated: Measures) -> Measures:
    """The simulation's own tests and treatments are everyone's, so nothing is added."""
    return simulated | {x: simulated[f"_{x}"] for x in _TOTALS if f"_{x}" in simulated}


def averted(baseline: Measures, scenario: Measures) -> Measures:
    shared = baseline.keys() & scenario.keys()
    found = {f"{x}_averted": add(baseline[x], -scenario[x]) for x in _AVERTABLE if x in shared}
    if "_life_years" in shared:
        found["life_years_gained"] = add(scenario["_life_years"], -baseline["_life_years"])
    return found


def fill_with_zeros(found: Mapping[str, Mapping[int, Measures]], *prefixes: str) -> None:
    """Give every scenario a 0 for what only others deliver, and for names with these prefixes."""
    every = [measures for draws in found.values() for measures in draws.values()]
    for name, values in {k: v for measures in every for k, v in measures.items()}.items():
        if name in _DELIVERED or name.startswith(prefixes):
            for measures in every:
                measures.setdefault(name, np.zeros_like(values))


def shown(measures: Measures) -> Measures:
    return {name: values for name, values in measures.items() if not name.startswith("_")}


def add(first: Floats, second: Floats) -> Floats:
    """The sum, by the strata that both have."""
    axes = tuple(axis for axis in range(first.ndim) if first.shape[axis] != second.shape[axis])
    if axes:
        first, second = first.sum(axes, keepdims=True), second.sum(axes, keepdims=True)
    return _without_residue(first + second, np.abs(first))


def total(values: Floats, axis: int | tuple[int, ...] | None, keepdims: bool = False) -> Floats:
    """A sum in which gains and losses that cancel give exactly 0."""
    sums, sizes = (np.asarray(np.sum(x, axis, keepdims=keepdims)) for x in (values, np.abs(values)))
    return _without_residue(sums, sizes)


def _without_residue(sums: Floats, sizes: Floats) -> Floats:
    return np.where(np.abs(sums) <= _ROUNDING * sizes, 0.0, sums)
