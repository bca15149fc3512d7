"""What a scenario changes: the years of life and the services to which prices are applied."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.dataset import OUTSIDE
from vivarium_alzheimers.analysis.solved import reduced
from vivarium_alzheimers.economics.costs_and_qalys import Amounts, norm
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError

DISPLACED = ("csf_tests_averted", "pet_tests_averted")
#: Each intervention's measures, which are 0 in the baseline.
_SERVICES = {
    "testing": ["bbbm_tests"],
    "treatment": ["treatments"],
    "symptomatic_treatment": [
        *("symptomatic_starts", "symptomatic_starts_denied", "symptomatic_treatment_years")
    ],
    "risk_reduction": ["risk_reduction_years"],
}
_AXES = ("scenario", "draw", "year", "sex", "age_group")
_MONTHS = "treatment_months"
_OBSERVERS = "DiseaseObserver(), TestingObserver() and TreatmentObserver()"


def amounts_of(dataset: xr.Dataset, settings: Settings, scenario: str) -> Amounts:
    """One scenario's, from either method's results and the study's settings."""
    own, place = (
        settings.in_scenario(scenario),
        dataset.indexes["scenario"].tolist().index(scenario),
    )

    def has(measure: str) -> bool:
        return measure in dataset and not np.isnan(_array(dataset, measure)[place]).all()

    def read(measure: str) -> Floats:
        if not has(measure):
            raise InputError(
                f"The results of the scenario '{scenario}' do not give {measure}, which the "
                f"valuation needs. Run it and the baseline with {_OBSERVERS}, and keep their "
                "artifact."
            )
        return np.asarray(_array(dataset, measure)[place])

    stages = SEVERITIES if own.alzheimers.severity else ["dementia"]
    years = {f"{x}_years": -read(f"{x}_person_years_averted") for x in ("mci", *stages)}
    years["life_years"] = read("life_years_gained")
    found = years | {f"normal_{name}": x * _norms(x.shape[2:]) for name, x in years.items()}
    found |= {name: read(name) for x in own.scenario.interventions for name in _SERVICES[x]}
    found |= {name: read(name) for name in DISPLACED if own.scenario.tests or has(name)}
    if confirmation := own.testing.confirmation if own.scenario.tests else None:
        found[f"{confirmation.test}_confirmations"] = read("confirmation_tests")
    if own.scenario.treats:
        taken = read("treatment_months_taken" if has("treatment_months_taken") else _MONTHS)
        found["treatment_months_taken"] = _with_the_rest(taken, read(_MONTHS))
    found |= {OUTSIDE + x: _outside(dataset, own, x) for x in priced_tables(settings)}
    if any(each.shape[1] != dataset.sizes.get("year") for each in found.values()):
        raise InputError(_lacks("event_year", "each year has its own discount and budget"))
    return dict(zip(found, _alike(found.values()), strict=True))


def stored_amounts(
    wanted: Sequence[tuple[Case, int]], store: Store, by_group: bool = True
) -> list[dict[str, Amounts]]:
    """Each case's in one draw, by scenario. The store keeps these, and no whole solution."""
    found = []
    for arrays in reduced(wanted, _by_group if by_group else _for_everyone, store):
        found.append(by_scenario := dict[str, Amounts]())
        for key, values in arrays.items():
            scenario, _, name = key.partition("/")
            by_scenario.setdefault(scenario, {})[name] = values
    return found


def priced_tables(settings: Settings) -> list[str]:
    """The outside observers' tables that have a price, in any scenario."""
    own = (x.economics or {} for x in (settings.scenarios or {}).values())
    stated = (name for each in own for name in each.get("costs", {}).get("results", {}))
    return list(dict.fromkeys([*settings.economics.costs.results, *stated]))


def refuse_excluded_states(excluded: Mapping[str, object]) -> None:
    if grid.CAUSE in excluded:
        raise InputError(
            f"The valuation needs the years in every state. Take {grid.CAUSE} out of "
            "stratification.excluded_categories."
        )


def _outside(dataset: xr.Dataset, settings: Settings, table: str) -> Floats:
    """The change in an outside observer's table, from one scenario's own settings."""
    scenario, names = settings.intervention.scenario, dataset.indexes["scenario"].tolist()
    counts, place = _array(dataset, OUTSIDE + table), names.index(scenario)
    change: Floats = counts[place] - counts[names.index(BASELINE)]
    is_simulated = ~np.isnan(_array(dataset, "life_years_gained")[place, :, 0, 0, 0])
    if (
        "year" not in dataset.variables[OUTSIDE + table].dims
        or np.isnan(change[is_simulated]).any()
    ):
        raise InputError(
            f"The table '{table}' cannot be priced. It needs a number in each row, by event_year, "
            "and only the run's own years, sexes and age groups. Mend its observer, and run again."
        )
    if table not in settings.economics.costs.results and change[is_simulated].any():
        raise InputError(
            f"The scenario '{scenario}' changes the table '{table}', but has no price for it. "
            f"State economics.costs.results.{table}, for the scenarios without their own."
        )
    return change


def _by_group(case: Case, dataset: xr.Dataset) -> dict[str, Floats]:
    every = {x: amounts_of(dataset, case.settings, x) for x in case.scenarios if x != BASELINE}
    return {f"{x}/{name}": values for x, each in every.items() for name, values in each.items()}


def _for_everyone(case: Case, dataset: xr.Dataset) -> dict[str, Floats]:
    return {k: v.sum(axis=(2, 3), keepdims=True) for k, v in _by_group(case, dataset).items()}


def _array(dataset: xr.Dataset, measure: str) -> Floats:
    variable = dataset.variables[measure]
    shape = [variable.sizes.get(axis, 1) for axis in _AXES]
    return np.asarray(variable.values.reshape(shape), dtype=float)


def _with_the_rest(taken: Floats, started: Floats) -> Floats:
    """The months of courses that outlast the horizon are put in its last year."""
    taken, started = _alike([taken, started])
    taken = taken.copy()
    rest = started.sum(axis=1) - taken.sum(axis=1)
    taken[:, -1] += np.where(np.abs(rest) > 1e-9 * started.sum(axis=1), rest, 0)
    return taken


def _alike(arrays: Iterable[Floats]) -> list[Floats]:
    """Summed over the strata that any of them lacks."""
    arrays = list(arrays)
    axes = tuple(axis for axis in (2, 3) if len({each.shape[axis] for each in arrays}) > 1)
    return [each.sum(axis=axes, keepdims=True) for each in arrays] if axes else arrays


def _norms(shape: tuple[int, ...]) -> Floats:
    """At the middle of each age group. Results that are not by sex take the mean of the two."""
    sexes, groups = shape
    if groups != len(grid.AGE_GROUPS):
        raise InputError(_lacks("age_group", "the worth of a year of life depends on age"))
    male = np.array([sex == "Male" for sex in grid.SEXES], dtype=float)[:, None]
    return norm(male if sexes > 1 else 0.5, np.add(grid.AGE_STARTS, grid.GROUP_WIDTH / 2))


def _lacks(stratum: str, reason: str) -> str:
    return (
        f"The results are not by {stratum}, so they cannot be valued: {reason}. Run them again "
        "with stratification.default = [age_group, sex, event_year], or use --method equations."
    )
