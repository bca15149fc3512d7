"""What the report says and draws about one case. It is small, and holds no results whole."""

from dataclasses import dataclass

from vivarium_alzheimers.analysis.findings import Findings
from vivarium_alzheimers.data.artifact.provenance import recorded_notices
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.charts.chart import Chart
from vivarium_alzheimers.report.charts.measured import charts_of
from vivarium_alzheimers.report.charts.ranked import ranking
from vivarium_alzheimers.report.contents.assumptions import Assumptions, assumptions_of, effect_of
from vivarium_alzheimers.report.contents.checks import Checked, checked, describe_simulation
from vivarium_alzheimers.report.contents.economics import EconomicsSection, make_economics_section
from vivarium_alzheimers.report.contents.headline import first_totals, headline
from vivarium_alzheimers.report.reading import Reading, describe_draws
from vivarium_alzheimers.report.screening.histories import histories_part
from vivarium_alzheimers.report.screening.leaflet import leaflet_part
from vivarium_alzheimers.report.screening.part import Part
from vivarium_alzheimers.report.tables import Cell, Table, figure
from vivarium_alzheimers.report.words import descriptions
from vivarium_alzheimers.report.words.measures import GAINS, LABELS
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.formats import listed
from vivarium_alzheimers.support.methods import EQUATIONS
from vivarium_alzheimers.support.notices import Notice, in_order, note, warning

_MOST_AT_A_GLANCE = 3


@dataclass(frozen=True)
class Section:
    title: str
    #: The settings, and the names of the scenarios.
    study: tuple[Settings, list[str]]
    for_whom: str
    #: Each one in words, by its title.
    scenarios: dict[str, str]
    cautions: list[str]
    #: That of the headline and the charts.
    method: str
    runs: str
    #: A few totals of the scenarios that avert most, by their titles.
    glance: dict[str, dict[str, Cell]]
    #: Where that leaves some out, these rank them all.
    rankings: list[Chart]
    headline: Table
    under_headline: list[Part]
    economics: EconomicsSection | None
    charts: list[Chart]
    #: By scenario, measure and draw, for each 100,000 people aged 25 and over at the start.
    per_100k: dict[str, dict[str, Floats]]
    checked: Checked
    notices: list[Notice]
    assumptions: Assumptions

    @property
    def has_intervals(self) -> bool:
        return any(cell.interval for _, cells in self.headline.rows for cell in cells)


def make_section(
    findings: Findings, appraisal: Appraisal | None, draw: bool, in_depth: bool
) -> Section:
    """With `draw`, it has charts. `in_depth`, more equations are solved for it."""
    case, reading, checks = findings.case, Reading(findings.datasets[0]), findings.checks
    settings = case.source.settings if case.source else case.settings
    study, first = (settings, reading.scenarios), first_totals(reading, settings)
    method = f"from the equations, {describe_draws(reading.draws)}"
    method = method if reading.method == EQUATIONS else describe_simulation(case, reading.draws)
    effect = effect_of(case, reading.scenarios, reading.draws)
    parts = (
        histories_part(findings, appraisal, reading.scenarios, in_depth),
        leaflet_part(findings, reading, in_depth),
    )
    return Section(
        title=reading.title,
        study=study,
        for_whom=descriptions.for_whom(settings, readable_name(case.location)),
        scenarios=descriptions.describe(*study, effect),
        cautions=descriptions.cautions(*study),
        method=reading.method,
        runs=f"{reading.years[0]:.0f}-{reading.years[-1]:.0f}, in real people; {method}",
        glance={
            option_name(name): {LABELS[x]: figure(draws) for x, draws in first[name].items()}
            for name in list(first)[:_MOST_AT_A_GLANCE]
        },
        rankings=_rankings(reading, first) if draw and len(first) > _MOST_AT_A_GLANCE else [],
        headline=headline(reading, settings, is_ours=not case.outsiders),
        under_headline=[part for part in parts if part],
        economics=make_economics_section(appraisal, draw) if appraisal else None,
        charts=charts_of(reading.dataset) if draw else [],
        per_100k={
            name: {x: draws * 100_000 / checks.adults for x, draws in totals.items()}
            for name, totals in first.items()
            if checks
        },
        checked=checked(findings, draw),
        notices=_notices(findings, appraisal),
        assumptions=assumptions_of(case, reading.scenarios, effect),
    )


def _rankings(reading: Reading, first: dict[str, dict[str, Floats]]) -> list[Chart]:
    about = {"location": reading.title, "method": reading.method}
    note = f"Totals over the whole run. From the {reading.method}, {describe_draws(reading.draws)}."
    return [
        ranking(f"{LABELS[measure]}, by scenario", reading.title, note, LABELS[measure], rows)
        for measure in GAINS
        if (
            rows := {
                option_name(name): (about | {"scenario": name}, totals[measure])
                for name, totals in first.items()
                if measure in totals
            }
        )
    ]


def _notices(findings: Findings, appraisal: Appraisal | None) -> list[Notice]:
    case, agreement = findings.case, findings.agreement
    notices = [*(appraisal.all_notices if appraisal else ()), *findings.notices]
    notices += recorded_notices(case.record.build)
    if agreement and agreement.warning:
        notices.append(agreement.warning)
    if case.outsiders:
        words = (
            f"These results include what {listed(case.outsiders)} does, which is from outside this "
            "model. So what is averted may not be owed to the interventions described here."
        )
        if not case.settings.alzheimers.whole_population:
            words += " The counts among people without the disease know nothing of it."
        notices.append(warning("outside_component", words))
    if not findings.checks:
        words = (
            "The artifact, which holds the inputs, is gone or has changed, so there are no checks "
            "against the inputs or rates for each 100,000."
        )
        notices.append(note("no_checks", words))
    return in_order(notices)
