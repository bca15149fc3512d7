"""An evaluation as tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.summary import ALL, spread
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.uncertainty.ranges import Choices
from vivarium_alzheimers.economics.uncertainty.sampling import DRAWS, Sampled
from vivarium_alzheimers.economics.valuation import Valuation, verdict
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE

_NOTHING = (np.nan, np.nan)
_SPREAD = ("mean", "lower", "upper")


def valuation_table(
    valuation: Valuation, central: Valuation | None, labels: Mapping[str, Any]
) -> pd.DataFrame:
    """`central` is for the specification's own draw. `labels` are the first columns."""
    years, rows = [*map(str, valuation.years), ALL], list[tuple[Any, ...]]()
    for measure in valuation.flows:
        yearly = _by_year(valuation, measure)
        own = _by_year(central, measure)[0] if central else np.full(len(years), np.nan)
        rows += zip([measure] * len(years), years, *spread(yearly), own, strict=True)
    own_ratios = ratios(central) if central else {}
    for measure, figures in ratios(valuation).items():
        rows.append((measure, ALL, *figures, own_ratios.get(measure, _NOTHING)[0]))
    table = pd.DataFrame(
        rows, columns=["measure", "event_year", "mean", "lower", "upper", "central"]
    )
    for position, (name, label) in enumerate(labels.items()):
        table.insert(position, name, label)
    return table


def ratios(valuation: Valuation) -> dict[str, tuple[float, float, float]]:
    """The ratio of means, and the interval of each draw's ratio. NaN is for what means nothing.

    ICERs from different quadrants of the plane cannot be ranked, so they have no interval.
    """
    found = {}
    for measure, ratio in ({"icer": valuation.icer} | valuation.break_even).items():
        by_draw = ratio.by_draw
        bounds = spread(by_draw)[1:] if np.isfinite(by_draw).all() else _NOTHING
        found[measure] = (ratio.mean, float(bounds[0]), float(bounds[1]))
    costs, qalys = valuation.icer.top, valuation.icer.bottom
    if valuation.verdict:
        found["icer"] = (np.nan, *_NOTHING)
    elif any(map(verdict, costs, qalys)) or len(set(qalys > 0)) > 1:
        found["icer"] = (found["icer"][0], *_NOTHING)
    return found


def _by_year(valuation: Valuation, measure: str) -> Any:
    """By draw and year, with the sum last. Adding 0 turns a negative zero into a plain one."""
    yearly = valuation.flows[measure].sum(axis=2)
    return np.column_stack([yearly, yearly.sum(axis=1)]) + 0.0


def tables_of(appraisals: Sequence[Appraisal]) -> dict[str, pd.DataFrame]:
    """By their names in `folder.EVALUATED`. A table that nothing was asked for is left out."""
    found: dict[str, list[pd.DataFrame]] = {}
    for appraisal in appraisals:
        for name, table in _tables(appraisal):
            table.insert(0, "location", appraisal.location)
            for position, column in enumerate(appraisal.variant, 1 + ("scenario" in table)):
                own = f"case_{column}" if column in table else column
                table.insert(position, own, appraisal.variant[column])
            found.setdefault(name, []).append(table)
    return {name: pd.concat(each, ignore_index=True) for name, each in found.items()}


