"""Means and 95% intervals over draws, as tables."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.pooling import Pooled, pool
from vivarium_alzheimers.results.tables import categorical, grid_strata
from vivarium_alzheimers.support.arrays import Floats

ALL = "all"


@dataclass(frozen=True)
class Summary:
    """`totals` is `summary.csv`. `notices` say what is missing, or needs care."""

    totals: pd.DataFrame
    by_age_and_sex: pd.DataFrame
    notices: list[str]


def summarize(folder: str | PathLike[str]) -> Summary:
    """Summarise the output of `alzsim run`, `alzsim sweep`, `simulate run` or psimulate."""
    cases, notices = read_cases(Path(folder))
    totals, details = [], []
    for case in cases:
        pooled = pool(case)
        totals.append(summary_table(pooled, by_age_and_sex=False))
        details.append(summary_table(pooled, by_age_and_sex=True))
        notices += pooled.notices
    return Summary(stack(totals), stack(details), list(dict.fromkeys(notices)))


def spread(draws: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean over the first axis, and the 2.5th and 97.5th percentiles: NaN for one draw."""
    mean = draws.mean(axis=0)
    if len(draws) == 1:
        return mean, np.full_like(mean, np.nan), np.full_like(mean, np.nan)
    lower, upper = np.percentile(draws, [2.5, 97.5], axis=0)
    return mean, lower, upper


def summary_table(pooled: Pooled, by_age_and_sex: bool) -> pd.DataFrame:
    """A label is `all` for the sum over years, and for a stratum that the results lack."""
    case = pooled.case
    strata = grid_strata(case.settings.time.timeline.years)
    labels = {name: [*map(str, names), ALL] for name, names in strata.items()}
    labels |= {"scenario": list(pooled.values)}
    labels["measure"] = list(dict.fromkeys(m for each in pooled.values.values() for m in each))
    blocks = [
        _block(np.array(draws), labels, scenario, measure, by_age_and_sex)
        for scenario, found in pooled.values.items()
        for measure, draws in found.items()
        if not measure.startswith("_")
    ]
    names = ["scenario", "measure", *(["age_group", "sex"] * by_age_and_sex), "event_year"]
    table = pd.DataFrame()
    for name in (*names, "mean", "lower", "upper"):
        values = np.concatenate([block[name] for block in blocks] or [np.empty(0, dtype=int)])
        is_label = name in labels
        table[name] = categorical(values, labels[name]) if is_label else values.astype(float)
    for name, excluded in case.excluded.items():
        table = table[~table[name].isin(excluded)] if name in strata and name in table else table
    constants = {"location": case.location} | case.variant
    for position, (name, value) in enumerate(constants.items()):
        is_text = isinstance(value, str)
        column: Any = categorical(np.zeros(len(table), np.int8), [value]) if is_text else value
        table.insert(position + (position > 0), name, column)
    return table.reset_index(drop=True)


def _block(
    draws: Floats, labels: dict[str, list[str]], scenario: str, measure: str, by_age_and_sex: bool
) -> dict[str, Any]:
    """One measure's rows, with each label as its position in `labels`."""
    if not by_age_and_sex:
        draws = draws.sum(axis=(2, 3), keepdims=True)
    if draws.shape[1] == len(labels["event_year"]) - 1:
        draws = np.concatenate([draws, draws.sum(axis=1, keepdims=True)], axis=1)
    shape = draws.shape[1:]
    block = {
        name: positions.ravel() if size > 1 else np.full(positions.size, labels[name].index(ALL))
        for name, size, positions in zip(
            ("event_year", "sex", "age_group"), shape, np.indices(shape), strict=True
        )
    }
    for name, label in (("scenario", scenario), ("measure", measure)):
        block[name] = np.full(draws[0].size, labels[name].index(label))
    statistics = (values.ravel() for values in spread(draws))
    return block | dict(zip(("mean", "lower", "upper"), statistics, strict=True))


def stack(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate, keeping labels as categories: as text, a large study's would fill the memory."""
    for name in tables[0].select_dtypes("category").columns:
        labels = dict.fromkeys(label for table in tables for label in table[name].cat.categories)
        for table in tables:
            table[name] = table[name].cat.set_categories(list(labels))
    return pd.concat(tables, ignore_index=True)
