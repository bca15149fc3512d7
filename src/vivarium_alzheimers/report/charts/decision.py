"""The charts of a choice between options, and of how sure it is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from vivarium_alzheimers.economics import tables
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.frontier import EFFICIENT, Option
from vivarium_alzheimers.economics.uncertainty.ranges import Swing
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled
from vivarium_alzheimers.economics.words.keys import key_name
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.charts.chart import (
    BLUE,
    DASHED,
    GREY,
    MOST_LINES,
    ORANGE,
    Axis,
    Chart,
    Series,
    style_of,
)
from vivarium_alzheimers.report.reading import place_of
from vivarium_alzheimers.support.arrays import Floats

_MOST_POINTS, _MOST_BARS, _MOST_TAGS = 1000, 25, 30
#: An option has a curve only if it is the best in this share of samples, at some threshold.
_LEAST_CHANCE = 0.02
_QALYS = Axis("Quality-adjusted life years (QALYs) gained")


def decision_charts(appraisal: Appraisal, note: str) -> list[Chart]:
    """`note` names the method and its draws. Each chart's numbers say whose they are."""
    place, charts = place_of(appraisal.location, appraisal.variant), []
    currency = appraisal.leader.valuation.prices.economics.currency
    if appraisal.best and len(appraisal.options) > 2:
        drawn = frontier(appraisal.options, appraisal.best, place, currency, note)
        charts.append(replace(drawn, table=tables.frontier_table(appraisal)))
    for name, swings in appraisal.tornadoes.items():
        drawn, numbers = _tornado(swings, place, name, currency), tables.tornado_table(appraisal)
        title = drawn.title + f": {option_name(name)}" * bool(len(appraisal.tornadoes) > 1)
        charts.append(replace(drawn, title=title, table=numbers[numbers["strategy"] == name]))
    if sampled := appraisal.sampled:
        charts += [draw(appraisal, sampled, place, currency) for draw in (_plane, _acceptability)]
    return [replace(x, table=_labelled(x.numbers, place, currency)) for x in charts]


def frontier(options: Sequence[Option], best: Option, place: str, unit: str, note: str) -> Chart:
    """Options are numbered in the order given. Among very many, only the efficient ones are."""
    numbered = {str(number): each for number, each in enumerate(options, 1)}
    efficient = {tag: each for tag, each in numbered.items() if each.status == EFFICIENT}
    others = {tag: each for tag, each in numbered.items() if tag not in efficient}
    tagged = numbered if len(numbered) <= _MOST_TAGS else dict([*efficient.items()][:_MOST_TAGS])

    def points(label: str, chosen: dict[str, Option]) -> Series:
        qalys, costs = np.array([(x.qalys, x.cost) for x in chosen.values()]).reshape(-1, 2).T
        return Series(label, qalys, costs, tags=tuple(x * (x in tagged) for x in chosen))

    series = [
        replace(points("", efficient), tags=()),
        replace(points("Efficient", efficient), mark="dots"),
        replace(points("Dominated", others), mark="crosses", colour=GREY),
        replace(points("Best at the threshold", {"": best}), mark="ring", colour=ORANGE),
    ]
    key = " ".join(f"{tag}:\N{NO-BREAK SPACE}{option_name(x.name)}." for tag, x in tagged.items())
    shown = [each for each in series if len(each.x)]
    return Chart("Efficiency frontier", place, f"{key} {note}", _QALYS, _cost(unit), shown)


def _tornado(swings: list[Swing], place: str, name: str, currency: str) -> Chart:
    labels, bars, middle = [], [], swings[0].middle
    # A range of another scenario's own value has no place here.
    own = [x for x in swings if x.width or not x.range.key.startswith("scenarios.")] or swings
    for row, swing in enumerate(own[:_MOST_BARS]):
        ends = sorted(zip(swing.net_benefit, map(swing.range.label, swing.range.ends), strict=True))
        labels.append(f"{key_name(swing.range.key)}: {ends[0][1]} → {ends[-1][1]}")
        for found, _ in (ends[0], ends[-1]):
            label, colour = ("Better", BLUE) if found > middle else ("Worse", ORANGE)
            at = np.array([found]), np.array([float(row)])
            bars.append(Series(label, *at, colour, "bars", base=middle))
    bars.sort(key=lambda bar: -abs(bar.x[0] - middle))
    note = (
        "Net benefit with one assumption at a time at its worst end → its best. Bars start from "
        "the net benefit with nothing changed. From the equations, with the central inputs."
    )
    across, up = Axis(f"Net benefit, {currency}"), Axis(names=tuple(labels))
    return Chart("What matters most", f"{place}: {option_name(name)}", note, across, up, bars)


def _plane(appraisal: Appraisal, sampled: Sampled, place: str, currency: str) -> Chart:
    name, threshold = appraisal.leader.strategy.name, appraisal.leader.valuation.prices.threshold
    column = sampled.options.index(name)
    qalys, costs, unit = sampled.qalys[:, column], sampled.costs[:, column], np.array([0.0, 1.0])
    series = [
        Series("Samples", qalys[:_MOST_POINTS], costs[:_MOST_POINTS], BLUE, "cloud"),
        Series("Mean", qalys.mean(keepdims=True), costs.mean(keepdims=True), ORANGE, "dots"),
        *_rule("Threshold", unit, unit * threshold),
    ]
    note = "Samples below the line are worth their cost. " * (len(series) > 2) + _samples(sampled)
    subject, numbers = f"{place}: {option_name(name)}", tables.draws_table(appraisal)
    numbers = numbers[numbers["strategy"] == name]
    return Chart(
        "Cost-effectiveness plane", subject, note, _QALYS, _cost(currency), series, numbers
    )


def _acceptability(appraisal: Appraisal, sampled: Sampled, place: str, currency: str) -> Chart:
    threshold = appraisal.leader.valuation.prices.threshold
    thresholds, chances = sampled.acceptability(threshold)
    peaks, series = chances.max(axis=0), list[Series]()
    for option in np.argsort(-peaks, kind="stable")[:MOST_LINES]:
        if peaks[option] >= _LEAST_CHANCE:
            label, (colour, dash) = option_name(sampled.options[option]), style_of(len(series))
            series.append(Series(label, thresholds, chances[:, option], colour, dash=dash))
    upright = np.full(2, threshold), np.array([0.0, 1.0])
    return Chart(
        "Acceptability curves",
        place,
        f"The likeliest options. {_samples(sampled)}",
        Axis(f"Threshold, {currency} for a QALY"),
        Axis("Chance of being the best", "share"),
        [*series, *_rule("The threshold in force", *upright)],
        tables.acceptability_table(appraisal, sampled),
    )


def _rule(label: str, x: Floats, y: Floats) -> list[Series]:
    """None for a total of countries, each of which has its own threshold."""
    return [Series(label, x, y, GREY, "rule", DASHED)] if np.isfinite([x, y]).all() else []


def _cost(currency: str) -> Axis:
    return Axis(f"Net cost, {currency}, discounted")


def _labelled(numbers: pd.DataFrame, place: str, currency: str) -> pd.DataFrame:
    return numbers.assign(location=place, currency=currency)[["location", *numbers, "currency"]]


def _samples(sampled: Sampled) -> str:
    return f"From the equations, {len(sampled.costs):,} samples."
