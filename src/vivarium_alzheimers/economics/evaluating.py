"""Valuing every case of a study: by the equations where it has them, or else as simulated."""

from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path

import xarray as xr

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.dataset import OUTSIDE
from vivarium_alzheimers.analysis.simulated import simulated, simulation_notices
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.economics.amounts import priced_tables, refuse_excluded_states
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.plan import EvaluationPlan
from vivarium_alzheimers.economics.prices import MissingPrices, prices_for, unused_notices
from vivarium_alzheimers.economics.request import EvaluationRequest, kept
from vivarium_alzheimers.economics.strategies import scenarios_as_strategies
from vivarium_alzheimers.economics.valuation import value
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.reach import reach_notices, refuse_unknown_scenario, split
from vivarium_alzheimers.settings.validation import with_changes
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.formats import listed
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION
from vivarium_alzheimers.support.notices import Notice, note, warning


def appraise_cases(
    cases: Sequence[StoredCase],
    request: EvaluationRequest,
    store: Store,
    set_keys: Collection[str] = (),
) -> list[Appraisal]:
    """Every case is checked before any is solved. `set_keys` were changed in the specification."""
    work, unpriced = [], dict[str, MissingPrices]()
    for stored in cases:
        try:
            work.append(_checked(stored, request, store, set_keys))
        except MissingPrices as error:
            unpriced[stored.title] = error
    if unpriced and not work:
        raise next(iter(unpriced.values()))
    appraisals = [appraise() for appraise in work]
    for title, refusal in unpriced.items():
        words = f"{title} is left out of the costs and QALYs. {refusal}"
        appraisals[0].left_out.append(warning("missing_prices", words, *refusal.keys))
    return appraisals


def appraise_again(root: Path, store: Store) -> list[Appraisal]:
    """The evaluation that a folder has kept, if it has one."""
    request = kept(root)
    return appraise_cases(read_cases(root)[0], request, store) if request else []


def _checked(
    stored: StoredCase, request: EvaluationRequest, store: Store, set_keys: Collection[str]
) -> "partial[Appraisal]":
    for key in request.prices:
        if not is_within(split(key)[1], "economics"):
            raise InputError(
                f"{key} would change the results, which are finished: only keys under economics "
                "can change now. Evaluate the specification instead."
            )
        refuse_unknown_scenario(key, stored.settings, f"{key} cannot be set")
    settings = with_changes(stored.settings, request.prices)
    if _method(stored, settings, request) == SIMULATION:
        if BASELINE not in stored.scenarios:
            raise InputError(
                f"{stored.title} has no simulated baseline, against which to value the rest."
            )
        refuse_excluded_states(stored.excluded)
        names = [each.name for each in scenarios_as_strategies(list(stored.scenarios))]
        prices_for(settings, stored.location, names)
        return partial(_of_simulation, stored, settings, request)
    if stored.case is None:
        raise InputError(
            f"{stored.why_no_equations} Only its simulations can be valued, with no strategies "
            "or ranges. Try other prices with --set."
        )
    plan = EvaluationPlan(stored.case, request, set_keys)
    if stored.earlier_solutions(store):
        words = "Another version of the software made these results, so they were solved again."
        plan.notices.append(note("earlier_code", words))
    return partial(plan.appraise, store)


def _method(stored: StoredCase, settings: Settings, request: EvaluationRequest) -> str:
    if request.strategies or request.ranges is not None:
        if request.method == SIMULATION:
            raise InputError(
                "Strategies and ranges need the equations. Leave out --method simulation."
            )
        return EQUATIONS
    can_solve = stored.case and stored.was_solved and not priced_tables(settings)
    return request.method or (EQUATIONS if can_solve or not stored.scenarios else SIMULATION)


def _of_simulation(stored: StoredCase, settings: Settings, request: EvaluationRequest) -> Appraisal:
    dataset, priced = simulated(stored), priced_tables(settings)
    tables = [x.removeprefix(OUTSIDE) for x in map(str, dataset) if x.startswith(OUTSIDE)]
    there_are = f"These results have {', '.join(tables) or 'no such table'}."
    for name in priced:
        if name not in tables:
            raise InputError(
                f"economics.costs.results prices '{name}', which is not an outside observer's "
                f"table of counts. {there_are}{did_you_mean(name, tables)}"
            )
    outsiders = ", ".join(stored.outsiders)
    is_complete = bool(priced or not outsiders)
    valuations = value(dataset, settings, stored.location, is_complete=is_complete)
    valued = [
        Valued(x, settings, valuations[x.name]) for x in scenarios_as_strategies([*valuations])
    ]
    appraisal = Appraisal(stored.location, SIMULATION, valued, stored.variant)
    words = (
        f"The valuation of {stored.title} comes from the simulation, so it has that method's "
        f"noise and stops at the end of the run, {settings.time.end.as_date}, whatever "
        "economics.follow_years says. Later gains and savings are left out."
    )
    appraisal.notices += [note("no_follow_up", words), *simulation_notices(stored)]
    appraisal.notices += reach_notices(request.prices, settings, [*valuations])
    appraisal.notices += unused_notices(request.prices, settings, valuations)
    appraisal.notices += _coarse_table_notices(dataset, priced)
    if not is_complete:
        appraisal.unpriced = (
            f"No verdict on cost is given, since an outside component ({outsiders}) changes the "
            "model and has no price. Count what it delivers in an observer's table, and price "
            f"each unit as economics.costs.results.TABLE. {there_are}"
        )
    elif outsiders:
        words = (
            f"What {outsiders} changes is valued as part of each programme, at the prices of "
            f"{', '.join(priced)}. So a break-even price is not that of a drug or test alone."
        )
        appraisal.notices.append(note("outside_components", words))
    return appraisal


def _coarse_table_notices(dataset: xr.Dataset, priced: list[str]) -> list[Notice]:
    """Of each priced table that lacks a stratum which the model's own results have."""
    notices, strata = (
        [],
        [x for x in ("sex", "age_group") if x in dataset["life_years_gained"].dims],
    )
    for table in priced:
        if lacking := listed([x for x in strata if x not in dataset[OUTSIDE + table].dims]):
            words = (
                f"The priced table '{table}' is not by {lacking}, so neither are the costs and "
                f"QALYs. To have those tables, let its observer count by {lacking}, and run again."
            )
            notices.append(note("coarse_table", words))
    return notices
