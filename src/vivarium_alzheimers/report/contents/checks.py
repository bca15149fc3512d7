"""What the report shows of a case's checks: one method beside the other, and beside its inputs."""

import numpy as np

from vivarium_alzheimers.analysis.agreement import AGREES, TOO_FEW, Agreement, Comparison
from vivarium_alzheimers.analysis.checks import (
    ADULTS,
    ONSETS,
    PEOPLE,
    PREVALENCE,
    Checks,
    simulated_lines,
)
from vivarium_alzheimers.analysis.findings import Findings
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.charts.chart import BLUE, DASHED, GREY, ORANGE, Axis, Chart, Series
from vivarium_alzheimers.report.reading import describe_draws, place_of
from vivarium_alzheimers.report.tables import of_rows
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.formats import MINUS, counted, number
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION

_HEADS = ("Whole run", "Simulation", "Standard error", "Equations", "Difference", "Verdict")
#: Each chart's title and unit, and the label of what the model should follow.
_CHARTS = {
    ONSETS: ("Dementia onsets each year", "Onsets", "The source's incidence"),
    PREVALENCE: ("People with dementia", "People", "The source's prevalence"),
    PEOPLE: ("People of testing age", "People", "The population forecast"),
    ADULTS: ("People aged 25 and over", "People", "The population forecast"),
}


class Checked:
    def __init__(self, findings: Findings, has_charts: bool) -> None:
        agreement = findings.agreement or Agreement([], [])
        several = len({row.scenario for row in agreement.rows} - {BASELINE}) > 1
        self.simulation = describe_simulation(findings.case, agreement.draws or [0])
        self.table = of_rows("agreement", _HEADS, (check_row(x, several) for x in agreement.rows))
        self.sentence = agreement_sentence(agreement)
        self.charts = _charts(findings, findings.checks) if has_charts and findings.checks else []


def describe_simulation(case: StoredCase, draws: list[int]) -> str:
    seeds = {seed for _, _, seed in case.simulations}
    return (
        f"from the simulation, {describe_draws(draws)}, {counted(len(seeds), 'seed')}, "
        f"{case.settings.population.population_size:,} simulants at the start"
    )


def check_row(row: Comparison, names_scenario: bool = False) -> list[str]:
    """The label, the simulation and its error, the equations, their difference and the verdict."""
    error = "" if row.error is None else f"± {number(float(f'{row.error:.2g}'))}"
    expected = "" if row.expected is None else number(row.expected)
    difference = (
        f"{row.simulated / row.expected - 1:+z.1%}".replace("-", MINUS) if row.expected else ""
    )
    whose = f"{option_name(row.scenario)}: " * (names_scenario and row.scenario != BASELINE)
    return [whose + row.label, number(row.simulated), error, expected, difference, row.verdict]


def agreement_sentence(agreement: Agreement) -> str:
    """Nothing where there was nothing to compare."""
    verdicts = [row.verdict for row in agreement.rows if row.verdict]
    unsure = verdicts.count(TOO_FEW)
    if unsure == len(verdicts):
        return "The simulation has too few simulants to check the equations." * bool(unsure)
    return (
        f"The simulation agrees with the equations, within its noise, in {verdicts.count(AGREES)} "
        f"of {len(verdicts) - unsure} checks."
        + f" It has too few simulants for {unsure} more."
        * bool(unsure)
    )


def _charts(findings: Findings, checks: Checks) -> list[Chart]:
    """The equations are drawn only for a model that they describe."""
    place, charts = place_of(findings.case.location, findings.case.variant), []
    simulated = simulated_lines(findings.simulation, checks)
    solved = checks.expected if findings.case.case else {}
    years, run = checks.years.astype(float), checks.settings.time.timeline
    for measure, (title, unit, source) in _CHARTS.items():
        shares = run.share_of_each_year() if measure in (PREVALENCE, ADULTS) else np.ones(1)
        about = {"location": place, "scenario": BASELINE, "measure": measure}
        lines = [
            Series(
                label,
                years,
                values[measure] / shares,
                colour,
                "dots" if method == SIMULATION else "line",
                DASHED * (label == source),
                about=about | {"method": method},
            )
            for label, method, values, colour in (
                ("Simulation", SIMULATION, simulated, BLUE),
                ("Equations", EQUATIONS, solved, ORANGE),
                (source, "input", checks.inputs, GREY),
            )
            if measure in values
        ]
        if len(lines) > 1:
            note = f"The model beside its inputs, in {describe_draws(checks.draws)}."
            subject = f"{place}: {option_name(BASELINE)}"
            charts.append(Chart(title, subject, note, Axis("Year", "year"), Axis(unit), lines))
    return charts