def by_age_table(appraisal: Appraisal) -> pd.DataFrame:
    """Totals over the horizon, by the age at which each cost or gain falls."""
    parts = []
    for each in appraisal.valued:
        for measure, flows in each.valuation.flows.items():
            if flows.shape[2] == len(grid.AGE_GROUPS):
                own = each.central.flows[measure].sum(axis=1)[0] if each.central else np.nan
                own = own if np.size(own) == flows.shape[2] else np.nan
                figures = dict(zip(_SPREAD, spread(flows.sum(axis=1)), strict=True))
                labels = _labels(appraisal, each) | {
                    "measure": measure,
                    "age_group": grid.AGE_GROUPS,
                }
                parts.append(pd.DataFrame(labels | figures | {"central": own}))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def _tables(appraisal: Appraisal) -> Iterator[tuple[str, pd.DataFrame]]:
    for each in appraisal.valued:
        yield "totals", valuation_table(each.valuation, each.central, _labels(appraisal, each))
    if len(by_age := by_age_table(appraisal)):
        yield "by_age", by_age
    yield "draws", draws_table(appraisal)
    yield "frontier", frontier_table(appraisal)
    if appraisal.tornado:
        yield "tornado", tornado_table(appraisal)
    if sampled := appraisal.sampled:
        yield "acceptability", acceptability_table(appraisal, sampled)
        yield "information", information_table(sampled)
        values = {
            each.key: list(map(each.label, values)) if isinstance(each, Choices) else values
            for each, values in sampled.design.values
        }
        numbers = {"sample": 1 + np.arange(len(sampled.costs)), DRAWS: sampled.design.draws}
        yield "samples", pd.DataFrame(numbers | values)


def _labels(appraisal: Appraisal, valued: Valued) -> dict[str, Any]:
    strategy = valued.strategy
    named = {"strategy": strategy.name} | strategy.columns if appraisal.compares else {}
    return {"scenario": strategy.scenario} | named


def draws_table(appraisal: Appraisal) -> pd.DataFrame:
    """Each sample's differences from the baseline, or else each draw's, under its own number."""
    options: dict[str, tuple[Any, Any, Any]] = {}
    if sampled := appraisal.sampled:
        numbers = 1 + np.arange(len(sampled.costs))
        for place, name in enumerate(sampled.options):
            options[name] = numbers, sampled.costs[:, place], sampled.qalys[:, place]
    else:
        options[BASELINE] = appraisal.leader.draws, 0.0, 0.0
        for each in appraisal.valued:
            icer = each.valuation.icer
            options[each.strategy.name] = each.draws, icer.top, icer.bottom
    parts = [
        pd.DataFrame({"strategy": name, "sample": sample, "costs": costs, "qalys": qalys})
        for name, (sample, costs, qalys) in options.items()
    ]
    return pd.concat(parts, ignore_index=True)


def frontier_table(appraisal: Appraisal) -> pd.DataFrame:
    threshold = appraisal.leader.valuation.prices.threshold
    rows = [
        {
            "strategy": each.name,
            "costs": each.cost,
            "qalys": each.qalys,
            "net_benefit": threshold * each.qalys - each.cost,
            "status": each.status,
            "icer": np.nan if each.icer is None else each.icer,
            "best": each == appraisal.best,
        }
        for each in appraisal.options
    ]
    return pd.DataFrame(rows)


def tornado_table(appraisal: Appraisal) -> pd.DataFrame:
    rows = [
        (
            appraisal.leader.strategy.name,
            swing.range.key,
            swing.range.label(end),
            found,
            swing.middle,
        )
        for swing in appraisal.tornado
        for end, found in zip(swing.range.ends, swing.net_benefit, strict=True)
    ]
    return pd.DataFrame(rows, columns=["strategy", "key", "value", "net_benefit", "unchanged"])


def acceptability_table(appraisal: Appraisal, sampled: Sampled) -> pd.DataFrame:
    thresholds, chances = sampled.acceptability(appraisal.leader.valuation.prices.threshold)
    return pd.DataFrame(
        {
            "strategy": np.repeat(sampled.options, len(thresholds)),
            "threshold": np.tile(thresholds, len(sampled.options)),
            "chance_of_being_best": chances.T.ravel(),
        }
    )


def information_table(sampled: Sampled) -> pd.DataFrame:
    rows = [("evpi", ALL, sampled.evpi), *(("evppi", *each) for each in sampled.evppi.items())]
    return pd.DataFrame(rows, columns=["measure", "key", "value"])
