"""What comes of testing 1,000 people, as a leaflet for patients would put it."""

from collections.abc import Callable
from dataclasses import dataclass

from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.equations.outlook.screening import TruePositives, true_positives
from vivarium_alzheimers.mslt.counts import people_tested
from vivarium_alzheimers.report.reading import Reading, describe_draws
from vivarium_alzheimers.report.tables import Part, of_columns
from vivarium_alzheimers.report.words.descriptions import has_drug_alone
from vivarium_alzheimers.report.words.measures import YEARS_AVERTED
from vivarium_alzheimers.support.formats import number
from vivarium_alzheimers.support.methods import EQUATIONS

_PEOPLE, _TESTS = "people tested", "tests"
_WORDS = {
    _PEOPLE: "These are 1,000 different people, each with all their tests up to the run's end.",
    _TESTS: "These are 1,000 tests, since only the equations can count the different people.",
}
_REPEATS = "Someone whose result is negative comes back. A positive result ends their testing."
_TERMS = (
    "Having AD means having it, with no symptoms, on the day of the test. A result is the final "
    "one, after any confirmation."
)
_FOR_LIFE = (
    "Overdiagnosis and cases averted follow each true positive for life, by the equations. A case "
    "is averted if the person dies without dementia, so one that is only put off does not count."
)
#: The measures of the first fields of `_Counts`.
_COUNTED = (
    *("bbbm_tests", "susceptible_tests", "positive_tests", "false_positives"),
    *("confirmation_tests", "treatments", "needless_treatments"),
)


@dataclass
class _Counts:
    """One scenario's, over the whole run."""

    tests: float
    without_ad: float
    positive: float
    false_positive: float
    confirmations: float
    treated: float
    needless: float
    people: float | None = None
    #: Within the run, where nothing but this drug averts any.
    years_averted: float | None = None
    for_life: TruePositives | None = None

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


def leaflet_part(stored: StoredCase, reading: Reading, why_not: str) -> Part | None:
    """A column for each scenario in which anyone is tested. Nothing if there is none.

    With a reason `why_not`, nobody is followed for life.
    """
    case, found = stored.case, {}
    unit = _PEOPLE if case else _TESTS
    title = f"What comes of 1,000 {unit}"
    testing = [name for name in reading.scenarios if stored.settings.scenario_named(name).tests]
    if testing and stored.excluded:
        return Part(title, "This is not shown, since the results leave out some categories.")
    is_solved = reading.method == EQUATIONS and reading.central_draw is not None
    draws = [reading.central_draw or 0] if is_solved else reading.draws
    for name in testing:
        totals = (reading.values(name, measure, draws=draws) for measure in _COUNTED)
        means = [float(each.mean()) for each in totals if each is not None]
        if len(means) < len(_COUNTED) or not means[0]:
            continue
        counts = found[option_name(name)] = _Counts(*means)  # type: ignore[arg-type]
        years = reading.values(name, YEARS_AVERTED, draws=draws)
        if years is not None and has_drug_alone(stored.settings, name) and not stored.outsiders:
            counts.years_averted = float(years.mean())
        if case:
            (inputs,) = case.inputs(draws[:1])
            counts.people = people_tested(case.settings, inputs, name)
            counts.for_life = None if why_not else true_positives(inputs, case.settings, name)
    if not found:
        return None
    tables = [
        of_columns(kind, corner, [(name, cells(each)) for name, each in found.items()])
        for kind, corner, cells in (
            ("leaflet", f"For each 1,000 {unit}", _of_people),
            ("tests", f"The tests, for each 1,000 {unit}", _of_tests),
            ("predictive", "What that means", _ratios),
        )
    ]
    source = f"Over the whole run, from the {reading.method}, in {describe_draws(draws)}."
    ending = f"Overdiagnosis and cases averted are not shown. {why_not}" if why_not else _FOR_LIFE
    return Part(title, f"{_WORDS[unit]} {_REPEATS}", tables, f"{source} {_TERMS} {ending}")


def _of_people(counts: _Counts) -> dict[str, str]:
    """A positive result ends someone's testing, so each of those is one person."""
    treats = counts.treated > 0
    rows = {
        "People whose results are all negative": counts.people and counts.people - counts.positive,
        "True positives: people who have AD, and are told so": counts.true_positive,
        "False positives: people who have no AD, but are told they have": counts.false_positive,
        "People who start the drug": counts.treated if treats else None,
        "Of those, with no AD and so needlessly": counts.needless if treats else None,
        "Cases of dementia averted, for life": counts.cases_averted,
        "Years with dementia averted, within the run": counts.years_averted,
    }
    return _of_1000(rows, counts)


def _of_tests(counts: _Counts) -> dict[str, str]:
    with_ad = counts.tests - counts.without_ad
    rows = {
        "Blood tests, with the repeats": counts.people and counts.tests,
        "Tests of someone who has AD": with_ad,
        "Positive blood tests": counts.confirmations or counts.positive,
        "PET or CSF tests, to confirm them": counts.confirmations or None,
        "False negatives: tests that miss AD": with_ad - counts.true_positive,
        "True negatives: tests that rightly find none": counts.without_ad - counts.false_positive,
    }
    return _of_1000(rows, counts)


def _of_1000(rows: dict[str, float | None], counts: _Counts) -> dict[str, str]:
    whole = counts.people or counts.tests
    return {label: _ratio(x and 1000 * x, whole) for label, x in rows.items()}


def _ratios(counts: _Counts) -> dict[str, str]:
    wrong, averted = counts.false_positive, counts.cases_averted
    overdiagnosis = counts.for_life.overdiagnosis if counts.for_life else None

    def needed(count: float | None) -> str:
        return "" if averted is None else _ratio(count, averted) or "none averted"

    return {
        "Predictive value: positive results that are right": _ratio(
            counts.true_positive, counts.positive, _percent
        ),
        "Negative results that are right": _ratio(
            counts.without_ad - wrong, counts.tests - counts.positive, _percent
        ),
        "Overdiagnosis: true positives who, with no drug, would die before any symptom": _ratio(
            overdiagnosis, 1, _percent
        ),
        "Number needed to test: people for each case averted": needed(counts.people),
        "Number needed to treat: courses for each case averted, needless ones too": needed(
            counts.treated
        ),
    }


def _ratio(top: float | None, bottom: float, text: Callable[[float], str] = number) -> str:
    return text(top / bottom) if top is not None and bottom > 0 else ""


def _percent(share: float) -> str:
    """A result that can be wrong is never shown as certain."""
    return "over 99.9%" if 0.9995 <= share < 1 - 1e-9 else f"{number(100 * share)}%"
