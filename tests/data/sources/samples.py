"""Invented inputs, in the layouts of the real ones."""

import numpy as np
import xarray as xr

SEX_IDS = {"Female": 2, "Male": 1}
STARTS = range(25, 100, 5)
AGE_IDS = [10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 30, 31, 32, 235]
LABELS = [*(f"{age}-{age + 4}" for age in STARTS[:-1]), "95+"]
YEARS = [2021, 2030, 2050]

_GROUP, _SEX = np.meshgrid(np.arange(15), np.arange(2))
PEOPLE = 1_500_000.0 - 90_000 * _GROUP - 1_000 * _SEX
MORTALITY = np.round(0.001 * 1.5**_GROUP * (1 + _SEX / 4), 6)
PREVALENCE = np.round(0.4 * 0.6 ** (14 - _GROUP) * (1 - _SEX / 5), 6) * (_GROUP >= 3)
#: Each measure per case, with its id and name.
MEASURES = {
    "Prevalence": (1, 5, "Prevalence"),
    "Incidence": (0.2, 6, "Incidence"),
    "Deaths": (0.05, 1, "Deaths"),
    "YLDs": (0.25, 3, "YLDs (Years Lived with Disability)"),
    "YLLs": (0.5, 4, "YLLs (Years of Life Lost)"),
    "DALYs": (0.75, 2, "DALYs (Disability-Adjusted Life Years)"),
}
USUAL = ("Prevalence", "Incidence", "Deaths", "YLDs")


def export(measures=USUAL, metrics=("Rate",), scale=1, **changes):
    """Rows of a GBD export with ids and names. The bounds are half and twice each value."""
    rows = []
    for measure in measures:
        per_case, measure_id, name = MEASURES[measure]
        for metric in metrics:
            for sex, (sex_name, sex_id) in enumerate(SEX_IDS.items()):
                for group in range(3, 15):
                    people = PEOPLE[sex, group] if metric == "Number" else 100_000
                    value = float(f"{scale * per_case * PREVALENCE[sex, group] * people:.12g}")
                    row = {
                        **{"measure_id": measure_id, "measure_name": name},
                        **{"location_id": 101, "location_name": "Canada"},
                        **{"sex_id": sex_id, "sex_name": sex_name},
                        **{"age_id": AGE_IDS[group], "age_name": f"{LABELS[group]} years"},
                        "cause_id": 543,
                        "cause_name": "Alzheimer's disease and other dementias",
                        "metric_id": {"Number": 1, "Percent": 2, "Rate": 3}[metric],
                        "metric_name": metric,
                        **{"year": 2021, "val": value, "upper": value * 2, "lower": value / 2},
                    }
                    rows.append(row | changes)
    return rows


def forecast(values, **changes):
    """Rows of a plain forecast, whose values are `values`, then twice and three times that."""
    return [
        {"sex": name, "age_group": label, "year": year, "value": float(values[sex, group] * factor)}
        | changes
        for factor, year in enumerate(YEARS, 1)
        for sex, name in enumerate(SEX_IDS)
        for group, label in enumerate(LABELS)
    ]


def tabulate(rows, without=()):
    names = [name for name in rows[0] if not name.endswith(without)]
    return [names, *([row[name] for name in names] for row in rows)]


def fhs_array(values, name):
    """Canada's reference mean is that of `forecast`. Everything else in the array differs."""

    def along(dimension, factors):
        return xr.DataArray(list(factors.values()), {dimension: list(factors)}, [dimension])

    base = xr.DataArray(values, {"sex_id": [2, 1], "age_group_id": AGE_IDS})
    base = base.reindex(sex_id=[1, 2, 3], age_group_id=[22, 9, *AGE_IDS[::-1]])
    return (
        along("location_id", {102: 1.1, 101: 1, 4749: 0.5})
        * along("scenario", {-1: 1.2, 0: 1, 1: 0.9})
        * along("draw", {0: 0.7, 1: 0.8, 2: 1.5})
        * base
        * along("year_id", {2050: 3, 2021: 1, 2030: 2})
    ).rename(name)


def fhs_file(folder, array):
    array.to_netcdf(folder / f"{array.name}.nc")
    return folder / f"{array.name}.nc"
