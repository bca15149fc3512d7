"""Canada's figures from the UN, in tables to be reshaped."""

import pandas as pd

from tests.data.sources.forecasts.reader import RATES
from tests.data.sources.samples import LABELS
from vivarium_alzheimers.data.sources.builtin_demography import load_demography

YEARS = [2020, 2025, 2030, 2035]
ONTARIO = {"location": "Ontario", "rates_from": "Canada"}


def uns(quantity="population", years=YEARS):
    return load_demography("Canada")[quantity == RATES].at(years)


def canada(quantity="population", factor=1, years=YEARS, **columns):
    rows = [
        (year, sex, age, factor * uns(quantity, year)[i, j])
        for year in years
        for i, sex in enumerate(("Female", "Male"))
        for j, age in enumerate(LABELS)
    ]
    return pd.DataFrame(rows, columns=["year", "sex", "age", "value"]).assign(**columns)


def parts(column, **shares):
    return pd.concat(canada(factor=share, **{column: name}) for name, share in shares.items())


def wide(table, *columns):
    index = [each for each in table if each not in (*columns, "value")]
    return table.pivot_table("value", index, [*columns], sort=False)


def write(folder, table, title="", **options):
    """A frame or a text as CSV, or a mapping of them by sheet as a workbook."""
    if isinstance(table, dict):
        with pd.ExcelWriter(path := folder / "f.xlsx", engine="openpyxl") as book:
            for name, (top, sheet) in table.items():
                sheet.to_excel(book, sheet_name=name, index=False, startrow=2)
                book.sheets[name]["A1"] = top
        return path
    text = table if isinstance(table, str) else table.to_csv(index=False, **options)
    (path := folder / "f.csv").write_text(f"{title}\n" * bool(title) + text, encoding="utf-8")
    return path
