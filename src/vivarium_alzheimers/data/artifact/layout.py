"""From arrays to the tables that a Vivarium artifact holds."""

from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.data.artifact import keys
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.support.arrays import Ints

#: Stock components read life expectancy as a step function, so it is stored finely.
_LIFE_TABLE_SPACING = 0.125


def lay_out(draws: list[Inputs], is_balanced: bool = False) -> dict[str, Any]:
    """Every key but `metadata.build`."""
    first = draws[0]
    content: dict[str, Any] = {keys.LOCATION: first.location}
    tables = keys.TABLES | ({"ad_share": keys.AD_SHARE} if is_balanced else {})
    for name, table in tables.items():
        columns = {f"draw_{each.draw}": getattr(each, name).values.ravel() for each in draws}
        content[table.key] = pd.DataFrame(
            columns if table.has_draws else {"value": columns[f"draw_{first.draw}"]},
            index=_index(getattr(first, name).years, first.location * (name == "population")),
        )
    for key, name in (
        (keys.CSF_RATE, "csf_rate"),
        (keys.PET_RATE, "pet_rate"),
        (keys.RELATIVE_RISK, "hazard_ratio"),
    ):
        content[key] = pd.DataFrame({f"draw_{each.draw}": [getattr(each, name)] for each in draws})

    ages = np.arange(grid.FIRST_AGE, grid.AGE_ENDS[-1], _LIFE_TABLE_SPACING)
    content[keys.LIFE_EXPECTANCY] = pd.DataFrame(
        {"value": first.life_expectancy(ages)},
        index=_multi_index(age_start=ages, age_end=ages + _LIFE_TABLE_SPACING),
    )
    content[keys.AGE_BINS] = pd.DataFrame(
        index=_multi_index(
            age_start=grid.AGE_STARTS.astype(float),
            age_end=grid.AGE_ENDS.astype(float),
            age_group_name=[name.replace("_", " ") for name in grid.AGE_GROUPS],
        )
    )
    content[keys.DEMOGRAPHIC_DIMENSIONS] = pd.DataFrame(index=_index(first.population.years, ""))
    youngest = keys.AGE_GROUP_IDS[list(grid.AGE_STARTS).index(keys.DEMENTIA_FROM_AGE)]
    content[keys.RESTRICTIONS] = {
        **dict.fromkeys(("male_only", "female_only", "yll_only", "yld_only"), False),
        **{f"{kind}_age_group_id_start": youngest for kind in ("yll", "yld")},
        **{f"{kind}_age_group_id_end": keys.AGE_GROUP_IDS[-1] for kind in ("yll", "yld")},
    }
    return content


def _index(years: Ints, location: str) -> pd.MultiIndex:
    year, sex, group = np.indices((len(years), *grid.SHAPE)).reshape(3, -1)
    return _multi_index(
        **({"location": [location] * len(year)} if location else {}),
        sex=np.array(grid.SEXES)[sex],
        age_start=grid.AGE_STARTS[group].astype(float),
        age_end=grid.AGE_ENDS[group].astype(float),
        year_start=years[year],
        year_end=years[year] + 1,
    )


def _multi_index(**levels: Any) -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays(list(levels.values()), names=list(levels))
