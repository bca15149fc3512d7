"""What `study` finds for one form. Its store solves nothing twice, so nothing is kept here."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from vivarium_alzheimers import study
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.prices import MissingPrices, prices_for
from vivarium_alzheimers.explore.controls import AGE, STAGE, YEAR
from vivarium_alzheimers.explore.form import Form
from vivarium_alzheimers.report.contents.economics import totals_table
from vivarium_alzheimers.report.screening.histories import histories_part, without_histories
from vivarium_alzheimers.report.tables import Part, Table
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.store import IN_MEMORY
from vivarium_alzheimers.study.solving import case_of

#: More would not stay in the store's memory.
_MOST_DRAWS = 25


@dataclass(frozen=True)
class Found:
    """In some draws. There is no evaluation while prices are missing."""

    summary: study.Summary
    evaluation: study.Evaluation | None
    outlook: study.Outlook

    @property
    def appraisal(self) -> Appraisal | None:
        return self.evaluation.appraisals[0] if self.evaluation else None

    @cached_property
    def health(self) -> Table:
        return next(self.summary.shown()).table

    @cached_property
    def money(self) -> Table:
        return totals_table(self.appraisal.shown if self.appraisal else ())


@dataclass(frozen=True)
class Result:
    form: Form
    case: Case
    #: The hazard ratio of the drug before symptoms, where no scenario states one.
    effect: float | None
    #: The keys of the prices that an evaluation lacks.
    missing: tuple[str, ...]
    central: Found
    #: The gain under each natural history, with the drug before symptoms. It has no table at first.
    histories: Part | None
    lacks_histories: bool
    with_intervals: Found | None = None

    @property
    def draws(self) -> Sequence[int]:
        """Those that intervals are over, if they are asked for."""
        return self.case.draws[:_MOST_DRAWS]

    @property
    def fullest(self) -> Found:
        return self.with_intervals or self.central


def solve(form: Form) -> Result:
    """In the specification's own draw."""
    case, missing = case_of(form.specification), tuple[str, ...]()
    try:
        prices_for(case.settings, case.location, case.scenarios[1:])
    except MissingPrices as error:
        missing = error.keys
    own = case.every_draw[:1]
    found, effect = _find(form, own), case.inputs(own)[0].hazard_ratio
    waiting = without_histories(case.settings, case.scenarios, "It is being worked out.")
    return Result(form, case, effect, missing, found, waiting, lacks_histories=bool(waiting))


def add_histories(result: Result) -> Result:
    found = histories_part(result.case, result.central.appraisal, IN_MEMORY, IN_MEMORY)
    return replace(result, histories=found, lacks_histories=False)


def solve_draws(result: Result, draws: Sequence[int]) -> None:
    """Put them in the store, so that the wait for intervals can be measured, and cut short."""
    (study.solve if result.missing else study.evaluate)(result.form.specification, draws=draws)


def add_intervals(result: Result) -> Result:
    return replace(result, with_intervals=_find(result.form, result.draws))


def _find(form: Form, draws: Sequence[int]) -> Found:
    """Evaluating comes first: it follows people for longer, so its solution serves both."""
    specification, evaluation = form.specification, None
    with suppress(MissingPrices):
        evaluation = study.evaluate(specification, draws=draws)
    stage, age, year = map(form.value, (STAGE, AGE, YEAR))
    outlook = study.outlook(specification, draws=draws, stage=stage, ages=[age], year=year)
    return Found(study.solve(specification, draws=draws), evaluation, outlook)
