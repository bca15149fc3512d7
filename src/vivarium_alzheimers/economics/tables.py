"""An appraisal as tables, for its files and for Python."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from vivarium_alzheimers.analysis.summary import ALL, spread
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.budget import budget_table, counts_table
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled
from vivarium_alzheimers.economics.valuation import Valuation, verdict
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE

_NOTHING = (np.nan, np.nan)


def valuation_table(valuation: Valuation) -> pd.DataFrame:
    """Each measure by year and in all, and then the ratios."""
    measures = {name: name for name in valuation.measures}
    table = valuation.table(measures, {ALL: valuation.years}, ["measure", "event_year"])
    central = ratios(valuation.central) if valuation.central else {}
    rows = [(x, ALL, *each, central.get(x, _NOTHING)[0]) for x, each in ratios(valuation).items()]
    return pd.concat([table, pd.DataFrame(rows, columns=table.columns)], ignore_index=True)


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


def dataset_of(appraisals: Sequence[Appraisal]) -> xr.Dataset:
    """Every yearly variable, by location, scenario, draw and year.

    `case` stands for `location` where a place has several, and `strategy` for `scenario` where
    strategies are compared.
    """
    first, places = appraisals[0], [each.location for each in appraisals]
    cases, option = [], "strategy" if first.compares else "scenario"
    for each in appraisals:
        names = pd.Index([valued.name for valued in each.valued], name=option)
        parts = [valued.valuation.yearly for valued in each.valued]
        cases.append(xr.concat(parts, names, data_vars="all", join="exact", fill_value=0))
    labels = pd.Index(places, name="location")
    if labels.has_duplicates:
        labels = pd.Index([each.title for each in appraisals], name="case")
    whole = xr.concat(cases, labels, data_vars="all", join="outer", combine_attrs="drop_conflicts")
    shared = ("method", "currency", "draws", "central_draw")
    whole.attrs = {x: whole.attrs[x] for x in shared if whole.attrs.get(x) is not None}
    return whole


def group_table(valuation: Valuation, stratum: str) -> pd.DataFrame:
    """Totals over the horizon by `sex`, or by the `age_group` in which each cost or gain falls."""
    if stratum not in valuation.by_group.dims:
        return pd.DataFrame()
    cells = valuation.by_group.to_dataarray("measure").transpose("draw", "measure", stratum, ...)
    totals = cells.values.sum(axis=tuple(range(3, cells.ndim)))
    labels = pd.MultiIndex.from_product([cells.indexes["measure"], cells.indexes[stratum]])
    return pd.DataFrame(valuation.summarized(lambda of: totals[of.rows]), labels).reset_index()


def _tables(appraisal: Appraisal) -> Iterator[tuple[str, pd.DataFrame]]:
    for name, make in _FOR_EACH_OPTION.items():
        for each in appraisal.valued:
            if len(table := make(each.valuation)):
                for position, label in enumerate(_labels(appraisal, each).items()):
                    table.insert(position, *label)
                yield name, table
    yield "draws", draws_table(appraisal)
    yield "frontier", frontier_table(appraisal)
    if appraisal.tornadoes:
        yield "tornado", tornado_table(appraisal)
    if sampled := appraisal.sampled:
        yield "acceptability", acceptability_table(appraisal, sampled)
        rows = [("evpi", ALL, sampled.evpi), *(("evppi", *x) for x in sampled.evppi.items())]
        yield "information", pd.DataFrame(rows, columns=["measure", "key", "value"])
        yield "samples", sampled.design.table()


def _labels(appraisal: Appraisal, valued: Valued) -> dict[str, Any]:
    strategy = valued.strategy
    named = {"strategy": strategy.name} | strategy.columns if appraisal.compares else {}
    return {"scenario": strategy.scenario} | named


def draws_table(appraisal: Appraisal) -> pd.DataFrame:
    """Each sample's differences from the baseline, or else each draw's, under its own number."""
    options: list[tuple[Any, ...]]
    if sampled := appraisal.sampled:
        numbers = [1 + np.arange(len(sampled.costs))] * len(sampled.options)
        options = list(zip(sampled.options, numbers, sampled.costs.T, sampled.qalys.T, strict=True))
    else:
        options = [(BASELINE, appraisal.leader.valuation.draws, 0.0, 0.0)]
        for each in appraisal.valued:
            totals = map(each.valuation.total, ("net_cost", "qalys_gained"))
            options.append((each.name, each.valuation.draws, *totals))
    columns = ("strategy", "sample", "costs", "qalys")
    parts = [pd.DataFrame(dict(zip(columns, each, strict=True))) for each in options]
    return pd.concat(parts, ignore_index=True)


def frontier_table(appraisal: Appraisal) -> pd.DataFrame:
    rows = [
        {
            "strategy": each.name,
            "costs": each.cost,
            "qalys": each.qalys,
            "net_benefit": appraisal.net_benefit(each),
            "status": each.status,
            "icer": np.nan if each.icer is None else each.icer,
            "best": each == appraisal.best,
        }
        for each in appraisal.options
    ]
    return pd.DataFrame(rows)


def tornado_table(appraisal: Appraisal) -> pd.DataFrame:
    rows = [
        (name, each.range.key, each.range.cell(end), found, each.middle, each.range.label(end))
        for name, swings in appraisal.tornadoes.items()
        for each in swings
        for end, found in zip(each.range.ends, each.net_benefit, strict=True)
    ]
    columns = ["strategy", "key", "value", "net_benefit", "unchanged", "label"]
    return pd.DataFrame(rows, columns=columns)


def acceptability_table(appraisal: Appraisal, sampled: Sampled) -> pd.DataFrame:
    thresholds, chances = sampled.acceptability(appraisal.leader.valuation.prices.threshold)
    return pd.DataFrame(
        {
            "strategy": np.repeat(sampled.options, len(thresholds)),
            "threshold": np.tile(thresholds, len(sampled.options)),
            "chance_of_being_best": chances.T.ravel(),
        }
    )


_FOR_EACH_OPTION: dict[str, Callable[[Valuation], pd.DataFrame]] = {
    "totals": valuation_table,
    "by_age": partial(group_table, stratum="age_group"),
    "by_sex": partial(group_table, stratum="sex"),
    "budget": budget_table,
    "budget_counts": counts_table,
}
