"""What comes of each 1,000 blood tests, as a leaflet for patients would put it."""

from collections.abc import Callable
from dataclasses import dataclass

from vivarium_alzheimers.analysis.findings import Findings
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.equations.outlook.screening import TruePositives, true_positives
from vivarium_alzheimers.report.reading import Reading, describe_draws
from vivarium_alzheimers.report.screening.part import Part, why_not_solved
from vivarium_alzheimers.report.tables import Cell, table_of
from vivarium_alzheimers.report.words.descriptions import has_drug_alone
from vivarium_alzheimers.report.words.measures import YEARS_AVERTED
from vivarium_alzheimers.support.formats import number
from vivarium_alzheimers.support.methods import EQUATIONS

_TITLE = "What comes of 1,000 blood tests"
_WORDS = (
    "These are 1,000 tests, and not 1,000 different people: someone whose result is negative comes "
    "back, and counts again. A positive result ends a person's testing."
)
_TERMS = (
    "Having AD means having it, with no symptoms, on the day of the test. A result is the final "
    "one, after any confirmation."
)
_FOR_LIFE = (
    "Overdiagnosis and cases averted follow each true positive for life, by the equations. A case "
    "is averted if the person dies without dementia, so one that is only put off does not count."
)
#: The measure behind each count.
_COUNTED = {
    "tests": "bbbm_tests",
    "without_ad": "susceptible_tests",
    "positive": "positive_tests",
    "false_positive": "false_positives",
    "confirmations": "confirmation_tests",
    "treated": "treatments",
    "needless": "needless_treatments",
}


@dataclass(frozen=True)
class _Counts:
    """One scenario's, over the whole run."""

    tests: float
    without_ad: float
    positive: float
    false_positive: float
    confirmations: float
    treated: float
    needless: float
    #: Within the run, where nothing but this drug averts any.
    years_averted: float | None
    for_life: TruePositives | None

    @property
    def true_positive(self) -> float:
        return self.positive - self.false_positive

    @property
    def cases_averted(self) -> float | None:
        """A simulation's own starters take the equations' gain for each of them."""
        if not (self.for_life and self.for_life.treated):
            return None
        each = self.for_life.dementia_averted / self.for_life.treated
        return each * (self.treated - self.needless)


def leaflet_part(findings: Findings, reading: Reading, in_depth: bool) -> Part | None:
    """A column for each scenario in which anyone is tested. Nothing if there is none."""
    stored, case = findings.case, findings.case.case
    testing = [name for name in reading.scenarios if stored.settings.scenario_named(name).tests]
    if testing and stored.excluded:
        words = "This is not shown, since the results leave out some categories."
        return Part(_TITLE, words)
    is_solved = reading.method == EQUATIONS and reading.central_draw is not None
    draws = [reading.central_draw or 0] if is_solved else reading.draws
    reason, found = why_not_solved(findings, in_depth), {}
    for name in testing:
        totals = {x: reading.values(name, measure, draws=draws) for x, measure in _COUNTED.items()}
        counts = {x: float(each.mean()) for x, each in totals.items() if each is not None}
        if len(counts) < len(_COUNTED) or not counts["tests"]:
            continue
        years = reading.values(name, YEARS_AVERTED, draws=draws)
        is_drugs = has_drug_alone(stored.settings, name)
        gain = float(years.mean()) if years is not None and is_drugs else None
        lives = None
        if case and not reason:
            lives = true_positives(case.inputs(draws[:1])[0], case.settings, name)
        found[option_name(name)] = _Counts(
            **counts,
            years_averted=None if stored.outsiders else gain,
            for_life=lives,
        )
    if not found:
        return None
    tables = [
        table_of(kind, corner, found, _by_row([rows(each) for each in found.values()]))
        for kind, corner, rows in (
            ("leaflet", "Of each 1,000 tests", _of_1000),
            ("predictive", "What that means", _ratios),
        )
    ]
    source = f"Over the whole run, from the {reading.method}, in {describe_draws(draws)}."
    ending = f"Overdiagnosis and cases averted are not shown. {reason}" if reason else _FOR_LIFE
    return Part(_TITLE, _WORDS, tables, f"{source} {_TERMS} {ending}")


def _of_1000(counts: _Counts) -> dict[str, str]:
    with_ad, treats = counts.tests - counts.without_ad, counts.treated > 0
    rows = {
        "The person has AD": with_ad,
        "The blood test is positive": counts.confirmations or counts.positive,
        "A PET or CSF test follows, to confirm it": counts.confirmations or None,
        "True positive: has AD, and is told so": counts.true_positive,
        "False positive: has no AD, but is told they have": counts.false_positive,
        "False negative: has AD, but it is missed": with_ad - counts.true_positive,
        "True negative: has no AD, and is told so": counts.without_ad - counts.false_positive,
        "Start the drug": counts.treated if treats else None,
        "Of those, with no AD and so needlessly": counts.needless if treats else None,
        "Cases of dementia averted, for life": counts.cases_averted,
        "Years with dementia averted, within the run": counts.years_averted,
    }
    return {label: _ratio(x and 1000 * x, counts.tests) for label, x in rows.items()}


def _ratios(counts: _Counts) -> dict[str, str]:
    true_negative, averted = counts.without_ad - counts.false_positive, counts.cases_averted
    overdiagnosis = counts.for_life.overdiagnosis if counts.for_life else None

    def needed(count: float) -> str:
        return "" if averted is None else _ratio(count, averted) or "none averted"

    return {
        "Predictive value: positive results that are right": _ratio(
            counts.true_positive, counts.positive, _percent
        ),
        "Negative results that are right": _ratio(
            true_negative, counts.tests - counts.positive, _percent
        ),
        "Overdiagnosis: true positives who, with no drug, would die before any symptom": _ratio(
            overdiagnosis, 1, _percent
        ),
        "Number needed to test: tests for each case averted": needed(counts.tests),
        "Number needed to treat: courses for each case averted, needless ones too": needed(
            counts.treated
        ),
    }


def _ratio(top: float | None, bottom: float, text: Callable[[float], str] = number) -> str:
    return text(top / bottom) if top is not None and bottom > 0 else ""


def _percent(share: float) -> str:
    """A result that can be wrong is never shown as certain."""
    return "over 99.9%" if 0.9995 <= share < 1 - 1e-9 else f"{number(100 * share)}%"


def _by_row(columns: list[dict[str, str]]) -> dict[str, list[Cell]]:
    return {label: [Cell(each[label]) for each in columns] for label in columns[0]}
