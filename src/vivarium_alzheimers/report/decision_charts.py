"""The charts of an economic evaluation. Each has one of its tables as its numbers."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from vivarium_alzheimers.economics import tables
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.frontier import EFFICIENT
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.drawing import (
    BLUE,
    COLOURS,
    GREY,
    ORANGE,
    Chart,
    drawing,
    shortened,
)
from vivarium_alzheimers.report.old_charts import Line, over_time

_MOST_POINTS, _MOST_BARS = 1000, 25
#: An option has a curve only if it is the best in this share of samples, at some threshold.
_LEAST_CHANCE = 0.02


def decision_charts(appraisal: Appraisal, note: str) -> list[Chart]:
    charts = [_budget(appraisal, note)]
    if appraisal.compares:
        charts.append(_frontier(appraisal, note))
    if appraisal.tornadoes:
        charts.append(_tornado(appraisal))
    if sampled := appraisal.sampled:
        charts += [_plane(appraisal, sampled), _acceptability(appraisal, sampled)]
    return charts


def _budget(appraisal: Appraisal, note: str) -> Chart:
    valuation = appraisal.leader.valuation
    line = Line("Budget impact", appraisal.method, valuation.by_year("budget_impact"), BLUE)
    note = f"{_leader(appraisal)}: the payer's net cost, not discounted. {note}"
    years = np.array(valuation.years)
    return over_time("Budget impact each year", note, _currency(appraisal), years, [line])


def _frontier(appraisal: Appraisal, note: str) -> Chart:
    options = appraisal.options
    efficient = np.array([(x.qalys, x.cost) for x in options if x.status == EFFICIENT])
    others = np.array([(x.qalys, x.cost) for x in options if x.status != EFFICIENT])
    with drawing(height=3.6) as (axes, image):
        axes.plot(*efficient.T, "o-", color=BLUE, label="Frontier")
        if len(others):
            axes.plot(*others.T, "x", color=GREY, label="Dominated")
        best = appraisal.best or options[0]
        axes.plot(best.qalys, best.cost, "o", ms=12, mfc="none", mew=2, color=ORANGE, label="Best")
        for number, each in enumerate(options, 1):
            place = (each.qalys, each.cost)
            axes.annotate(str(number), place, (-4, 5), textcoords="offset points", ha="right")
        axes.margins(0.08)
        _label_plane(axes, appraisal)
    note = f"Numbers are the rows of the table of strategies. {note}"
    return Chart("Efficiency frontier", note, image.getvalue(), tables.frontier_table(appraisal))


def _tornado(appraisal: Appraisal) -> Chart:
    swings = appraisal.tornadoes[appraisal.leader.name][:_MOST_BARS][::-1]
    with drawing(height=0.9 + 0.42 * len(swings), width=5.6) as (axes, image):
        labels = []
        for row, swing in enumerate(swings):
            ends = sorted(
                zip(swing.net_benefit, map(swing.range.label, swing.range.ends), strict=True)
            )
            for found, _ in sorted(ends, key=lambda end: -abs(end[0] - swing.middle)):
                colour = BLUE if found > swing.middle else ORANGE
                axes.barh(row, found - swing.middle, 0.6, swing.middle, color=colour)
            worst_to_best = " → ".join(shortened(end[1], 20) for end in (ends[0], ends[-1]))
            labels.append(f"{shortened(swing.range.key)}\n{worst_to_best}")
        axes.axvline(swings[0].middle, color="black", lw=1)
        axes.use_sticky_edges = False
        axes.set_yticks(range(len(swings)), labels, fontsize=8)
        axes.set_xlabel(f"Net benefit, {_currency(appraisal)}")
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.grid(axis="y", visible=False)
    note = (
        f"{_leader(appraisal)}: net benefit with one assumption at a time at its worst end → its "
        "best. From the equations, in the central draw."
    )
    return Chart("What matters most", note, image.getvalue(), tables.tornado_table(appraisal))


def _plane(appraisal: Appraisal, sampled: Sampled) -> Chart:
    name = appraisal.leader.strategy.name
    place = sampled.options.index(name)
    qalys, costs = sampled.qalys[:, place], sampled.costs[:, place]
    with drawing(height=3.6) as (axes, image):
        shown = slice(_MOST_POINTS)
        axes.plot(qalys[shown], costs[shown], ".", color=BLUE, alpha=0.45, mew=0, label="Samples")
        axes.plot(qalys.mean(), costs.mean(), "D", color=ORANGE, mec="black", label="Mean")
        threshold = appraisal.leader.valuation.prices.threshold
        axes.axline((0, 0), slope=threshold, color=GREY, ls="--", label="Threshold")
        _label_plane(axes, appraisal)
    numbers = tables.draws_table(appraisal)
    note = f"{_leader(appraisal)}: samples below the line are worth their cost. {_samples(sampled)}"
    title = "Cost-effectiveness plane"
    return Chart(title, note, image.getvalue(), numbers[numbers["strategy"] == name])


def _acceptability(appraisal: Appraisal, sampled: Sampled) -> Chart:
    threshold = appraisal.leader.valuation.prices.threshold
    thresholds, chances = sampled.acceptability(threshold)
    peaks = chances.max(axis=0)
    likeliest = [x for x in np.argsort(-peaks, kind="stable") if peaks[x] >= _LEAST_CHANCE]
    with drawing(height=3.6) as (axes, image):
        for option, colour in zip(likeliest, COLOURS, strict=False):
            label = shortened(option_name(sampled.options[option]), 28)
            axes.plot(thresholds, chances[:, option], color=colour, label=label)
        axes.axvline(threshold, color=GREY, ls="--")
        axes.set(ylim=(-0.02, 1.02), ylabel="Chance of being the best")
        axes.set_xlabel(f"Threshold, {_currency(appraisal)} a QALY")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=8)
    note = f"The likeliest options. The dashed line is the threshold. {_samples(sampled)}"
    numbers = tables.acceptability_table(appraisal, sampled)
    return Chart("Acceptability curves", note, image.getvalue(), numbers)


def _label_plane(axes: Axes, appraisal: Appraisal) -> None:
    axes.set(xlabel="QALYs gained", ylabel=f"Net cost, {_currency(appraisal)}")
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.figure.legend(loc="outside lower center", ncols=3, frameon=False)


def _currency(appraisal: Appraisal) -> str:
    return shortened(appraisal.leader.valuation.prices.economics.currency)


def _leader(appraisal: Appraisal) -> str:
    return option_name(appraisal.leader.strategy.name)


def _samples(sampled: Sampled) -> str:
    return f"From the equations, {len(sampled.costs):,} samples."
