"""Valuing every case of a study, by the equations where it has them."""

from collections.abc import Sequence
from pathlib import Path

from vivarium_alzheimers.analysis.cases import StoredCase as Case
from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.analysis.simulated import simulated
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.inquiry import Inquiry
from vivarium_alzheimers.economics.prices import Prices, prices_for
from vivarium_alzheimers.economics.quantities import quantities_of, refuse_excluded_states
from vivarium_alzheimers.economics.question import Question, kept
from vivarium_alzheimers.economics.solving import Solver
from vivarium_alzheimers.economics.strategies import scenarios_as_strategies
from vivarium_alzheimers.economics.valuation import value
from vivarium_alzheimers.economics.variation import ECONOMICS, changed_economics
from vivarium_alzheimers.results import folder
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.keypaths import is_within
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION


def appraise_cases(cases: Sequence[Case], question: Question, solver: Solver) -> list[Appraisal]:
    """Every case is checked before any is solved."""
    for key in question.prices:
        if not is_within(key, ECONOMICS):
            raise InputError(
                f"{key} would change the results, which are finished: only keys under economics "
                "can change now. Evaluate the specification instead."
            )
    work = [_prepare(case, question) for case in cases]
    solver.solve(need for each in work if isinstance(each, Inquiry) for need in each.needs())
    return [
        each.appraise(solver) if isinstance(each, Inquiry) else _of_simulation(case, each)
        for case, each in zip(cases, work, strict=True)
    ]


def appraise_again(root: Path) -> list[Appraisal]:
    """The answer to the question that a folder has kept, if it has one."""
    question = kept(root)
    if question is None:
        return []
    return appraise_cases(
        read_cases(root)[0], question, Solver(root / folder.ECONOMICS, shows_progress=True)
    )


def _prepare(case: Case, question: Question) -> Inquiry | Prices:
    varies = bool(question.strategies or question.ranges)
    if varies and question.method == SIMULATION:
        raise InputError("Strategies and ranges need the equations. Leave out --method simulation.")
    if varies or question.method == EQUATIONS:
        if case.problem is None:
            raise InputError(
                f"{case.why_no_equations} Only its simulations can be valued, with no strategies "
                "or ranges. Try other prices with --set."
            )
        return Inquiry(case.problem, question)
    if case.problem and question.method is None:
        is_solved = any(path.is_file() for path in case.problem.stored.values())
        if is_solved or not case.scenarios:
            return Inquiry(case.problem, question)
    if BASELINE not in case.scenarios:
        raise InputError(
            f"{case.title} has no simulated baseline, against which to value the rest."
        )
    scenarios_as_strategies(list(case.scenarios))
    refuse_excluded_states(case.excluded)
    return prices_for(changed_economics(case.settings.economics, question.prices), case.location)


def _of_simulation(case: Case, prices: Prices) -> Appraisal:
    pooled, valued = Pooled(simulated(case)), []
    settings = case.settings.model_copy(update={ECONOMICS: prices.economics})
    for strategy in scenarios_as_strategies(list(case.scenarios)):
        draws = list(pooled.by_draw(strategy.scenario, "life_years_gained"))
        found = {x: pooled.by_draw(strategy.scenario, x) for x in pooled.values[strategy.scenario]}
        measures = {
            name: [values[draw] for draw in draws]
            for name, values in found.items()
            if values.keys() >= set(draws)
        }
        valuation = value(quantities_of(measures, settings, strategy.scenario), prices)
        valued.append(Valued(strategy, settings, draws, valuation, None))
    appraisal = Appraisal(case.location, SIMULATION, valued, case.variant)
    appraisal.notices.append(
        f"The valuation of {case.title} comes from the simulation, so it has that method's noise "
        f"and stops at the end of the run, {case.settings.time.end.as_date}, whatever "
        "economics.follow_years says. Later gains and savings are left out."
    )
    if case.outsiders:
        appraisal.notices.append(
            f"What {', '.join(case.outsiders)} changes is valued as part of the programme, but has "
            "no cost of its own. So the break-even prices are not those of the drug or test alone."
        )
    return appraisal
