"""The settings in which a study's simulations differ, as columns."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from vivarium_alzheimers import results
from vivarium_alzheimers.settings import keypaths
from vivarium_alzheimers.settings.specification import ARTIFACT_PATH, DRAW, SCENARIO, SEED
from vivarium_alzheimers.support.notices import Notice, note

#: The columns that every job's results have, by the key that each one gives.
JOB_COLUMNS = {
    ARTIFACT_PATH: "artifact_path",
    SCENARIO: "scenario",
    DRAW: "input_draw",
    SEED: "random_seed",
}
_TAKEN = (
    *JOB_COLUMNS.values(),
    *results.LABELS,
    *results.STRATA,
    *("location", "treatment", "age", "record", "value", "mean", "lower", "upper"),
    *("central", "method", "strategy", "sample", "costs", "qalys", "components"),
)


def variant_columns(configurations: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """For each configuration, its values of the keys that vary. A list becomes text."""
    flat = [keypaths.flatten(without_prices(configuration)) for configuration in configurations]
    keys = {key for each in flat for key in each} - {*JOB_COLUMNS, "artifact.location"}
    cells = {key: _cells([each.get(key) for each in flat]) for key in sorted(keys)}
    names = keypaths.column_names([key for key in cells if len(set(cells[key])) > 1], _TAKEN)
    return [{name: cells[key][row] for key, name in names.items()} for row in range(len(flat))]


def without_prices(configuration: Mapping[str, Any]) -> dict[str, Any]:
    """Less `economics`, at the top and in each scenario: prices decide no result."""
    kept = {block: keys for block, keys in configuration.items() if block != "economics"}
    if scenarios := kept.get("scenarios"):
        kept["scenarios"] = {name: without_prices(each) for name, each in scenarios.items()}
    return kept


def case_title(location: str, variant: Mapping[str, Any]) -> str:
    described = ", ".join(f"{name} = {value}" for name, value in variant.items())
    return f"{location} ({described})" if described else location


def lacks_baseline(title: str) -> Notice:
    return note(
        "no_baseline", f"{title} has no baseline, so the simulation can give nothing averted."
    )


def _cells(values: list[Any]) -> list[Any]:
    """Values of one type, as a column needs."""
    kinds = {type(value) for value in values}
    if kinds <= {int, float}:
        return [float(value) for value in values] if float in kinds else values
    if kinds == {bool}:
        return values
    return [as_text(value) for value in values]


def as_text(value: Any) -> str:
    """A setting as a user would write it."""
    return value if isinstance(value, str) else json.dumps(_tidy(value))


def _tidy(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_tidy(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
