"""What the report says and draws about one case."""

from dataclasses import dataclass

from vivarium_alzheimers.analysis.agreement import Agreement, Comparison
from vivarium_alzheimers.analysis.checks import Checks, simulated_lines
from vivarium_alzheimers.analysis.findings import Findings
from vivarium_alzheimers.report import headline, yearly
from vivarium_alzheimers.report.assumptions import Assumptions, assumptions_of
from vivarium_alzheimers.report.drawing import Chart
from vivarium_alzheimers.report.headline import ROWS, SCENARIO_NAMES, Figure, number
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats


@dataclass(frozen=True)
class Section:
    title: str
    #: That of the headline and the charts.
    method: str
    runs: str
    scenarios: list[str]
    headline: dict[str, list[Figure]]
    #: A few totals of the last scenario, which the charts and the comparison show too.
    glance: dict[str, Figure]
    charts: list[Chart]
    #: By measure and draw, for each 100,000 people aged 25 and over at the start.
    per_100k: dict[str, Floats]
    agreement: Agreement | None
    simulation: str
    checks: Checks | None
    check_charts: list[Chart]
    warnings: list[str]
    outsiders: list[str]
    assumptions: Assumptions
    settings: Settings

    @property
    def has_intervals(self) -> bool:
        return any(each.bounds for row in self.headline.values() for each in row)

    @property
    def check_rows(self) -> list[list[str]]:
        return [check_row(row) for row in self.agreement.rows] if self.agreement else []


def make_section(findings: Findings, draw: bool) -> Section:
    case, pooled, simulated = findings.case, findings.leading, findings.simulated
    scenario, checks, agreement = list(pooled.values)[-1], findings.checks, findings.agreement
    wanted = headline.AT_A_GLANCE_IN_BASELINE if scenario == BASELINE else headline.AT_A_GLANCE
    totals = {x: found for x in wanted if (found := pooled.totals(scenario, x)) is not None}
    # An outside component may be the very reason for a drift, or may mend it.
    warnings = checks.warnings if checks and not case.outsiders else []
    built = (case.record.build or {}).get("notices", [])
    warnings += [notice for notice in built if notice.startswith("Warning")]
    check_charts, shares = [], case.settings.time.timeline.share_of_each_year()
    if checks and draw:
        lines = simulated_lines(findings.simulation, checks)
        check_charts = yearly.check_charts(checks, lines, with_equations=bool(case.problem))
    return Section(
        title=case.title,
        method=pooled.method,
        runs=headline.describe_runs(case, pooled),
        scenarios=[SCENARIO_NAMES[name] for name in pooled.values],
        headline=headline.headline(case, pooled),
        glance={ROWS[measure]: headline.figure(each) for measure, each in totals.items()},
        charts=yearly.measure_charts(pooled, shares) if draw else [],
        per_100k={x: each * 100_000 / checks.adults for x, each in totals.items() if checks},
        agreement=agreement,
        simulation=headline.describe_method(case, simulated) if simulated else "",
        checks=checks,
        check_charts=check_charts,
        warnings=warnings + ([agreement.warning] if agreement and agreement.warning else []),
        outsiders=case.outsiders,
        assumptions=assumptions_of(case, pooled.draw_numbers),
        settings=case.supply.settings if case.supply else case.settings,
    )


def check_row(row: Comparison) -> list[str]:
    """The label, the simulation and its error, the equations, their difference and the verdict."""
    error = "" if row.error is None else f"± {number(float(f'{row.error:.2g}'))}"
    expected = "" if row.expected is None else number(row.expected)
    difference = f"{row.simulated / row.expected - 1:+z.1%}" if row.expected else ""
    return [row.label, number(row.simulated), error, expected, difference, row.verdict]
