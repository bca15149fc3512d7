"""One chart of a measure that the user chooses, with a line for each case and scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import xarray as xr

from vivarium_alzheimers.analysis.dataset import measures_of
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.charts.catalogue import CATALOGUE, Entry
from vivarium_alzheimers.report.charts.chart import MOST_LINES, Chart, Series, style_of
from vivarium_alzheimers.report.charts.measured import (
    AGE,
    YEAR,
    Charting,
    band_note,
    with_few_bands,
)
from vivarium_alzheimers.report.contents.economics import EconomicsSection
from vivarium_alzheimers.report.reading import Reading, place_of
from vivarium_alzheimers.report.words.measures import label_of
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.errors import InputError, did_you_mean

#: The charts of an evaluation that are of no one measure, and how their titles begin.
OF_DECISIONS = {
    "budget": "Budget",
    "frontier": "Efficiency frontier",
    "tornado": "What matters most",
    "plane": "Cost-effectiveness plane",
    "acceptability": "Acceptability curves",
}


def decision_chart(appraisal: Appraisal, name: str, option: str | None, central: bool) -> Chart:
    """One of `OF_DECISIONS`. If it is of one scenario or strategy, by default the leading one."""
    section = EconomicsSection(appraisal, statistic="central" if central else "mean")
    known = {each.name: each for each in appraisal.valued}
    if (option := option or appraisal.leader.name) not in known:
        raise InputError(f"There is no scenario {option!r}. There are {', '.join(known)}.")
    if name == "budget":
        return section.budget(known[option]).chart
    if central and name != "tornado":
        raise InputError(f"The {name} is of all the draws or samples. Leave out `central`.")
    place = place_of(appraisal.location, appraisal.variant)
    for chart in (each for each in section.charts if each.title.startswith(OF_DECISIONS[name])):
        if chart.subject in (place, f"{place}: {option_name(option)}"):
            return chart
    raise InputError(
        f"This evaluation has no {name} for {option}. A frontier needs two scenarios besides the "
        "baseline, a tornado needs `ranges`, and the plane and acceptability need `samples`. The "
        "plane is of the leading scenario, and a tornado of a scenario's best strategy."
    )


def chart_of(
    datasets: Mapping[str, xr.Dataset],
    measure: str,
    by: str = YEAR,
    scenarios: Sequence[str] | None = None,
    central: bool = False,
) -> Chart:
    """`datasets` are by the label of their lines. `measure` may be a name in the catalogue."""
    if not isinstance(measure, str):
        raise InputError('A chart is of one measure. Give its name, such as "dalys_averted".')
    if by not in (YEAR, AGE):
        raise InputError(f"A chart is by {YEAR!r} or by {AGE!r}, not by {by!r}.")
    readings = {name: Reading(each) for name, each in datasets.items()}
    entry = _entry(measure, [x for each in datasets.values() for x in measures_of(each)])
    known = list(dict.fromkeys(x for each in readings.values() for x in each.scenarios))
    for name in scenarios or ():
        if name not in known:
            raise InputError(f"There is no scenario {name!r}. There are {', '.join(known)}.")
    wanted = scenarios or ([BASELINE] if entry.of_baseline else known)
    charts = [
        (name, chart)
        for name, reading in readings.items()
        for chart in Charting(reading, by, central, has_all_ages=True).charts(entry, wanted)
    ]
    if not charts:
        raise InputError(f"There is nothing to draw: these results have no {measure} by {by}.")
    if (count := sum(len(chart.series) for _, chart in charts)) > MOST_LINES:
        raise InputError(f"That would be {count} lines. Choose a location or a scenario.")
    if len(charts) == 1:
        return charts[0][1]
    if len({chart.y.label for _, chart in charts}) > 1:
        raise InputError("These results are in different currencies, so no axis suits them.")
    return _overlaid(entry, charts, is_one_case=len(readings) == 1)


def _entry(measure: str, measures: list[str]) -> Entry:
    if measure not in measures:
        entries = {x.name: x for x in CATALOGUE if any(each in measures for each in x.lines)}
        if measure in entries:
            return entries[measure]
        known = list(dict.fromkeys([*measures, *entries]))
        hint = did_you_mean(measure, known) or f" There are {', '.join(known)}."
        raise InputError(f"These results have no measure {measure!r}.{hint}")
    for entry in CATALOGUE:
        if [measure] == list(entry.lines) and entry.kind == "flow":
            return entry
    label = label_of(measure)
    unit = "{currency}, discounted" if measure.endswith(("_cost", "net_benefit")) else label
    return Entry(measure, label, unit, {measure: label})


def _overlaid(entry: Entry, charts: list[tuple[str, Chart]], is_one_case: bool) -> Chart:
    """Each line's label has what tells it from the rest, and the subject has what all share."""
    lines = [(name, line) for name, chart in charts for line in chart.series]

    def parts(name: str, line: Series) -> tuple[str, str, str, str]:
        scenarios = "; ".join(map(option_name, line.about["scenario"].split("; ")))
        own = line.label if entry.kind == "share" else entry.lines[line.about["measure"]]
        return name * (not is_one_case), line.about["location"], scenarios, own

    rows = [parts(*each) for each in lines]
    differs = [len(set(column)) > 1 for column in zip(*rows, strict=True)]
    series = []
    for position, (row, (_, line)) in enumerate(zip(rows, lines, strict=True)):
        own = dict.fromkeys(x for x, is_own in zip(row, differs, strict=True) if is_own)
        colour, dash = style_of(position)
        series.append(replace(line, label=", ".join(own) or row[0], colour=colour, dash=dash))
    notes = dict.fromkeys(chart.note.removesuffix(band_note(chart.series)) for _, chart in charts)
    return replace(
        charts[0][1],
        title=charts[0][1].title.partition(":")[0],
        subject=": ".join(rows[0][x] for x in (1, 2) if not differs[x]),
        note=" ".join(notes) + band_note(series),
        series=with_few_bands(series),
    )
