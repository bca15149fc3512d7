"""Which measures the report draws year by year. To add a chart, add a row."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.analysis.checks import ADULTS, ONSETS, PEOPLE, PREVALENCE, Checks
from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.report.drawing import BLUE, GREEN, GREY, ORANGE, RED, Chart
from vivarium_alzheimers.report.headline import SCENARIO_NAMES, describe_draws
from vivarium_alzheimers.report.old_charts import Line, over_time
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION


@dataclass(frozen=True)
class Wanted:
    title: str
    unit: str
    #: Each line's measure, label and colour.
    lines: list[tuple[str, str, str]]
    is_cumulative: bool = False


_DALYS = [("dalys_averted", "All causes", BLUE), ("ad_dalys_averted", "AD alone", ORANGE)]
# fmt: off
_STATES = Wanted("People in each state", "People", [
    ("bbbm_person_years", "BBBM-AD", GREEN),
    ("mci_person_years", "MCI-AD", ORANGE),
    ("dementia_person_years", "Dementia", BLUE)])
_OF_PROGRAMME = (
    Wanted("Blood tests each year", "Tests",
           [("bbbm_tests", "Everyone", BLUE), ("susceptible_tests", "Without AD", ORANGE)]),
    Wanted("Treatments started each year", "Courses",
           [("treatments", "All", BLUE), ("needless_treatments", "Needless", RED)]),
    Wanted("Dementia years averted each year", "Years",
           [("dementia_person_years_averted", "Dementia years", BLUE)]),
    Wanted("Deaths averted each year", "Deaths",
           [("deaths_averted", "All causes", BLUE), ("ad_deaths_averted", "From AD", ORANGE)]),
    Wanted("DALYs averted each year", "DALYs", _DALYS),
    Wanted("DALYs averted so far", "DALYs", _DALYS, is_cumulative=True),
    Wanted("Positive tests each year", "Tests",
           [("true_positives", "With AD", BLUE), ("false_positives", "Without AD (false)", RED)]),
    Wanted("CSF and PET tests displaced each year", "Tests",
           [("csf_tests_averted", "CSF", GREEN), ("pet_tests_averted", "PET", ORANGE)]),
)
#: Each check's title and unit, and the labels of the model's line and the input's.
_CHECKS = {
    ONSETS: ("Dementia onsets each year", "Onsets", "Equations", "Input, i · Y"),
    PREVALENCE: ("People with dementia", "People", "Equations", "Input, p · Y"),
    PEOPLE: ("People of testing age", "People", "Life table and AD", "Forecast, Y"),
    ADULTS: ("People aged 25 and over", "People", "", "Forecast, Y"),
}
# fmt: on
_PART_YEARS = " The first or last year is only part of one."


def measure_charts(pooled: Pooled, shares: Floats) -> list[Chart]:
    """The fullest scenario's, and then the first one's states. An empty chart is left out.

    `shares` are those of each year that the run covers.
    """
    first, *_ = scenarios = list(pooled.values)
    draws, charts = pooled.draw_numbers, []
    for scenario, wanted in (*((scenarios[-1], x) for x in _OF_PROGRAMME), (first, _STATES)):
        lines = [
            Line(label, pooled.method, _as_drawn(found, wanted, shares), colour)
            for measure, label, colour in wanted.lines
            if (found := _yearly(pooled, scenario, measure)) is not None
        ]
        note = f"{SCENARIO_NAMES[scenario]}, from the {pooled.method}, {describe_draws(draws)}."
        note += _PART_YEARS * bool(wanted is not _STATES and (shares < 0.99).any())
        if any(line.draws.any() for line in lines):
            charts.append(over_time(wanted.title, note, wanted.unit, pooled.years, lines))
    return charts


def check_charts(checks: Checks, simulated: dict[str, Floats], with_equations: bool) -> list[Chart]:
    """The equations are drawn only for a model that they describe."""
    charts = []
    for measure, (title, unit, of_model, of_input) in _CHECKS.items():
        is_time = measure in (PREVALENCE, ADULTS)
        shares = checks.settings.time.timeline.share_of_each_year() if is_time else 1
        lines = [
            Line(label, method, values[measure][np.newaxis] / shares, colour, style)
            for label, method, values, colour, style in (
                ("Simulation", SIMULATION, simulated, BLUE, "o"),
                (of_model, EQUATIONS, checks.expected if with_equations else {}, ORANGE, "-"),
                (of_input, "input", checks.inputs, GREY, "--"),
            )
            if measure in values
        ]
        if len(lines) > 1:
            methods = " and the ".join(line.method for line in lines[:-1])
            note = f"Baseline, from the {methods}, {describe_draws(checks.draws)}."
            charts.append(over_time(title, note, unit, checks.years, lines))
    return charts


def _as_drawn(yearly: Floats, wanted: Wanted, shares: Floats) -> Floats:
    """People are the years lived, over the time in which they were lived."""
    if wanted is _STATES:
        return yearly / shares
    return yearly.cumsum(1) if wanted.is_cumulative else yearly


def _yearly(pooled: Pooled, scenario: str, measure: str) -> Floats | None:
    if measure != "true_positives":
        return pooled.yearly(scenario, measure)
    every, false = (pooled.yearly(scenario, name) for name in ("positive_tests", "false_positives"))
    return None if every is None or false is None else every - false
