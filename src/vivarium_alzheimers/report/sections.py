"""What the report says and draws about one case."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vivarium_alzheimers.analysis.cases import Case
from vivarium_alzheimers.analysis.checks import CHECKED, Checks, check
from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.report import headline
from vivarium_alzheimers.report.charts import BLUE, GREEN, GREY, ORANGE, RED, Chart, Line, over_time
from vivarium_alzheimers.report.headline import SCENARIO_NAMES, Figure, number
from vivarium_alzheimers.results.variants import as_text
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.blocks.intervention import BASELINE
from vivarium_alzheimers.support.arrays import Floats

#: The measures that locations are compared by.
COMPARED = ("bbbm_tests", "treatments", "dementia_person_years_averted", "dalys_averted")
_COMPARED_WITHOUT_TREATMENT = ("dementia_person_years", "ad_deaths", "dalys")
_HAZARD_RATIO = "treatment.hazard_ratio"
_NOT_ASSUMPTIONS = ("input_data.", "randomness.", "intervention.", "artifact.", "population.")
_DEMENTIA_ONLY_IGNORES = ("testing.", "treatment.", "mslt.", "alzheimers.bbbm", "alzheimers.mci")

#: Each chart's title, and the measure, label and colour of each of its lines.
_STATES = (
    ("bbbm_person_years", "BBBM-AD", GREEN),
    ("mci_person_years", "MCI-AD", ORANGE),
    ("dementia_person_years", "Dementia", BLUE),
)
_CUMULATIVE = "DALYs averted so far"
_SCENARIO_CHARTS = {
    "Dementia years averted": [("dementia_person_years_averted", "Dementia years", BLUE)],
    "Deaths averted": [
        ("ad_deaths_averted", "From AD", ORANGE),
        ("deaths_averted", "All causes", BLUE),
    ],
    "DALYs averted": [
        ("dalys_averted", "All causes", BLUE),
        ("ad_dalys_averted", "AD alone", ORANGE),
    ],
    "Blood tests": [("bbbm_tests", "Everyone", BLUE), ("susceptible_tests", "Without AD", ORANGE)],
    "Positive tests": [("true_positives", "True", BLUE), ("false_positives", "False", RED)],
    "Treatments started": [("treatments", "All", BLUE), ("needless_treatments", "Needless", RED)],
    "CSF and PET tests displaced": [
        ("csf_tests_averted", "CSF", GREEN),
        ("pet_tests_averted", "PET", ORANGE),
    ],
}


@dataclass(frozen=True)
class Section:
    title: str
    runs: str
    scenarios: list[str]
    headline: dict[str, list[Figure]]
    #: The scenario that the charts and the comparison show: the fullest that was run.
    scenario: str
    charts: list[Chart]
    #: By measure and draw, for each 100,000 people aged 25 and over at the start.
    per_100k: dict[str, Floats]
    checks: Checks | None
    check_charts: list[Chart]
    check_rows: list[tuple[str, str, str, str]]
    assumptions: dict[str, Any]
    #: Artifact keys by where they came from.
    sources: dict[str, list[str]]
    build_notices: list[str]
    versions: dict[str, str]


def make_section(case: Case, pooled: Pooled, draw: bool) -> Section:
    scenario, checks = list(pooled.values)[-1], check(case, pooled)
    build = case.example.record.build or {}
    sources: dict[str, list[str]] = {}
    # What was worked out from "the tables above" goes last.
    for key, source in sorted(
        build.get("sources", {}).items(), key=lambda item: "above" in item[1]
    ):
        sources.setdefault(source, []).append(key)
    per_100k = {
        measure: totals * 100_000 / checks.adults
        for measure in (_COMPARED_WITHOUT_TREATMENT if scenario == BASELINE else COMPARED)
        if checks and (totals := pooled.totals(scenario, measure)) is not None
    }
    return Section(
        title=case.title,
        runs=headline.describe_runs(case),
        scenarios=[SCENARIO_NAMES[name] for name in pooled.values],
        headline=headline.headline(pooled),
        scenario=SCENARIO_NAMES[scenario],
        charts=_charts(pooled, scenario) if draw else [],
        per_100k=per_100k,
        checks=checks,
        check_charts=_check_charts(pooled, checks) if checks and draw else [],
        check_rows=_check_rows(checks) if checks else [],
        assumptions=_assumptions(case, build),
        sources=sources,
        build_notices=build.get("notices", []),
        versions=case.example.record.versions,
    )


def _charts(pooled: Pooled, scenario: str) -> list[Chart]:
    first = next(iter(pooled.values))
    wanted = [(f"People in each state: {SCENARIO_NAMES[first].lower()}", first, list(_STATES))]
    wanted += [(f"{title} each year", scenario, lines) for title, lines in _SCENARIO_CHARTS.items()]
    wanted.insert(4, (_CUMULATIVE, scenario, _SCENARIO_CHARTS["DALYs averted"]))
    charts = []
    for title, name, described in wanted:
        lines = [
            Line(label, draws.cumsum(axis=1) if title == _CUMULATIVE else draws, colour)
            for measure, label, colour in described
            if (draws := _yearly(pooled, name, measure)) is not None
        ]
        if any(line.draws.any() for line in lines):
            charts.append(over_time(title, pooled.years, lines))
    return charts


def _yearly(pooled: Pooled, scenario: str, measure: str) -> Floats | None:
    if measure != "true_positives":
        return pooled.yearly(scenario, measure)
    every, false = (pooled.yearly(scenario, name) for name in ("positive_tests", "false_positives"))
    return None if every is None or false is None else every - false


def _check_charts(pooled: Pooled, checks: Checks) -> list[Chart]:
    charts = []
    for measure, title, formula in (
        ("dementia_onsets", "Dementia onsets each year", "i · Y"),
        ("dementia_person_years", "People with dementia", "p · Y"),
    ):
        lines = [
            Line(label, values[measure][np.newaxis], colour, style)
            for label, values, colour, style in (
                ("Simulation", checks.simulated, BLUE, "o"),
                ("Cohort equations", checks.expected, ORANGE, "-"),
                (f"Input, {formula}", checks.inputs, GREY, "--"),
            )
            if measure in values
        ]
        charts.append(over_time(title, pooled.years, lines))
    return charts


def _check_rows(checks: Checks) -> list[tuple[str, str, str, str]]:
    totals = {name: (x.sum(), checks.expected[name].sum()) for name, x in checks.simulated.items()}
    return [
        (CHECKED[name], number(found), number(expected), f"{found / expected - 1:+z.1%}")
        for name, (found, expected) in totals.items()
        if expected > 0
    ]


def _assumptions(case: Case, build: dict[str, Any]) -> dict[str, Any]:
    skipped = _NOT_ASSUMPTIONS + _DEMENTIA_ONLY_IGNORES * case.settings.alzheimers.dementia_only
    configuration = keypaths.flatten(case.example.record.configuration)
    shown = {key: value for key, value in configuration.items() if not key.startswith(skipped)}
    if not build:
        shown.pop("alzheimers.mci_years", None)
    shown = {
        key: value
        for key, value in shown.items()
        if not key.startswith(("time.start.", "time.end."))
    }
    timeline = case.settings.time.timeline
    shown |= {"time.start": str(timeline.start_date), "time.end": str(timeline.end_date)}
    shown |= keypaths.flatten(build.get("settings", {}), "artifact.")
    draws = sorted({draw for runs in case.scenarios.values() for draw in runs})
    if isinstance(shown.get(_HAZARD_RATIO), str) and (inputs := case.inputs(draws)):
        ratios = sorted(each.hazard_ratio for each in inputs)
        shown[_HAZARD_RATIO] = " to ".join(dict.fromkeys(map(number, (ratios[0], ratios[-1]))))
    return {key: as_text(value) for key, value in sorted(shown.items()) if value is not None}
