"""From an artifact's tables to checked arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.data.artifact.keys import Table
from vivarium_alzheimers.data.artifact.store import Store
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import NO_SUCH_DRAW, InputError


class TableReader:
    """Reads the given draws of each key. Results have the draw as their first axis."""

    def __init__(self, store: Store, draws: Sequence[int]) -> None:
        self.store, self.draws = store, draws
        #: Keys with values above 0 at ages that the model does not simulate.
        self.has_young_values: set[str] = set()

    def fault(self, key: str, problem: str) -> InputError:
        return InputError(f"In the artifact {self.store.path}, '{key}' {problem}.")

    def number(self, key: str, largest: float) -> Floats:
        _, values = self.rows(key)
        if not len(values) or (values != values[0])[1:].any():
            raise self.fault(key, "should have one row, with a value for each draw")
        self.check(key, values[0], largest)
        return np.asarray(values[0])

    def yearly(self, table: Table) -> Yearly:
        """Each sex and age group must appear once in each year."""
        key = table.key
        labels, values = self.rows(key)
        absent = [level for level in ("sex", "age_start", "age_end") if level not in labels]
        if absent and not table.may_be_constant:
            raise self.fault(key, f"has no index level '{absent[0]}'")
        first = self.level(key, labels, "age_start", 0)
        last = self.level(key, labels, "age_end", 125)
        in_group = (first[:, None] <= grid.AGE_STARTS) & (
            last[:, None] >= grid.AGE_STARTS + grid.GROUP_WIDTH
        )
        groups = in_group.sum(axis=1)
        is_one_group = (groups == 1) & np.isin(first, grid.AGE_STARTS)
        odd = (last > grid.FIRST_AGE) & (~is_one_group if table.is_count else groups == 0)
        if odd.any():
            raise self.fault(
                key,
                f"has the age group {first[odd][0]:g}-{last[odd][0]:g}, but the model needs "
                "five-year groups from 25-29 to 95+",
            )
        if (values[groups == 0] > 0).any():
            self.has_young_values.add(key)
        of_sex = np.ones((len(values), len(grid.SEXES)), dtype=bool)
        if "sex" in labels:
            of_sex = labels["sex"].to_numpy(object)[:, None] == np.array(grid.SEXES, dtype=object)

        start = self.level(key, labels, "year_start", 0).astype(int)
        end = np.maximum(self.level(key, labels, "year_end", 0).astype(int), start + 1)
        periods, period = np.unique(start, return_inverse=True)
        row, sex, group = np.nonzero(of_sex[:, :, None] & in_group[:, None, :])
        count = np.zeros((max(len(periods), 1), *grid.SHAPE), dtype=int)
        np.add.at(count, (period[row], sex, group), 1)
        if (count != 1).any():
            when, *cell = np.argwhere(count != 1)[0]
            amount = "no row" if count[when, cell[0], cell[1]] == 0 else "more than one row"
            year = f" in {periods[when]}" if len(periods) > 1 else ""
            raise self.fault(key, f"has {amount} for {grid.describe_cell(*cell)}{year}")
        cube = np.empty((len(self.draws), *count.shape))
        cube[:, period[row], sex, group] = values[row].T
        self.check(key, cube, table.largest)
        # A row may span several years. Its first and last are enough for the nearest to be right.
        years = np.union1d(start, np.minimum(end - 1, np.append(periods[1:], 9999)[period] - 1))
        return Yearly(years, cube[:, np.searchsorted(periods, years, side="right") - 1])

    def level(self, key: str, labels: pd.DataFrame, name: str, default: float) -> Floats:
        if name not in labels:
            return np.full(len(labels), float(default))
        values: Floats = pd.to_numeric(labels[name], errors="coerce").to_numpy(float)
        if not np.isfinite(values).all():
            raise self.fault(key, f"has a value of '{name}' that is not a number")
        return values

    def rows(self, key: str) -> tuple[pd.DataFrame, Floats]:
        """A key's labels, and its values by row and draw."""
        data: Any = self.store.load(key)
        if isinstance(data, int | float):
            data = pd.Series([data])
        if isinstance(data, pd.Series):
            data = data.to_frame("value")
        if not isinstance(data, pd.DataFrame):
            raise self.fault(key, "is not a table")
        held = draws_in(data)
        for draw in self.draws:
            if held and draw not in held:
                raise InputError(
                    f"The artifact {self.store.path} has no draw {draw}: '{key}' holds "
                    f"{len(held)} draws, from {held[0]} to {held[-1]}. Choose one of those, or "
                    "rebuild it with a larger artifact.draws.",
                    NO_SUCH_DRAW,
                )
        if not held and "value" not in data:
            raise self.fault(key, "has neither draw_N columns nor a 'value' column")
        columns = [f"draw_{draw}" if held else "value" for draw in self.draws]
        try:
            values = data[columns].to_numpy(float)
        except (TypeError, ValueError):
            raise self.fault(key, "has values that are not numbers") from None
        labels = data.index.to_frame(index=False)
        for name in {"sex", "age_start", "age_end", "year_start", "year_end"} & set(data.columns):
            labels[name] = data[name].to_numpy()
        return labels, values

    def check(self, key: str, values: Floats, largest: float) -> None:
        """`values` is by draw, or by draw, year, sex and age group."""
        wrong = ~np.isfinite(values) | (values < 0) | (values > largest)
        if wrong.any():
            place = np.argwhere(wrong)[0]
            value = values[tuple(place)]
            cell = f" for {grid.describe_cell(*place[-2:])}" if len(place) == 4 else ""
            limits = f"between 0 and {largest:g}" if largest < np.inf else "finite and not negative"
            raise self.fault(
                key,
                f"is {'NaN' if np.isnan(value) else f'{value:g}'}{cell} in draw "
                f"{self.draws[place[0]]}, but must be {limits}",
            )


def draws_in(table: pd.DataFrame) -> list[int]:
    names = [str(column) for column in table.columns]
    return sorted(int(name[5:]) for name in names if name[:5] == "draw_" and name[5:].isdecimal())
