"""Evaluating finished results: by the equations where a case has them, or else as simulated."""

from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.economics.amounts import priced_tables
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.by_equations import EvaluationPlan
from vivarium_alzheimers.economics.by_simulation import appraise_simulation, check_simulation
from vivarium_alzheimers.economics.prices import MissingPrices
from vivarium_alzheimers.economics.request import EvaluationRequest, kept
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.validation import with_changes
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION
from vivarium_alzheimers.support.notices import note, warning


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
    request.refuse_all_but_prices(stored.settings)
    settings = with_changes(stored.settings, request.prices)
    if _method(stored, settings, request) == SIMULATION:
        check_simulation(stored, settings)
        return partial(appraise_simulation, stored, settings, request.prices)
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
