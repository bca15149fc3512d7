"""Writing tables for users, as CSV or Parquet."""

from pathlib import Path
from typing import Any

import pandas as pd

from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.files import write_bytes

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def check_table_name(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"The name of the output file must end in .csv or .parquet: {path}.")


def write_table(table: pd.DataFrame, path: Path) -> None:
    check_table_name(path)
    is_csv = path.suffix.lower() == ".csv"
    write_bytes(path, as_csv(table).encode() if is_csv else table.to_parquet(index=False))


def as_csv(table: pd.DataFrame) -> str:
    text = table.select_dtypes(exclude=["number", "bool"])
    safe = table.assign(**{name: text[name].map(_as_text) for name in text.columns})
    return safe.rename(columns=_as_text).to_csv(index=False)


def _as_text(value: Any) -> Any:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{value}" if is_formula else value
