"""Means and 95% intervals over draws, and each draw's own values, as tables."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.measures import total
from vivarium_alzheimers.analysis.pooled import Pooled
from vivarium_alzheimers.results.tables import categorical, grid_strata
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.methods import EQUATIONS

ALL = "all"
#: Some rows of a table, by column. A label is given as its position among `_labels`.
_Rows = dict[str, Any]


@dataclass(frozen=True)
class Summary:
    """`totals` is `summary.csv`. `notices` say what is missing, or needs care.

    `draws` has the yearly totals of each draw behind the means and intervals.
    """

    totals: pd.DataFrame
    by_age_and_sex: pd.DataFrame
    notices: list[str]
    draws: pd.DataFrame = field(default_factory=pd.DataFrame)


def summary_of(cases: Iterable[Pooled], notices: list[str]) -> Summary:
    """Holds one case's arrays at a time. The cases' own notices are added."""
    totals, details, draws = [], [], []
    for pooled in cases:
        totals.append(summary_table(pooled, by_age_and_sex=False))
        details.append(summary_table(pooled, by_age_and_sex=True))
        draws.append(draws_table(pooled))
        notices = notices + pooled.notices
    return Summary(stack(totals), stack(details), list(dict.fromkeys(notices)), stack(draws))


def spread(draws: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean over the first axis, and the 2.5th and 97.5th percentiles: NaN for one draw."""
    mean = total(draws, 0) / len(draws)
    if len(draws) == 1:
        return mean, np.full_like(mean, np.nan), np.full_like(mean, np.nan)
    lower, upper = np.percentile(draws, [2.5, 97.5], axis=0)
    return mean, lower, upper


def summary_table(pooled: Pooled, by_age_and_sex: bool) -> pd.DataFrame:
    """A label is `all` for the sum over years, and for a stratum that the results lack."""
    labels, blocks = _labels(pooled), []

    def arranged(draws: Floats) -> Floats:
        draws = draws if by_age_and_sex else total(draws, (2, 3), keepdims=True)
        if draws.shape[1] != len(pooled.years):
            return draws
        return np.concatenate([draws, total(draws, 1, keepdims=True)], axis=1)

    for scenario, measure, draws in _each_measure(pooled):
        mean, lower, upper = spread(arranged(draws))
        rows = _cells(mean.shape, labels, scenario, measure)
        rows |= {"mean": mean, "lower": lower, "upper": upper, "central": np.nan}
        if pooled.central:
            rows["central"] = arranged(pooled.central[scenario][measure][np.newaxis])[0]
        blocks.append(rows)
    names = ["scenario", "measure", *(["age_group", "sex"] * by_age_and_sex), "event_year"]
    names += ["mean", "lower", "upper", *(["central"] * (pooled.method == EQUATIONS))]
    return _table(pooled, blocks, names)


def draws_table(pooled: Pooled) -> pd.DataFrame:
    """Each draw's totals by year. `event_year` is `all` only for results that are not by year."""
    labels, blocks = _labels(pooled), []
    for scenario, measure, draws in _each_measure(pooled):
        yearly = total(draws, (2, 3), keepdims=True)
        numbers = np.array(pooled.draws[scenario][measure]).reshape(-1, 1, 1, 1)
        rows = _cells(yearly.shape[1:], labels, scenario, measure)
        blocks.append(rows | {"method": 0, "input_draw": numbers, "value": yearly})
    names = ["scenario", "method", "input_draw", "measure", "event_year", "value"]
    return _table(pooled, blocks, names)


def stack(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate, keeping labels as categories: as text, a large study's would fill the memory."""
    for name in tables[0].select_dtypes("category").columns:
        labels = dict.fromkeys(label for table in tables for label in table[name].cat.categories)
        for table in tables:
            table[name] = table[name].cat.set_categories(list(labels))
    return pd.concat(tables, ignore_index=True)


def _each_measure(pooled: Pooled) -> Iterator[tuple[str, str, Floats]]:
    for scenario, found in pooled.values.items():
        for measure, draws in found.items():
            if not measure.startswith("_"):
                yield scenario, measure, np.array(draws)


def _labels(pooled: Pooled) -> dict[str, list[str]]:
    labels = {name: [*map(str, names), ALL] for name, names in grid_strata(pooled.years).items()}
    measures = (name for each in pooled.values.values() for name in each)
    labels["measure"] = [name for name in dict.fromkeys(measures) if not name.startswith("_")]
    return labels | {"scenario": list(pooled.values), "method": [pooled.method]}


def _cells(
    shape: tuple[int, ...], labels: dict[str, list[str]], scenario: str, measure: str
) -> _Rows:
    """The labels of an array by year, sex and age group."""
    strata = zip(("event_year", "sex", "age_group"), shape, np.indices(shape), strict=True)
    rows: _Rows = {
        name: positions if size > 1 else labels[name].index(ALL) for name, size, positions in strata
    }
    # A run of one year is by year all the same.
    if shape[0] == len(labels["event_year"]) - 1 == 1:
        rows["event_year"] = 0
    rows["scenario"] = labels["scenario"].index(scenario)
    rows["measure"] = labels["measure"].index(measure)
    return rows


def _table(pooled: Pooled, blocks: list[_Rows], names: list[str]) -> pd.DataFrame:
    labels, table = _labels(pooled), pd.DataFrame()
    filled = [np.broadcast_arrays(*(rows[name] for name in names)) for rows in blocks]
    for position, name in enumerate(names):
        empty = np.empty(0, dtype=int if name in (*labels, "input_draw") else float)
        values = np.concatenate([empty, *(columns[position].ravel() for columns in filled)])
        table[name] = categorical(values, labels[name]) if name in labels else values
    for name in grid_strata(pooled.years).keys() & pooled.excluded.keys() & set(names):
        table = table[~table[name].isin(pooled.excluded[name])]
    constants = {"location": pooled.location} | pooled.variant
    for position, (name, value) in enumerate(constants.items()):
        is_text = isinstance(value, str)
        column: Any = categorical(np.zeros(len(table), np.int8), [value]) if is_text else value
        table.insert(position + (position > 0), name, column)
    return table.reset_index(drop=True)
