"""One case's evaluation from its simulations, which alone can hold outside components."""

import json
from collections.abc import Collection, Iterator, Mapping

import xarray as xr

from vivarium_alzheimers.analysis.dataset import OUTSIDE
from vivarium_alzheimers.analysis.simulated import simulated, simulation_notices
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.economics.amounts import amounts_of, priced_tables, refuse_excluded_states
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.prices import prices_for, unused_notices
from vivarium_alzheimers.economics.strategies import scenarios_as_strategies
from vivarium_alzheimers.economics.valuation import NEGLIGIBLE, Valuation, value
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.reach import reach_notices
from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.formats import listed
from vivarium_alzheimers.support.methods import SIMULATION
from vivarium_alzheimers.support.notices import Notice, note

_COSTED = "economics.costed_components"


def check_simulation(stored: StoredCase, settings: Settings) -> None:
    """Refuse what can be refused before its tables are read."""
    if BASELINE not in stored.scenarios:
        raise InputError(
            f"{stored.title} has no simulated baseline, against which to value the rest."
        )
    refuse_excluded_states(stored.excluded)
    names = [each.name for each in scenarios_as_strategies(list(stored.scenarios))]
    prices_for(settings, stored.location, names)


def appraise_simulation(
    stored: StoredCase, settings: Settings, set_keys: Collection[str]
) -> Appraisal:
    """`settings` are the stored ones, with new prices under `set_keys`."""
    dataset, priced, outsiders = simulated(stored), priced_tables(settings), stored.outsiders
    tables = [x.removeprefix(OUTSIDE) for x in map(str, dataset) if x.startswith(OUTSIDE)]
    there_are = f"These results have {', '.join(tables) or 'no such table'}."
    for name in priced:
        if name not in tables:
            raise InputError(
                f"economics.costs.results prices '{name}', which is not an outside observer's "
                f"table of counts. {there_are}{did_you_mean(name, tables)}"
            )
    valuations = value(dataset, settings, stored.location)
    uncosted = _uncosted(outsiders, dataset, settings, valuations)
    valued = [
        Valued(x, settings, each.without_verdict() if uncosted else each)
        for x, each in zip(scenarios_as_strategies([*valuations]), valuations.values(), strict=True)
    ]
    words = (
        f"The valuation of {stored.title} comes from the simulation, so it has that method's "
        f"noise and stops at the end of the run, {settings.time.end.as_date}, whatever "
        "economics.follow_years says. Later gains and savings are left out."
    )
    notices: list[str] = [
        note("no_follow_up", words),
        *simulation_notices(stored),
        *reach_notices(set_keys, settings, [*valuations]),
        *unused_notices(set_keys, settings, valuations),
        *idle_component_notices(settings, outsiders),
        *_coarse_table_notices(dataset, priced),
    ]
    appraisal = Appraisal(stored.location, SIMULATION, valued, stored.variant, notices=notices)
    if uncosted:
        lack = "may not be fully priced" if priced else "has no price"
        appraisal.unpriced = (
            f"No verdict on cost is given, since an outside component ({', '.join(uncosted)}) "
            f"changes the model and {lack}. Count what it delivers in an observer's table, and "
            f"price each unit as economics.costs.results.TABLE. {there_are}"
        )
        if priced or len(outsiders) > 1:
            appraisal.unpriced += (
                f" Once each one is priced or is free, set {_COSTED} to {json.dumps(outsiders)}."
            )
    elif outsiders:
        cost = f"at the prices of {', '.join(priced)}" if priced else "at no cost"
        words = (
            f"What {', '.join(outsiders)} changes is valued as part of each programme, {cost}. "
            "So a break-even price is not that of a drug or test alone."
        )
        appraisal.notices.append(note("outside_components", words))
    return appraisal


def idle_component_notices(settings: Settings, outsiders: Collection[str]) -> Iterator[Notice]:
    """Of those said to be costed that are not among the components that change the model."""
    for name in settings.economics.costed_components:
        if name not in outsiders:
            words = f"{name} is no outside component that changes this model ({_COSTED})."
            yield note("unused_setting", words + did_you_mean(name, outsiders), _COSTED)


def _uncosted(
    outsiders: list[str], dataset: xr.Dataset, settings: Settings, found: Mapping[str, Valuation]
) -> list[str]:
    """The components whose costs may be missing.

    Nothing ties a table to a component, so the user must say which are costed. The prices can be
    taken for a lone one's, unless it changes health in a scenario that buys nothing.
    """
    priced = priced_tables(settings)

    def is_a_gift(scenario: str) -> bool:
        amounts = amounts_of(dataset, settings, scenario)
        buys = settings.scenario_named(scenario).interventions or any(
            (abs(amounts[OUTSIDE + table]) > 0).any() for table in priced
        )
        return not buys and abs(found[scenario].total("qalys_gained")).max() >= NEGLIGIBLE

    if len(outsiders) == 1 and priced and not any(map(is_a_gift, found)):
        return []
    return [name for name in outsiders if name not in settings.economics.costed_components]


def _coarse_table_notices(dataset: xr.Dataset, priced: list[str]) -> Iterator[Notice]:
    """Of each priced table that lacks a stratum which the model's own results have."""
    strata = [x for x in ("sex", "age_group") if x in dataset["life_years_gained"].dims]
    for table in priced:
        if lacking := listed([x for x in strata if x not in dataset[OUTSIDE + table].dims]):
            words = (
                f"The priced table '{table}' is not by {lacking}, so neither are the costs and "
                f"QALYs. To have those tables, let its observer count by {lacking}, and run again."
            )
            yield note("coarse_table", words)
