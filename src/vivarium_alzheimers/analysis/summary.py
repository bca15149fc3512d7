"""Means and 95% intervals over draws, and each draw's own values, as tables of a dataset."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from vivarium_alzheimers import results
from vivarium_alzheimers.analysis.dataset import by_draw, measures_of, scenarios_of
from vivarium_alzheimers.analysis.measures import total
from vivarium_alzheimers.results.tables import categorical, grid_strata
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.methods import EQUATIONS

ALL = "all"
#: Some rows of a table, by column. A label is given as its position among `_labels`.
_Rows = dict[str, Any]


class SummaryTables(NamedTuple):
    """What a summary shows of one dataset."""

    totals: pd.DataFrame
    by_age_and_sex: pd.DataFrame
    draws: pd.DataFrame | None

    @classmethod
    def of(
        cls, dataset: xr.Dataset, detailed: xr.Dataset | None = None, has_draws: bool = True
    ) -> "SummaryTables":
        """The figures by age and sex may come from another dataset, `detailed`."""
        return cls(
            _summary_table(dataset, by_age_and_sex=False),
            _summary_table(dataset if detailed is None else detailed, by_age_and_sex=True),
            _draws_table(dataset) if has_draws else None,
        )


def spread(draws: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean over the first axis, and the 2.5th and 97.5th percentiles: NaN for one draw."""
    mean = total(draws, 0) / len(draws)
    if len(draws) == 1:
        return mean, np.full_like(mean, np.nan), np.full_like(mean, np.nan)
    lower, upper = np.percentile(draws, [2.5, 97.5], axis=0)
    return mean, lower, upper


def _summary_table(dataset: xr.Dataset, by_age_and_sex: bool) -> pd.DataFrame:
    """A label is `all` for the sum over years, and for a stratum that the results lack."""
    labels, blocks, central = _labels(dataset), [], dataset.attrs["central_draw"]

    def arranged(draws: Floats) -> Floats:
        draws = draws if by_age_and_sex else total(draws, (2, 3), keepdims=True)
        if draws.shape[1] != dataset.sizes["year"]:
            return draws
        return np.concatenate([draws, total(draws, 1, keepdims=True)], axis=1)

    for scenario, measure, _, draws in _each_measure(dataset):
        mean, lower, upper = spread(arranged(draws))
        rows = _cells(mean.shape, labels, scenario, measure)
        rows |= {"mean": mean, "lower": lower, "upper": upper, "central": np.nan}
        if central is not None:
            rows["central"] = arranged(by_draw(dataset, scenario, measure)[central][np.newaxis])[0]
        blocks.append(rows)
    names = ["scenario", "measure", *(["age_group", "sex"] * by_age_and_sex), "event_year"]
    names += ["mean", "lower", "upper", *(["central"] * (dataset.attrs["method"] == EQUATIONS))]
    return _table(dataset, blocks, names)


def _draws_table(dataset: xr.Dataset) -> pd.DataFrame:
    """Each draw's totals by year. `event_year` is `all` only for results that are not by year."""
    labels, blocks = _labels(dataset), []
    for scenario, measure, numbers, draws in _each_measure(dataset):
        yearly = total(draws, (2, 3), keepdims=True)
        rows = _cells(yearly.shape[1:], labels, scenario, measure)
        column = np.reshape(numbers, (-1, 1, 1, 1))
        blocks.append(rows | {"method": 0, "input_draw": column, "value": yearly})
    names = ["scenario", "method", "input_draw", "measure", "event_year", "value"]
    return _table(dataset, blocks, names)


def stack(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate, keeping labels as categories: as text, a large study's would fill the memory."""
    for name in tables[0].select_dtypes("category").columns:
        labels = dict.fromkeys(label for table in tables for label in table[name].cat.categories)
        for table in tables:
            table[name] = table[name].cat.set_categories(list(labels))
    return pd.concat(tables, ignore_index=True)


def _each_measure(dataset: xr.Dataset) -> Iterator[tuple[str, str, list[int], Floats]]:
    for scenario, measure in product(scenarios_of(dataset), measures_of(dataset)):
        found = by_draw(dataset, scenario, measure)
        if numbers := [draw for draw in dataset.attrs["draws"] if draw in found]:
            yield scenario, measure, numbers, np.array([found[draw] for draw in numbers])


def _labels(dataset: xr.Dataset) -> dict[str, list[str]]:
    strata = grid_strata(np.asarray(dataset.indexes["year"]))
    labels = {name: [*map(str, names), ALL] for name, names in strata.items()}
    labels |= {"measure": measures_of(dataset), "scenario": scenarios_of(dataset)}
    return labels | {"method": [dataset.attrs["method"]]}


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


def _table(dataset: xr.Dataset, blocks: list[_Rows], names: list[str]) -> pd.DataFrame:
    labels, table = _labels(dataset), pd.DataFrame()
    filled = [np.broadcast_arrays(*(rows[name] for name in names)) for rows in blocks]
    for position, name in enumerate(names):
        empty = np.empty(0, dtype=int if name in (*labels, "input_draw") else float)
        values = np.concatenate([empty, *(columns[position].ravel() for columns in filled)])
        table[name] = categorical(values, labels[name]) if name in labels else values
    for name in dataset.attrs.get("excluded", {}).keys() & {*results.STRATA} & {*names}:
        table = table[~table[name].isin(dataset.attrs["excluded"][name])]
    constants = {"location": dataset.attrs["location"]} | dataset.attrs["variant"]
    for position, (name, value) in enumerate(constants.items()):
        is_text = isinstance(value, str)
        column: Any = categorical(np.zeros(len(table), np.int8), [value]) if is_text else value
        table.insert(position + (position > 0), name, column)
    return table.reset_index(drop=True)
